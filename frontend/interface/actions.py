"""What a party may do next."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Action:
    party: str
    step: str  # As `call` takes it, with a name for each value that the party chooses.
    line: int
    guard: str | None
    not_before: int | None
    before: int | None  # Unless someone acts first, it can no longer be done from this second on.
