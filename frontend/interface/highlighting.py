"""How an editor colours a language."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Highlighting:
    keywords: tuple[str, ...] = ()
