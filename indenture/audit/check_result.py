"""What `audit --check` returns."""

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True, kw_only=True)
class AuditCheck:
    check: Literal["exact", "weaker"]
    confirmed: list[str]  # Each thing that was found to be so, in words.
    limits: list[str]  # What could not be checked.
    problems: list[str]

    @property
    def passed(self) -> bool:
        return not self.problems

    def to_json(self) -> dict[str, Any]:
        return {"passed": self.passed, **vars(self)}
