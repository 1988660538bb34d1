"""What `verify` needs of a language: every step that it makes must be one that a scenario can write."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Protocol

from ..ir.steps import Step

# Takes each accepted step, and gives the shares of the title by the language's own semantics.
SecondOpinion = Callable[[Step], Mapping[str, Fraction]]


class Notation(Protocol):
    def writable(self, step: Step) -> Step | None:
        """The step as it would be read back once written, which may be a near one; None if there is no way to."""

    def write(self, step: Step) -> str: ...

    def second_opinion(self) -> SecondOpinion | None:
        """A fresh one, for one run; None if the language has no semantics but the IR's."""
