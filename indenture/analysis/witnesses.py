"""From a solution to a scenario. Nothing is claimed of one until the simulator has replayed it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime

from indenture.frontend.interface.codec import ScenarioCodec
from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, Outcome, Performed, TimerFailed
from indenture.ir.steps import SETTLE, Agree, Call, Step, Wait
from indenture.ir.values import CLOCK_RANGE, decimal, is_value_of
from indenture.simulator.machine import Configuration, take

from .symbolic.situations import Event, Kind, Situation
from .symbolic.solver import unknowns_in
from .symbolic.steps import Machine
from .symbolic.terms import Model, Term

_LAST_START = 253_402_214_400  # The calendar ends in 9999.


@dataclass(frozen=True)
class Witness:
    steps: tuple[Step, ...]
    outcomes: tuple[Outcome, ...]
    configurations: tuple[Configuration, ...]  # After each step.

    @property
    def end(self) -> Configuration:
        return self.configurations[-1]

    @property
    def performed(self) -> set[int]:
        return {entry.clause for outcome in self.outcomes for entry in outcome.log if isinstance(entry, Performed)}

    @property
    def last_clause(self) -> int:
        return [entry.clause for outcome in self.outcomes for entry in outcome.log if isinstance(entry, Performed)][-1]

    def settled(self, contract: ir.Contract) -> Configuration:
        """Its end once due deadlines have fired, which is what `run` shows."""
        return take(contract, self.end, SETTLE)[0]

    def shows(self, event: Event, contract: ir.Contract) -> bool:
        failures = [entry for outcome in self.outcomes for entry in outcome.log if isinstance(entry, TimerFailed)]
        if event.kind is Kind.DIVIDES_BY_ZERO:
            refusals = [self.outcomes[-1].refusal, *(each.refusal for each in failures if each.clause == event.clause)]
            return any(each is not None and each.cause is Cause.DIVISION_BY_ZERO for each in refusals)
        if event.kind is Kind.TIES:
            is_tried = event.clause in self.performed | {each.clause for each in failures}
            return is_tried and any(_are_level(each, event.clause, event.subject) for each in self.configurations)
        is_stranded = event.kind is not Kind.STRANDS or any(self.end.holdings[name] for name in contract.stranded)
        return event.clause in self.performed and is_stranded

    def scenario(self, contract: ir.Contract, codec: ScenarioCodec, has_dates: bool) -> str:
        """Its `expect` lines make `run` check how it ends."""
        start = datetime.fromtimestamp(self.end.agreed_at, UTC)
        lines = [f"# Run it with --option start={start:%Y-%m-%d:%H:%M}"] if has_dates else []
        lines += [*map(codec.write, self.steps), *(["expect rejected"] if self.outcomes[-1].refusal else [])]
        end = self.settled(contract)
        held = {name: amount for name, amount in end.holdings.items() if amount and name not in contract.stranded}
        lines += [f"expect state {end.state}", *(f"expect asset {name} {decimal(each)}" for name, each in held.items())]
        return "".join(f"{line}\n" for line in lines)


def _are_level(configuration: Configuration, first: int, second: object) -> bool:
    deadlines = (
        {each.deadline for each in configuration.timers if each.clause == clause} for clause in (first, second)
    )
    return bool(set.intersection(*deadlines))


class Witnesses:
    def __init__(self, machine: Machine, codec: ScenarioCodec, terms: Mapping[str, Term]) -> None:
        self.machine, self.contract, self.codec, self.terms = machine, machine.contract, codec, terms

    def of(self, situation: Situation, is_for_people: bool = True) -> Witness | None:
        """None if the solution was not exact, or a scenario cannot write it."""
        given = unknowns_in([situation.agreed_at, *self.terms.values()])
        chosen = [each for turn in situation.turns for each in turn.chosen]
        is_for_people |= situation.agreed_at.value(situation.path.model) % 60 != 0  # `start` has no seconds.
        model = self.machine.solver.rounded(situation.path, given + chosen) if is_for_people else situation.path.model
        start = situation.agreed_at.value(model)
        if start % 60 or start > _LAST_START:
            return None
        current = Configuration(clock=start)
        taken: list[tuple[Step, Outcome, Configuration]] = []
        self.machine.solver.budget.spend((10 + len(situation.values) // 10) * (1 + len(situation.turns)))
        for draft in self._steps(situation, model):
            step = draft and self.codec.normalize(draft)
            if step is None or (taken and taken[-1][1].refusal):
                return None
            current, outcome = take(self.contract, current, step)
            taken.append((step, outcome, current))
        steps, outcomes, configurations = zip(*taken, strict=True)
        return Witness(steps, outcomes, configurations) if current.state is not None else None

    def _steps(self, situation: Situation, model: Model) -> Iterator[Step | None]:
        """Deadlines that follow one another make one wait."""
        value = self.machine.numbering.value
        terms = {
            each.name: {each.type: value(each.type, self.terms[each.name].value(model))} for each in self.contract.terms
        }
        yield Agree(terms) if all(is_value_of(*next(iter(each.items()))) for each in terms.values()) else None
        clock = situation.agreed_at.value(model)
        for turn in situation.turns:
            clause, time = self.contract.clauses.get(turn.clause), turn.time.value(model)
            if not (isinstance(clause, ir.Transition) and turn.caller) and turn is not situation.turns[-1]:
                continue
            if time != clock or isinstance(clause, ir.Timer):
                yield Wait(time - clock) if clock <= time and time in CLOCK_RANGE else None
                clock = time
            if isinstance(clause, ir.Transition) and turn.caller:
                pairs = [
                    (each.type, value(each.type, given.value(model)))
                    for each, given in zip(clause.parameters, turn.arguments, strict=True)
                ]
                call = Call(
                    turn.caller,
                    clause.name,
                    tuple(dict([pair]) for pair in pairs),
                    tuple(each.value(model) for each in turn.amounts),
                )
                yield call if all(is_value_of(*pair) for pair in pairs) else None
