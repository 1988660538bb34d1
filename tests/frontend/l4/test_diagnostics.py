from random import Random

import pytest

from indenture import api
from indenture.cli import main
from support.rules import CAST, traced


def first(result):
    found = result.diagnostics[0]
    return found.code, found.line, found.column


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("x MEANS\n1", ("layout", 2, 1), "must be right of column 1 to belong to `x`"),
        ("x MEANS IF TRUE\n  THEN 1 ELSE 2", ("layout", 2, 8), "right of column 9 to belong to `IF`"),
        ("x MEANS 1\n+ 2", ("layout", 2, 1), "`+` is in column 1"),
        ("f a MEANS a\nx MEANS f\n  1", ("layout", 3, 3), "right of column 9 to belong to `f`"),
        ("DECLARE T HAS a IS A NUMBER\n             b IS A NUMBER", ("layout", 2, 14), "must be in column 15"),
        ("DECLARE T IS ONE OF\n  p\n   q", ("layout", 3, 4), "must be in column 3"),
        ("x MEANS CONSIDER 1\n          WHEN 1 THEN 2\n         OTHERWISE 3", ("layout", 3, 10), "in column 11"),
        ("x MEANS 1\n   ^", ("layout", 2, 4), "nothing on the line above"),
        (
            CAST + "c MEANS PARTY Ann MUST ping WITHIN 5 weeks LEST BREACH",
            ("syntax", 2, 38),
            "`weeks` cannot follow `5`",
        ),
        (CAST + "c MEANS PARTY Ann MUST ping WITHIN 5 OF pay", ("type-mismatch", 2, 41), "with all its fields"),
        (CAST + "days n MEANS n * 24\nc MEANS PARTY Ann MUST ping WITHIN 5 days", ("syntax", 3, 38), "`days`"),
        ("x MEANS (1 + 2", ("syntax", 1, 15), "expected `)`"),
        ('x MEANS "open', ("syntax", 1, 9), "never closed"),
        ("{- {- -} x MEANS 1", ("syntax", 1, 1), "never closed"),
        ("f n MEANS 2 * FLOOR n -1", ("type-mismatch", 1, 15), "takes 1 argument"),
        ('x MEANS 1 + "a"', ("type-mismatch", 1, 9), "no meaning of `+`"),
        ("x MEANS IF 1 THEN 2 ELSE 3", ("type-mismatch", 1, 12), "BOOLEAN is needed"),
        ("f x MEANS x x", ("type-mismatch", 1, 11), "`x`"),
        ("GIVEN a IS A TYPE, x IS AN a\nf MEANS x * 2", ("type-mismatch", 2, 9), "has the type a"),
        ("price MEANS 1\nx MEANS prise", ("unknown-name", 2, 9), "`prise`"),
        ("x MEANS 1\nx MEANS 2\ny MEANS x", ("ambiguous-name", 3, 9), "on line 1, or that on line 2"),
        ("DECLARE T HAS a IS A NUMBER, b IS A NUMBER\nx MEANS T WITH a IS 1", ("type-mismatch", 2, 9), "needs `b`"),
        ("DECLARE T IS A T", ("type-mismatch", 1, 16), "synonym of itself"),
        (
            CAST + "c MEANS PARTY Ann SHANT pay n HENCE PARTY Ann MUST pay EXACTLY n",
            ("unknown-name", 2, 64),
            "follows no",
        ),
        (CAST + "c MEANS PARTY Ann MUST pay n WITHIN n", ("unknown-name", 2, 37), "`n`"),
        (CAST + "c MEANS PARTY Ann MUST pay 1 2", ("type-mismatch", 2, 24), "has 1 field"),
        (CAST + "c MEANS PARTY Ann MUST ping WITHIN 1 BEFORE 2", ("syntax", 2, 38), "only one deadline"),
        (CAST + "c MEANS PARTY Ann MUST ping LEST FULFILLED HENCE FULFILLED", ("syntax", 2, 44), "no open rule"),
        ('TIMEZONE IS "UTC"', ("unsupported-construct", 1, 1), "temporal contexts"),
        ("x MEANS RECORD y IS 1", ("unsupported-construct", 1, 9), "the ledger"),
        ('x MEANS FETCH "page"', ("unsupported-construct", 1, 9), "`FETCH`"),
        ("x MEANS • 1", ("unsupported-construct", 1, 9), "`•` lists"),
        ("@infixl 6\nx MEANS 1", ("unsupported-construct", 1, 1), "`@infixl`"),
        ("DECIDE f 0 IS 1", ("unsupported-construct", 1, 10), "pattern clauses"),
        ("f TRUE MEANS 1", ("unsupported-construct", 1, 3), "pattern clauses"),
        ("`__PLUS__` a b MEANS a", ("unsupported-construct", 1, 1), "operator overloads"),
        ("IMPORT prelude\nx MEANS zipWith", ("unsupported-name", 2, 9), "what Indenture has of `prelude`"),
        ("IMPORT math", ("unsupported-library", 1, 8), "`math`"),
        ("IMPORT terms", ("missing-import", 1, 8), "draft.l4 imports `terms`, but there is no terms.l4"),
        ("IMPORT `../draft`", ("missing-import", 1, 8), "in its folder"),
        ("x MEANS " + "(" * 300 + "1" + ")" * 300, ("too-deep", 1, 209), "200"),
        ("x MEANS 1" + " + 1" * 30_000, ("too-deep", 1, 9), "25,000"),
    ],
    ids=lambda each: each[:40] if isinstance(each, str) else None,
)
def test_an_error_has_its_place_and_says_what_is_needed(drafts, text, place, words):
    result = drafts.check_l4(text)
    assert not result.valid and first(result) == place and words in result.diagnostics[0].message


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("f m MEANS CONSIDER m WHEN JUST TRUE THEN 1, WHEN NOTHING THEN 0", ("missing-case", 2, 11), "(JUST FALSE)"),
        ("f r MEANS CONSIDER r WHEN Ann THEN 1, WHEN Ben THEN 2, WHEN Ann THEN 3", ("repeated-case", 2, 61), "never"),
        ("f r MEANS CONSIDER r WHEN An THEN 1, WHEN Ben THEN 2", ("repeated-case", 2, 43), "never"),
        ("x MEANS TRUE\n    AND TRUE\n    OR FALSE", ("aligned-operators", 4, 5), "`AND` binds first"),
        (
            "c MEANS\n PARTY Ann MUST ping\n HENCE PARTY Ben MUST pong\n LEST    BREACH",
            ("captured-clause", 5, 2),
            "line 4",
        ),
        ("c MEANS PARTY Ann MUST pay", ("matches-anything", 2, 24), "has fields"),
        ("c MEANS PARTY Ann MUST pign", ("matches-anything", 2, 24), "no action is named"),
        ("DECLARE D HAS by IS A Role\nit MEANS D Ben\nc MEANS PARTY Ann MUST it", ("other-performer", 4, 24), "`Ben`"),
    ],
)
def test_a_warning_leaves_the_file_valid(drafts, text, place, words):
    result = drafts.check_l4(CAST + text)
    assert (
        result.valid and [first(result)] == [place] * len(result.diagnostics) and words in result.diagnostics[0].message
    )


def test_an_annotation_silences_a_missing_case(drafts):
    assert drafts.check_l4("@nonexhaustive\nf n MEANS CONSIDER n WHEN 1 THEN 2").diagnostics == ()


def test_independent_mistakes_are_reported_together(drafts):
    for text in ("a MEANS (\nb MEANS 1\nc MEANS )", "a MEANS x\nb MEANS a\nc MEANS NOT 1"):
        assert len(drafts.check_l4(text).diagnostics) == 2


def test_a_cycle_of_imports_names_its_files(drafts):
    drafts.write("IMPORT two", "one.l4")
    drafts.write("\nIMPORT one", "two.l4")
    [found] = drafts.check_l4("IMPORT one").diagnostics
    assert found.file.endswith("two.l4") and found.line == 2
    assert "one.l4 imports two.l4 imports one.l4" in found.message


@pytest.mark.long
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("f n MEANS f (n + 1)\n#EVAL f 0", "`f` may never end: it has not finished after 500,000 steps"),
        ("f n MEANS 1 + f n\n#EVAL f 0", "`f` may never end: more than 50,000 calls"),
        ("x MEANS x + 1\n#EVAL x", "needed to work out its own value"),
        ("f n MEANS IF n > 0 THEN f (n * n) ELSE 0\n#EVAL f 2", "grows past 200,000 bits"),
        (traced("contract", ""), "needed to work out its own value"),
        (traced("(PARTY Ann MUST ping) RAND contract", ""), "more than 2,000 rules are open"),
    ],
)
def test_runaway_recursion_ends_at_a_stated_limit(drafts, text, words):
    run = drafts.l4(text)
    assert not run.passed and run.diagnostics[0].code == "limit" and words in run.diagnostics[0].message


def test_a_run_time_error_fails_its_trace_alone_and_is_no_outcome(drafts):
    text = traced("PARTY Ann MUST pay n PROVIDED 1 / n > 0", "Ann pay 0 @1") + "\n#TRACE contract AT 0 WITH"
    run = drafts.l4(text)
    assert [each["outcome"] for each in run.result["traces"]] == [None, "pending"]
    assert first(run) == ("run-time", 2, 46) and not run.passed


def test_a_type_that_doubles_is_refused_quickly(drafts):
    doubling = "".join(f"f{n + 1} x MEANS f{n} (f{n} x)\n" for n in range(8))
    assert first(drafts.check_l4(f"IMPORT prelude\nf0 x MEANS PAIR x x\n{doubling}"))[0] == "too-large"


@pytest.mark.long
def test_any_damage_to_a_file_gives_a_result_or_a_located_error(drafts, capsys):
    texts, random = [each.file.read_text("utf-8") for each in api.examples() if each.language == "l4"], Random(1)
    for _ in range(120):
        words = random.choice(texts).split(" ")
        for _ in range(random.randint(1, 3)):
            words[random.randrange(len(words))] = random.choice([*random.sample(words, 6), "", "^", "(", "\n", "OF"])
        file = str(drafts.write(" ".join(words), "damaged.l4"))
        assert main(["run", file]) in (0, 1) and main(["build", file, "--emit", "ir"]) in (0, 1), capsys.readouterr()
