"""Writing steps in a language's own words. Every step that `verify` makes must be one that a scenario can write."""

from collections.abc import Mapping
from typing import Protocol

from indenture.ir import nodes as ir
from indenture.ir.steps import Step
from indenture.ir.values import Value


class ScenarioCodec(Protocol):
    def normalize(self, step: Step) -> Step | None:
        """The step as it would be read back once written, which may be a near one; None if there is no way to."""

    def write(self, step: Step) -> str: ...

    def forms(self, transition: ir.Transition, caller: str, known: Mapping[str, Value]) -> list[str]:
        """How a call of it is written, with the values that are known filled in."""
