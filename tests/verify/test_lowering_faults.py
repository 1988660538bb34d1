"""Faults planted in the lowerings. The simulator and the EVM share each one, so only the source can find it."""

import inspect
from dataclasses import dataclass, replace
from importlib import import_module
from operator import attrgetter
from random import Random
from textwrap import dedent

import pytest

from indenture import api
from indenture.driver.compilation import compile_file, compile_source
from indenture.driver.deals.deal import Deal
from indenture.ir.steps import Agree
from indenture.ir.values import ONE, Type, zero_of
from indenture.simulator.machine import Configuration
from indenture.support.source import Source
from indenture.verify.comparison import replay
from indenture.verify.generation import generator_for
from indenture.verify.generation.values import Values
from indenture.verify.verification import subject_of
from support.drafts import stipula
from support.rules import CAST


@dataclass(frozen=True, kw_only=True)
class Fault:
    module: str  # Within `indenture.frontend`.
    function: str
    right: str  # A piece of the function's source,
    wrong: str  # and what is put in its place.
    file: str
    text: str  # A contract that the fault changes.
    source_says: dict
    simulator_says: dict


ACCEPTS = {"status": "ok"}
REJECTS = {"status": "rejected"}
SALE = "O conveys to Ann.\nAnn conveys to Ben."
LOAN = CAST + "loan MEANS PARTY Ann MUST ping WITHIN 60"

FAULTS = {
    "the registrar may make anyone's deed": Fault(
        module="conveyance.lowering.lower",
        function="_Lowering._transitions",
        right="callers=(deed.maker if deed else REGISTRAR,)",
        wrong="callers=(deed.maker, REGISTRAR) if deed else (REGISTRAR,)",
        file="sale.deed",
        text=SALE,
        source_says=REJECTS | {"reason": "only Ann may send this"},
        simulator_says=ACCEPTS,
    ),
    "after one death, no death can be recorded": Fault(
        module="conveyance.lowering.transitions",
        function="Steps._require_living",
        right="self.facts.dead(self.person)",
        wrong="*(self.facts.dead(each) for each in people)",
        file="sale.deed",
        text=SALE,
        source_says=ACCEPTS,
        simulator_says=REJECTS,
    ),
    "every action is refused after day 35": Fault(
        module="l4.lowering.dispatching",
        function="Dispatcher.acting",
        right="return *self._anchoring(action),",
        wrong="""day_35 = arithmetic("+", BEGAN, constant(35 * 86_400, Type.TIME))
    return when(compare(">", _NOW, day_35), ir.Refuse(DEADLINES_DUE, START)), *self._anchoring(action),""",
        file="loan.l4",
        text=LOAN,
        source_says=ACCEPTS,
        simulator_says=REJECTS,
    ),
    "a deadline passes a second early": Fault(
        module="l4.lowering.dispatching",
        function="Dispatcher._is_late",
        right='">"',
        wrong='">="',
        file="loan.l4",
        text=LOAN,
        source_says={"breach": None},
        simulator_says={"outcome": "breach", "blamed": "Ann"},
    ),
    "`enforce` is always on": Fault(
        module="eflint.lowering.entries",
        function="Entries.__init__",
        right="Gathering(truth, enforces)",
        wrong="Gathering(truth, True)",
        file="club.eflint",
        text="Fact member Bool is-open Act enter Actor member Holds when is-open.",
        source_says=ACCEPTS,
        simulator_says=REJECTS,
    ),
    "`/` is lowered as `*`": Fault(
        module="stipula.expressions",
        function="ExpressionLowering._binary",
        right="operator = expr.operator",
        wrong='operator = expr.operator.replace("/", "*")',
        file="halves.stipula",
        text=stipula("@S A : pay[money] { money / 2 -o B  money -o A } => @S", assets=""),
        source_says=ACCEPTS,
        simulator_says=REJECTS,
    ),
}


def plant(fault, monkeypatch):
    """Edit one function for the length of a test. It fails if the function no longer has the text to replace."""
    module = import_module(f"indenture.frontend.{fault.module}")
    function = attrgetter(fault.function)(module)
    source = dedent(inspect.getsource(function))
    assert source.count(fault.right) == 1, f"{fault.function} has changed, so plant this fault in it another way"
    defined = {}
    exec(source.replace(fault.right, fault.wrong), vars(module), defined)
    monkeypatch.setattr(function, "__code__", defined[function.__name__].__code__)


@pytest.mark.toolchain
@pytest.mark.parametrize("fault", FAULTS.values(), ids=FAULTS)
def test_the_source_finds_a_fault_in_a_lowering(fault, drafts, monkeypatch):
    file = drafts.write(fault.text, fault.file)
    with monkeypatch.context() as patch:
        plant(fault, patch)
        result = api.verify(file, seed=1, jobs=1)
    found = result.counterexample
    assert not result.equivalent
    assert found.sides == ["source", "simulator"]
    assert fault.source_says.items() <= found.source.items()
    assert fault.simulator_says.items() <= found.simulator.items()

    # With the fault gone, the counterexample's last step goes as the source said.
    replayed = api.run(file, drafts.write(found.scenario, "found.scenario"))
    assert replayed.steps[-1].status == found.source.get("status", "ok")


# Steps are generated from the contract, so no run tries what a lowering has dropped. These need no EVM.


def example(name):
    file = next(each.file for each in api.examples() if each.file.name == name)
    return {"file": name, "text": file.read_text("utf-8")}


def missing(*parts):
    return {"source_says": {}, "simulator_says": {"missing_from_the_contract": list(parts), "not_in_the_text": []}}


MANY_ACTIONS = f"""DECLARE Role IS ONE OF Ann, Ben
DECLARE Act IS ONE OF ping, {", ".join(f"idle{number}" for number in range(21))}
c MEANS PARTY Ann MUST ping WITHIN 3
"""

DROPPED = {
    "a Stipula function": Fault(
        module="stipula.lower",
        function="lower",
        right="for function in contract.functions",
        wrong="for function in contract.functions if function.name.text != 'inspect'",
        **example("rental.stipula"),
        **missing("the function `inspect(number)[]` at 28:3", "the function `inspect(number)[]` at 28:3, for Owner"),
    ),
    "one overload of a Stipula function": Fault(
        module="stipula.lower",
        function="lower",
        right="for function in contract.functions",
        wrong="for function in contract.functions[:1]",
        file="t.stipula",
        text=stipula("@S A : f { } => @S\n@S A : f { } => @T"),
        **missing("the function `f()[]` at 3:1", "the function `f()[]` at 3:1, for A"),
    ),
    "one caller of a Stipula function": Fault(
        module="stipula.lower",
        function="_Lowering.function",
        right="callers=callers,",
        wrong="callers=callers[:1],",
        file="t.stipula",
        text=stipula("@S A, B : f { } => @T"),
        **missing("the function `f()[]` at 2:1, for B"),
    ),
    "a Stipula party": Fault(
        module="stipula.lower",
        function="lower",
        right="for party in names.parties",
        wrong="for party in names.parties[:1]",
        file="t.stipula",
        text=stipula("@S A : f { } => @T"),
        **missing("the party B"),
    ),
    "a Stipula event": Fault(
        module="stipula.lower",
        function="_Lowering.block",
        right="lowered.append(self.event(node))",
        wrong="pass",
        file="t.stipula",
        text=stipula("@S A : f {\nnow + 1 >> @T { } => @S\n} => @T"),
        **missing("the event at 3:1"),
    ),
    "an L4 action": Fault(
        module="l4.lowering.cast",
        function="_actions",
        right="for each in whole.head.constructors",
        wrong="for each in whole.head.constructors if each.name != 'repay'",
        **example("loan.l4"),
        **missing("the action `repay(number)`"),
    ),
    "an L4 action that a rule waits for, among many that are rightly left out": Fault(
        module="l4.lowering.lower",
        function="_actions",
        right="else needed",
        wrong="else []",
        file="many.l4",
        text=MANY_ACTIONS,
        source_says={"awaited_and_not_offered": ["ping"]},
        simulator_says={"awaited_and_not_offered": []},
    ),
    "an L4 term": Fault(
        module="l4.lowering.inputs",
        function="_is_recursive",
        right="head in reached",
        wrong="head.name == 'Order'",
        file="t.l4",
        text=CAST + "DECLARE Order HAS units IS A NUMBER\nGIVEN order IS AN Order\nc MEANS PARTY Ann MUST ping",
        **missing("the term `order.units`: number"),
    ),
    "an L4 party": Fault(
        module="l4.lowering.lower",
        function="_roles",
        right="for each in cast.members]",
        wrong="for each in cast.members[:1]]",
        file="loan.l4",
        text=LOAN,
        **missing("the party Ben"),
    ),
    "an eFLINT act": Fault(
        module="eflint.lowering.lower",
        function="_lower",
        right="if each.kind in TRIGGERED}",
        wrong="if each.kind in TRIGGERED and name != 'revoke'}",
        **example("market.eflint"),
        **missing("the call to trigger `revoke(String, String, Int)`"),
    ),
    "an eFLINT postulation and query": Fault(
        module="eflint.lowering.lower",
        function="_lower",
        right="truth.types",
        wrong="{name: each for name, each in truth.types.items() if name != 'member'}",
        file="club.eflint",
        text="Fact member Fact guest.",
        **missing("the call to postulate `member(String)`", "the query `Holds` of `member(String)`"),
    ),
    "the filter of eFLINT's unused types": Fault(
        module="eflint.lowering.hoisting",
        function="_what_is_used",
        right=" if each.place or each.clauses or name in checker.mentioned",
        wrong=" if each.place or name == 'int'",
        file="club.eflint",
        text="Fact member.",
        source_says={},
        simulator_says={"not_in_the_text": ["the call to postulate `int(Int)`", "the query `Holds` of `int(Int)`"]},
    ),
}


def difference_at_the_agreement(fault):
    subject = subject_of(compile_source(Source(fault.file, fault.text)), None)
    terms = {term.name: {term.type: zero_of(term.type)} for term in subject.contract.terms}
    return replay(subject, [Agree(terms)], None)


@pytest.mark.parametrize("fault", DROPPED.values(), ids=DROPPED)
def test_the_source_finds_what_a_lowering_drops_or_makes_up(fault, monkeypatch):
    assert difference_at_the_agreement(fault) is None
    plant(fault, monkeypatch)
    found = difference_at_the_agreement(fault)
    assert found.sides == ("source", "simulator")
    assert fault.source_says.items() <= found.source.items()
    assert fault.simulator_says.items() <= found.simulator.items(), found.simulator


def test_the_source_finds_a_token_that_is_given_another_kind(drafts, monkeypatch):
    file = drafts.write(stipula("@S A : pay[money] { money -o pot } => @S"), "t.stipula")
    token = "0x5FbDB2315678afecb367f032d93F642f64180aa3"
    deal = drafts.write(f'[assets]\npot = {{ erc20 = "{token}", decimals = 0 }}\n', "deal.toml")

    def difference():
        return replay(subject_of(compile_file(file).with_deal_file(deal), None), [Agree({})], None)

    assert difference() is None
    tokens = Deal.tokens.func

    def as_unique(self):
        return {replace(token, is_unique=True): address for token, address in tokens(self).items()}

    monkeypatch.setattr(Deal, "tokens", property(as_unique))
    assert "the asset `pot`: the unique token pot" in difference().simulator["not_in_the_text"]


def test_numbers_just_beside_those_that_a_contract_holds_are_drawn():
    """They show a comparison that has lost precision, such as one made in seconds."""
    values = Values(compile_source(Source("t.stipula", stipula("@S A : f { } => @T"))).contract, unit=86_400)
    random = Random(1)
    drawn = {values.ordinary(Type.NUMBER, random, seen=[41 * ONE]) for _ in range(200)}
    assert {41 * ONE - 1, 41 * ONE, 41 * ONE + 1} <= drawn


@pytest.mark.parametrize("seed", range(4))
def test_a_timer_that_follows_another_is_fired_by_itself(seed):
    """Any call of `leave` between the deadlines ends the contract first."""
    events = "now + 1 >> @T { } => @U  now + 2 >> @U { } => @V  now + 3 >> @V { } => @W"
    text = stipula(f"@S A : f {{ {events} }} => @T\n@T, @U, @V B : leave {{ }} => @W")
    subject = subject_of(compile_source(Source("t.stipula", text)), None)
    generator = generator_for(subject.generator_context, Random(seed))
    agreed = generator.agreement(Configuration(clock=subject.start)).after
    logs = [taken.outcome.log for _ in range(24) for taken in generator.run(agreed)]
    assert {log[0].clause for log in logs if len(log) == 1} >= {timer.number for timer in subject.contract.timers}
