"""A sentence of a report's summary."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Claim:
    tone: Literal["good", "bad", "caution", "plain"]
    text: str
