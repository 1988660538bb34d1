"""A checked file with its imports, and what is worked out once for it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from indenture.frontend.imports import ImportResolver
from indenture.frontend.literals import DAY
from indenture.frontend.options import read_calendar
from indenture.frontend.recursion import raised_recursion_limit
from indenture.support.diagnostics import SourceError, UsageError, in_order
from indenture.support.source import Source

from .checking.modules import Loader
from .directives import diagnostic_of
from .entries import Entry, chosen, of_definition, of_trace
from .meaning.contracts import Interpreter
from .meaning.values import Failure
from .terms import Definition, Directive

if TYPE_CHECKING:
    from .lowering.lower import Lowered

_CLOCKS = ("event", "deadline")


class L4File:
    def __init__(self, source: Source, options: Mapping[str, str], resolver: ImportResolver) -> None:
        """Raises SourceError."""
        if (clock := options.get("clock", _CLOCKS[0])) not in _CLOCKS:
            raise UsageError(f"the option `clock` is {' or '.join(_CLOCKS)}, not `{clock}`")
        self.source, self.options, self.resolver = source, options, resolver
        self.calendar = read_calendar(options)
        with raised_recursion_limit():
            self.loader = Loader(resolver, counts_days=self.calendar.unit == DAY)
            self.module = self.loader.load(source)
        self.warnings = in_order(self.loader.found)
        self.interpreter = Interpreter(clock == "deadline", self.loader.has_anchors)
        self._entries: dict[object, Entry] = {}
        self._lowered: dict[int, Lowered | SourceError] = {}
        if "entry" in options:
            self.entry(None)

    @property
    def traces(self) -> list[Directive]:
        return [each for each in self.module.directives if each.kind == "#TRACE"]

    def entry(self, trace: Directive | None) -> Entry:
        """With no trace, the contract that the options or the file choose."""
        if trace not in self._entries:
            found = trace or chosen(self.module, self.options.get("entry"))
            self._entries[trace] = of_definition(found) if isinstance(found, Definition) else self._of_trace(found)
        return self._entries[trace]

    def _of_trace(self, trace: Directive) -> Entry:
        assert trace.start is not None
        self.interpreter.start_afresh()
        try:
            with raised_recursion_limit():
                return of_trace(trace, self.interpreter.evaluate(trace.start, {}))
        except Failure as failure:
            raise SourceError((diagnostic_of(failure, trace),)) from None

    def lowered(self, entry: Entry) -> "Lowered":
        from .lowering.lower import lower

        if id(entry) not in self._lowered:
            try:
                with raised_recursion_limit():
                    self._lowered[id(entry)] = lower(entry, self.interpreter, self.calendar.unit)
            except SourceError as refusal:
                self._lowered[id(entry)] = refusal
        if isinstance(found := self._lowered[id(entry)], SourceError):
            raise found
        return found
