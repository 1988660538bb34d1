"""The meaning of an eFLINT specification, as `verify` compares it with the contract.

`EflintReference` runs the interpreter, and decides every step by itself. Of the lowering it uses only `Names`.
`EflintSemantics.project` reads the contract's rows, logs and answers, and runs nothing.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

from indenture.frontend.interface.semantics import (
    Accepted,
    DealFacts,
    Judgement,
    Outlines,
    OutOfScope,
    Projection,
    Question,
    Rejected,
)
from indenture.frontend.recursion import raised_recursion_limit
from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, Observation, Outcome, Refusal
from indenture.ir.steps import Agree, Call, Step
from indenture.ir.values import Row

from . import terms, types
from .lowering.layout import ABANDON, ACCOUNTS, ADMINISTRATOR, ALLOW, BATCH, COMMIT, COUNT, GATHERING, instance_of
from .lowering.lower import Lowered
from .meaning.extents import Instance
from .meaning.interpreter import Interpreter
from .meaning.violations import Violation
from .mistakes import DEFAULT_LIMIT, NOWHERE, Mistake
from .onchain.calls import Calls, Ground, values_of
from .outline import outlines_of
from .showing import show, show_plain

if TYPE_CHECKING:
    from .module import EflintModule

_MAX_TEXTS_CACHED = 20_000


class Query(NamedTuple):
    word: str  # `Holds`, `Enabled` or `Violated`.
    instance: Instance
    text: str


class Names:
    """What a contract calls each statement, query and derived type, and how both sides write an instance."""

    def __init__(self, lowered: Lowered) -> None:
        self.calls = Calls(lowered)
        self._types = lowered.specification.types
        self._queries = {query: key for key, query in lowered.queries.items()}
        # The derived types that a contract stores whole. It shows the others only through its queries.
        self.tables = [name for name, purpose in lowered.relations if purpose == "true" and self._types[name].rules]
        # Every instance is written after every step, and few are new.
        self.show = lru_cache(_MAX_TEXTS_CACHED)(self._show)
        self.show_row = lru_cache(_MAX_TEXTS_CACHED)(self._show_row)
        self.query_of = lru_cache(_MAX_TEXTS_CACHED)(self._query_of)

    def _show(self, name: str, instance: terms.Value) -> str:
        return show(self._types, name, instance)

    def _show_row(self, name: str, row: Row) -> str:
        return self.show(name, instance_of(self._types[name], row))

    def _query_of(self, question: Question) -> Query:
        function, row = question
        word, name = self._queries[function]
        instance = Instance(name, instance_of(self._types[name], row))
        return Query(word, instance, f"{word}({self.show(*instance)})")


class EflintReference:
    """One run of the specification, with the rules of a contract about accounts and batches. Time means nothing."""

    def __init__(self, module: "EflintModule", names: Names, actors: Iterable[str]) -> None:
        self._file = module.file
        self._specification = module.file.checker.specification
        self._names = names
        self._interpreter: Interpreter | None = None  # None until the contract is deployed.
        self._taken: list[types.Step] = []
        self._accounts: set[Row] = {(actor, actor) for actor in actors}  # Pairs of an actor and an account.
        self._batch: list[Ground] | None = None
        self._new_violations: list[Violation] = []

    def step(self, step: Step) -> Judgement:
        self._new_violations = []
        try:
            with raised_recursion_limit():
                return self._judge(step)
        except Mistake:
            self._recover()
            return OutOfScope("the interpreter meets a limit of its own")

    def _recover(self) -> None:
        """Take the accepted steps again, since a Mistake leaves an interpreter half changed."""
        self._interpreter = None
        if self._taken:
            self._interpreter = self._new_interpreter()
            with raised_recursion_limit():
                for step in self._taken:
                    self._interpreter.take(step)

    def _new_interpreter(self) -> Interpreter:
        # The option `limit` bounds the work of `run`, and is no part of what the text means.
        return Interpreter(max(self._file.limit, DEFAULT_LIMIT), self._file.enforces)

    def _judge(self, step: Step) -> Judgement:
        if isinstance(step, Agree):
            return self._deploy(step)
        if self._interpreter is None:
            return Rejected("the contract is not deployed yet")
        if not isinstance(step, Call):
            return Accepted()
        statement = self._names.calls.ground_of(step)
        refusal = self._check_caller(statement, step.caller)
        if refusal is not None:
            return refusal
        if statement is not None:
            return self._state(self._interpreter, statement)
        if step.name == ALLOW:
            return self._allow(*values_of(step))
        return self._work_batch(self._interpreter, step.name)

    def _deploy(self, step: Agree) -> Judgement:
        if self._interpreter is not None:
            return Rejected("the contract is already deployed")
        if step.terms:
            return Rejected("a specification has no terms")
        self._interpreter = self._new_interpreter()
        return self._take(self._interpreter, self._specification.as_a_step())

    def _check_caller(self, statement: Ground | None, caller: str) -> Rejected | None:
        """An act whose actor is a string is for that actor's accounts. All else is for the administrator."""
        if statement is not None and statement.sign == "!":
            type_ = self._specification.types[statement.instance.type]
            actor = statement.instance.value[0] if type_.kind in types.ACTS else None
            if isinstance(actor, str):
                if (actor, caller) in self._accounts:
                    return None
                return Rejected(f"{caller} may not act for {show_plain(actor)}")
        if caller == ADMINISTRATOR:
            return None
        return Rejected("only the administrator may send this")

    def _allow(self, actor: terms.Value, account: terms.Value, is_allowed: terms.Value) -> Judgement:
        if is_allowed:
            self._accounts.add((actor, account))
        else:
            self._accounts.discard((actor, account))
        return Accepted()

    def _state(self, interpreter: Interpreter, statement: Ground) -> Judgement:
        """Take a statement as a step, or add it to the open batch."""
        name, instance = statement.instance
        interpreter.knowledge.meter.refill()
        if not interpreter.knowledge.extents[name].can_be_constructed(instance):
            return Rejected(f"`{self._names.show(name, instance)}` breaks a constraint")
        if self._batch is None:
            return self._take(interpreter, _step_of([statement]))
        # Nothing changes while a batch is open, so an act is enabled now exactly if it is at the commit.
        reason = interpreter.why_refused(_step_of([statement]))
        if reason is not None:
            return Rejected(reason)
        self._batch.append(statement)
        return Accepted()

    def _work_batch(self, interpreter: Interpreter, order: str) -> Judgement:
        if order not in (BATCH, COMMIT, ABANDON):
            return Rejected("the specification has no such act, event or fact")
        if order == BATCH:
            if self._batch is not None:
                return Rejected("a batch is already open")
            self._batch = []
            return Accepted()
        if self._batch is None:
            return Rejected("no batch is open")
        judgement: Judgement = Accepted()
        if order == COMMIT:
            judgement = self._take(interpreter, _step_of(self._batch))
        if isinstance(judgement, Accepted):
            self._batch = None
        return judgement

    def _take(self, interpreter: Interpreter, step: types.Step) -> Judgement:
        report = interpreter.take(step)
        if report.reason is not None:
            return Rejected(report.reason)
        for name in self._names.tables:
            interpreter.knowledge.extents[name].true()  # Here, where a limit can still make the step out of scope.
        self._taken.append(step)
        self._new_violations = report.violations
        return Accepted()

    def observe(self, questions: Sequence[Question]) -> Projection:
        assert self._interpreter is not None
        extents = self._interpreter.knowledge.extents
        # Without rules, an instance that is terminated is simply not created.
        terminated = {name: extent.minus.items for name, extent in extents.items() if extent.type.rules}
        return {
            "created": self._listed({name: extent.plus.items for name, extent in extents.items()}),
            "terminated": self._listed(terminated),
            "derived": self._listed({name: extents[name].true().items for name in self._names.tables}),
            "violated": self._listed(self._interpreter.watch.violated),
            "violations": self._interpreter.violations,
            "new_violations": _violations_text(self._names, self._new_violations),
            "accounts": _accounts_text(self._accounts),
            "is_batch_open": self._batch is not None,
            "answers": self._answers(self._interpreter, questions),
        }

    def _listed(self, instances: Mapping[str, Iterable[terms.Value]]) -> list[str]:
        return sorted(self._names.show(name, instance) for name in instances for instance in instances[name])

    def _answers(self, interpreter: Interpreter, questions: Sequence[Question]) -> dict[str, object]:
        answers: dict[str, object] = {}
        with raised_recursion_limit():
            for question in questions:
                word, instance, text = self._names.query_of(question)
                interpreter.knowledge.meter.refill()
                try:
                    answer: object = interpreter.knowledge.extents[instance.type].test_for(word)(instance.value)
                except Mistake as mistake:
                    answer = f"no answer: {mistake.diagnostics[0].message}"
                answers[text] = answer
        return answers


def _step_of(statements: Iterable[Ground]) -> types.Step:
    clauses = [
        terms.Clause(sign, NOWHERE, terms.Literal(instance.value, NOWHERE.span), (), instance.type)
        for sign, instance in statements
    ]
    return types.Step(NOWHERE, clauses)


class EflintSemantics:
    # The source's integers and strings have no bound.
    chain_limits = frozenset({Cause.OVERFLOW, Cause.TEXT_TOO_LONG})

    def __init__(self, module: "EflintModule", deal: DealFacts) -> None:
        """Each party of a deal, other than the administrator, may from the start act for the actor of its name."""
        self._actors = [party for party in deal.parties if party != ADMINISTRATOR]
        self._module = module
        self._lowered = module.lowered
        self._names = Names(module.lowered)

    def start(self, time: int) -> EflintReference:
        return EflintReference(self._module, self._names, self._actors)

    def outlines(self, contract: ir.Contract) -> Outlines:
        return outlines_of(self._module.file.checker, self._lowered, self._actors, contract)

    def project(self, seen: Observation, outcome: Outcome) -> Projection | OutOfScope:
        if Refusal(Cause.OVERFLOW) in seen.answers.values():
            return OutOfScope("a query needs an integer of more than 128 bits")
        stored = self._stored(seen)
        broken = [self._names.show(name, ()) for name, flag in self._lowered.broken.items() if seen.variables[flag]]
        return {
            "created": sorted(stored["plus"]),
            "terminated": sorted(stored["minus"]),
            "derived": sorted(stored["true"]),
            "violated": sorted(stored["violated"] + broken),
            "violations": seen.variables[COUNT.name],
            "new_violations": _violations_text(self._names, self._names.calls.violations_in(outcome.log)),
            "accounts": _accounts_text(seen.relations.get(ACCOUNTS, ())),
            "is_batch_open": seen.variables[GATHERING.name],
            "answers": self._answers(seen),
        }

    def _stored(self, seen: Observation) -> dict[str, list[str]]:
        """Write out the stored instances, by the purpose of their relation."""
        stored: dict[str, list[str]] = {"plus": [], "minus": [], "true": [], "violated": []}
        for (name, purpose), relation in self._lowered.relations.items():
            # A type with no rules has one relation, of what is created and so is true.
            is_postulated = purpose == "true" and name not in self._names.tables
            texts = stored["plus" if is_postulated else purpose]
            texts += [self._names.show_row(name, row) for row in seen.relations.get(relation, ())]
        return stored

    def _answers(self, seen: Observation) -> dict[str, object]:
        answers: dict[str, object] = {}
        for question, answer in seen.answers.items():
            text = self._names.query_of(question).text
            answers[text] = f"refused: {answer.cause.value}" if isinstance(answer, Refusal) else answer
        return answers


def _violations_text(names: Names, violations: Iterable[Violation]) -> list[str]:
    return sorted(f"{violation.kind} {names.show(*violation.instance)}" for violation in violations)


def _accounts_text(accounts: Iterable[Row]) -> list[str]:
    return sorted(f"{account} for {show_plain(actor)}" for actor, account in accounts)
