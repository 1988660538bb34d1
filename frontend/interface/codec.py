"""Writing steps in a language's own words. Every step that `verify` makes must be one that a scenario can write."""

from collections.abc import Mapping
from typing import Protocol

from indenture.ir import nodes as ir
from indenture.ir.steps import Step
from indenture.ir.values import Value


class ScenarioCodec(Protocol):
    def normalize(self, step: Step) -> Step | None:
        """The step as it would be read back once written, which may be a near one; None if there is no way to."""

    def write(self, step: Step) -> str:
        """Write a step that `normalize` gave, so that the language's reader reads it back as the same step.

        An agreement is written with all its terms. `write_agree` in `step_writing.py` and `write_wait` in
        `scenario.py` write the steps that all languages share.
        """

    def forms(self, transition: ir.Transition, caller: str, known: Mapping[str, Value]) -> list[str]:
        """Write a call of the transition in each way that there is, with the values that are known filled in.

        For any other parameter or asset, write its `name` verbatim: not quoted, escaped or changed in case. The studio
        finds the names in the result, and puts a field in the place of each.
        """
