from random import Random
from textwrap import dedent

import pytest

from indenture import api
from indenture.frontend.l4.random_programs import L4Generator
from support.drafts import causes
from support.references import compare_with_the_simulator
from support.rules import CAST, compiled, ending, traced, with_cast

EXCUSED = {None, "wrong-party", "already-agreed", "text-too-long", "inexact", "overflow"}

ORDER = """
DECLARE Order HAS seller IS A STRING, buyer IS A STRING, units IS A NUMBER, urgent IS A BOOLEAN
DECLARE Grade IS ONE OF Good, Poor
DECLARE Act IS ONE OF ship HAS grade IS A Grade, `on` IS A DATE
                      complain HAS about IS A MAYBE STRING, notes IS A LIST OF STRING
GIVEN order IS AN Order, least IS A Grade
supply MEANS
  PARTY order's seller MUST ship grade day PROVIDED grade = least AND day > DATE_FROM_SERIAL 1
  WITHIN IF order's urgent THEN 1 / 24 ELSE order's units
  HENCE PARTY order's buyer MAY complain (JUST why) notes WITHIN 3 HENCE BREACH BY order's seller BECAUSE why
"""

FINITE = {
    "parties that are texts, and fields of every kind": ORDER,
    "a party that is a record": """
        DECLARE Driver HAS name IS A STRING, age IS A NUMBER
        GIVEN driver IS A Driver
        belt MEANS PARTY driver MUST "buckle up" WITHIN driver's age LEST PARTY Driver "court" 0 MAY "fine"
    """,
    "parties that take turns": CAST
    + "turn a b n MEANS PARTY a MUST ping WITHIN n HENCE turn b a (n + 1)\nc MEANS turn Ann Ben 1",
    "values that swap": CAST + "GIVEN a, b\nc MEANS PARTY Ann MUST pay EXACTLY a HENCE c b (a + b)",
    "a party that an action names": """
        DECLARE Role IS ONE OF Ann, Ben, Cy DECLARE Act IS ONE OF pass HAS to IS A Role
        GIVEN holder IS A Role
        game MEANS PARTY holder MUST pass next PROVIDED NOT next = holder WITHIN 2 HENCE game next
    """,
    "a list that grows unread": CAST
    + "f log MEANS PARTY Ann MUST pay n WITHIN 1 HENCE f (n FOLLOWED BY log)\nc MEANS f EMPTY",
    "a schedule that unrolls": with_cast("""
        due sums MEANS CONSIDER sums WHEN EMPTY THEN FULFILLED
                                     WHEN s FOLLOWED BY rest THEN PARTY Ann MUST pay (EXACTLY s) WITHIN 2 HENCE due rest
        c MEANS due (LIST 1, 2, 3)
    """),
    "contracts and functions as arguments": with_cast("""
        before next test MEANS PARTY Ann MUST pay n PROVIDED test n WITHIN 1 HENCE next
        GIVEN k IS A NUMBER
        c MEANS before (before (PARTY Ben MUST pay EXACTLY k) (GIVEN n YIELD n < k)) (GIVEN n YIELD n > k)
    """),
    "recursion under a fork that a constant bounds": with_cast("""
        f n MEANS IF n = 0 THEN FULFILLED ELSE PARTY Ann MUST ping HENCE (PARTY Ben MUST pong WITHIN n) RAND f (n - 1)
        c MEANS f 3
    """),
    "a binding that would fail and is not used": CAST + "c MEANS PARTY Ann MUST ping WHERE unused MEANS 1 / 0",
    "a whole action that is kept": CAST
    + "GIVETH A DEONTIC Role Act\nc MEANS PARTY Ann MUST anything HENCE PARTY Ben MUST anything WITHIN 1",
    "constants finer than the chain's numbers": CAST
    + "c MEANS PARTY Ann MUST pay n PROVIDED n > 1 / 3 AND n * (2 / 3) < 4",
}


@pytest.mark.parametrize("text", FINITE.values(), ids=FINITE)
@pytest.mark.parametrize("clock", ["event", "deadline"])
def test_the_lowered_contract_does_what_the_source_does(text, clock):

    met = compare_with_the_simulator(compiled(dedent(text), clock=clock))
    assert met[None] > 10 and set(met) <= EXCUSED | ({"refused"} if clock == "deadline" else set())


@pytest.mark.sweep(sample=2)
@pytest.mark.parametrize("seed", range(4))
def test_generated_contracts_do_what_their_source_does(seed):
    accepted = 0
    for drafter in (L4Generator(Random(f"{seed} {each}")) for each in range(12)):
        try:
            accepted += compare_with_the_simulator(compiled(drafter.file(), **drafter.options()), runs=3)[None]
        except api.SourceError as refusal:
            assert refusal.diagnostics[0].code.startswith("unsupported")
    assert accepted > 200


def test_a_count_is_one_stage_and_one_variable_however_large(drafts):
    text = CAST + "f n MEANS IF n > 0 THEN PARTY Ann MUST ping HENCE f (n - 1) ELSE FULFILLED\nc MEANS f 100_000"
    printed = api.emit_ir(drafts.write(text, "draft.l4"))
    assert "enum Stage: Idle, Fulfilled, Ann must ping\n" in printed and "variable _n: number" in printed


@pytest.mark.sweep(sample=2)
@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("c MEANS PARTY Ann MAY ping HENCE (PARTY Ben MUST pong) ROR c", "threads", "recursion under `ROR`"),
        (
            "IMPORT prelude\nf xs MEANS PARTY Ann MUST pay n PROVIDED n > sum xs HENCE f (n FOLLOWED BY xs)"
            "\nc MEANS f EMPTY",
            "growth",
            "`xs` is a list",
        ),
        (
            'f s MEANS PARTY Ann MUST ping WITHIN 1 HENCE f (CONCAT s, "!") LEST BREACH BECAUSE s\nc MEANS f ""',
            "growth",
            "`s`",
        ),
        (
            "f k MEANS PARTY Ann MAY ping WITHIN 1 HENCE f (PARTY Ben MUST pong HENCE k) LEST k\nc MEANS f FULFILLED",
            "growth",
            "contract held",
        ),
        (
            "t n MEANS IF n > 0 THEN n * t (n - 1) ELSE 1\nc MEANS PARTY Ann MUST pay n PROVIDED t n > 5",
            "recursion",
            "`t` is",
        ),
        ("c MEANS IF TRUE THEN c ELSE FULFILLED", "cycle", "passes no rule"),
        ("GIVEN n IS A NUMBER\nc MEANS IF n > 0 THEN c (n - 1) ELSE PARTY Ann MUST ping", "cycle", "`c` is a cycle"),
        ("IMPORT prelude\nGIVEN xs IS A LIST OF NUMBER\nc MEANS PARTY Ann MUST ping WITHIN count xs", "input", "`xs`"),
        ("c MEANS PARTY Ann MUST pay n HENCE PARTY Ben MUST ping WITHIN 1 OF pay n", "anchor", "an anchor"),
        ("c MEANS PARTY Ann MUST pay n HENCE BREACH BECAUSE n AS STRING", "operation", "`AS STRING`"),
        ("c MEANS PARTY Ann MUST pay n PROVIDED n + 1 / 3 > 1", "number", "0.333"),
        ('c MEANS PARTY "a" MUST name HENCE PARTY name MUST "go"', "party", "a party"),
    ],
)
def test_what_has_no_finite_form_is_refused_by_name(drafts, text, code, words):
    with pytest.raises(api.SourceError) as refusal:
        api.emit_ir(drafts.write(CAST + text, "draft.l4"), options={"entry": "c"})
    [found] = refusal.value.diagnostics
    assert found.code == f"unsupported-{code}" and words in found.message and found.line > 1


@pytest.mark.parametrize(
    ("text", "options", "name"),
    [
        ("a MEANS PARTY Ann MUST ping HENCE b\nb MEANS PARTY Ben MUST pong", {}, "A"),
        ("a MEANS b\n@export\nb MEANS PARTY Ben MUST pong\n@export\nn MEANS 1", {}, "B"),
        ("@export\na MEANS b\nGIVETH A DEONTIC Role Act\n@export default the main one\nb MEANS FULFILLED", {}, "B"),
        ("@export\na MEANS `b c`\n`b c` MEANS PARTY Ben MUST pong", {"entry": "b c"}, "B c"),
        ("f n MEANS PARTY Ann MUST ping WITHIN n\n#TRACE f 3 AT 0 WITH", {"entry": "3"}, "F"),
    ],
)
def test_which_contract_is_built(drafts, text, options, name):
    assert api.emit_ir(drafts.write(CAST + text, "draft.l4"), options=options).startswith(f"contract {name}\n")


def test_indenture_does_not_guess_between_contracts(drafts):
    file = drafts.write(CAST + "sale MEANS PARTY Ann MUST ping\nlease MEANS PARTY Ben MUST pong", "draft.l4")
    with pytest.raises(api.SourceError, match="`sale` and `lease`"):
        api.emit_ir(file)
    with pytest.raises(api.UsageError, match="did you mean `lease`"):
        api.emit_ir(file, options={"entry": "leas"})


def test_nothing_is_rounded_unless_the_text_says_so(drafts, engine):
    text = with_cast("""
        c MEANS PARTY Ann MUST pay n
                HENCE PARTY Ben MUST pay m PROVIDED m = ROUND (n * 100 / 7) / 100 OR m = 1 + n / 3
    """)
    run = drafts.l4(text, "PARTY Ann DOES pay 1 | PARTY Ben DOES pay 0.33 | PARTY Ben DOES pay 0.14", on=engine)
    assert causes(run) == [None, "inexact", None] and ending(run.result["traces"][0]) == "fulfilled"


@pytest.mark.toolchain
def test_building_warns_of_what_would_refuse_calls_or_never_fall_due(drafts):
    text = "IMPORT daydate\nASSUME fee IS A NUMBER\nc MEANS PARTY Ann MUST pay n PROVIDED 1 / n > 2 AND n > fee"
    file = drafts.write(f"{CAST}{text} BEFORE Day 1 1 2030", "draft.l4")
    assert api.check(file).diagnostics == ()
    assert [(each.code, each.line) for each in api.build(file).diagnostics] == [
        ("may-be-inexact", 4),
        ("assumed-value", 3),
        ("distant-deadline", 4),
    ]


def test_a_refused_wait_still_moves_the_clock_and_an_outsider_cannot_act(drafts, engine):
    text = CAST + "GIVEN n IS A NUMBER\nc MEANS PARTY Ann MUST ping WITHIN 1 LEST PARTY Ben MUST pong WITHIN 1 / n"
    run = drafts.l4(text, "agree n = 0 | Outsider: PARTY Ann DOES ping | wait 2 | PARTY Ann DOES ping", on=engine)
    assert causes(run) == ["wrong-party", "division-by-zero", "division-by-zero"]


def test_a_pile_of_deadlines_is_settled_in_parts(drafts, engine):
    text = traced("PARTY Ann MUST ping WITHIN 1 LEST contract", "")
    run = drafts.l4(text, "idle 300 | PARTY Ann DOES ping | settle | PARTY Ann DOES ping", on=engine, clock="deadline")
    assert causes(run) == [None, "refused", None, None] and ending(run.result["traces"][0]) == "fulfilled"


@pytest.mark.toolchain
def test_each_trace_is_deployed_and_what_a_chain_cannot_replay_is_said(drafts):
    text = traced("PARTY Ann MUST pay n PROVIDED 1 / (n + 2) > 0 BEFORE 105", "Ben ping @106", start=100)
    text += "".join(
        f"\n#TRACE contract AT 100 WITH PARTY Ann DOES {each}"
        for each in ("pay 3 AT 105", "pay 1 AT 101", "ping AT 99")
    )
    run = drafts.l4(text, on="eth-tester")
    traces = run.result["traces"]
    assert list(map(ending, traces)) == ["breach Ann", "fulfilled", "unsupported", "unsupported"]
    assert traces[0]["deadline"] == "105" and "18 decimals" in traces[2]["why"] and "goes back" in traces[3]["why"]
    assert run.deploy_gas == sum(each["deploy_gas"] or 0 for each in traces) > 600_000


@pytest.mark.toolchain
def test_terms_of_every_kind_verify_on_an_evm_and_each_step_can_be_written(drafts):
    file = drafts.write(ORDER, "draft.l4")
    assert api.verify(file, runs=24, seed=1).equivalent
    scenario = (
        "agree order.units = 2, order.urgent = FALSE, least = Good"
        " | PARTY order's seller DOES ship Good (DATE_FROM_DMY 1 1 2030)  # in time"
        ' | PARTY "order.buyer" DOES complain (JUST "it is \\"bent\\" # twice") EMPTY AT 1'
    )
    assert ending(drafts.l4(ORDER, scenario).result["traces"][0]) == 'breach order.seller it is "bent" # twice'


@pytest.mark.toolchain
def test_a_users_words_stay_words_in_solidity(drafts):
    text = """DECLARE `Stage` IS ONE OF `msg`, `Zoë */`, Nobody
DECLARE Act IS ONE OF settle HAS deadline IS A NUMBER, `outcome @notice`
`contract` MEANS PARTY `Zoë */` MUST settle stage WITHIN 1
                 HENCE (PARTY msg MUST settle EXACTLY stage) LEST BREACH BY Nobody BECAUSE "\\"; } \u202e"
"""
    built = api.build(drafts.write(text, "draft.l4"))
    assert "\u202e" not in built.solidity
    assert {"settle", "settle_", "outcome", "isOpen", "dueBy"} <= {each.get("name") for each in built.abi}


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ("PARTY Ann DOES ping", "gives no value for `n`"),
        ("agree m = 1", "has no term `m`"),
        ('agree n = "one"', "expected a number"),
        ("agree n = 1 | PARTY Anne DOES ping", "`Anne`"),
        ("agree n = 1 | PARTY Ann DOES pay", "`pay` has the type"),
        ("agree n = 1 | wait 3 | PARTY Ann DOES ping AT 2", "goes back"),
        ("agree n = 1 | expect state Done", "`fulfilled`, `pending`"),
    ],
)
def test_a_mistake_in_a_scenario(drafts, scenario, words):
    with pytest.raises(api.SourceError, match=words):
        drafts.l4(CAST + "c n MEANS PARTY Ann MUST ping WITHIN n", scenario)


def test_a_scenario_with_no_terms_replaces_the_events_of_the_first_trace(drafts):
    text = CAST + "c n MEANS PARTY Ann MUST ping WITHIN n\n#TRACE c 4 AT 10 WITH\n  PARTY Ann DOES ping AT 11"
    assert ending(drafts.l4(text, "(`WAIT UNTIL` 12)").result["traces"][0]) == "pending Ann@14"
