"""Titles in a lawyer's words. Each is worked out from the rules in the manual."""

import pytest

PRESENT = "has a present"
FEE = f"{PRESENT} fee simple absolute"
LIFE = f"A {PRESENT} life estate"
VESTED = "has an indefeasibly vested remainder in fee simple"
CONTINGENT = "has a contingent remainder in fee simple"
EXECUTORY = "has an executory interest in fee simple"
REVERSION = "O has a reversion in fee simple"
DIVESTIBLE = "fee simple subject to executory limitation"


def title(run):
    return [interest["sentence"] for interest in run.result["interests"]]


TITLES = {
    "To A for the life of B, then to C for 3 weeks.": [
        LIFE,
        "C has an indefeasibly vested remainder in a term of years",
        REVERSION,
    ],
    "To A while the mill turns.": [
        f"A {PRESENT} fee simple determinable",
        "O has a possibility of reverter in fee simple",
    ],
    "To A, but if A gambles, O reserves the right to enter.": [
        f"A {PRESENT} fee simple subject to condition subsequent",
        "O has a right of entry in fee simple",
    ],
    "To A provided that A keeps bees, then to B.": [f"A {PRESENT} fee simple determinable", f"B {EXECUTORY}"],
    "To A provided that A keeps bees, otherwise to B.": [f"A {PRESENT} {DIVESTIBLE}", f"B {EXECUTORY}"],
    "To A for life, then to B, but if B sails, to C.": [
        LIFE,
        f"B has a vested remainder, subject to divestment, in {DIVESTIBLE}",
        f"C {EXECUTORY}",
    ],
    "To A for life, then (to B, but if C sails, to C). C sails.": [LIFE, f"C {VESTED}"],
    "To A for life, then to B, but if C sails, to C. C sails.": [f"C {FEE}"],
    "To A for life, then to B if B is then living, but if not, to C.": [LIFE, f"B {CONTINGENT}", f"C {CONTINGENT}"],
    "To A for life, and when A dies, to B.": [LIFE, f"B {VESTED}"],
    "To A until B dies, then to C.": [LIFE, f"C {VESTED}"],
    "To B two years after A's death. A dies. One year passes.": [f"O {PRESENT} {DIVESTIBLE}", f"B {EXECUTORY}"],
    "To A for life, then to A's children. A has a son, B.": [
        LIFE,
        "B has a vested remainder, subject to open, in fee simple",
    ],
    "To A for life, then to B's widow.": [LIFE, f"The widow of B {CONTINGENT}", REVERSION],
    "To A for life. O sells her reversion to B for life.": [
        LIFE,
        "B has a reversion in a life estate",
        REVERSION,
    ],
    "To A in tail. A conveys to B.": [f"B {PRESENT} life estate", REVERSION],
}


@pytest.mark.parametrize(("text", "expected"), TITLES.items(), ids=TITLES)
def test_names(drafts, text, expected):
    assert title(drafts.deed(text)) == expected


POSSESSORS = {
    # A continuing condition needs no event to start it, and only events after the deed end it.
    "A gambles. To A until A gambles.": "A",
    "To A so long as A keeps bees. A stops keeping bees.": "O",
    "To A so long as A keeps bees. A dies.": "O",
    "To A, but if A does not build a barn, to B. A dies.": "B",
    "To A, but if A does not build a barn, to B. A built a barn. A dies.": "heirs of A",
    "To A, but if A has not built a barn, to B.": "A",
    "To A for life, then to B, but if B has not built a barn, to C. A dies.": "C",
    "To A until Ann sings. (Anne sings).": "A",
    "To A, but if B, C or D sings, to E. C sang.": "E",
    "To A, but if B sings and C dances or D dies, to E. B sings.": "A",
    "To A until A marries or dies, then to B. A dies.": "B",
    "To A, but if A sells hay to B, then to C. A sells hay to B.": "C",
    "To A while A is married. A marries B. B dies.": "O",
    "To A until B reaches 18. B turns twenty-five.": "O",
    # Time left over goes to the next estate, whose term runs from possession.
    "To A for 2 years, then to B for 3 years, then to C. 59 months pass.": "B",
    "To A for 2 years, then to B for 3 years, then to C. 5 years pass.": "C",
    "To A from March 1, 2030 to March 1, 2032. 2 years pass.": "O",
    # A right of entry is sold and inherited with what the grantor kept.
    "To A provided that A does not mine. O conveys to B. A mines. O re-enters.": "A",
    "To A provided that A does not mine. O conveys to B. A mines. B re-enters.": "B",
    "O marries P. To A provided that A does not mine. O dies. A mines. P retakes the land.": "P",
    # Whoever has the reversion holds while a gift waits.
    "To A for life, then to B when B sings. O conveys to C. A dies.": "C",
    "To A for life, then to B for life, then to C. A conveys to C. C conveys to D for 2 years. 2 years pass.": "C",
    "To A for life, then to B. A conveys to B. B conveys to C for 5 years. 4 years pass. A dies. 1 year passes.": "B",
    "B dies. To A for life, then to B. A dies.": "O",
    "To A and B for life. A dies.": "B, heirs of A",
    "To A, B and C jointly. A conveys to D. B dies. C devises to E. C dies.": "D, E",
    "A marries B. To A and B as husband and wife. A divorces. A conveys to C.": "B, C",
    "To A and B as tenants by the entirety. A conveys to C.": "B, C",
    "O devises to A. O devises to B for life. O has child C. O dies. B dies.": "C",
    "To A for life, then to the children of B. B has child C. A dies. B has child D.": "C",
    "To A for life, then to the children of B. B has child C. B has child D. C dies. A dies.": "D, heirs of C",
    "To the children of A. A has child B.": "B",
    "To A for life, then to A's spouse. A marries B. A divorces. A marries C. A dies.": "C",
}


@pytest.mark.sweep(sample=4)
@pytest.mark.parametrize(("text", "expected"), POSSESSORS.items(), ids=POSSESSORS)
def test_possession(drafts, engine, text, expected):
    assert ", ".join(drafts.deed(text, on=engine).result["possessors"]) == expected


FAMILY = (
    "A has child B. A has child C. A has child D. C has child E. D has child F. D has child G. D has child H. "
    "C dies. D dies. "
)


@pytest.mark.parametrize(
    ("scheme", "shares"),
    [
        ("per stirpes", {"B": "1/3", "E": "1/3", "F": "1/9", "G": "1/9", "H": "1/9"}),
        ("", {"B": "1/3", "E": "1/6", "F": "1/6", "G": "1/6", "H": "1/6"}),
        ("per capita", dict.fromkeys("BEFGH", "1/5")),
        ("by primogeniture", {"B": "1"}),
    ],
)
def test_descendants_take_by_their_scheme(drafts, scheme, shares):
    assert drafts.deed(f"{FAMILY} To the issue of A {scheme}.").steps[-1].possessors == shares


def test_a_class_can_be_limited_by_who(drafts):
    text = "To A for life, then to A's children who swim. A has child B. A has child C. C swam. A dies."
    assert drafts.deed(text).result["possessors"] == ["C"]


@pytest.mark.parametrize(
    ("option", "text", "default", "flipped", "note"),
    [
        ("destructibility", "To A for life, then to B if B sings. A dies. B sings.", "O", "B", "is destroyed"),
        (
            "destructibility",
            "To A for life, then to B if B sings. O conveys to A. B sings. A dies.",
            "heirs of A",
            "B",
            "destroys",
        ),
        ("presume_heirs", "To A. A dies.", "heirs of A", "the state", None),
        ("shelley", "To A for life, then to A's heirs. A conveys to B. A dies.", "heirs of A", "B", "Shelley's Case"),
        (
            "worthier_title",
            "To A for life, then to O's heirs. O conveys to B. O dies. A dies.",
            "heirs of O",
            "B",
            "worthier",
        ),
        ("perpetuities", "To A, but if the well runs dry, to B. The well ran dry.", "B", "A", "Perpetuities"),
        ("perpetuities", "To A while the well flows, then to B. The well ceases to flow.", "B", "O", "Perpetuities"),
        ("perpetuities", "To A for life, then 22 years later to B. A dies. 22 years pass.", "B", "O", "Perpetuities"),
        ("disentail", "To A in tail. A conveys to B. A dies.", "O", "B", "bars the entail"),
    ],
)
def test_an_option_changes_the_answer_and_a_run_says_so(drafts, option, text, default, flipped, note):
    usual = drafts.deed(text)
    other = drafts.deed(text, **{option: option not in ("destructibility", "presume_heirs")})
    assert [usual.result["possessors"], other.result["possessors"]] == [[default], [flipped]]
    warned = [[each.message for each in run.diagnostics if f"`{option}`" in each.message] for run in (usual, other)]
    assert [len(each) for each in warned] == [1, 0]
    notes = [each for run in (usual, other) for step in run.steps for each in step.notes]
    assert note is None or any(note in each for each in notes)


def test_no_option_is_warned_of_where_none_matters(drafts):
    assert drafts.deed("To A for life, then to B for 21 years, then to C. A dies.").diagnostics == ()


def test_each_interest_names_the_clause_that_gave_it(drafts):
    interests = drafts.deed("O conveys to A for life,\nthen to B if B sings.").result["interests"]
    assert [(each["line"], each["clause"]) for each in interests] == [
        (1, "to A for life"),
        (2, "to B if B sings"),
        (1, "what O kept"),
    ]


@pytest.mark.long
def test_a_long_file_needs_no_deep_recursion(drafts):
    tenants = [f"T{n}" for n in range(1500)]
    estates = ", then ".join(f"to {tenant} for life" for tenant in tenants)
    deaths = " ".join(f"{tenant} dies." for tenant in tenants[:-1])
    assert drafts.deed(f"O conveys {estates}. {deaths}").result["possessors"] == ["T1499"]
    sales = " ".join(f"T{n} conveys to T{n + 1}." for n in range(1499))
    assert drafts.deed(sales).result["possessors"] == ["T1499"]
