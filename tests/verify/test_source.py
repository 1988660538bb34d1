"""The source's semantics judges each step, and `verify` claims only what was judged."""

import json
import pickle
from dataclasses import replace

import pytest

from indenture import api
from indenture.cli import main
from indenture.driver.compilation import compile_file
from indenture.evm.evms import fastest_evm
from indenture.frontend.interface.semantics import Accepted, OutOfScope, Rejected
from indenture.ir.observations import Cause
from indenture.ir.steps import Agree, Call
from indenture.support.diagnostics import InternalError
from indenture.verify import campaign
from indenture.verify.verification import subject_of
from support.drafts import stipula

pytestmark = pytest.mark.toolchain

RENTAL = next(example.file for example in api.examples() if example.name == "rental")


class EditedSemantics:
    """The true semantics of a contract, except that `edit` may change its judgement of a step."""

    def __init__(self, true, edit, chain_limits):
        self._true = true
        self._edit = edit
        self.chain_limits = frozenset(chain_limits)
        self.project = true.project

    def start(self, time):
        return EditedReference(self._true.start(time), self._edit)


class EditedReference:
    def __init__(self, true, edit):
        self._true = true
        self._edit = edit
        self.observe = true.observe

    def step(self, step):
        return self._edit(step, self._true)


@pytest.fixture
def edit_semantics(monkeypatch):
    def install(edit, chain_limits=()):
        module_type = type(compile_file(RENTAL).module)
        true = module_type.semantics
        monkeypatch.setattr(module_type, "semantics", lambda *given: EditedSemantics(true(*given), edit, chain_limits))

    return install


def is_call(step, name):
    return isinstance(step, Call) and step.name == name


def counted(result):
    return result.judged_steps + sum(result.unjudged_steps.values()) + sum(result.excused_refusals.values())


def rejects_hand_back(step, true):
    return Rejected("the text forbids it") if is_call(step, "handBack") else true.step(step)


def lets_anyone_offer(step, true):
    return true.step(replace(step, caller="Owner") if is_call(step, "offer") else step)


def test_every_step_of_a_right_contract_is_judged(capsys):
    result = api.verify(RENTAL, seed=1, runs=16)
    assert result.equivalent and result.judged_steps == result.steps
    assert main(["verify", str(RENTAL), "--runs", "1"]) == 0
    assert "No difference between the source, the simulator and the EVM" in capsys.readouterr().out


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_step_that_only_the_source_rejects_is_a_difference_that_spares_the_evm(edit_semantics, capsys, jobs):
    edit_semantics(rejects_hand_back)
    arguments = ["verify", str(RENTAL), "--seed", "1", "--jobs", jobs]
    assert main(arguments) == 1
    printed = capsys.readouterr().out
    assert "The source and the simulator differ at step 4" in printed and "EVM:" not in printed
    assert '* status: "rejected"' in printed and "the text forbids it" in printed
    assert main([*arguments, "--json"]) == 1
    found = json.loads(capsys.readouterr().out)["counterexample"]
    assert (found["sides"], found["differs"]) == (["source", "simulator"], ["status"])
    assert [found[side]["status"] for side in ("source", "simulator", "evm")] == ["rejected", "ok", "ok"]


def test_a_step_that_only_the_source_accepts_is_a_difference(edit_semantics):
    edit_semantics(lets_anyone_offer)
    found = api.verify(RENTAL, seed=1).counterexample
    assert (found.step, found.source["status"], found.simulator["reason"]) == (2, "ok", "wrong-party")


def test_a_state_that_differs_is_shown_in_the_terms_of_the_source(edit_semantics):
    def forgets_the_offer(step, true):
        return Accepted() if is_call(step, "offer") and step.caller == "Owner" else true.step(step)

    edit_semantics(forgets_the_offer, chain_limits=Cause)
    found = api.verify(RENTAL, seed=1).counterexample
    assert found.step == 2 and "state" in found.differs
    assert found.source["state"] != found.simulator["state"] == found.evm["state"]


def test_a_refusal_at_a_limit_of_the_chain_is_counted_and_the_source_forgets_the_step(edit_semantics, capsys):
    edit_semantics(lets_anyone_offer, chain_limits=[Cause.WRONG_PARTY])
    result = api.verify(RENTAL, seed=1, runs=64)
    assert result.equivalent and list(result.excused_refusals) == ["wrong-party"]
    assert counted(result) == result.steps and not result.unjudged_steps
    assert main(["verify", str(RENTAL), "--seed", "1", "--runs", "64"]) == 0
    assert "at a limit of the chain: wrong-party" in capsys.readouterr().out


def test_after_an_accepted_step_that_is_out_of_scope_the_rest_of_the_run_is_unjudged(edit_semantics, capsys):
    edit_semantics(lambda step, true: OutOfScope("too hard") if is_call(step, "offer") else true.step(step))
    result = api.verify(RENTAL, seed=1, runs=16)
    assert result.equivalent and counted(result) == result.steps
    assert 0 < result.judged_steps < result.unjudged_steps["too hard"]
    assert main(["verify", str(RENTAL), "--runs", "8"]) == 0
    printed = capsys.readouterr().out
    assert "or the source where it could judge" in printed and "not judged: too hard" in printed


def test_a_source_that_judges_nothing_is_not_said_to_agree(edit_semantics, capsys):
    edit_semantics(lambda step, true: OutOfScope("too hard"))
    assert main(["verify", str(RENTAL), "--runs", "8"]) == 0
    headline = capsys.readouterr().out.splitlines()[0]
    assert headline.startswith("No difference between the simulator and the EVM") and "judged no step" in headline


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_source_that_crashes_is_an_error(edit_semantics, jobs):
    edit_semantics(lambda step, true: true.step(step) if isinstance(step, Agree) else {}["missing"])
    with pytest.raises(InternalError, match=r"semantics failed after `agree.*KeyError"):
        api.verify(RENTAL, seed=1, jobs=jobs)


def test_a_contract_that_never_starts_fails_with_the_reason(drafts, capsys):
    rule = "@export\nGIVEN n IS A NUMBER\nGIVETH A DEONTIC Role Act\nc n MEANS PARTY Ann MUST ping WITHIN (1 / (n - n))"
    file = drafts.write(f"DECLARE Role IS ONE OF Ann, Ben\nDECLARE Act IS ONE OF ping\n{rule}\n", "never.l4")
    assert main(["verify", str(file), "--seed", "1", "--runs", "20"]) == 1
    printed = capsys.readouterr().out
    assert "never starts" in printed and "divided by zero" in printed and "No difference" not in printed
    result = api.verify(file, seed=1, runs=20)
    assert (result.equivalent, result.runs, result.runs_not_started, result.counterexample) == (False, 0, 20, None)


DEAL = """
[terms]
price = "10"
until = "2090-01-31"

[assets]
pot = { erc20 = "0x5FbDB2315678afecb367f032d93F642f64180aa3", decimals = 2 }
"""
SALE = """@S A : pay[money] (money == price) { money -o pot  until >> @T { pot -o A } => @S } => @T
    @T B : take { pot / 3 -o pot, B } => @T"""


def test_the_source_knows_the_tokens_and_dates_of_a_deal_in_another_process_too(drafts):
    file = drafts.write(stipula(SALE, terms="price, until"))
    compilation = compile_file(file).with_deal_file(drafts.write(DEAL, "deal.toml"))
    subject = subject_of(compilation, compilation.artifact)
    plan = campaign.Plan(16, 1, fastest_evm())
    tally = campaign.verify(subject, plan)
    assert tally.difference is None and tally.judged == tally.steps
    assert len(tally.covered) == 3
    # Where a process is spawned and not forked, it gets the subject as a pickle.
    assert campaign.verify(pickle.loads(pickle.dumps(subject)), plan) == tally


def test_the_actors_of_a_deal_may_act_from_the_start(drafts):
    market = next(example.file for example in api.examples() if example.name == "market")
    parties = "".join(f'{name} = "0x{digit * 40}"\n' for name, digit in [("Administrator", "1"), ("Florist", "2")])
    result = api.verify(market, deal=drafts.write(f"[parties]\n{parties}", "deal.toml"), seed=1, runs=8)
    assert result.equivalent and result.judged_steps > 0


def test_a_deal_that_cannot_start_fails_though_other_terms_can(drafts, capsys):
    rule = "GIVEN n IS A NUMBER\nc MEANS PARTY Ann MUST ping WITHIN (10 / n)"
    file = drafts.write(f"DECLARE Role IS ONE OF Ann, Ben\nDECLARE Act IS ONE OF ping\n{rule}\n", "some.l4")
    deal = drafts.write('[terms]\nn = "0"\n', "deal.toml")
    result = api.verify(file, deal=deal, seed=1, runs=24)
    assert result.runs > 0
    assert (result.equivalent, result.deal_refusal) == (False, "a number is divided by zero")
    assert main(["verify", str(file), "--deal", str(deal), "--runs", "8"]) == 1
    assert "never starts on this deal's terms" in capsys.readouterr().out
