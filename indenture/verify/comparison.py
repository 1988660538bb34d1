"""Comparing the whole observation after every step, and checking that each side conserves assets."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

from indenture.evm.artifact import Artifact
from indenture.evm.evms import evm_class
from indenture.evm.safeguards import ProbingEngine
from indenture.frontend.interface.codec import ScenarioCodec
from indenture.ir import nodes as ir
from indenture.ir.engine import EngineFault
from indenture.ir.observations import Observation, Outcome
from indenture.ir.states import reachable, successors_in
from indenture.ir.steps import Agree, Call, Step, paid_in
from indenture.ir.values import Row, Type
from indenture.simulator.machine import Configuration, ask, observed, take

from .describing import described
from .norms import GUESTS


@dataclass(frozen=True)
class Subject:
    """A contract on both sides."""

    contract: ir.Contract
    codec: ScenarioCodec
    artifact: Artifact
    unit: int
    start: int
    terms: Agree | None = None  # A deal's, which some batches use.

    @property
    def guests(self) -> int:
        return len(GUESTS) if self.contract.accounts else 0

    @cached_property
    def ahead(self) -> dict[str | None, set[str]]:
        """The states that can follow each one, with itself."""
        successors = successors_in(self.contract)
        return {None: set()} | {state: reachable(state, successors) for state in self.contract.states}

    def engine(self, evm: str, **settings: int) -> ProbingEngine:
        return ProbingEngine(self.artifact, partial(evm_class(evm), **settings), self.start, self.guests)


@dataclass(frozen=True)
class Difference:
    steps: tuple[Step, ...]  # Through the first that differs.
    simulator: dict[str, Any]
    evm: dict[str, Any]

    @property
    def keys(self) -> list[str]:
        if list(self.evm) == ["fault"]:  # It misbehaved before it could be observed.
            return ["fault"]
        return [key for key in {**self.simulator, **self.evm} if self.simulator.get(key) != self.evm.get(key)]


class Comparison:
    """One run. The simulator has already taken each step, in making it."""

    def __init__(self, subject: Subject, engine: ProbingEngine) -> None:
        self.subject, self.contract, self.engine = subject, subject.contract, engine
        self.steps: list[Step] = []
        self._paid_in: Counter[ir.Token | None] = Counter()
        self._second_opinion = subject.codec.second_opinion()

    def resume(self, agreement: Step) -> None:
        """On an engine that has been rewound to just after this agreement."""
        self.steps.append(agreement)
        if self._second_opinion is not None:
            self._second_opinion.follow(agreement, True)

    def follow(self, step: Step, after: Configuration, expected: Outcome) -> Difference | None:
        self.steps.append(step)
        wanted, questions = observed(self.contract, after), _questions(self.contract, step, after)
        wanted = replace(wanted, answers={each: ask(self.contract, after, *each) for each in questions})
        try:
            caller = step.caller if isinstance(step, Call) else None
            kinds = {purse.token for purse in expected.payouts if purse.role != caller}
            outcome, seen = self.engine.take_paying(step, kinds), self.engine.observe()
            seen = replace(seen, answers={each: self.engine.ask(*each) for each in questions})
        except EngineFault as fault:
            return Difference(tuple(self.steps), described(self.contract, expected, wanted), {"fault": str(fault)})
        return self.judge(step, wanted, expected, seen, outcome)

    def judge(
        self, step: Step, wanted: Observation, expected: Outcome, seen: Observation, outcome: Outcome
    ) -> Difference | None:
        self._paid_in.update({purse.token: paid for purse, paid in paid_in(self.contract, step, expected).items()})
        ours = self._unconserved(wanted) or self._disputed(step, expected, wanted)
        wanted, seen = self._without_dead_timers(wanted), self._without_dead_timers(seen)
        is_same = outcome == expected and seen == wanted
        theirs = is_same and self._unbacked(seen)
        if is_same and not ours and not theirs:
            return None
        return Difference(
            tuple(self.steps),
            described(self.contract, expected, wanted) | ({"fault": ours} if ours else {}),
            described(self.contract, outcome, seen) | ({"fault": theirs} if theirs else {}),
        )

    def _without_dead_timers(self, seen: Observation) -> Observation:
        """One that waits for a state which cannot come again will never fire, and a contract need not keep it."""
        ahead, timers = self.subject.ahead[seen.state] if seen.timers else (), self.contract.timers_by_number
        dead = {number for number, timer in timers.items() if timer.state not in ahead}
        return replace(seen, timers=tuple(each for each in seen.timers if each.clause not in dead))

    def _held(self, seen: Observation, token: ir.Token | None) -> int:
        return sum(seen.holdings.get(each.name, 0) for each in self.contract.holdings if each.token == token)

    def _unbacked(self, seen: Observation) -> str | None:
        for token in self.contract.kinds:
            if self.engine.balance(token) != self._held(seen, token):
                return f"its {f'balance of `{token.name}`' if token else 'ether'} is not what it says it holds"
        return None

    def _unconserved(self, seen: Observation) -> str | None:
        """Where the observations are equal, this holds of both sides or of neither."""
        for token in self.contract.kinds:
            paid_out = sum(amount for purse, amount in seen.received.items() if purse.token == token)
            if self._held(seen, token) + paid_out != self._paid_in[token]:
                return "what is held and what was paid out do not add up to what was paid in"
        title = self.contract.title
        if title is not None and seen.state is not None and sum(seen.title.values()) != title.whole:
            return "the shares of the title do not add up to the whole"
        return None

    def _disputed(self, step: Step, expected: Outcome, seen: Observation) -> str | None:
        if self._second_opinion is None:
            return None
        self._second_opinion.follow(step, expected.refusal is None)
        dispute = self._second_opinion.dispute(seen) if expected.refusal is None else None
        return dispute and f"by the text's own semantics, {dispute}"


def _questions(contract: ir.Contract, step: Step, after: Configuration) -> list[tuple[str, Row]]:
    """Each query is asked of the call's own values and of the last row stored, wherever they fit it."""
    if not contract.queries or after.state is None:
        return []
    given = [pair for each in (step.arguments if isinstance(step, Call) else ()) for pair in each.items()]
    candidates = [[pair for pair in given if pair[0] in (Type.INTEGER, Type.SYMBOL)], []]
    for name, rows in after.relations.items():
        candidates.append(
            [*zip((each.type for each in contract.relations_by_name[name].columns), rows[-1], strict=True)]
        )
    fitting = {tuple(type_ for type_, _ in each): tuple(value for _, value in each) for each in reversed(candidates)}
    shapes = ((query.name, tuple(each.type for each in query.parameters)) for query in contract.queries)
    return [(name, fitting[shape]) for name, shape in shapes if shape in fitting]


def replay(subject: Subject, steps: Sequence[Step], evm: str, **settings: int) -> Difference | None:
    """From a new deployment."""
    comparison, current = Comparison(subject, subject.engine(evm, **settings)), Configuration(clock=subject.start)
    for step in steps:
        current, expected = take(subject.contract, current, step)
        if difference := comparison.follow(step, current, expected):
            return difference
    return None
