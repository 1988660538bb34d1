"""Between statements about one instance and the contract's calls, rows and logs."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from indenture.frontend.scenario import not_one_call
from indenture.ir.observations import LogEntry, Reported
from indenture.ir.steps import Call
from indenture.ir.values import Row
from indenture.support.source import Source

from ..lowering.layout import ADMINISTRATOR, CHANGE, CHANGES, flattened, instance_of
from ..lowering.lower import Lowered
from ..lowering.refusals import require_fit
from ..meaning.extents import Instance
from ..meaning.knowledge import Knowledge
from ..meaning.violations import Violation
from ..mistakes import Mistake
from ..scenario import Line, Order, Sent
from ..terms import Clause, Construct, Literal, Value, within
from ..types import QUERIES, Step

_SIGNS = {member: sign for sign, member in CHANGES.items()}


class Ground(NamedTuple):
    sign: str  # `+`, `-`, `~`, or `!` to trigger.
    instance: Instance


def values_of(call: Call) -> Row:
    return tuple(next(iter(each.values())) for each in call.arguments)


class Calls:
    def __init__(self, lowered: Lowered) -> None:
        self._lowered, self._types = lowered, lowered.specification.types
        self._triggered = {each.name: name for name, each in lowered.triggers.items()}
        self._postulated = {each.name: name for name, each in lowered.postulations.items()}
        self._logged = {log: name for name, log in lowered.logs.items()}

    def actor_of(self, ground: Ground) -> str | None:
        """If it is called by an actor's account, and not by the administrator."""
        has_account = ground.sign == "!" and self._lowered.triggers[ground.instance.type].actor
        return str(ground.instance.value[0]) if has_account else None

    def call_of(self, ground: Ground, sender: str | None = None) -> Call:
        """By default, an actor calls from the account of its own name."""
        sign, (name, instance), actor = *ground, self.actor_of(ground)
        transition = (self._lowered.triggers if sign == "!" else self._lowered.postulations)[name]
        values = flattened(instance) if sign == "!" else (CHANGES[sign], *flattened(instance))
        arguments = tuple({each.type: value} for each, value in zip(transition.parameters, values, strict=True))
        return Call(
            next(each for each in (sender, actor, ADMINISTRATOR) if each is not None), transition.name, arguments
        )

    def ground_of(self, call: Call) -> Ground | None:
        """None for the calls that keep accounts and batches."""
        if name := self._triggered.get(call.name):
            return Ground("!", Instance(name, instance_of(self._types[name], values_of(call))))
        if name := self._postulated.get(call.name):
            sign = _SIGNS[str(call.arguments[0][CHANGE])]
            return Ground(sign, Instance(name, instance_of(self._types[name], values_of(call)[1:])))
        return None

    def violations_in(self, log: Iterable[LogEntry]) -> Iterator[Violation]:
        for entry in (each for each in log if isinstance(each, Reported)):
            type_ = self._types[self._logged[entry.log]]
            instance = Instance(type_.name, instance_of(type_, entry.row))
            yield Violation(
                "duty" if type_.kind == "Duty" else "invariant" if type_.kind == "Invariant" else "act", instance
            )


def only_call(lowered: Lowered, source: Source, lines: list[Line], limit: int) -> Call:
    """It must name one instance, whatever the state is."""
    match lines:
        case [Order(Call() as call)]:
            return call
        case [Step(statements=[statement]) | Sent(step=Step(statements=[statement])) as line] if (
            statement.word not in QUERIES
        ):
            sender, values = line.sender if isinstance(line, Sent) else None, _whatever_holds(lowered, statement, limit)
            if len(values) != 1:
                help = "write out every field; for several, send `batch`, a call for each, and `commit`"
                raise Mistake("syntax", "this does not name just one instance", statement.place, help)
            for each in flattened(values[0]):
                require_fit(each, statement.place)
            return Calls(lowered).call_of(Ground(statement.word, Instance(statement.type, values[0])), sender)
    raise not_one_call(source, "`status` shows what holds; for several, send `batch`, a call for each, and `commit`")


def _whatever_holds(lowered: Lowered, statement: Clause, limit: int) -> list[Value]:
    """What it yields; nothing if that depends on the state.

    An instance that is only written out has its constraints left for the contract to test. Anywhere else they can
    change what is worked out.
    """
    knowledge, step = Knowledge(limit), lowered.specification.as_a_step()
    if all(isinstance(each, Construct | Literal) for each in within([statement.body])) and not statement.variables:
        step = replace(step, declared=tuple(replace(each, constraint=None) for each in step.declared))
    knowledge.declare(step)
    ranges = [("range", each.type) for each in statement.variables]
    return [] if knowledge.specification.reads_of([statement.body], ranges) else knowledge.values(statement)
