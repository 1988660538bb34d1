"""The state of a contract as knowledge. Every `Holds`, `Enabled` and `Violated` is asked of the contract itself."""

from collections.abc import Callable

from indenture.ir.engine import Engine
from indenture.ir.observations import Refusal
from indenture.support.text import shortened

from ..lowering.layout import flattened, instance_of
from ..lowering.lower import Lowered
from ..lowering.refusals import STILL_RUNS, require_fit
from ..meaning.extents import Extent
from ..meaning.knowledge import Knowledge
from ..meaning.relations import Relation
from ..mistakes import Mistake, Place
from ..terms import Value
from ..types import Type


class RemoteKnowledge(Knowledge):
    """Good until the next transaction."""

    def __init__(self, lowered: Lowered, engine: Engine, limit: int, place: Place) -> None:
        super().__init__(limit)
        self._lowered, self._engine, self._place = lowered, engine, place
        self._answers: dict[tuple[str, str, Value], bool] = {}
        self.declare(lowered.specification.as_a_step())

    def new_extent(self, type_: Type, plus: Relation, minus: Relation) -> Extent:
        return _RemoteExtent(type_, self, plus, minus)

    def read(self, type_: Type, purpose: str) -> Relation | None:
        if (relation := self._lowered.relations.get((type_.name, purpose))) is None:
            return None
        return Relation((instance_of(type_, row), None) for row in self._engine.rows(relation))

    def ask(self, word: str, name: str, instance: Value) -> bool:
        if (word, name) not in self._lowered.queries:
            return word == "Enabled" and self.ask("Holds", name, instance)
        if (word, name, instance) not in self._answers:
            for each in (row := flattened(instance)):
                require_fit(each, self._place)
            if isinstance(answer := self._engine.ask(self._lowered.queries[word, name], row), Refusal):
                message = (
                    f"to answer for `{shortened(self.show(name, instance))}`, the contract needs more than 128 bits"
                )
                raise Mistake("unsupported-large-number", message, self._place, STILL_RUNS)
            self._answers[word, name, instance] = bool(answer)
        return self._answers[word, name, instance]


class _RemoteExtent(Extent):
    knowledge: RemoteKnowledge

    def __init__(self, type_: Type, knowledge: RemoteKnowledge, plus: Relation, minus: Relation) -> None:
        super().__init__(type_, knowledge, plus, minus)
        self.known = None

    def true(self) -> Relation:
        """One that the contract does not store is listed by its rules, from the contract's answers."""
        if self.known is None:
            self.known = self.knowledge.read(self.type, "true")
        if self.known is None:
            self.plus = self.knowledge.read(self.type, "plus") or self.plus
            self.minus = self.knowledge.read(self.type, "minus") or self.minus
        return super().true()

    def is_true(self, instance: Value) -> bool:
        return self.holds(instance) if self.is_well_formed(instance) else instance in self.true().items

    def test_for(self, word: str) -> Callable[[Value], bool]:
        return lambda instance: self.knowledge.ask(word, self.type.name, instance)

    def holds(self, instance: Value) -> bool:
        return self.knowledge.ask("Holds", self.type.name, instance)
