"""Faults planted in the lowerings. The simulator and the EVM share each one, so only the source can find it."""

import inspect
from dataclasses import dataclass
from importlib import import_module
from operator import attrgetter
from textwrap import dedent

import pytest

from indenture import api
from support.drafts import stipula
from support.rules import CAST

pytestmark = pytest.mark.toolchain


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
