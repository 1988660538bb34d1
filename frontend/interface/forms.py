"""The forms with which a person takes a step in the studio's player."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Literal

# Headings for the actions that are no one party's.
TIME = "Time"
EVERYONE = "Everyone"

MAX_CHOICES = 200


@dataclass(frozen=True)
class FormField:
    """A value that the person gives. A `text` is quoted for them, and so is a `time` that is a date."""

    name: str
    kind: Literal["number", "time", "text", "words", "choice"]
    value: str = ""  # What it starts with.
    choices: tuple[tuple[str, str], ...] = ()  # What is written in the step, and what is shown.
    hint: str = ""


# Fixed text and fields. Once the fields are filled in, they make a step as a scenario writes it.
StepParts = list[str | FormField]


@dataclass(frozen=True)
class AvailableAction:
    """A step that can be taken now, as a form with a button."""

    party: str
    title: str
    parts: StepParts
    line: int | None = None  # Of its clause.
    note: str = ""
    is_usual: bool = True  # If not, it is listed under "Other steps".


def choice_field(name: str, choices: Mapping[str, str] | Iterable[str], value: str = "") -> FormField:
    """Make a menu. A mapping gives the label of each choice."""
    if not isinstance(choices, Mapping):
        choices = {each: each for each in choices}
    return FormField(name, "choice", value, tuple(islice(choices.items(), MAX_CHOICES)))


def comma_separated(groups: Iterable[StepParts]) -> StepParts:
    parts: StepParts = []
    for group in groups:
        if parts:
            parts.append(", ")
        parts += group
    return parts


def agreement_action(terms: Mapping[str, FormField], line: int) -> AvailableAction:
    """Make the form for `agree`, from the field of each term by the name that a scenario gives it."""
    assignments = comma_separated([f"{name} = ", field] for name, field in terms.items())
    return AvailableAction(EVERYONE, "Agree", ["agree ", *assignments], line)
