"""The interpreter as a check of the lowering: after each call, the contract must store and answer as it does."""

from collections.abc import Iterable, Iterator

from indenture.frontend.recursion import raised_recursion_limit
from indenture.ir.observations import Observation, Refusal
from indenture.ir.steps import Call
from indenture.ir.steps import Step as IrStep

from .. import terms as t
from ..lowering.layout import ABANDON, BATCH, COMMIT, COUNT, instance_of
from ..lowering.lower import Lowered
from ..meaning.interpreter import Interpreter
from ..mistakes import NOWHERE, Mistake
from ..types import Step
from .calls import Calls, Ground


def step_of(grounds: Iterable[Ground]) -> Step:
    span = NOWHERE.span
    return Step(NOWHERE, [t.Clause(sign, NOWHERE, t.Literal(value, span), (), name) for sign, (name, value) in grounds])


class Opinion:
    """A call that the contract refuses is passed over: only the source has no bound on integers."""

    def __init__(self, lowered: Lowered, calls: Calls, limit: int, enforces: bool) -> None:
        self._lowered, self._calls, self._interpreter = lowered, calls, Interpreter(limit, enforces)
        self._queries = {query: key for key, query in lowered.queries.items()}
        self._batch: list[Ground] | None = None
        self._objection: str | None = None
        self._take(lowered.specification.as_a_step())

    def follow(self, step: IrStep, is_accepted: bool) -> None:
        if not is_accepted or not isinstance(step, Call):
            return
        if step.name == COMMIT:
            self._take(step_of(self._batch or ()))
        if step.name in (BATCH, COMMIT, ABANDON):
            self._batch = [] if step.name == BATCH else None
        elif (ground := self._calls.ground_of(step)) and self._batch is not None:
            self._batch.append(ground)
        elif ground:
            self._take(step_of([ground]))

    def _take(self, step: Step) -> None:
        try:
            with raised_recursion_limit():
                self._objection = self._objection or self._interpreter.take(step).reason
        except Mistake as mistake:
            self._objection = mistake.diagnostics[0].message

    def dispute(self, seen: Observation) -> str | None:
        with raised_recursion_limit():
            return self._objection or next(self._differences(seen), None)

    def _differences(self, seen: Observation) -> Iterator[str]:
        interpreter, knowledge = self._interpreter, self._interpreter.knowledge
        if seen.variables[COUNT.name] != interpreter.violations:
            yield f"there have been {interpreter.violations} violations"
        for (name, purpose), relation in self._lowered.relations.items():
            extent = knowledge.extents[name]
            ours = {
                "plus": extent.plus.items,
                "minus": extent.minus.items,
                "violated": interpreter.watch.violated.get(name),
            }
            wanted = set(extent.true().items if purpose == "true" else ours[purpose] or ())
            for each in sorted(wanted ^ {instance_of(extent.type, row) for row in seen.relations.get(relation, ())}):
                verb = "belongs" if each in wanted else "does not belong"
                yield f"`{knowledge.show(name, each)}` {verb} in `{relation}`"
        for (query, row), found in seen.answers.items():
            word, name = self._queries[query]
            instance = instance_of(knowledge.extents[name].type, row)
            if not isinstance(found, Refusal) and knowledge.extents[name].test_for(word)(instance) != found:
                yield f"`{word}({knowledge.show(name, instance)})` is {str(not found).lower()}"
