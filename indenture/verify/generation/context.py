"""What every generator needs to know of a contract. It is worked out once."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from indenture.frontend.interface.codec import ScenarioCodec
from indenture.frontend.interface.hints import FuzzHints
from indenture.ir import nodes as ir
from indenture.ir.observations import Outcome
from indenture.ir.steps import Argument, Step
from indenture.ir.values import NUMBER_RANGE, TIME_RANGE, Type
from indenture.ir.walk import walk, walk_contract, walk_through_calls
from indenture.simulator.machine import Configuration

from ..coverage import Items
from .solving import Boundary, boundaries
from .values import Values

_OUTSIDER = "Outsider"
_NUMERIC = (Type.NUMBER, Type.INTEGER, Type.TIME)


class TakenStep(NamedTuple):
    """A step, and what the simulator made of it."""

    step: Step
    after: Configuration
    outcome: Outcome


@dataclass(frozen=True)
class Condition:
    """What the condition of an `If` turns on."""

    boundaries: list[Boundary]
    senders: frozenset[str]  # The roles that it asks about.


class GeneratorContext:
    def __init__(self, contract: ir.Contract, codec: ScenarioCodec, unit: int, hints: FuzzHints | None = None) -> None:
        self.contract = contract
        self.codec = codec
        self.unit = unit
        self.hints = hints or FuzzHints()
        self.values = Values(contract, unit)
        self.items = Items(contract)
        self._conditions: dict[int, Condition] = {}

    @cached_property
    def boundaries(self) -> dict[int, list[Boundary]]:
        """The boundaries that each transition can meet, by its number."""
        found = {}
        for transition in self.contract.transitions:
            guard = () if transition.guard is None else (transition.guard,)
            found[transition.number] = boundaries(walk_through_calls((*guard, *transition.body), self.contract))
        return found

    @cached_property
    def keeps_time(self) -> bool:
        return any(isinstance(node, ir.Now | ir.Schedule) for node in walk_contract(self.contract))

    @cached_property
    def callers(self) -> list[str]:
        """Every role, and one name that is no role."""
        roles = [role.name for role in self.contract.roles]
        outsider = f"{_OUTSIDER}{len(roles)}" if _OUTSIDER in roles else _OUTSIDER
        return [*roles, outsider]

    @cached_property
    def edge_terms(self) -> list[dict[str, Argument]]:
        """Each time and number among the terms, at zero and at its greatest."""
        edges: list[dict[str, Argument]] = []
        for type_, greatest in ((Type.TIME, TIME_RANGE[-1]), (Type.NUMBER, NUMBER_RANGE[-1])):
            for term in self.contract.terms:
                if term.type is type_:
                    edges += [{term.name: {type_: 0}}, {term.name: {type_: greatest}}]
        return edges

    @cached_property
    def in_state(self) -> dict[str, list[ir.Transition]]:
        transitions = self.contract.transitions
        return {state: [each for each in transitions if state in each.states] for state in self.contract.states}

    @cached_property
    def counters(self) -> list[str]:
        """The variables that can count the rounds of a loop: numbers and times that the contract computes."""
        parameters = {parameter.name for each in self.contract.transitions for parameter in each.parameters}
        found = set()
        for node in walk_contract(self.contract):
            if isinstance(node, ir.Assign) and node.value.type in _NUMERIC:
                is_an_argument = isinstance(node.value, ir.Read) and node.value.name in parameters
                if not is_an_argument and not isinstance(node.value, ir.Constant | ir.Now):
                    found.add(node.variable)
        return sorted(found)

    @cached_property
    def tested_holdings(self) -> list[str]:
        """The holdings that a comparison reads. They too can count the rounds of a loop."""
        comparisons = (node for node in walk_contract(self.contract) if isinstance(node, ir.Compare))
        read = {node.asset for node in walk(comparisons) if isinstance(node, ir.Amount)}
        return [holding.name for holding in self.contract.holdings if holding.name in read]

    def conditions_met(self, outcome: Outcome) -> list[Condition]:
        """List the condition of each `If` that a step ran."""
        met = []
        for branch in outcome.branches:
            key = id(branch.node)  # Hashing a node would visit all that is inside it.
            if key not in self._conditions:
                nodes = list(walk([branch.node.condition]))
                senders = frozenset(node.role for node in nodes if isinstance(node, ir.SentBy))
                self._conditions[key] = Condition(boundaries(nodes), senders)
            met.append(self._conditions[key])
        return met
