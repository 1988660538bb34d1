"""What an eFLINT file gives the rest of Indenture."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ...ir import nodes as ir
from ...ir.diagnostics import Diagnostic
from ...ir.engine import Engine
from ...ir.observations import LogEntry, Notice, Observation
from ...ir.source import Source
from ...ir.steps import Argument, Call
from ..language import Chart, Explain, Narration
from ..neighbours import Neighbours
from ..options import read_calendar
from ..recursion import room_to_recurse
from .file import EflintFile

if TYPE_CHECKING:
    from .lowering.hoisting import Hoisted
    from .lowering.lower import Lowered
    from .meaning.knowledge import Knowledge
    from .onchain.notation import EflintNotation
    from .scenario import Line


class EflintProgram:
    """Lowering is imported only when it is needed, which `check` and a plain `run` never do."""

    language = "eflint"
    always_lowers = False
    defaults: Mapping[str, Argument] = {}

    def __init__(self, file: EflintFile) -> None:
        self.file, self.calendar = file, read_calendar({})

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self.file.warnings

    @cached_property
    def _hoisted(self) -> "Hoisted":
        from .lowering.hoisting import hoist

        with room_to_recurse():
            return hoist(self.file)

    @cached_property
    def lowered(self) -> "Lowered":
        from .lowering.lower import lower

        with room_to_recurse():
            return lower(self._hoisted.specification, self.file.source, self.file.enforces)

    @property
    def contract(self) -> ir.Contract:
        return self.lowered.contract

    @property
    def notation(self) -> "EflintNotation":
        from .onchain.notation import EflintNotation

        return EflintNotation(self.file, self.lowered)

    def agreeing(self, start: int, terms: Mapping[str, Argument] | None = None) -> "EflintProgram":
        return self

    def chart(self) -> Chart:
        from .lowering.chart import chart_of

        return chart_of(self.lowered.specification, self.file.source)

    def _lines(self, source: Source) -> "list[Line]":
        from .scenario import read_scenario

        with room_to_recurse():
            return read_scenario(source, self.file.checker.copy())

    def _lines_for_the_contract(self, source: Source) -> "list[Line]":
        from .scenario import read_scenario

        checker = self.file.checker.copy()
        checker.drop_all_but(self.lowered.specification.types)
        return read_scenario(source, checker)

    def read_call(self, source: Source) -> Call:
        from .onchain.calls import only_call

        with room_to_recurse():
            return only_call(self.lowered, source, self._lines_for_the_contract(source), self.file.limit)

    def narrate(self, source: Source | None) -> Narration | None:
        """A scenario that names senders, accounts or batches is for the simulator."""
        from .narrating import narrate, narrate_scenario

        return (
            narrate(self.file, self.file.source, self.file.steps)
            if source is None
            else narrate_scenario(self.file, source, self._lines(source))
        )

    def perform(self, engine: Engine, source: Source | None, explain: Explain) -> Narration:
        from .onchain.performing import Performance

        performance = Performance(self.file, self.lowered, engine, explain)
        with room_to_recurse():
            return performance.play(
                source or self.file.source, self._lines_for_the_contract(source) if source else self._hoisted.steps
            )

    def knowledge(self, source: Source | None, start: Callable[[], Engine]) -> "Knowledge":
        """After a scenario, or none. An engine is started only if a step needs a contract."""
        from .narrating import knowledge_after
        from .onchain.standing import knowledge_of

        if known := knowledge_after(self.file, self._lines(source) if source else []):
            return known
        self.perform(engine := start(), source, lambda *_: "")
        return knowledge_of(self.lowered, engine.observe(), self.file.limit)

    def result(self, last: Observation, notices: Sequence[Notice]) -> dict[str, Any]:
        from .onchain.standing import standing

        with room_to_recurse():
            return standing(self.lowered, last, self.file.limit)

    def violations_in(self, log: Sequence[LogEntry]) -> list[dict[str, Any]]:
        from .onchain.calls import Calls
        from .report import violation_as_json

        return [
            violation_as_json(self.lowered.specification.types, each) for each in Calls(self.lowered).violations_in(log)
        ]


def compile_source(source: Source, options: Mapping[str, str], neighbours: Neighbours) -> EflintProgram:
    return EflintProgram(EflintFile(source, options, neighbours))
