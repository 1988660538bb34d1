"""Names with several meanings. Each waits until the types around it leave only one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ....ir.source import Source, Span
from ....ir.text import listed
from ..mistakes import Mistake
from ..types import Type, unknowns_in, written
from .scopes import Rank
from .unification import Unifier

_MOST_PASSES = 20
_NEIGHBOURS_TRIED = 30
_MOST_SHOWN = 4


class Option(NamedTuple):
    type: Type
    rank: tuple[Rank, int]
    origin: str
    adopt: Callable[[], None]


@dataclass(eq=False)
class Choice:
    name: str
    span: Span
    source: Source
    type: Type
    options: list[Option]

    def misfit(self) -> Mistake:
        types = listed(list(dict.fromkeys(written(each.type) for each in self.options))[:_MOST_SHOWN], "or")
        message = f"no meaning of `{self.name}` has the type needed here, {written(self.type)}"
        return Mistake("type-mismatch", message, self.span, f"it can be {types}")


class Overloads:
    def __init__(self, unifier: Unifier) -> None:
        self._unifier = unifier
        self.waiting: list[Choice] = []

    def add(self, choice: Choice) -> None:
        if not self._narrow(choice):
            self.waiting.append(choice)

    def _fitting(self, choice: Choice) -> list[Option]:
        return [each for each in choice.options if self._unifier.could_unify(each.type, choice.type)]

    def _narrow(self, choice: Choice) -> bool:
        """Returns whether it is decided."""
        if not (fitting := self._fitting(choice)):
            raise choice.misfit()
        choice.options = fitting
        if not fitting[1:]:
            self._adopt(choice, fitting[0])
        return not fitting[1:]

    def _adopt(self, choice: Choice, option: Option) -> None:
        self._unifier.unify(option.type, choice.type)
        option.adopt()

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
        waiting, self.waiting = self.waiting, []
        for passes_left in range(_MOST_PASSES, -1, -1):
            undecided = []
            for index, choice in enumerate(waiting):
                try:
                    if not self._narrow(choice):
                        undecided.append(choice)
                        if not passes_left:
                            self._decide(choice, waiting[index + 1 : index + 1 + _NEIGHBOURS_TRIED])
                except Mistake as mistake:
                    report(mistake, choice.source)
            waiting = undecided

    def _decide(self, choice: Choice, neighbours: list[Choice]) -> None:
        """The nearest of the meanings that leave its neighbours one."""
        viable = [each for each in choice.options if self._is_viable(choice, each, neighbours)] or choice.options
        best, *others = sorted(viable, key=lambda each: each.rank)
        if others and others[0].rank == best.rank:
            message = f"`{choice.name}` could be the one {best.origin}, or that {others[0].origin}"
            help = "rename one, name its section as in `Part 2`.fee, or give types with `GIVEN` and `GIVETH`"
            raise Mistake("ambiguous-name", message, choice.span, help)
        self._adopt(choice, best)

    def _is_viable(self, choice: Choice, option: Option, neighbours: list[Choice]) -> bool:
        mark = self._unifier.mark()
        is_viable = self._unifier.unify(option.type, choice.type)
        for neighbour in neighbours:
            fitting = self._fitting(neighbour)
            is_viable &= bool(fitting)
            if len(fitting) == 1:
                self._unifier.unify(fitting[0].type, neighbour.type)
        self._unifier.undo(mark)
        return is_viable
