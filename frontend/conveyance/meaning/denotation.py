"""The paper's denotational semantics: when a term gives possession up, and who has it until then.

It rewrites no term, so it is a check on `settling.py`, `pruning.py` and `transfers.py`. It covers the paper's language:
deeds of all that the grantor has, to one person at a time, and deaths that leave one heir. It knows no merger.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from . import conditions as c
from .history import History, heirs_of
from .statements import Instrument, Text
from .terms import Atom, If, Seq, Term, While
from .truth import holds, settled


class Moment(NamedTuple):
    """A statement that lets time pass has many."""

    statement: int
    clock: int


NEVER = Moment(2**63, 0)


class Denotation:
    def __init__(self, text: Text, histories: Sequence[History]) -> None:
        """`histories[i]` is the history after statement i, counting from 1."""
        self.text, self.histories = text, histories

    def possessor(self, statement: int) -> str | None:
        return self.who(Atom(self.text.owner, self.text.owner_span), 0, Moment(0, 0), self._after(statement))

    def _after(self, statement: int) -> Moment:
        return Moment(statement, self.histories[statement].clock)

    def end(self, term: Term, made: int, start: Moment) -> Moment:
        """For a term that statement `made` created, and that possession reaches at `start`."""
        match term:
            case Atom():
                return start if self._has_lapsed(term, made) else NEVER
            case While():
                return min(self.end(term.body, made, start), next(self._when_false(term.condition, start), NEVER))
            case If():
                return self.end(self._arm(term, start), made, start)
            case Seq():
                for member in term.members:
                    start = NEVER if start == NEVER else self.end(member, made, start)
                return start
        raise NotImplementedError("the paper's language has no co-owners, classes or entails")

    def who(self, term: Term, made: int, start: Moment, now: Moment) -> str | None:
        """For a moment from `start` until the term's end."""
        match term:
            case Atom():
                for number, deed in enumerate(self.text.statements[made : now.statement], made + 1):
                    if isinstance(deed, Instrument) and deed.maker == self._holder(term, number):
                        return self.who(deed.term, number, max(start, self._after(number)), now)
                return self._holder(term, now.statement)
            case While():
                return self.who(term.body, made, start, now)
            case If():
                return self.who(self._arm(term, start), made, start, now)
            case Seq():
                for member in term.members:
                    end = self.end(member, made, start)
                    if now < end:
                        return self.who(member, made, start, now)
                    start = end
        return None

    def _has_lapsed(self, atom: Atom, made: int) -> bool:
        return not atom.retained and not self.histories[made].lives(atom.holder)

    def _holder(self, atom: Atom, statement: int) -> str:
        history, holder = self.histories[statement], atom.holder
        while not history.lives(holder):
            (holder,) = history.heirs[holder] or [heirs_of(holder)]
        return holder

    def _arm(self, term: If, start: Moment) -> Term:
        history = self.histories[start.statement]
        if holds(term.condition, history, 0):
            return term.then
        if term.keeper is None or settled(term.condition, history, 0) is False:
            return term.otherwise
        return Seq((While("divest", c.negation(term.condition), term.keeper, term.origin), term.then))

    def _when_false(self, condition: c.Condition, start: Moment) -> Iterator[Moment]:
        """Between statements a condition can change only when one of its terms of years runs out."""
        expiries = sorted(start.clock + leaf.ticks for leaf in c.primitives(condition) if isinstance(leaf, c.Elapsed))
        for statement in range(start.statement, len(self.histories)):
            history = self.histories[statement]
            first = max(start.clock, self.histories[max(statement - 1, 0)].clock)
            for clock in (first, *(each for each in expiries if first < each <= history.clock)):
                if not holds(condition, history, clock - start.clock):
                    yield Moment(statement, clock)
