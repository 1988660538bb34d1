"""All that a change to the title can depend on."""

from dataclasses import dataclass, field

from .history import History
from .rules import Rules


@dataclass
class World:
    history: History
    rules: Rules
    notes: list[str] = field(default_factory=list)  # Why a doctrine voided or merged an interest in this statement.
