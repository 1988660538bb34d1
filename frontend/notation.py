"""Writing steps in a language's own words. Every step that `verify` makes must be one that a scenario can write."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Protocol

from ..ir import nodes as ir
from ..ir.steps import Step
from ..ir.values import Value

# Takes each accepted step, and gives the shares of the title by the language's own semantics.
SecondOpinion = Callable[[Step], Mapping[str, Fraction]]


class Notation(Protocol):
    def writable(self, step: Step) -> Step | None:
        """The step as it would be read back once written, which may be a near one; None if there is no way to."""

    def write(self, step: Step) -> str: ...

    def forms(self, transition: ir.Transition, caller: str, known: Mapping[str, Value]) -> list[str]:
        """How a call of it is written, with the values that are known filled in."""

    def second_opinion(self) -> SecondOpinion | None:
        """A fresh one, for one run; None if the language has no semantics but the IR's."""
