"""Comparing the three meanings after every step: the source's with the simulator's, and that with the EVM's."""

from collections import Counter
from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

from indenture.evm.artifact import Artifact
from indenture.evm.evms import evm_class
from indenture.evm.safeguards import ProbingEngine
from indenture.frontend.interface.codec import ScenarioCodec
from indenture.frontend.interface.hints import FuzzHints
from indenture.frontend.interface.semantics import OutOfScope, Question, SourceSemantics
from indenture.ir import nodes as ir
from indenture.ir.engine import EngineFault
from indenture.ir.observations import Observation, Outcome
from indenture.ir.states import reachable, successors_in
from indenture.ir.steps import Agree, Call, Step, paid_in
from indenture.ir.values import Row, Type, ValueType
from indenture.simulator.machine import Configuration, ask, observed, take
from indenture.support.diagnostics import InternalError

from .describing import described
from .generation import GeneratorContext, TakenStep
from .generation.values import GUESTS
from .judging import Dispute, SourceCounts, SourceJudge, compare_outlines

# The two pairs of meanings that can differ.
SOURCE_AND_SIMULATOR = ("source", "simulator")
SIMULATOR_AND_EVM = ("simulator", "evm")


@dataclass(frozen=True, kw_only=True)
class Subject:
    """A contract in its three meanings, with what is needed to generate its steps."""

    semantics: SourceSemantics
    contract: ir.Contract
    artifact: Artifact
    codec: ScenarioCodec
    hints: FuzzHints
    unit: int
    start: int
    terms: Agree | None = None  # A deal's, which some batches use.
    # How another process makes the same subject. A language's objects need not be picklable.
    rebuild: Callable[[], "Subject"] | None = field(default=None, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        if self.rebuild is None:
            raise InternalError("this subject cannot be sent to another process")
        return self.rebuild, ()

    @cached_property
    def generator_context(self) -> GeneratorContext:
        return GeneratorContext(self.contract, self.codec, self.unit, self.hints)

    @cached_property
    def dispute_about_the_outline(self) -> Dispute | None:
        return compare_outlines(self.semantics, self.contract)

    @cached_property
    def guests(self) -> int:
        """How many accounts it needs besides the roles'. If calls name addresses, each guest and outsider has one."""
        types = {parameter.type for each in self.contract.transitions for parameter in each.parameters}
        types |= {term.type for term in self.contract.terms}
        return len(GUESTS) + 1 if Type.ACCOUNT in types else 0

    @cached_property
    def dead_timers(self) -> dict[str, set[int]]:
        """For each state, the timers that wait for a state which cannot follow it."""
        successors = successors_in(self.contract)
        dead = {}
        for state in self.contract.states:
            ahead = reachable(state, successors)
            dead[state] = {timer.number for timer in self.contract.timers if timer.state not in ahead}
        return dead

    def engine(self, evm: str, **settings: int) -> ProbingEngine:
        return ProbingEngine(self.artifact, partial(evm_class(evm), **settings), self.start, self.guests)


@dataclass(frozen=True, kw_only=True)
class Difference:
    steps: tuple[Step, ...]  # Through the first that differs.
    sides: tuple[str, str]
    keys: list[str]  # Those whose values differ on the two sides.
    simulator: dict[str, Any]
    evm: dict[str, Any]  # Empty if the steps were compared without an EVM.
    source: dict[str, Any] | None = None


class Comparison:
    """One run. The simulator has already taken each step, in making it."""

    def __init__(self, subject: Subject, engine: ProbingEngine | None, counts: SourceCounts) -> None:
        """Without an engine, only the source and the simulator are compared."""
        self._subject = subject
        self._contract = subject.contract
        self._engine = engine
        self._counts = counts
        self._judge = SourceJudge(subject.semantics, subject.start, counts)
        self._steps: list[Step] = []
        self._paid_in: Counter[ir.Token | None] = Counter()

    def fork(self) -> "Comparison":
        """Make the comparison of another run, which goes on from here. The caller rewinds the engine."""
        other = copy(self)
        other._judge = self._judge.fork()
        other._steps = list(self._steps)
        other._paid_in = self._paid_in.copy()
        return other

    def follow(self, taken: TakenStep) -> Difference | None:
        """Compare one step. If all three differ, it is the difference on the EVM that is reported."""
        step, after, expected = taken
        self._steps.append(step)
        wanted = _observe_simulator(self._contract, step, after)
        dispute = self._ask_the_source(step, expected, wanted) or self._check_conservation(step, expected, wanted)
        if self._engine is None:
            return None if dispute is None else self._source_difference(dispute, expected, wanted, {})
        try:
            outcome, seen = _take_on_evm(self._engine, taken, list(wanted.answers))
        except EngineFault as fault:
            return self._evm_difference(expected, wanted, {"fault": str(fault)})
        if outcome != expected or self._without_dead_timers(seen) != self._without_dead_timers(wanted):
            return self._evm_difference(expected, wanted, self._described(outcome, seen))
        if unbacked := _unbacked(self._engine, seen):
            return self._evm_difference(expected, wanted, self._described(outcome, seen) | {"fault": unbacked})
        if dispute is None:
            return None
        return self._source_difference(dispute, expected, wanted, self._described_as_in(dispute, outcome, seen))

    def _ask_the_source(self, step: Step, expected: Outcome, wanted: Observation) -> Dispute | None:
        try:
            if isinstance(step, Agree) and expected.refusal is None and self._subject.dispute_about_the_outline:
                self._counts.judged += 1
                return self._subject.dispute_about_the_outline
            return self._judge.judge(step, expected, wanted)
        except Exception as crash:
            # Any error at all, since one such as SourceError would pass for a fault in the user's text.
            scenario = "; ".join(map(self._subject.codec.write, self._steps))
            failure = f"{type(crash).__name__}: {crash}"
            raise InternalError(f"the source's semantics failed after `{scenario}` ({failure})") from crash

    def _check_conservation(self, step: Step, outcome: Outcome, seen: Observation) -> Dispute | None:
        """No text makes or destroys an asset, so the simulator must not."""
        if isinstance(step, Call) and step.amounts:
            for purse, amount in paid_in(self._contract, step, outcome).items():
                self._paid_in[purse.token] += amount
        for token in self._contract.kinds:
            paid_out = sum(amount for purse, amount in seen.received.items() if purse.token == token)
            if _held(self._contract, seen, token) + paid_out != self._paid_in[token]:
                fault = "what is held and what was paid out do not add up to what was paid in"
                return Dispute({"fault": None}, {"fault": fault})
        title = self._contract.title
        if title is not None and seen.state is not None and sum(seen.title.values()) != title.whole:
            return Dispute({"fault": None}, {"fault": "the shares of the title do not add up to the whole"})
        return None

    def _without_dead_timers(self, seen: Observation) -> Observation:
        """Drop the timers that can never fire, since a contract need not keep them."""
        if not seen.timers or seen.state is None:
            return seen
        dead = self._subject.dead_timers[seen.state]
        return replace(seen, timers=tuple(each for each in seen.timers if each.clause not in dead))

    # Reporting

    def _described(self, outcome: Outcome, seen: Observation) -> dict[str, Any]:
        return described(self._contract, outcome, self._without_dead_timers(seen))

    def _described_as_in(self, dispute: Dispute, outcome: Outcome, seen: Observation) -> dict[str, Any]:
        """Describe the EVM's side with the keys of the source's too."""
        side = self._described(outcome, seen)
        if dispute.is_about_state:
            projected = self._subject.semantics.project(seen, outcome)
            if not isinstance(projected, OutOfScope):
                side |= projected
        return side

    def _evm_difference(self, expected: Outcome, wanted: Observation, evm: dict[str, Any]) -> Difference:
        simulator = self._described(expected, wanted)
        keys = [key for key, value in evm.items() if simulator.get(key) != value]
        return Difference(steps=tuple(self._steps), sides=SIMULATOR_AND_EVM, keys=keys, simulator=simulator, evm=evm)

    def _source_difference(
        self, dispute: Dispute, expected: Outcome, wanted: Observation, evm: dict[str, Any]
    ) -> Difference:
        source = dict(dispute.source)
        compared = [*source, *dispute.simulator] if dispute.is_about_state else list(dispute.simulator)
        return Difference(
            steps=tuple(self._steps),
            sides=SOURCE_AND_SIMULATOR,
            keys=[key for key in dict.fromkeys(compared) if source.get(key) != dispute.simulator.get(key)],
            source=source,
            simulator=self._described(expected, wanted) | dict(dispute.simulator),
            evm=evm,
        )


def replay(subject: Subject, steps: Sequence[Step], evm: str | None, **settings: int) -> Difference | None:
    """Compare the steps on a new deployment; or, with no EVM, on the source and the simulator alone."""
    engine = None if evm is None else subject.engine(evm, **settings)
    comparison = Comparison(subject, engine, SourceCounts())
    current = Configuration(clock=subject.start)
    for step in steps:
        current, outcome = take(subject.contract, current, step)
        if difference := comparison.follow(TakenStep(step, current, outcome)):
            return difference
    return None


def _observe_simulator(contract: ir.Contract, step: Step, after: Configuration) -> Observation:
    seen = observed(contract, after)
    if questions := _questions(contract, step, after):
        return replace(seen, answers={question: ask(contract, after, *question) for question in questions})
    return seen


def _take_on_evm(engine: ProbingEngine, taken: TakenStep, questions: list[Question]) -> tuple[Outcome, Observation]:
    caller = taken.step.caller if isinstance(taken.step, Call) else None
    kinds_paid_to_others = {purse.token for purse in taken.outcome.payouts if purse.role != caller}
    outcome = engine.take_paying(taken.step, kinds_paid_to_others)
    seen = engine.observe()
    if questions and seen.state is not None:
        seen = replace(seen, answers={question: engine.ask(*question) for question in questions})
    return outcome, seen


def _questions(contract: ir.Contract, step: Step, after: Configuration) -> list[Question]:
    """Ask each query of the call's own values, or else of the last row of a relation, wherever they fit it."""
    if not contract.queries or after.state is None:
        return []
    given = []
    if isinstance(step, Call):
        given = [pair for each in step.arguments for pair in each.items() if pair[0] in (Type.INTEGER, Type.SYMBOL)]
    rows: dict[tuple[ValueType, ...], Row] = {(): ()}
    rows[tuple(type_ for type_, _ in given)] = tuple(value for _, value in given)
    for name, stored in after.relations.items():
        rows.setdefault(tuple([each.type for each in contract.relations_by_name[name].columns]), stored[-1])
    questions = []
    for query in contract.queries:
        row = rows.get(tuple([each.type for each in query.parameters]))
        if row is not None:
            questions.append((query.name, row))
    return questions


def _held(contract: ir.Contract, seen: Observation, token: ir.Token | None) -> int:
    return sum(seen.holdings.get(each.name, 0) for each in contract.holdings if each.token == token)


def _unbacked(engine: ProbingEngine, seen: Observation) -> str | None:
    """Say which of the contract's real balances is not what its holdings add up to."""
    for token in engine.contract.kinds:
        if engine.balance(token) != _held(engine.contract, seen, token):
            balance = "ether" if token is None else f"balance of `{token.name}`"
            return f"its {balance} is not what it says it holds"
    return None
