"""How a chain of clauses is read before it is translated, and what each `but if` covers."""

from dataclasses import dataclass, field

from indenture.support.diagnostics import Diagnostics
from indenture.support.source import Span

from ..language import syntax
from ..language.facts import MEMBER, Fact, FactReader, Key
from ..language.numbers import read_span
from ..language.parser import MAX_DEPTH
from ..language.words import Mistake
from .roles import Both, Wording, are_opposites, facts_of, opposite
from .terms import Tag

_DURATIONS = ("TAIL", "LIFE", "LIFE_OF", "OWN_LIFE", "TERM", "DATES")


@dataclass
class Rider:
    kind: str  # WHILE, UNTIL, PROVIDED, IF or WHEN.
    wording: Wording
    span: Span


@dataclass
class Clause:
    gift: "syntax.Gift | list[Item]"
    span: Span
    takers: tuple[str, ...] = ()
    lives: tuple[str, ...] = ()  # Those that measure it, if it is a life estate.
    follows_lives: tuple[str, ...] = ()  # The same of the clause before it.
    who: Wording | None = None
    limits: list[Rider] = field(default_factory=list)
    precedents: list[Rider] = field(default_factory=list)
    otherwise: "list[Item] | None" = None
    is_gift_over: bool = False


@dataclass
class Cut:
    """What a `but if` covers. With `on_breach`, the wording is what must stay true."""

    covered: "list[Item]"
    tag: Tag
    wording: Wording
    span: Span
    on_breach: bool = False


Item = Clause | Cut


class ChainReader:
    """`items` is the chain so far. The last clause is at the end of `current`, which may be an arm of `otherwise`."""

    def __init__(self, facts: FactReader, grantor: str, diagnostics: Diagnostics, depth: int = 0) -> None:
        self.facts, self.grantor, self.diagnostics, self.depth = facts, grantor, diagnostics, depth
        self.items: list[Item] = []
        self.current = self.items
        self.last: Clause | None = None
        self.last_wording: Wording | None = None

    def read(self, chain: syntax.Chain, is_first: bool) -> list[Item]:
        self._add(chain.first, self.items, is_first)
        for link in chain.links:
            if isinstance(link, syntax.Then):
                self._then(link.clause)
            else:
                self._but_if(link)
        return self.items

    def _deeper(self, span: Span) -> int:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            message = f"groups, `but if` and `otherwise` are nested more than {MAX_DEPTH} deep here"
            raise Mistake(message, span, code="too-deep")
        return self.depth

    def _add(self, written: syntax.Clause, items: list[Item], is_first: bool = False, over: bool = False) -> None:
        lives = self.last.lives if self.last and written.otherwise is None else ()
        clause = Clause([], written.span, follows_lives=lives, is_gift_over=over)
        opening = [rider for rider in written.riders[:1] if rider.span < written.gift.span]
        self._riders(opening, clause, is_first)
        self._gift(written.gift, clause, is_first)
        self._riders(written.riders[len(opening) :], clause, is_first)
        items.append(clause)
        self.current, self.last = items, clause
        if written.otherwise is not None:
            self._otherwise(written.otherwise, clause)

    def _gift(self, gift: syntax.Gift | syntax.Group, clause: Clause, is_first: bool) -> None:
        if isinstance(gift, syntax.Group):
            inner = ChainReader(self.facts, self.grantor, self.diagnostics, self._deeper(gift.span))
            clause.gift = inner.read(gift.chain, is_first)
            self.depth -= 1
            return
        clause.gift = gift
        if isinstance(gift.takers, tuple):
            clause.takers = tuple(dict.fromkeys(self.facts.person(name) for name in gift.takers))
        elif gift.takers == "grantor":
            clause.takers = (self.grantor,)
        elif gift.takers.who is not None:
            clause.who = self._wording(gift.takers.who, MEMBER)
        self.facts.grantees = clause.takers
        for duration in gift.qualifiers:
            if duration.kind in ("LIFE", "LIFE_OF", "OWN_LIFE"):
                clause.lives = (self.facts.person(duration.name),) if duration.name else clause.takers

    def _riders(
        self, riders: "list[syntax.Phrase] | tuple[syntax.Phrase, ...]", clause: Clause, is_first: bool
    ) -> None:
        for rider in (rider for written in riders for rider in self._rider(written)):
            facts = list(facts_of(rider.wording))
            if rider.kind == "PROVIDED" and not is_first and all(f.is_perfect and not f.negation for f in facts):
                rider.kind = "IF"  # It asks about the past, so it comes before the gift.
            if rider.kind not in ("IF", "WHEN"):
                clause.limits.append(rider)
            elif not _is_death_of(rider.wording, clause.follows_lives):
                clause.precedents.append(rider)
            self.last_wording = rider.wording

    def _rider(self, rider: syntax.Phrase) -> list[Rider]:
        if rider.condition is not None:
            return [Rider(rider.kind, self._wording(rider.condition), rider.span)]
        death = [Fact(Key("death", self.facts.person(rider.name)))] if rider.name and rider.kind != "FILLER" else []
        if rider.kind == "SO_LONG":
            return [Rider("SO_LONG", death[0].opposite(), rider.span)]
        delay = [Fact(Key("time", detail=read_span(rider.words)))] if rider.kind != "FILLER" else []
        return [Rider("WHEN", fact, rider.span) for fact in (*death, *delay)]

    def _wording(self, condition: syntax.Condition, subject: str | None = None) -> Wording:
        if isinstance(condition, syntax.Junction):
            return Both(condition.is_and, tuple(self._wording(part, subject) for part in condition.parts))
        fact = self.facts.read(condition.words, subject)
        return fact.opposite() if condition.negated else fact

    def _then(self, written: syntax.Clause) -> None:
        """A right of entry is only ever the grantor's, so a third party after `provided that` takes automatically."""
        earlier = self.last
        self._add(written, self.items)
        if earlier is not None and not self._is_grantors_fee(written):
            for rider in earlier.limits:
                rider.kind = "WHILE" if rider.kind == "PROVIDED" else rider.kind

    def _otherwise(self, written: syntax.Clause, clause: Clause) -> None:
        self._deeper(written.span)
        if clause.precedents:
            clause.otherwise = []
            self.last = Clause([], clause.span, lives=clause.follows_lives)
            self._add(written, clause.otherwise)
        elif clause.limits and clause.limits[-1].kind == "PROVIDED":
            rider = clause.limits.pop()
            self._cut(rider.wording, rider.span, written, is_narrow=True, on_breach=True)
        elif clause.limits:
            self._add(written, self.current)
        else:
            raise Mistake("`otherwise` needs a condition before it", written.span, "for a later gift, write `then`")

    def _but_if(self, link: syntax.ButIf) -> None:
        last, outcome = self.last, link.outcome
        assert last is not None
        wording = self._condition_of(link)
        is_uncut = self.current[-1] is last
        if isinstance(outcome, syntax.Clause) and is_uncut and last.precedents and self._contradicts(wording, last):
            self._otherwise(outcome, last)
        elif isinstance(outcome, syntax.Clause) and _is_death_of(wording, last.lives):
            self._then(outcome)
        elif is_uncut and (rider := self._contradicted_limit(wording, last)):
            last.limits.remove(rider)
            self._cut(wording, link.span, outcome, is_narrow=True)
        else:
            is_narrow = all(fact.written_subject in last.takers for fact in facts_of(wording))
            self._cut(wording, link.span, outcome, is_narrow)

    def _condition_of(self, link: syntax.ButIf) -> Wording:
        if link.condition is None and self.last_wording is None:
            raise Mistake("`but if not` needs a condition before it", link.span)
        wording = opposite(self.last_wording) if link.condition is None else self._wording(link.condition)  # type: ignore[arg-type]
        self.last_wording = wording
        return wording

    def _contradicts(self, wording: Wording, clause: Clause) -> bool:
        precedent = clause.precedents[-1].wording
        is_neither = isinstance(wording, Both) and wording.is_and and all(f.negation for f in facts_of(wording))
        halves = [wording, *facts_of(wording)] if is_neither else [wording]
        return any(are_opposites(half, precedent) for half in halves)

    def _contradicted_limit(self, wording: Wording, clause: Clause) -> Rider | None:
        riders = (rider for rider in reversed(clause.limits) if rider.kind in ("WHILE", "PROVIDED"))
        return next((rider for rider in riders if are_opposites(rider.wording, wording)), None)

    def _cut(
        self,
        wording: Wording,
        span: Span,
        outcome: syntax.Clause | syntax.Phrase,
        is_narrow: bool,
        on_breach: bool = False,
    ) -> None:
        tag = self._tag_of(outcome)
        items = self.current if is_narrow else self.items
        start = len(items) - 1 if is_narrow else 0
        if not is_narrow or isinstance(items[-1], Cut):
            self._deeper(span)
        items[start:] = [Cut(items[start:], tag, wording, span, on_breach)]
        self.current = items
        if tag == "divest":
            assert isinstance(outcome, syntax.Clause)
            self.last = None
            self._add(outcome, items, over=True)

    def _tag_of(self, outcome: syntax.Clause | syntax.Phrase) -> Tag:
        if isinstance(outcome, syntax.Clause):
            if not self._is_grantors_fee(outcome):
                return "divest"
            message = "this gift back to the grantor is read as automatic; many courts would require re-entry"
            help = "write `the grantor may re-enter` for a right of entry, or `so long as` for an automatic end"
            self.diagnostics.warning("gift-back", message, outcome.span, help)
            return "limit"
        name = self.facts.person(outcome.name) if outcome.name else self.grantor
        if outcome.kind == "REENTER" and name != self.grantor:
            message = f"only the grantor, {self.grantor}, can keep a right of entry"
            raise Mistake(message, outcome.span, f"to give {name} the land, write `then to {name}`", "bad-entry")
        if outcome.kind == "INTEREST_ENDS" and (self.last is None or name not in self.last.takers):
            raise Mistake(f"the clause before this gives {name} nothing", outcome.span, code="bad-entry")
        return "entry" if outcome.kind == "REENTER" else "limit"

    def _is_grantors_fee(self, clause: syntax.Clause) -> bool:
        gift = clause.gift
        if not isinstance(gift, syntax.Gift) or isinstance(gift.takers, syntax.Class):
            return False
        is_plain = all(rider.kind == "FILLER" for rider in clause.riders) and clause.otherwise is None
        is_fee = not any(qualifier.kind in _DURATIONS for qualifier in gift.qualifiers)
        takers = [self.grantor] if gift.takers == "grantor" else [self.facts.person(name) for name in gift.takers]
        return is_plain and is_fee and takers == [self.grantor]


def _is_death_of(wording: Wording, lives: tuple[str, ...]) -> bool:
    return (
        isinstance(wording, Fact) and not wording.negation and [wording.key] == [Key("death", life) for life in lives]
    )
