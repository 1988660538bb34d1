"""What the studio's player is given, in each language."""

import re
import shlex
from random import Random

import pytest

from indenture import api
from indenture.cli import main
from indenture.studio.backend import inspecting, testing
from indenture.studio.backend.draft import Draft
from indenture.studio.backend.playing import play, read_play
from support.drafts import stipula

EXAMPLES = {each.name: each for each in api.examples()}


def draft_of(name):
    example = EXAMPLES[name]
    return Draft(example.file.name, example.language, example.file.read_text("utf-8"))


def filled(offer, value_of):
    return [
        each if isinstance(each, str) else {"name": each["name"], "kind": each["kind"], "value": value_of(each)}
        for each in offer["parts"]
    ]


def take(draft, state, title, **values):
    [offer] = [each for each in state["offers"] if each["title"] == title]
    return play(draft, state["steps"], filled(offer, lambda field: values.get(field["name"], field["value"])))


def marked(state):
    nodes = re.findall(r'<g class="node [^"]*current"[^>]*>(.*?)</g>', state["picture"])
    return [" ".join(re.findall(r">([^<]+)</text>", each)) for each in nodes]


def kinds(state):
    return [[kind for kind, _ in each["events"]] for each in state["timeline"]]


@pytest.mark.sweep(sample=6)
@pytest.mark.parametrize("name", EXAMPLES)
def test_any_play_of_the_offers_is_a_scenario_that_run_replays(name, drafts):
    draft, random = draft_of(name), Random(name)
    agreement = [each for each in EXAMPLES[name].scenarios[0].read_text().split("\n") if each.startswith("agree")]
    state = play(draft, agreement)
    for _ in range(8):
        usual = [each for each in state["offers"] if each["is_usual"]]
        if usual:
            parts = filled(
                random.choice(usual),
                lambda field: field["value"] or (random.choice(field["choices"])[0] if field["choices"] else "1"),
            )
            state = play(draft, state["steps"], parts)
    assert state["steps"][1:] and "\nexpect " in state["scenario"]
    assert api.run(EXAMPLES[name].file, drafts.write(state["scenario"], "play.scenario")).passed
    assert read_play(draft, state["scenario"])["steps"] == state["steps"]


@pytest.mark.parametrize(
    ("name", "scenario"),
    [pytest.param(name, each, id=each.stem) for name in EXAMPLES for each in EXAMPLES[name].scenarios],
)
def test_a_scenario_means_in_the_player_what_it_means_to_run(name, scenario, drafts):
    draft = draft_of(name)
    state = play(draft, read_play(draft, scenario.read_text("utf-8"))["steps"])
    ours, theirs = (
        api.run(EXAMPLES[name].file, each) for each in (drafts.write(state["scenario"], "a.scenario"), scenario)
    )
    assert ours.passed
    for key in ("state", "received", "interests", "traces", "violations", "queries"):
        assert ours.result.get(key) == theirs.result.get(key)


def test_stipula_offers_what_is_open_now_with_what_a_guard_fixes():
    draft = draft_of("rental")
    state = take(draft, play(draft, []), "Agree", dailyRate="1", security="2", hireDays="3")
    state = take(draft, take(draft, state, "offer", code='say "4"'), "hire")
    assert (state["steps"][1:], marked(state)) == (["Owner: offer('say \"4\"')[]", "Hirer: hire()[5]"], ["OnHire"])
    assert [each["party"] for each in state["offers"]] == ["Hirer", "Time", "Time"]
    for name in ("Overdue", "Forfeited"):
        state = take(draft, state, "Wait for the next deadline")
        assert marked(state) == [name]
    assert state["has_ended"] and kinds(state)[-2:] == [["deadline", "notice"], ["deadline", "payment"]]


def test_a_clause_that_time_will_open_is_no_end():
    draft = Draft("a.stipula", "stipula", stipula("@S A : f() (now >= 3) { } => @T"))
    state = play(draft, ["agree"])
    assert not state["has_ended"] and "f" not in [each["title"] for each in state["offers"]]
    assert take(draft, take(draft, state, "Wait until a clause opens"), "f")["has_ended"]


@pytest.mark.parametrize("value", ["", "1\nwait 9", "1)[5]", "1,5"])
def test_a_value_cannot_become_more_than_a_value(value):
    draft = draft_of("rental")
    with pytest.raises(api.UsageError, match="`dailyRate`"):
        take(draft, play(draft, []), "Agree", dailyRate=value, security="1", hireDays="1")


def test_a_breach_stands_at_the_step_that_made_it():
    draft = draft_of("loan")
    state = take(draft, play(draft, []), "Agree", principal="100", instalment="60")
    state = take(draft, take(draft, state, "advance 100"), "Let the next deadline pass")
    assert marked(state) == ["Borrower must repay 2 line 22"]
    state = play(draft, [*state["steps"], "wait 11", "wait 1"])
    assert kinds(state) == [[], ["note"], ["note"], ["note", "breach"], []] and marked(state)[0].startswith(
        "Breach by Borrower"
    )


def test_an_action_that_does_nothing_says_so():
    state = play(draft_of("loan"), ["agree principal = 100, instalment = 60", "PARTY Lender DOES advance 99"])
    assert state["timeline"][1]["events"] == [["note", "it meets no open rule"]]


def test_rules_with_no_finite_form_are_played_on_the_source():
    draft = Draft(
        "a.l4",
        "l4",
        "DECLARE P IS ONE OF Ann\nDECLARE Act IS ONE OF go HAS n IS A NUMBER\n"
        "GIVETH A DEONTIC P Act\nc MEANS PARTY Ann MAY go n WITHIN 3 HENCE (c RAND c)\n",
    )
    state = take(draft, take(draft, play(draft, []), "Agree"), "go n", n="-1")
    assert (state["picture"], len(state["offers"])) == (None, 4) and "no finite form" in state["no_picture"]


def test_a_deed_offers_only_what_can_still_happen():
    draft = draft_of("mill")
    state = take(draft, take(draft, play(draft, []), "Make deed 2"), "Dies", who="Nora")
    [dies] = [each for each in state["offers"] if each["title"] == "Dies"]
    assert "Nora" not in dict(dies["parts"][0]["choices"]) and marked(state)[0].startswith("Oscar")
    assert take(draft, state, "Oscar sells the water rights")["has_ended"]


def test_eflint_offers_the_enabled_acts_and_shows_a_violation():
    draft = draft_of("market")
    state = take(draft, play(draft, []), "Add trader", trader="Ann Lee")
    assert marked(state) == ["apply act"]
    state = take(draft, take(draft, state, 'apply("Ann Lee")'), "apply", trader="Ann Lee")
    assert (kinds(state)[-1][0], state["headline"]) == ("violation", "1 violation.")


@pytest.mark.parametrize("name", ["rental", "mill", "loan", "market"])
def test_each_clause_has_code_and_each_box_a_line(name):
    draft = draft_of(name)
    code, lines = inspecting.solidity(draft), draft.text.count("\n")
    starts = [code["text"].split("\n")[first - 1] for each in code["clauses"] for first, _ in each["code"]]
    assert code["clauses"][2:] and all(re.match(r"    (function|constructor)", each) for each in starts)
    linked = re.findall(r'<g class="node[^>]* data-line="(\d+)"', play(draft, [])["picture"])
    assert linked[2:] and all(1 <= int(each) <= lines for each in linked)


def test_an_assertion_that_fails_is_found_after_the_diagnostics():
    draft = Draft("a.l4", "l4", "#ASSERT 1 = 2\n")
    assert inspecting.diagnose(draft)["diagnostics"] == []
    assert [(each["code"], each["span"]) for each in inspecting.analyse(draft)["diagnostics"]] == [
        ("assertion-failed", [1, 1, 1, 14])
    ]


def test_an_empty_scenario_does_not_replace_the_play():
    with pytest.raises(api.UsageError, match="no steps"):
        read_play(draft_of("rental"), "# Nothing yet.\n")


BAR = Draft("a.deed", "conveyance", "O conveys to Ann for life, then to Ben if Ben has passed the bar.")
ACTS = (
    "DECLARE P IS ONE OF Al\nDECLARE Act IS ONE OF pay HAS n IS A NUMBER, late IS A BOOLEAN\nGIVETH A DEONTIC P Act\n"
)


def test_a_plays_first_line_is_the_command_that_replays_it(drafts, monkeypatch):
    monkeypatch.chdir(drafts.folder)
    text = stipula('@S A : f[h] { h -o pot  pot / 3 -o B  "2101-01-10"T >> @T { } => @U } => @T')
    drafts.write(text, "a text.txt")
    drafts.write(f'[assets]\npot = {{ erc20 = "0x{"1" * 40}", decimals = 2 }}', "deal.toml")
    draft = Draft("a text.txt", "stipula", text, {"unit": "hour"}, deal="deal.toml")
    scenario = play(draft, ["agree", "A: f[1]"])["scenario"]
    drafts.write(scenario, "THIS-FILE")
    command = shlex.split(scenario.partition("\n")[0].partition("indenture ")[2])
    assert "expect received B 0.33\n" in scenario and main(command) == 0
    options = read_play(Draft("b.stipula", "stipula", text, {"optimize": "false"}), scenario)["options"]
    assert (list(options), options["unit"]) == (["unit", "start"], "hour")


def test_a_scenario_that_does_not_fit_is_not_opened():
    with pytest.raises(api.SourceError):
        read_play(draft_of("rental"), "Ann dies.\n")


def test_a_play_has_the_warnings_that_run_gives():
    assert play(BAR, [])["warnings"] == []
    assert "destructibility" in play(BAR, ["agree", "Ann dies."])["warnings"][0]


@pytest.mark.toolchain
def test_an_event_that_the_registry_lacks_is_no_difference():
    with pytest.raises(api.UsageError, match="step 2 cannot go on chain"):
        testing.replay(BAR, ["agree", "Ann marries Cy."])


def test_the_event_that_ends_an_estate_is_in_sight():
    draft = Draft("a.deed", "conveyance", "O conveys to Ann so long as the land is used as a farm.")
    state = play(draft, [])
    [title] = [each["title"] for each in state["offers"] if each["is_usual"] and "No longer" in each["title"]]
    assert take(draft, state, title)["headline"].startswith("In possession: O.")


def test_eflints_own_statements_are_offered_only_where_they_mean_the_same():
    text = "Fact p.\n+p(A).\n+p(D)\n  When p(A).\n"
    draft, amended = (Draft("a.eflint", "eflint", each) for each in (text, f"{text}Fact q."))
    assert take(draft, play(draft, []), "Play its own statements")["sections"] == [["Facts", ["p(A)", "p(D)"]]]
    assert "The text" not in [each["party"] for each in play(amended, [])["offers"]]


def test_l4_asks_for_a_value_that_it_cannot_write_and_warns_as_build_does():
    rules = "c MEANS PARTY Al MUST pay x l BEFORE 740000 HENCE PARTY Al MUST pay (EXACTLY x / 3) TRUE WITHIN 2\n"
    draft = Draft("a.l4", "l4", ACTS + rules)
    assert "distant-deadline" in [each["code"] for each in inspecting.analyse(draft)["diagnostics"]]
    [offer, *_] = play(draft, ["agree"])["offers"]
    assert [each["kind"] for each in offer["parts"] if isinstance(each, dict)] == ["number", "choice"]
    [offer, *_] = play(
        Draft("a.l4", "l4", ACTS + rules.replace("BEFORE 740000", "")), ["agree", "PARTY Al DOES pay 9 TRUE"]
    )["offers"]
    assert "".join(offer["parts"]) == "PARTY Al DOES pay 3 TRUE"


def test_an_eflint_play_that_names_a_sender_is_shown_from_the_contract():
    draft = Draft("a.eflint", "eflint", "Fact p.")
    state = play(draft, ["+p(A).", "Outsider: +p(B)."])
    assert [each["is_refused"] for each in state["timeline"]] == [False, True]
    assert state["sections"] == [["Facts", ["p(A)"]]]
