"""From a file's sentences to its statements. A mistake in one sentence hides none in another."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from indenture.frontend.hints import Speller
from indenture.support.diagnostics import Diagnostics, fatal
from indenture.support.source import START, Source

from ..language import syntax
from ..language.facts import MEMBER, Fact, FactReader, Key, People
from ..language.keys import stem
from ..language.parser import parse
from ..language.words import Mistake, Words, sentences, span_of, spelt
from .readings import ChainReader, Clause, Item
from .roles import facts_of
from .rules import Rules
from .statements import Event, Instrument, Statement, Text
from .translation import Translation

MAX_STATEMENTS = 5_000
MAX_WORDS = 100_000

# An unmentioned event with one of these is taken for an event all the same, and not for a mistyped deed.
_PLAIN_VERBS = ("graduate", "eat", "drink", "consume", "use", "become")
_BUILT_IN_VERBS = {  # By their stems.
    **dict.fromkeys(("die", "dead", "aliv"), "a death"),
    **dict.fromkeys(("marri", "remarri", "unmarri"), "a marriage"),
    "divorc": "a divorce",
    "surviv": "outliving someone",
    "reach": "an age",
    "born": "a birth",
}
_VERBS = ("conveys", "grants", "transfers", "devises", "bequeaths", "marries", "divorces", "reenters")
_DEFAULT_OWNER = "O"

Parsed = tuple[Words, syntax.Statement | None]


def parse_sentences(diagnostics: Diagnostics) -> list[Parsed]:
    found = list(sentences(diagnostics.source.lines))
    _require_size(diagnostics.source, found)
    parsed: list[Parsed] = []
    for words in found:
        with reported(diagnostics):
            parsed.append((words, parse(words)))
    return parsed


def _require_size(source: Source, found: Sequence[Words]) -> None:
    if not found:
        raise fatal(source, "syntax", "the file has no statement in it", START, "start with `O conveys Blackacre to …`")
    for what, size, limit in (("statements", len(found), MAX_STATEMENTS), ("words", sum(map(len, found)), MAX_WORDS)):
        if size > limit:
            raise fatal(source, "too-large", f"the file has {size:,} {what}, and the limit is {limit:,}", START)


@contextmanager
def reported(diagnostics: Diagnostics) -> Iterator[None]:
    try:
        yield
    except Mistake as mistake:
        diagnostics.error(mistake.code, mistake.message, mistake.span, mistake.help)


class Reading:
    """Conditions are read before events, since an event must be built in or mentioned by a condition."""

    def __init__(self, parsed: list[Parsed], rules: Rules, diagnostics: Diagnostics) -> None:
        self.rules, self.diagnostics = rules, diagnostics
        self.people = People()
        self.speller = Speller()
        self.lands = [statement.land for _, statement in parsed if statement is not None and statement.land]
        self.facts = FactReader(self.people, self.lands)
        self.mentioned: dict[Key, Fact] = {}
        self.wordings: dict[Instrument, str] = {}
        self._grantees: dict[int, tuple[str, ...]] = {}
        written = [statement for _, statement in parsed if isinstance(statement, syntax.Instrument)]
        self._note_names(parsed, written)
        self._chains = {id(each): self._chain(each) for each in written}
        # A deed with a mistake mentions no condition, so its events would draw errors of their own.
        self._is_complete = not any(each.severity == "error" for each in diagnostics.found)
        self.text = self._text(parsed)

    def _note_names(self, parsed: list[Parsed], written: list[syntax.Instrument]) -> None:
        for _, statement in parsed:
            if statement is not None and (
                name := statement.owner if isinstance(statement, syntax.Owns) else statement.maker
            ):
                self.people.add(name)
        parts = [part for instrument in written for part in _parts_of(instrument.chain)]
        for name in (part for part in parts if not isinstance(part, syntax.Text)):
            self.people.add(name)
        self.facts.named = dict(self.people.spellings)
        for text in (part for part in parts if isinstance(part, syntax.Text)):
            self.facts.note_subject(text.words)
        self.facts.named = dict(self.people.spellings)

    def _maker(self, written: syntax.Instrument) -> str:
        return self.people.add(written.maker) if written.maker else self._default_owner()

    def _default_owner(self) -> str:
        return self.people.spellings.setdefault(_DEFAULT_OWNER.casefold(), _DEFAULT_OWNER)

    def _chain(self, written: syntax.Instrument) -> list[Item] | None:
        with reported(self.diagnostics):
            self.facts.grantor = self._maker(written)
            items = ChainReader(self.facts, self._maker(written), self.diagnostics).read(written.chain, is_first=True)
            self._grantees[id(written)] = self.facts.grantees
            for fact in _facts_in(items):
                self.mentioned.setdefault(fact.key, fact)
                self._warn_if_nearly_built_in(fact)
            return items
        return None

    def _warn_if_nearly_built_in(self, fact: Fact) -> None:
        kind, _, _, stems = fact.key
        if kind != "free" or not isinstance(stems, tuple) or not stems:
            return
        if rider := next((word for word in stems if word in ("until", "unless")), None):
            message = f"all of `{fact.text}` is read as one fact, since no comma comes before `{rider}`"
        elif like := next(filter(None, map(_BUILT_IN_VERBS.get, stems)), None):
            message = f"`{fact.text}` is read as a fact of its own, not as {like}"
        else:
            return
        self.diagnostics.warning("free-text", message, fact.span, "only an event in the same words will meet it")

    def _text(self, parsed: list[Parsed]) -> Text:
        owner: tuple[str, Words] | None = None
        statements: list[Statement] = []
        instruments = 0
        self.facts.grantees, self.facts.grantor = (), None
        for words, written in parsed:
            with reported(self.diagnostics):
                if written is None or self.is_event_after_all(words, written, owner is not None):
                    statements += self.events(words, self.diagnostics)
                elif isinstance(written, syntax.Owns):
                    if owner is not None:
                        raise Mistake(
                            "`owns` comes once, before any deed or will", span_of(words), code="misplaced-owner"
                        )
                    owner = self.people.add(written.owner), words
                elif (items := self._chains[id(written)]) is not None:
                    instruments += 1
                    owner = owner or (self._maker(written), words[:1])
                    statements.append(self._instrument(instruments, written, items, words))
        name, span = (owner[0], span_of(owner[1])) if owner else (self._default_owner(), START)
        land = spelt(self.lands[0]) if self.lands else None
        return Text(
            name, span, land, tuple(self.people.spellings.values()), tuple(statements), tuple(self.mentioned.values())
        )

    def is_event_after_all(self, words: Words, written: syntax.Statement, has_owner: bool) -> bool:
        """`A sells liquor to B` and `B owns Elmfield` fit the grammar, but are events if a condition speaks of them."""
        is_doubtful = (
            has_owner
            if isinstance(written, syntax.Owns)
            else bool(written.land) and not written.land[-1].is_capitalised
        )
        return is_doubtful and self.facts.read(words).key in self.mentioned

    def _instrument(self, number: int, written: syntax.Instrument, items: list[Item], words: Words) -> Instrument:
        maker, span = self._maker(written), span_of(words)
        translation = Translation(number, maker, written.is_will, self.facts, self.rules, span)
        term = translation.term(items)
        self.facts.grantees, self.facts.grantor = self._grantees[id(written)], maker
        instrument = Instrument(number, written.is_will, maker, written.selector, term, tuple(translation.notes), span)
        self.wordings[instrument] = " ".join(word.folded for word in words).casefold()
        return instrument

    def events(self, words: Words, diagnostics: Diagnostics) -> list[Event]:
        """One event, or none if the deed that should mention it has a mistake. Raises Mistake."""
        span = span_of(words)
        if sum((word.folded == "(") - (word.folded == ")") for word in words) or all(w.folded in "()" for w in words):
            raise Mistake("the parentheses in this statement do not match, or hold nothing", span)
        fact = self.facts.read(words)
        if fact.key.kind == "survival":
            raise Mistake("outliving someone is a condition, not an event", span, "say who dies", "unknown-event")
        if fact.key.kind == "free" and fact.key not in self.mentioned:
            with_article = [replace(words[0], text="a", folded="a"), *words[1:]]  # `A tavern opens.`
            if words[0].folded == "A" and (of_thing := self.facts.read(with_article)).key in self.mentioned:
                return [Event(of_thing, span)]
            of_member = self.facts.read(words, any_subject=True)
            if of_member.key._replace(subject=MEMBER) in self.mentioned:
                return [Event(of_member, span)]
            if not self._is_complete:
                return []
            self._unmentioned(fact, words, diagnostics)
        return [Event(fact, span)]

    def _unmentioned(self, fact: Fact, words: Words, diagnostics: Diagnostics) -> None:
        near = self.speller.suggest(fact.text, [each.text for each in self.mentioned.values() if each.text][:200])
        assert isinstance(fact.key.detail, tuple)
        if words[0].folded != "(" and {*map(stem, _PLAIN_VERBS)}.isdisjoint(fact.key.detail):
            message = "this is neither a deed nor an event that is built in or that a condition mentions"
            near = near or next(filter(None, (self.speller.suggest(word.folded, _VERBS) for word in words[1:4])), None)
            help = near or "a deed is written `O conveys Blackacre to Ann`; put any other event in parentheses"
            raise Mistake(message, span_of(words), help, "unknown-event")
        diagnostics.warning(
            "unmentioned-event", "no condition mentions this event, so it changes nothing", fact.span, near
        )


def _parts_of(chain: syntax.Chain) -> Iterator[Words | syntax.Text]:
    """The names in a chain, and the texts of its conditions."""
    waiting: list[object] = [chain]
    while waiting:
        match node := waiting.pop():
            case syntax.Chain():
                waiting += reversed([node.first, *node.links])
            case syntax.Then() | syntax.Group():
                waiting.append(node.clause if isinstance(node, syntax.Then) else node.chain)
            case syntax.ButIf():
                waiting += [node.outcome, node.condition]
            case syntax.Clause():
                waiting += [node.otherwise, *reversed(node.riders), node.gift]
            case syntax.Gift():
                yield from node.takers if isinstance(node.takers, tuple) else ()
                yield from [node.takers.ancestor] if isinstance(node.takers, syntax.Class) else ()
                waiting += node.qualifiers
            case syntax.Phrase():
                yield from [node.name] if node.name and node.name[0].folded not in ("he", "she", "they") else ()
                waiting.append(node.condition)
            case syntax.Junction():
                waiting += reversed(node.parts)
            case syntax.Text():
                yield node


def _facts_in(items: list[Item]) -> Iterator[Fact]:
    for item in items:
        if isinstance(item, Clause):
            wordings = [*(rider.wording for rider in item.limits + item.precedents), *([item.who] if item.who else [])]
            inner = [*(item.gift if isinstance(item.gift, list) else []), *(item.otherwise or [])]
        else:
            wordings, inner = [item.wording], item.covered
        yield from (fact for wording in wordings for fact in facts_of(wording))
        yield from _facts_in(inner)
