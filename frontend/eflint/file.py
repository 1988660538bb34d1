"""A file that has been read and checked, with its options."""

import re
from collections.abc import Mapping

from indenture.frontend.imports import ImportResolver
from indenture.frontend.recursion import raised_recursion_limit
from indenture.support.diagnostics import Diagnostic, UsageError
from indenture.support.source import Source

from .checking.checker import Checker
from .meaning.interpreter import Interpreter
from .mistakes import DEFAULT_LIMIT
from .text.includes import Includer
from .text.parser import parse


class EflintFile:
    def __init__(self, source: Source, options: Mapping[str, str], resolver: ImportResolver) -> None:
        """Raises SourceError."""
        if options.get("enforce", "false") not in ("true", "false"):
            raise UsageError(f"the option `enforce` is true or false, not `{options['enforce']}`")
        if not re.fullmatch(r"[1-9][0-9]{0,11}", limit := options.get("limit", str(DEFAULT_LIMIT))):
            raise UsageError(f"the option `limit` is a number of instances, such as {DEFAULT_LIMIT}, not `{limit}`")
        self.source, self.limit, self.enforces = source, int(limit), options.get("enforce") == "true"
        self.includer, self.checker = Includer(source.name, resolver), Checker()
        with raised_recursion_limit():
            self.phrases = list(self.includer.phrases(parse(source)))
            self.steps = self.checker.steps(self.phrases)  # One for each phrase.

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self.checker.warnings

    def interpreter(self) -> Interpreter:
        """Before the first step."""
        interpreter = Interpreter(self.limit, self.enforces)
        interpreter.take(Checker().first)
        return interpreter
