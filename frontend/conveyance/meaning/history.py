"""What has happened so far, as a table of facts. Statements are numbered from 1, and 0 means never."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from ..language.facts import Fact, Key

UNNAMED = "(an unnamed spouse)"
STATE = "the state"


def heirs_of(person: str) -> str:
    """The holder that stands for heirs whom the file does not name."""
    return f"heirs of {person}"


def couple_keys(kind: str, first: str, second: str | None) -> list[Key]:
    """A marriage or divorce counts for both partners, and meets a condition that names no partner."""
    pairs = [(first, None)] if second is None else [(first, None), (second, None), (first, second), (second, first)]
    return [Key(kind, subject, other) for subject, other in pairs]  # type: ignore[arg-type]


@dataclass
class History:
    ages: frozenset[int]  # Those that some condition asks about.
    now: int = 0
    clock: int = 0
    affirmed: dict[Key, int] = field(default_factory=dict)
    denied: dict[Key, int] = field(default_factory=dict)
    died: dict[str, int] = field(default_factory=dict)
    spouse: dict[str, str] = field(default_factory=dict)  # For the dead, as it was at their death.
    children: dict[str, list[str]] = field(default_factory=dict)  # Eldest first.
    heirs: dict[str, dict[str, Fraction]] = field(default_factory=dict)  # Of the dead, as at their death.
    effective: dict[int, int] = field(default_factory=dict)  # When each deed or will took effect.

    def lives(self, person: str) -> bool:
        return person not in self.died

    def named_spouse(self, person: str) -> str | None:
        return None if self.spouse.get(person) == UNNAMED else self.spouse.get(person)

    def descendants(self, person: str) -> Iterator[str]:
        """The eldest line first, depth first."""
        seen, waiting = {person}, self.children.get(person, [])[::-1]
        while waiting:
            if (child := waiting.pop()) not in seen:
                seen.add(child)
                yield child
                waiting += self.children.get(child, [])[::-1]

    def why_impossible(self, fact: Fact) -> str | None:
        kind, subject, other, _ = fact.key
        if dead := next((each for each in (subject, other) if each in self.died), None):
            return f"{dead} has already died"
        if subject is not None and subject == other:
            return "it needs two people"
        if kind == "birth" and subject and other and subject in self.descendants(other):
            return f"{subject} is a descendant of {other}"
        return None

    def record(self, fact: Fact) -> set[object]:
        """Add an event other than the passing of time. Returns the people and keys whose facts may have changed."""
        kind, subject, other, detail = fact.key
        touched: set[object] = {fact.key, subject, other, *(self.spouse.get(each or "") for each in (subject, other))}
        if fact.negation:
            self.denied[fact.key] = self.now
        elif subject is None or kind in ("free", "entry"):
            self.affirm(fact.key)
        elif kind == "death":
            self._die(subject)
        elif kind == "marriage" or (kind == "married" and subject not in self.spouse):
            self._marry(subject, other)
        elif kind == "divorce":
            self._divorce(subject, other or self.named_spouse(subject))
        elif kind == "birth":
            self._bear(subject, other)
        elif kind == "age" and isinstance(detail, int):
            self.affirm(*(Key("age", subject, None, age) for age in self.ages if age <= detail))
        return touched

    def affirm(self, *keys: Key) -> None:
        self.affirmed.update(dict.fromkeys(keys, self.now))

    def _die(self, person: str) -> None:
        self.died[person] = self.now
        if survivor := self.named_spouse(person):
            self._end_marriage_of(survivor)

    def _marry(self, first: str, second: str | None) -> None:
        """A new marriage shows that an earlier one has ended."""
        if second is None or self.spouse.get(first) != second:
            for partner in (each for each in (first, second) if each in self.spouse):
                assert partner is not None
                self._end_marriage_of(self.named_spouse(partner))
                self._end_marriage_of(partner)
        self.spouse[first] = second or UNNAMED
        if second is not None:
            self.spouse[second] = first
        self.affirm(*couple_keys("marriage", first, second))

    def _divorce(self, first: str, second: str | None) -> None:
        """A divorce shows that there was a marriage, recorded or not."""
        for partner, other in ((first, second), (second, first)):
            if partner is not None and self.named_spouse(partner) in (None, other):
                self._end_marriage_of(partner)
        self.affirm(*couple_keys("divorce", first, second))

    def _end_marriage_of(self, person: str | None) -> None:
        if person is not None:
            self.spouse.pop(person, None)
            self.affirm(Key("marriage ends", person))

    def _bear(self, parent: str, child: str | None) -> None:
        if child is not None and child not in self.children.setdefault(parent, []):
            self.children[parent].append(child)
        self.affirm(Key("birth", parent), Key("birth", parent, child))
