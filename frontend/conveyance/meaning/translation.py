"""From the clauses of one deed or will to a core term."""

from dataclasses import replace
from fractions import Fraction

from indenture.support.source import Span

from ..language import syntax
from ..language.facts import Fact, FactReader, Key
from ..language.numbers import read_dates, read_span
from ..language.words import Mistake
from . import conditions as c
from .conditions import Condition, Kindred, negation
from .readings import Clause, Cut, Item, Rider
from .roles import facts_of, fires, lasts, met
from .rules import Rules
from .terms import BOTTOM, Atom, Class, If, Shared, Tail, Tenancy, Term, While, for_lives, seq

_TENANCIES: dict[str, Tenancy] = {"COMMON": "in common", "JOINT": "joint", "ENTIRETY": "by the entirety"}
_KIN = {"issue": "descendants", "wife": "spouse", "husband": "spouse"}


class Translation:
    def __init__(self, number: int, maker: str, is_will: bool, facts: FactReader, rules: Rules, span: Span) -> None:
        self.number, self.maker, self.is_will = number, maker, is_will
        self.facts, self.rules, self.span = facts, rules, span
        self.notes: list[str] = []
        self._life_tenants: set[str] = set()
        self._rights = 0

    def term(self, items: list[Item]) -> Term:
        """With the interest that the maker keeps after it."""
        return _in_turn([self._items(items, is_first=True, takes_mark=True), self._grantor()])

    def _grantor(self, span: Span | None = None) -> Atom:
        return Atom(self.maker, span or self.span, retained=True)

    def _items(self, items: list[Item], is_first: bool, takes_mark: bool) -> Term:
        return _in_turn([self._item(item, is_first and n == 0, takes_mark and n == 0) for n, item in enumerate(items)])

    def _item(self, item: Item, is_first: bool, takes_mark: bool) -> Term:
        if isinstance(item, Cut):
            return self._cut(item, is_first, takes_mark)
        takes_mark = takes_mark and not item.precedents
        if isinstance(item.gift, list):
            term = self._items(item.gift, is_first, takes_mark)
        else:
            term = self._gift(item, item.gift, is_first, takes_mark)
        for rider in item.limits:
            term = self._limit(rider, term, is_first, is_bare=isinstance(term, Atom | Shared) and _is_bare(item))
        self._life_tenants.update(_holding_for_own_life(term))
        return self._precedents(item, term, is_first)

    def _cut(self, cut: Cut, is_first: bool, takes_mark: bool) -> Term:
        covered = self._items(cut.covered, is_first, takes_mark)
        ends = negation(lasts(cut.wording, self.number)) if cut.on_breach else fires(cut.wording, self.number, is_first)
        if cut.tag == "entry":
            return self._right_of_entry(ends, covered, cut.span)
        body = _in_turn([covered, self._grantor()]) if cut.tag == "divest" else covered
        return While(cut.tag, negation(ends), body, cut.span)

    def _limit(self, rider: Rider, term: Term, is_first: bool, is_bare: bool) -> Term:
        if rider.kind == "PROVIDED":
            return self._right_of_entry(negation(lasts(rider.wording, self.number)), term, rider.span)
        if rider.kind == "UNTIL":
            condition = negation(fires(rider.wording, self.number, is_first))
        else:
            condition = lasts(rider.wording, self.number)
        is_a_life = isinstance(condition, c.Not) and isinstance(condition.operand, c.Dead)
        return While("life" if is_bare and is_a_life else "limit", condition, term, rider.span)

    def _right_of_entry(self, breach: Condition, term: Term, span: Span) -> While:
        if any(isinstance(leaf, c.Elapsed) for leaf in c.primitives(breach)):
            message = "the passing of time as the breach that gives a right of entry is not supported"
            raise Mistake(message, span, "write a term, such as `for 5 years`", "unsupported-timed-entry")
        self._rights += 1
        key = Key("entered", detail=(str(self.number), str(self._rights)))
        return While("entry", c.Not(c.Entered(key, breach, self.number)), term, span)

    def _precedents(self, clause: Clause, term: Term, is_first: bool) -> Term:
        """A delay, or a condition that cannot be met in time, springs out of what the grantor keeps."""
        if clause.otherwise is not None:
            condition = c.joined(True, [met(rider.wording, self.number) for rider in clause.precedents])
            return If(condition, term, self._items(clause.otherwise, False, False), clause.span)
        has_delay = any(_is_delay(rider) for rider in clause.precedents)
        springing = [rider for rider in clause.precedents if _is_delay(rider) or _comes_too_late(rider, clause)]
        springing = [rider for rider in clause.precedents if rider in springing or (has_delay and rider.kind == "WHEN")]
        gaps = [While("divest", negation(met(r.wording, self.number)), self._grantor(), r.span) for r in springing]
        term = _in_turn([*gaps, term])
        if tested := [rider for rider in clause.precedents if rider not in springing]:
            condition = c.joined(True, [met(rider.wording, self.number) for rider in tested])
            return self._if(condition, term, clause.span, is_first or any(rider.kind == "WHEN" for rider in tested))
        return term

    def _if(self, condition: Condition, term: Term, span: Span, waits: bool) -> If:
        may_wait = waits or not self.rules["destructibility"]
        return If(condition, term, BOTTOM, span, self._grantor() if may_wait else None)

    def _gift(self, clause: Clause, gift: syntax.Gift, is_first: bool, takes_mark: bool) -> Term:
        kinds = {qualifier.kind for qualifier in gift.qualifiers}
        tenancies = {_TENANCIES[kind] for kind in kinds if kind in _TENANCIES} or {"in common"}
        if len(tenancies) > 1:
            raise Mistake("this gift names two kinds of tenancy", gift.span, "keep one", "conflicting-words")
        tenancy, takers = tenancies.pop(), clause.takers or self._instead_of_class(clause, gift, is_first)
        if "TAIL" in kinds and len(takers) != 1:
            raise Mistake(
                "a fee tail to a class or to several is not supported", gift.span, code="unsupported-fee-tail"
            )
        term: Term
        if takers:
            atoms = [Atom(each, clause.span, each == self.maker, takes_mark=takes_mark) for each in takers]
            shares = tuple((atom, Fraction(1, len(atoms))) for atom in atoms)
            term = atoms[0] if len(atoms) == 1 else Shared(tenancy, shares, clause.span)
        else:
            term = Class(self._kindred(clause, gift), tenancy, "LIFE" in kinds, clause.span)
        kindred = term.kindred if isinstance(term, Class) else None
        for duration in gift.qualifiers:
            term = self._duration(duration, term, takers, clause.span)
        return term if kindred is None else self._if(kindred, term, clause.span, is_first)

    def _duration(self, duration: syntax.Phrase, term: Term, takers: tuple[str, ...], span: Span) -> Term:
        match duration.kind:
            case "LIFE" if takers:
                self._life_tenants.update(takers)
                return for_lives(takers, term, span)
            case "LIFE_OF" | "OWN_LIFE":
                self.facts.grantees = takers
                return for_lives([self.facts.person(duration.name)], term, span)
            case "TERM":
                folded = [word.folded for word in duration.words]
                length = duration.words[folded.index("of" if "of" in folded else "for") + 1 :]
                return While("years", c.Not(c.Elapsed(read_span(length))), term, span)
            case "DATES":
                return While("years", c.Not(c.Elapsed(read_dates(duration.words))), term, span)
            case "TAIL":
                return Tail(
                    takers[0], takers[0], replace(term, retained=False) if isinstance(term, Atom) else term, span
                )
        return term

    def _kindred(self, clause: Clause, gift: syntax.Gift) -> Kindred:
        written = gift.takers
        assert isinstance(written, syntax.Class)
        kin = " ".join(word.folded for word in written.kin.words if word.folded not in ("the", "of", "'s"))
        scheme = " ".join(word.folded for word in written.scheme.words) if written.scheme else "by representation"
        kin = _KIN.get(kin, kin)
        if written.scheme and kin != "descendants" and (kin, scheme) not in _HARMLESS_SCHEMES:
            message = f"`{scheme}` is supported for descendants, not for {kin}"
            raise Mistake(message, written.scheme.span, "write `the descendants of`", "unsupported-scheme")
        who = met(clause.who, self.number) if clause.who else None
        presumes = kin == "heirs" and self.rules["presume_heirs"]
        return Kindred(kin, self.facts.person(written.ancestor), scheme, who, self.number, presumes)

    def _instead_of_class(self, clause: Clause, gift: syntax.Gift, is_first: bool) -> tuple[str, ...]:
        """Two old doctrines turn a gift to someone's heirs into a gift to that person."""
        kindred = self._kindred(clause, gift)
        ancestor = kindred.ancestor
        if kindred.kin != "heirs" or kindred.who is not None:
            return ()
        if ancestor == self.maker and not self.is_will and self.rules["worthier_title"]:
            self.notes.append(
                f"By the doctrine of worthier title, the gift to the heirs of {ancestor} stays with {ancestor}."
            )
        elif ancestor in self._life_tenants and not (is_first or clause.is_gift_over) and self.rules["shelley"]:
            self.notes.append(
                f"By the Rule in Shelley's Case, the remainder to the heirs of {ancestor} goes to {ancestor}."
            )
        else:
            return ()
        return (ancestor,)


_HARMLESS_SCHEMES = {("children", "per capita"), ("grandchildren", "per capita"), ("heirs", "by representation")}


def _in_turn(terms: list[Term]) -> Term:
    return seq(terms, as_written=True)


def _holding_for_own_life(term: Term) -> set[str]:
    """However the life estate is worded."""
    lives: set[str] = set()
    while isinstance(term, While):
        lives.update(c.people_in(c.negation(term.condition)) if term.tag == "life" else ())
        term = term.body
    return lives & {term.holder} if isinstance(term, Atom) else set()


def _is_bare(clause: Clause) -> bool:
    return isinstance(clause.gift, syntax.Gift) and all(each.kind in _TENANCIES for each in clause.gift.qualifiers)


def _is_delay(rider: Rider) -> bool:
    return isinstance(rider.wording, Fact) and rider.wording.key.kind == "time" and not rider.wording.negation


def _comes_too_late(rider: Rider, clause: Clause) -> bool:
    """Nobody can settle a life tenant's estate, or speak at the funeral, before the life estate ends."""
    after_death = [f"{life}'s {thing}".casefold() for life in clause.follows_lives for thing in ("estate", "funeral")]
    return any(f" {words}" in f" {fact.text}".casefold() for fact in facts_of(rider.wording) for words in after_death)
