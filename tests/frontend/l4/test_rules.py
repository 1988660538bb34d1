"""The regulative rules. Each case is worked out from the language's definition, and must hold by the evaluator and by
the lowered contract."""

import pytest

from support.rules import ending, traced, with_cast

LATE_FEE = "PARTY Ann MUST pay 1 WITHIN 5 LEST (PARTY Ann MUST pay 2 WITHIN 3 LEST (PARTY Ben MUST ping WITHIN 4))"
ANN, BEN = "(PARTY Ann MUST ping WITHIN 9)", "(PARTY Ben MUST pong WITHIN 5)"
WRITTEN = '(PARTY Ann MUST ping WITHIN 9 LEST BREACH BY Ann BECAUSE "written")'
NOTICE = "(PARTY Ben MUST pay 1 WITHIN 5 days OF ping)"

CASES = [
    ("PARTY Ann MUST ping WITHIN 5", "Ann ping @5", "fulfilled"),
    ("PARTY Ann MUST ping WITHIN 5", "@5", "pending Ann@5"),
    ("PARTY Ann MUST ping WITHIN 5", "Ben pong @6", "breach Ann"),
    ("PARTY Ann MUST ping WITHIN 5", "Ben ping @1, Ann pong @2", "pending Ann@5"),
    ("PARTY Ann MUST ping WITHIN 0.5", "Ann ping @0.75", "breach Ann"),
    ("PARTY Ann MUST ping", "@1000", "pending Ann@None"),
    ("PARTY Ann DO ping WITHIN 1", "@2", "breach Ann"),
    ("PARTY Ann MAY DO ping WITHIN 1", "@2", "fulfilled"),
    ("PARTY Ann MAY ping WITHIN 1 LEST BREACH", "@2", "breach"),
    ("PARTY Ann SHANT ping WITHIN 5", "Ann ping @5", "breach Ann"),
    ("PARTY Ann MUST NOT ping WITHIN 5", "Ann ping @6", "fulfilled"),
    (f"PARTY Ann SHANT ping WITHIN 5 HENCE {BEN}", "Ben pong @7", "fulfilled"),
    ("PARTY Ann MUST pay n PROVIDED n > 3", "Ann pay 3 @1", "pending Ann@None"),
    (
        "PARTY Ann MUST pay n HENCE PARTY Ben MUST pay (EXACTLY n / 2) WITHIN n",
        "Ann pay 8 @1, Ben pay 8 @2",
        "pending Ben@9",
    ),
    ("LET fee BE 5 IN PARTY Ann MUST pay fee", "Ann pay 1 @1", "fulfilled"),
    ("LET due BE pay 5 IN PARTY Ann MUST due", "Ann pay 1 @1", "pending Ann@None"),
    ("PARTY Ann MUST pay", "Ann ping @1", "fulfilled"),
    ("PARTY Ann MUST ping HENCE PARTY Ann MUST ping WITHIN 2", "Ann ping @3", "pending Ann@5"),
    (LATE_FEE, "Ann pay 2 @6", "fulfilled"),
    (LATE_FEE, "@100", "pending Ann@103"),
    ("PARTY Ann MUST ping WITHIN -1 LEST contract", "Ann ping @7", "pending Ann@6"),
    (f"PARTY Ann MUST ping WITHIN 1 LEST (PARTY Ann MUST ping WITHIN -1 LEST {BEN})", "Ben pong @2", "pending Ben@7"),
    ("(PARTY Ann MUST ping) RAND (PARTY Ann MUST ping)", "Ann ping @1", "fulfilled"),
    (f"{ANN} RAND {BEN}", "@6, @10", "breach Ben"),
    (f"{ANN} RAND {BEN}", "@10", "breach Ann"),
    (f"{WRITTEN} RAND {BEN}", "@6", "breach Ben"),
    (f"{WRITTEN} RAND {BEN}", "@6, @10", "breach Ann written"),
    (f"{ANN} ROR {BEN}", "@6", "pending Ann@9"),
    (f"{ANN} ROR {BEN}", "@6, @10", "breach Ann"),
    (f"{ANN} ROR {BEN}", "@10", "breach Ben"),
    (f"{WRITTEN} ROR {BEN}", "@6, @10", "breach Ben"),
    (f"({ANN} ROR {BEN}) RAND (PARTY Ben MAY ping)", "Ben pong @1, @20", "pending Ben@None"),
    (f"PARTY Ann MUST pay 1 WITHIN 1 LEST {ANN} RAND {BEN}", "Ben pong @2", "pending Ann@11"),
    ("PARTY Ann MUST ping HENCE PARTY Ben MUST pong BEFORE 10", "Ann ping @9, Ben pong @10", "fulfilled"),
    ("PARTY Ann MUST ping HENCE PARTY Ben MUST pong BEFORE 10", "Ann ping @11, Ben pong @11", "breach Ben"),
    ("PARTY Ann MUST ping WITHIN 5 OF 100", "@50", "pending Ann@105"),
    ("LET grace BE 2 IN PARTY Ann MUST ping WITHIN 1 + grace OF 100", "", "pending Ann@103"),
    ("LET twice n BE 2 * n IN PARTY Ann MUST ping WITHIN twice OF 100", "", "pending Ann@200"),
    ("LET grace BE 2 IN PARTY Ann MUST ping WITHIN IF FALSE THEN 1 ELSE grace OF 100", "", "pending Ann@102"),
    ("PARTY Ann MUST pay days HENCE PARTY Ben MUST ping WITHIN days days + 2 days", "Ann pay 3 @0", "pending Ben@5"),
    ("LET f days BE PARTY Ann MUST ping WITHIN FLOOR days + 1 day IN f 2.5", "", "pending Ann@3"),
    ("PARTY Ann MUST pay n PROVIDED n / 3 = 2 / 7 * n / 2 + 4 OR n / 3 > n / 7", "Ann pay 21 @0", "fulfilled"),
    ("PARTY Ann MUST pay n PROVIDED n / 3 > n / 7 AND n / 3 < 0.34", "Ann pay 1 @0", "fulfilled"),
    (NOTICE, "@50", "pending Ben@None"),
    (NOTICE, "Ann ping @50, Ann ping @52", "pending Ben@55"),
    (NOTICE, "Ben pay 1 @1", "fulfilled"),
    (f"PARTY Ann MUST pong HENCE {NOTICE}", "Ben ping @1, Ben ping @2, Ann pong @4", "pending Ben@7"),
    (f"PARTY Ann MUST ping HENCE {NOTICE}", "Ann ping @3", "pending Ben@8"),
]
FROM_DEADLINES = [
    (LATE_FEE, "@7", "pending Ann@8"),
    (LATE_FEE, "Ben ping @12", "fulfilled"),
    (LATE_FEE, "@100", "breach Ben"),
    ("PARTY Ann MUST ping WITHIN 10 LEST contract", "@995", "pending Ann@1000"),
    ("PARTY Ann MUST ping WITHIN 0 LEST contract", "Ann ping @7", "pending Ann@0"),
    (f"PARTY Ann MUST ping WITHIN -3 LEST {BEN}", "Ben pong @4", "fulfilled"),
    (f"PARTY Ann MUST ping WITHIN 0 LEST (PARTY Ann MUST ping WITHIN 0 LEST {BEN})", "Ben pong @4", "pending Ben@5"),
]


@pytest.mark.parametrize(
    ("contract", "events", "expected", "clock"),
    [*((*each, "event") for each in CASES), *((*each, "deadline") for each in FROM_DEADLINES)],
)
def test_a_trace_ends_the_same_by_the_source_and_by_the_contract(drafts, contract, events, expected, clock):
    text = traced(contract, events)
    [source] = drafts.l4(text, clock=clock).result["traces"]
    [lowered] = drafts.l4(text, "agree\n" + text.partition("WITH\n")[2], clock=clock).result["traces"]
    assert ending(source) == ending(lowered) == expected
    for key in ("why", "rule", "deadline", "time"):
        assert source[key] == lowered[key]
    assert [each["sentence"] for each in source["duties"]] == [each["sentence"] for each in lowered["duties"]]


def test_actions_with_literal_times_are_sorted_among_their_own_places(drafts):
    contract = "PARTY Ann MUST ping WITHIN 5 HENCE PARTY Ben MUST pong WITHIN 5"
    run = drafts.l4(traced(contract, "Ben pong @4, @3, Ann ping @2"))
    assert ending(run.result["traces"][0]) == "fulfilled" and [step.line for step in run.steps] == [6, 5, 4]


def test_a_breach_says_who_which_rule_which_deadline_and_why(drafts):
    contract = (
        'PARTY Ann MUST pay n PROVIDED n >= 2 * 20\n                     WITHIN 7 LEST BREACH BY Ann BECAUSE "unpaid"'
    )
    [trace] = drafts.l4(traced(contract, "@110", start=100)).result["traces"]
    assert [trace[key] for key in ("party", "reason", "rule", "deadline", "time")] == ["Ann", "unpaid", 2, "107", "110"]
    assert trace["why"].startswith("By the rule on line 2, Ann must pay n, provided n >= 40, by time 107.")


def test_a_pending_contract_lists_its_duties_with_values_filled_in(drafts):
    text = with_cast("""
        owing n MEANS
               (PARTY Ann MUST pay paid PROVIDED paid >= n / 4
                                             AND    paid = 1
                                                 OR paid <= n
                WITHIN 3 HENCE owing (n - paid))
           ROR (PARTY Ben MAY pay EXACTLY n)
          RAND (PARTY Ben SHANT ping WITHIN 2 OF pong)
        #TRACE owing 10 AT 0 WITH
    """)
    duties = drafts.l4(text).result["traces"][0]["duties"]
    assert [(each["sentence"], each["is_alternative"]) for each in duties] == [
        ("Ann must pay paid, provided paid >= 2.5 AND (paid = 1 OR paid <= 10), by time 3", True),
        ("Ben may pay 10", True),
        ("Ben must not ping within 2 of pong, which has not happened", False),
    ]


def test_what_remains_of_a_trace_is_a_contract(drafts):
    text = traced(f"EVALTRACE ({ANN} RAND {BEN}) 0 (LIST EVENT Ben pong 2)", "@9", start=2)
    assert ending(drafts.l4(text).result["traces"][0]) == "pending Ann@9"


def test_a_contract_with_no_finite_form_runs_on_the_source(drafts):
    text = traced("PARTY Ann MAY pay n HENCE (PARTY Ben MUST pay (EXACTLY n) WITHIN 2) RAND contract", "")
    scenario = "PARTY Ann DOES pay 1 | PARTY Ann DOES pay 2 | PARTY Ben DOES pay 1 | expect pending | wait 3"
    run = drafts.l4(text, f"{scenario} | expect breach by Ben | expect fulfilled")
    assert [each.message for each in run.diagnostics] == [
        "`expect fulfilled` does not hold: the outcome is breach by Ben"
    ]
    assert drafts.l4(text, on="revm").result["traces"][0]["outcome"] == "unsupported"
