"""The wordings of deeds, and what is said of text that fits none."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indenture import api
from indenture.frontend.conveyance.random_programs import DeedGenerator
from indenture.frontend.decoding import decode
from indenture.ir.validate import require_sound
from support.deeds import program_of


def meaning(drafts, text):
    keys = ("holder", "kind", "estate", "defeasibility", "vesting", "share", "tenancy")
    return [[str(interest[key]).casefold() for key in keys] for interest in drafts.deed(text).result["interests"]]


SAME = {
    "O conveys to Ann Lee for life, then to Ben.": [
        "O does hereby give, grant and convey all of Long Meadow unto Ann Lee for and during the term of her natural "
        "life, and upon her death to Ben and his heirs and assigns forever",
        "O CONVEYS THE LAND TO ANN LEE FOR LIFE; REMAINDER TO BEN IN FEE SIMPLE ABSOLUTE.",
        "O deeds it “to Ann Lee for Ann Lee’s life\nand thereafter to ben.”",
        "// A comment.\nO to Ann Lee while she is alive, with the remainder to the Ben.",
        "O to Ann Lee for life; if Ann Lee dies, to Ben.",
    ],
    "To A until the land is used as a pub. The land is used as a pub.": [
        "O conveys Elm to A unless Elm is ever used for a pub.The premises were used as the pub.",
        "To A for so long as the property isn't used as a pub. (The land has been used for pubs).",
    ],
    "To A for 125 years. 124 years pass.": ["To A for a term of one hundred and twenty-five years. 1,488 months pass."],
    "To Dr. Grant and Will as joint tenants.": [
        "To Dr. Grant, and Will jointly with the right of survivorship, and not as tenants in common."
    ],
    "To A for life, then if B is married to B.": ["To A for life, then to B, if and when she is married"],
}


@pytest.mark.parametrize(("plain", "other"), [(plain, other) for plain, others in SAME.items() for other in others])
def test_wordings_that_mean_the_same(drafts, plain, other):
    assert meaning(drafts, other) == meaning(drafts, plain)


@pytest.mark.parametrize(
    ("text", "possessor"),
    [
        ("To A for life, then to B, but if B predeceases A, to C. B dies.", "A"),
        ("To A for life, then to B, but if C predeceases B, to D. C dies.", "D"),
        ("To A, but if A smokes or ten years pass, to B. Ten years pass.", "B"),
        ("O conveys to alice until bob marries or carol dies. carol dies.", "O"),
        ("To A until B dies or the trustees sell the barn. The trustees sell the barn.", "O"),
        ("To A until B dies or leaves the farm. B leaves the farm.", "O"),
        ("To A until B dies or C and D marry. D marries C.", "O"),
        ("To A so long as A sells wine or hard spirits. A stops selling wine or hard spirits.", "O"),
        ("To A for life, then to B if B is then alive and unmarried. A dies.", "B"),
        ("To A for life, then to B if B is then alive and unmarried. B marries. A dies.", "O"),
        ("To A, but if a tavern opens, to B. A tavern opens.", "B"),
        ("To A so long as A has a licence.", "A"),
        ("To A so long as A has a licence. A no longer has a licence.", "O"),
        ("To A until B gets a Ph.D. B gets a Ph.D.", "O"),
        ("To A until the grantor dies, then to B. O dies.", "B"),
        ("To A for life, so long as A farms, and upon her death to B. A dies.", "B"),
    ],
)
def test_a_condition_is_read_as_a_lawyer_would(drafts, text, possessor):
    assert drafts.deed(text).result["possessors"] == [possessor]


@pytest.mark.parametrize("estate", ["for life", "for A's life", "for the life of A", "until A dies", "for B's life"])
def test_shelley_takes_any_wording_of_the_tenants_own_life_estate(drafts, estate):
    first = drafts.deed(f"To A {estate}, then to A's heirs.", shelley=True).result["interests"][0]
    assert first["estate"] == ("life estate" if "B" in estate else "fee simple")


@pytest.mark.parametrize(
    "words", ["so long as A farms until B marries", "until C is born", "if B studies or dies young"]
)
def test_words_that_hide_something_built_in_draw_a_warning(drafts, words):
    assert "free-text" in [each.code for each in drafts.deed(f"To A {words}.").diagnostics]


def found(drafts, text):
    before = text[: text.index("▸")]
    diagnostics = api.check(drafts.write(text.replace("▸", ""), "draft.deed")).diagnostics
    assert [(each.line, each.column) for each in diagnostics] == [
        (before.count("\n") + 1, len(before.rpartition("\n")[2]) + 1)
    ]
    return diagnostics[0]


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("O conveys to A ▸for lfe.", "syntax", "did you mean `life`"),
        ("To A for life,\n▸to B.", "syntax", "put `then` before a later gift"),
        ("To A for life ▸A dies.", "syntax", "a full stop may be missing"),
        ("To A, but if B sings▸.", "syntax", "expected `to` and a name"),
        ("To A for life, then to ▸her children.", "syntax", "say whose"),
        ("To A ▸and assigns.", "syntax", "expected"),
        ("To A until ▸(B sings.", "syntax", "closing `)`"),
        ("(To A for life, then to B▸.", "syntax", "closing `)`"),
        ("To A for life, otherwise ▸to B.", "syntax", "needs a condition"),
        ("To A until B ▸\x1b[2J sings.", "syntax", "has no meaning"),
        ("▸“ ”", "syntax", "no statement"),
        ("▸O convays Elm to A.", "unknown-event", "did you mean `conveys`?"),
        ("To A until B sings. ▸B sinks.", "unknown-event", "did you mean `B sings`?"),
        ("To A. ▸A survives O.", "unknown-event", "say who dies"),
        ("To A. ▸O owns Elm.", "misplaced-owner", "before any deed"),
        ("To A and B until ▸they sing.", "unclear-pronoun", "use the name"),
        ("To A, but if A mines, ▸B may re-enter.", "bad-entry", "only the grantor"),
        ("To A ▸from February 30, 2031 until May 1, 2033.", "bad-literal", "real dates"),
        ("▸To A and B jointly in common.", "conflicting-words", "two kinds"),
        ("▸To A and B in tail.", "unsupported-fee-tail", "fee tail"),
        ("To A" + ", but if Z sings, to B" * 100 + ", ▸but if Z sings, to C.", "too-deep", "100 deep"),
        ("▸" + "A dies. " * 5001, "too-large", "5,001 statements"),
    ],
    ids=lambda value: value[:40],
)
def test_an_error_has_its_place_and_a_mend(drafts, text, code, words):
    diagnostic = found(drafts, text)
    assert (diagnostic.severity, diagnostic.code) == ("error", code)
    assert words in f"{diagnostic.message} {diagnostic.help}"


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("To A, but if A mines, then back ▸to O.", "gift-back"),
        ("To A. ▸O conveys to B.", "conveys-nothing"),
        ("To A. A dies. ▸A marries B.", "impossible-event"),
        ("To A. (▸B sings).", "unmentioned-event"),
        ("To A. ▸B eats an apple.", "unmentioned-event"),
        ("To A provided that A does not mine. ▸O re-enters.", "idle-entry"),
        ("To A, but if ▸A dies without issue, to B.", "free-text"),
    ],
)
def test_a_warning_has_its_place(drafts, text, code):
    diagnostic = found(drafts, text)
    assert (diagnostic.severity, diagnostic.code) == ("warning", code)


def test_mistakes_in_different_statements_come_in_one_run(drafts):
    result = api.check(drafts.write("To A for lif.\nTo B until B sings for, to.\nTo C then.", "draft.deed"))
    assert [each.line for each in result.diagnostics] == [1, 2, 3]


def answers(data):
    """Anything but a title or a located diagnostic fails the test."""
    try:
        program = program_of(decode("any.deed", data).text)
        story = program.source_script(None)
        list(story.lines())
        assert story.ending().result["possessors"]
        require_sound(program.contract)
    except api.SourceError as failure:
        for diagnostic in failure.diagnostics:
            assert 1 <= diagnostic.column <= len(diagnostic.source.lines[diagnostic.line - 1]) + 1


@given(st.binary() | st.text().map(str.encode))
def test_any_bytes_get_an_answer(data):
    answers(data)


@pytest.mark.long
@given(st.randoms(use_true_random=True))
@settings(max_examples=500)
def test_a_damaged_deed_gets_an_answer(random):
    tokens = re.findall(r"[\w-]+|\S", DeedGenerator(random, doctrines=True).file())
    extra = ["(", ")", "'s", "not", "she", "who", "neither", "nor", "either", "the", "then", ";", "0", "A", "a"]
    for _ in range(random.randint(1, 3)):
        tokens[random.randrange(len(tokens))] = random.choice(["", random.choice(tokens), random.choice(extra)])
    answers(" ".join(tokens).encode())
