"""Playing a Stipula contract in the studio. It is a state machine, so the defaults do nearly everything."""

import re
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

from indenture.frontend.interface.forms import FormField, StepParts, comma_separated
from indenture.frontend.interface.playground import Playground
from indenture.ir import nodes as ir
from indenture.ir.dates import has_dates

_DATE = re.compile(r"[0-9]{4}[-/][0-9]")


class StipulaPlayground(Playground):
    def call_forms(
        self, transition: ir.Transition, caller: str, values: Sequence[FormField], amounts: Sequence[FormField]
    ) -> list[StepParts]:
        value_parts = comma_separated([each] for each in values)
        amount_parts = comma_separated([each] for each in amounts)
        return [[f"{caller}: {transition.name}(", *value_parts, ")[", *amount_parts, "]"]]

    def replay_options(self, steps: Sequence[str]) -> Mapping[str, str]:
        """Fix the day of the agreement if the text, the deal or a step may hold a date."""
        if self.host.has_deal or has_dates(self.host.contract) or any(_DATE.search(step) for step in steps):
            start = datetime.fromtimestamp(self.module.calendar.start, UTC)
            return {"start": f"{start:%Y-%m-%d:%H:%M}"}
        return {}
