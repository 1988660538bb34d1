"""A whole file as one logic program, and what its model says."""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from ..checking.checker import Checker
from ..mistakes import DEFAULT_LIMIT, NOWHERE, Mistake
from ..specification import Specification
from ..terms import Clause
from ..types import QUERIES, Step
from .formulas import Formulas
from .program import Program, text_of
from .solver import solver
from .states import RedeclaredState, State
from .steps import NextState, Violation, new_breaches

_HEADING = """\
% An eFLINT file as a logic program. Its one model shows:
%   query(K, true) or query(K, false)      the answer to the Kth Boolean query
%   instance(K, I)                         each instance that the Kth instance query lists
%   violation(Step, Kind, Type, I)         each violation that is counted
%   violations(N)                          how many there are
% A predicate such as s3_holds_loan is of one state and one type.
"""
_ENDING = """\
violations(N) :- N = #count { S,K,T,I : violation(S,K,T,I) }.
#show query/2. #show instance/2. #show violation/4. #show violations/1.
"""


class Answers(NamedTuple):
    queries: list[bool]
    violations: int


def emit(steps: Sequence[Step], limit: int, enforces: bool) -> str:
    """Write a file's steps as a clingo program. Use it within `raised_recursion_limit`.

    No step may lack input. Raises Mistake for a limit that is passed, or if the program has no one model.
    """
    place = steps[-1].place if steps else NOWHERE
    guarded = _Emitter(steps, enforces, Program(limit)).program
    with solver(limit, place) as clingo:
        if len(clingo.models(guarded, 2)) != 1:
            message = "some conditions ask after one another in a ring, so the logic program has no one model"
            raise Mistake("unsupported-circular-condition", message, place, "state one of them with `Holds when`")
    return _HEADING + _Emitter(steps, enforces, Program(limit, is_guarded=False)).program.take() + _ENDING


def answers_of(emitted: str) -> Answers:
    """Solve a program that `emit` gave. Raises ValueError unless it has just one model."""
    with solver(10 * DEFAULT_LIMIT, NOWHERE) as clingo:
        models = clingo.models_of_text(emitted, 2)
    (model,) = models
    queries = sorted(atom for atom in model if atom[0] == "query")
    violations = next(atom[1] for atom in model if atom[0] == "violations")
    return Answers([answer == ("true",) for _, _, answer in queries], violations)


class _Emitter:
    def __init__(self, steps: Sequence[Step], enforces: bool, program: Program) -> None:
        self.program = program
        self._enforces = enforces
        self._states, self._queries, self._listings = count(1), count(1), count(1)
        specification = Specification()
        specification.apply(Checker().first)
        state = State(program, specification, "s0")
        for number, step in enumerate(steps, 1):
            program.write(f"\n% Step {number}, at line {step.place.span.line}.")
            state = self._step(number, step, state)
            program.define_what_is_wanted()

    def _step(self, number: int, step: Step, before: State) -> State:
        state, violations = before, list[Violation]()
        if step.declared or step.removed:
            specification = state.specification.copy()
            specification.apply(step)
            state = RedeclaredState(state, specification, f"s{next(self._states)}")
        for each in step.statements:
            if each.word in QUERIES:
                self._query(each, state)
        if step.has_statement:
            state = NextState(state, f"s{next(self._states)}", step.statements, self._enforces)
            violations += state.wrong_acts()
        violations += new_breaches(before, state) if state is not before else []
        for kind, name, body in violations:
            self.program.rule(f"violation({number},{kind},{self.program.constant(name, step.place)},I)", body)
        return state

    def _query(self, query: Clause, state: State) -> None:
        formulas, rule = Formulas(state, query.place), self.program.rule
        if query.word == "?":
            number = next(self._queries)
            rule(f"query({number},true)", formulas.true(query.body, {}), query.place)
            rule(f"query({number},false)", [f"not query({number},true)"])
        else:
            pattern, body = formulas.item(query, {})
            body += [state.atom("holds", query.type, pattern)] if query.word == "?--" else []
            rule(f"instance({next(self._listings)},{text_of(pattern)})", body, query.place)
