"""Names with several meanings. Each waits until the types around it leave only one."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from indenture.support.source import Source, Span
from indenture.support.text import listed

from ..mistakes import Mistake
from ..types import FUNCTION, Applied, Type, TypeName, arguments_of, solved, unknowns_in, written
from .scopes import Rank
from .unification import Unifier

_MOST_PASSES = 20
_NEIGHBOURS_TRIED = 30
_MOST_SHOWN = 4


class Option(NamedTuple):
    type: Type
    meaning: Any


class Options:
    """Hundreds of records may share a field's name, so a function's options are also kept by what they first take."""

    def __init__(self, options: list[Option]) -> None:
        self.all = options
        self._by_first: dict[TypeName | None, list[Option]] = {}
        for option in options:
            self._by_first.setdefault(_first_taken(option.type), []).append(option)

    def worth_trying(self, needed: Type) -> list[Option]:
        head = _first_taken(needed)
        return self.all if head is None else self._by_first.get(head, []) + self._by_first.get(None, [])


def _first_taken(type_: Type) -> TypeName | None:
    parts = arguments_of(type_, FUNCTION)
    return first.head if parts and isinstance(first := solved(parts[0]), Applied) else None


@dataclass(eq=False)
class Choice:
    name: str
    span: Span
    source: Source
    type: Type
    options: Options
    adopt: Callable[[Any], None]
    rank: Callable[[Any], tuple[Rank, int]]  # The least is taken, of those that fit.
    origin: Callable[[Any], str] = str

    def misfit(self) -> Mistake:
        types = listed(list(dict.fromkeys(written(each.type) for each in self.options.all[:_MOST_SHOWN])), "or")
        message = f"no meaning of `{self.name}` has the type needed here, {written(self.type)}"
        return Mistake("type-mismatch", message, self.span, f"it can be {types}")


class Overloads:
    def __init__(self, unifier: Unifier) -> None:
        self._unifier = unifier
        self.waiting: list[Choice] = []

    def add(self, choice: Choice) -> None:
        if not self._narrow(choice):
            self.waiting.append(choice)

    def _fitting(self, choice: Choice, most: int | None = None) -> list[Option]:
        tried = choice.options.worth_trying(choice.type)
        return list(islice((each for each in tried if self._unifier.could_unify(each.type, choice.type)), most))

    def _narrow(self, choice: Choice) -> bool:
        """Returns whether it is decided."""
        if not (fitting := self._fitting(choice, 2)):
            raise choice.misfit()
        if not fitting[1:]:
            self._adopt(choice, fitting[0])
        return not fitting[1:]

    def _adopt(self, choice: Choice, option: Option) -> None:
        self._unifier.unify(option.type, choice.type)
        choice.adopt(option.meaning)

    def narrow_from(self, first: int) -> None:
        """At the end of a definition. What it leaves open, its uses may yet decide, so that is not generalised."""
        own, self.waiting[first:] = self.waiting[first:], []
        for _ in range(_MOST_PASSES):
            count, own = len(own), [choice for choice in own if not self._narrow(choice)]
            if len(own) == count:
                break
        for choice in own:
            self._unifier.lower(unknowns_in(choice.type), 0)
        self.waiting += own

    def decide_all(self, report: Callable[[Mistake, Source], None]) -> None:
        """First by types alone, for as long as that decides any."""
        waiting, self.waiting = self.waiting, []
        for _ in range(_MOST_PASSES):
            count, waiting = len(waiting), [each for each in waiting if not self._tried(each, None, report)]
            if len(waiting) == count:
                break
        for at, choice in enumerate(waiting, 1):
            self._tried(choice, waiting[at : at + _NEIGHBOURS_TRIED], report)

    def _tried(
        self, choice: Choice, neighbours: list[Choice] | None, report: Callable[[Mistake, Source], None]
    ) -> bool:
        try:
            is_decided = self._narrow(choice)
            if not is_decided and neighbours is not None:
                self._decide(choice, neighbours)
        except Mistake as mistake:
            report(mistake, choice.source)
            return True
        return is_decided

    def _decide(self, choice: Choice, neighbours: list[Choice]) -> None:
        """The nearest of the meanings that leave its neighbours one."""
        ranked = sorted(self._fitting(choice), key=lambda each: choice.rank(each.meaning))
        viable = list(islice((each for each in ranked if self._is_viable(choice, each, neighbours)), 2)) or ranked
        best, *others = (each.meaning for each in viable)
        if others and choice.rank(others[0]) == choice.rank(best):
            message = f"`{choice.name}` could be the one {choice.origin(best)}, or that {choice.origin(others[0])}"
            help = "rename one, name its section as in `Part 2`.fee, or give types with `GIVEN` and `GIVETH`"
            raise Mistake("ambiguous-name", message, choice.span, help)
        self._adopt(choice, viable[0])

    def _is_viable(self, choice: Choice, option: Option, neighbours: list[Choice]) -> bool:
        mark = self._unifier.mark()
        is_viable = self._unifier.unify(option.type, choice.type)
        for neighbour in neighbours:
            fitting = self._fitting(neighbour, 2)
            is_viable &= bool(fitting)
            if len(fitting) == 1:
                self._unifier.unify(fitting[0].type, neighbour.type)
        self._unifier.undo(mark)
        return is_viable
