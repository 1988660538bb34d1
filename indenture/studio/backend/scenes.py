"""How a play stands after some steps, and what can be done next. Each language sets its own scene."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from indenture.driver.compilation import Compilation
from indenture.frontend.interface.results import RunResult
from indenture.support.source import Source

TIME, ANYONE = "Time", "Everyone"
MOST_CHOICES = 200


@dataclass(frozen=True)
class Blank:
    """A value that the player gives. A `text` is quoted for them, and so is a `time` that is a date."""

    name: str
    kind: Literal["number", "time", "text", "words", "choice"]
    value: str = ""
    choices: tuple[tuple[str, str], ...] = ()  # What is written, and what is shown.
    hint: str = ""


def one_of(name: str, choices: dict[str, str] | list[str], value: str = "") -> Blank:
    pairs = list(choices.items()) if isinstance(choices, dict) else [(each, each) for each in choices]
    return Blank(name, "choice", value, tuple(pairs[:MOST_CHOICES]))


Parts = list[str | Blank]


def joined(groups: list[Parts], separator: str = ", ") -> Parts:
    return [part for at, group in enumerate(groups) for part in ([separator] if at else []) + group]


@dataclass(frozen=True)
class Offer:
    party: str
    title: str
    parts: Parts  # Together they make a step, as a scenario has it.
    line: int | None = None
    note: str = ""
    is_usual: bool = True  # If not, it is kept out of the way.


@dataclass
class Scene:
    headline: str
    has_ended: bool = False
    offers: list[Offer] = field(default_factory=list)
    sections: dict[str, list[str]] = field(default_factory=dict)
    picture: str | None = None  # SVG.
    no_picture: str = "It is too large to draw."
    expectations: list[str] = field(default_factory=list)  # Lines with which a scenario would check this.


class Stage(ABC):
    opening: tuple[str, ...] = ()  # The steps that every play starts with.

    def __init__(self, compilation: Compilation) -> None:
        self.compilation = compilation

    @abstractmethod
    def scene(self, scenario: Source | None, run: RunResult | None) -> Scene:
        """Both are None before the first step."""

    @abstractmethod
    def quoted(self, text: str) -> str: ...

    def steps_in(self, lines: Source) -> list[str]:
        """Without comments and expectations."""
        return [line.strip() for line in lines.lines if not re.match(r"\s*(#|//|--|expect\b|$)", line)]

    def play_of(self, scenario: Source) -> list[str]:
        """Its steps, with any that it leaves unsaid."""
        return self.steps_in(scenario)

    def shown(self, step: str) -> str:
        return step

    def remarks(self, scenario: Source, run: RunResult) -> Iterable[tuple[int, str]]:
        """What the run's steps do not say of themselves, by their lines."""
        return ()

    def verdict(self, run: RunResult) -> tuple[str, str] | None:
        """The kind and the words of an ending which no step of a run tells of itself."""
        return None
