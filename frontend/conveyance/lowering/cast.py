"""The closed world: the events that a file names, in statements or in conditions, and the families they can make."""

from collections import defaultdict
from collections.abc import Iterator

from indenture.support.source import Span

from ..language.facts import MEMBER, Key
from ..meaning import conditions as c
from ..meaning.history import STATE, heirs_of
from ..meaning.rules import Rules
from ..meaning.statements import Event, Text
from ..meaning.title import leaves_of
from .registry import Unsupported

Happening = tuple[Key, bool]  # With whether it denies the key.

# Each of these has a function of its own, which takes any person or any span of time.
GENERAL = ("death", "time", "entry")


class Cast:
    def __init__(self, text: Text, rules: Rules) -> None:
        self.text, self.rules = text, rules
        stated = [(each.fact.key, bool(each.fact.negation)) for each in text.statements if isinstance(each, Event)]
        asked = [each for instrument in text.instruments for leaf in leaves_of(instrument) for each in _about(leaf)]
        self.happenings = [
            (key, denies)
            for key, denies in dict.fromkeys([*stated, *asked])
            if (denies or key.kind not in GENERAL) and MEMBER not in (key.subject, key.other)
        ]
        self.spouses: defaultdict[str, list[str]] = defaultdict(list)
        self.children: defaultdict[str, list[str]] = defaultdict(list)
        for (kind, subject, other, _), denies in self.happenings:
            if subject and other and subject != other and not denies:
                self._relate(kind, subject, other)
        self.leave_heirs: dict[str, None] = {}  # Those whose heirs matter, in a fixed order.

    def _relate(self, kind: str, subject: str, other: str) -> None:
        if kind == "birth":
            self.children[subject].append(other)
        elif kind in ("marriage", "married") and other not in self.spouses[subject]:
            self.spouses[subject].append(other)
            self.spouses[other].append(subject)

    def is_own_ancestor(self, person: str) -> bool:
        seen, waiting = set(), list(self.children[person])
        while waiting:
            if (child := waiting.pop()) not in seen:
                seen.add(child)
                waiting += self.children[child]
        return person in seen

    def line_of(self, ancestor: str, span: Span) -> list[str]:
        """Child, grandchild and so on. The order of several children is known only when they are born."""
        line = [ancestor]
        while children := self.children[line[-1]]:
            if len(children) > 1:
                raise Unsupported("descent", f"descent from {ancestor} among several children", span)
            line += children
        return line[1:]

    def stand_in(self, person: str) -> str:
        """Who takes when someone dies with no known family."""
        return heirs_of(person) if self.rules["presume_heirs"] else STATE

    def heirs(self, person: str, span: Span) -> list[str]:
        """Everyone who could be the person's heir."""
        if person not in self.text.people:
            return []
        self.leave_heirs[person] = None
        return [*self.spouses[person], *self.line_of(person, span), self.stand_in(person)]

    def successors(self, person: str, span: Span, not_from: frozenset[str] = frozenset()) -> list[str]:
        """The person, and all who could come to hold the person's interest by inheritance."""
        found = [person]
        for holder in found:
            found += [
                heir
                for heir in dict.fromkeys([] if holder in not_from else self.heirs(holder, span))
                if heir not in found
            ]
        return found


def _about(leaf: c.Condition) -> Iterator[Happening]:
    """The events that could change a condition."""
    match leaf:
        case c.Did(Key("marriage ends", subject)):
            yield Key("divorce", subject), False
        case c.Did(key, denied):
            yield key, False
            yield from [(key, True)] if denied or key.kind == "free" else []
        case c.Married(person, partner):
            yield from ((Key("marriage", person, partner), False), (Key("divorce", person, partner), False))
