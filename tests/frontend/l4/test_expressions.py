"""Tokens, layout, types and the functional core, through `#EVAL`."""

from textwrap import dedent

import pytest

LIBRARIES = "IMPORT prelude\nIMPORT daydate\nIMPORT currency\n"


def value_of(drafts, expression, definitions=""):
    [found] = drafts.l4(f"{LIBRARIES}{dedent(definitions)}\n#EVAL {expression}\n").result["evaluations"]
    return found["value"] or f"error: {found['error']}"


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1_000 + 0.75 * 2 - -3", "1004.5"),
        ("10 - 3 - 2", "5"),
        ("1 / 3 * 3 = 1", "TRUE"),
        ("2 / 3", "0.666666666666666666…"),
        ("15% * 200", "30"),
        ("LIST 7 MODULO -2, -7 MODULO 2", "LIST -1, 1"),
        ("LIST ROUND 0.5, ROUND 1.5, ROUND -2.5, FLOOR -0.5, CEILING 0.1", "LIST 0, 2, -2, -1, 1"),
        ("EXPONENT 2 -2", "0.25"),
        (r'CONCAT "a\n", 1.5 AS STRING, TRUE AS A STRING', r'"a\n1.5TRUE"'),
        ('"apple" < "pear" && FALSE LESS THAN TRUE', "TRUE"),
        ("NOT FALSE AND FALSE", "TRUE"),
        ("TRUE OR TRUE AND FALSE", "TRUE"),
        ("FALSE IMPLIES FALSE => FALSE", "TRUE"),
        ("TRUE UNLESS TRUE", "FALSE"),
        ('"quoted words" ... TRUE', "TRUE"),
        ('"a" .. "b"', "FALSE"),
        ("FALSE AND 1 / 0 = 1", "FALSE"),
        ("LET double x BE x * 2 IN double 4", "8"),
        ("BRANCH IF 1 > 2 THEN 1 IF 2 > 1 THEN 2 OTHERWISE 3", "2"),
        ("CONSIDER LIST 1, 2 WHEN EMPTY THEN 0, WHEN 1 FOLLOWED BY rest THEN count rest, OTHERWISE 9", "1"),
        ("1 {- a {- nested -} comment -} + /* another */ [a note] <<a reference>> 2 // the end", "3"),
        ("JUST (LEFT 1) = JUST (LEFT 1)", "TRUE"),
        ("map (GIVEN n YIELD n * n) (filter (GIVEN n YIELD n > 1) (LIST 1, 2, 3))", "LIST 4, 9"),
        (
            "LIST foldl (GIVEN a, b YIELD a - b) 9 (LIST 1, 2), foldr (GIVEN a, b YIELD a - b) 9 (LIST 1, 2)",
            "LIST 6, 8",
        ),
        (
            "LIST and EMPTY, or EMPTY, null EMPTY, elem 2 (LIST 1, 2), isNothing NOTHING",
            "LIST TRUE, FALSE, TRUE, TRUE, TRUE",
        ),
        ("concat (LIST (reverse (LIST 1, 2)), append (LIST 3) (LIST 4))", "LIST 2, 1, 3, 4"),
        ("LIST sum EMPTY, product EMPTY, maximum (LIST 1, 3, 2), min 4 5, at (LIST 7, 8) 1", "LIST 0, 1, 3, 4, 8"),
        ("mapMaybe (GIVEN n YIELD IF n > 1 THEN JUST n ELSE NOTHING) (LIST 1, 2)", "LIST 2"),
        ("(PAIR OF 1, `Euro code`)'s snd", '"EUR"'),
        ("DATE_SERIAL (DATE_FROM_DMY 1 1 1970)", "719527"),
        ("Date 32 12 2024", "DATE_FROM_DMY 1 1 2025"),
        ("Mar 1 2024 - February 1 2024", "29"),
        ("(Date 28 February 2100 + 1) AS STRING", '"2100-03-01"'),
        ("LIST `Days in year` 2000, `Days in year` (Jan 1 1900), Day 5", "LIST 366, 365, 5"),
        ("1 / 0", "error: a number is divided by zero (line 5)"),
        ("1.5 MODULO 1", "error: `MODULO` needs whole numbers (line 5)"),
        ("maximum EMPTY", "error: `maximum` is given an empty list (line 5)"),
        ("DATE_FROM_DMY 30 2 2024", "error: `DATE_FROM_DMY` is given no such date (line 5)"),
        ("FULFILLED = FULFILLED", "error: functions and contracts cannot be compared (line 5)"),
    ],
)
def test_an_expression(drafts, expression, value):
    assert value_of(drafts, expression) == value


@pytest.mark.parametrize(
    ("lines", "value"),
    [
        (["    FALSE", "AND TRUE", " OR TRUE"], "FALSE"),
        (["     TRUE", "  OR TRUE", "AND FALSE"], "FALSE"),
        (["    FALSE", "AND TRUE OR TRUE"], "FALSE"),
        (["    NOT FALSE", "AND FALSE"], "FALSE"),
        (["    1", "  + 2", "* 3"], "9"),
        (["1", "* 2", "+ 3"], "5"),
        (["LIST", "1", "2, 3"], "LIST 1, 2, 3"),
        (["max OF 1", "       2"], "2"),
        (["\t1", "        + 2", "\t  * 3"], "7"),
    ],
)
def test_indentation_groups(drafts, lines, value):
    assert value_of(drafts, "it", "it MEANS\n" + "".join(f"  {line}\n" for line in lines)) == value


@pytest.mark.parametrize(
    ("definitions", "expression", "value"),
    [
        ("GIVEN n IS A NUMBER\nn weeks MEANS n * 7", "2 weeks + 1", "15"),
        ("GIVEN a, b, c\na `owes` b `the sum` c MEANS a * b + c", "2 `owes` 3 `the sum` 4", "10"),
        ("GIVEN x, y\n`take` x `from` y MEANS y - x", "`take` 1 `from` 5", "4"),
        ("GIVEN n\nn weeks MEANS n * 7\nGIVEN a, b\na `after` b MEANS a + b", "2 weeks `after` 1", "15"),
        ("GIVEN n\nn weeks MEANS n * 7\nGIVEN weeks\ntwice weeks MEANS max weeks 2", "twice 3", "3"),
        ("GIVEN a IS A NUMBER, b IS A NUMBER\nless MEANS a - b", "less WITH b IS 1, a IS 3", "2"),
        ("DECIDE f x AKA g IS x + 1", "g 1", "2"),
        ("even n MEANS n = 0 OR odd (n - 1)\nodd n MEANS n > 0 AND even (n - 1)", "even 20_000", "TRUE"),
        ("same x MEANS x", 'PAIR (same 1) (same "a")', 'PAIR 1 "a"'),
        ("GIVEN a IS A TYPE, x IS AN a\nGIVETH A LIST OF a\nonly MEANS LIST x", "only 1", "LIST 1"),
        ("DECLARE Box HAS w IS A NUMBER\n                h ^  ^ ^", "h (Box 1 2)", "2"),
        ("DECLARE Box HAS w IS A NUMBER, area IS A NUMBER MEANS w * w", "(Box 3)'s area", "9"),
        ("DECLARE Sums IS A LIST OF NUMBER\nGIVEN s IS A Sums\ntotal MEANS sum s", "total (LIST 1, 2)", "3"),
        ("DECLARE P HAS v IS A NUMBER\nDECLARE Q HAS v IS A STRING\nv MEANS 5", "(P 1)'s v + v", "6"),
        ("§ One\nfee MEANS 1\n§ Two\nfee MEANS 2\n§§ Inner", "LIST fee, One.fee", "LIST 2, 1"),
        (
            "§ Main\nfee MEANS 100\n§§ Discount\nfee MEANS Main.fee - 10",
            "LIST Main.fee, Main.Discount.fee",
            "LIST 100, 90",
        ),
        ("x MEANS 1\nf n MEANS CONSIDER n WHEN x THEN x", "f 7", "7"),
        ("x MEANS 1\nf n MEANS CONSIDER n WHEN EXACTLY x THEN 0, OTHERWISE n", "LIST f 1, f 7", "LIST 0, 7"),
        ("ASSUME rate IS A NUMBER TYPICALLY 5\nfirst a b MEANS a", "first 1 rate", "1"),
        (
            "ASSUME rate IS A NUMBER TYPICALLY 5",
            "rate",
            "error: `rate` is only assumed, and its value is needed (line 5)",
        ),
        ("from n MEANS n FOLLOWED BY from (n + 1)", "at (from 0) 100", "100"),
        ("f x MEANS y + 1\n  WHERE y MEANS z * 2\n        z MEANS x", "f 3", "7"),
    ],
)
def test_a_definition(drafts, definitions, expression, value):
    assert value_of(drafts, expression, definitions) == value


def test_a_false_assertion_fails_the_run_but_not_the_check(drafts):
    text = "#ASSERT 1 = 2\n#ASSERT TRUE\n#CHECK JUST 1\n"
    run = drafts.l4(text)
    assert drafts.check_l4(text).valid and not run.passed
    assert [(each["value"], each["passed"]) for each in run.result["evaluations"]] == [
        ("FALSE", False),
        ("TRUE", True),
        ("MAYBE OF NUMBER", True),
    ]


def test_a_module_is_loaded_once_and_its_directives_do_not_run(drafts):
    drafts.write(
        "DECLARE Money HAS cents IS A NUMBER\nGIVEN n\nn dollars MEANS Money (n * 100)\n#ASSERT FALSE", "base.l4"
    )
    drafts.write("IMPORT base\nprice MEANS 2 dollars", "the left.l4")
    drafts.write("IMPORT base\ncost MEANS 200", "right.l4")
    run = drafts.l4("IMPORT `the left`\nIMPORT right\n#ASSERT price = Money cost AND price = 2 dollars")
    assert run.passed and len(run.result["evaluations"]) == 1
