"""Finding the next phrase of a statement, among those that the grammar could take next."""

from collections.abc import Collection

from .syntax import Condition, Phrase
from .texts import TextReader
from .wordings import WORDINGS, Finder, is_pronoun, without_article
from .words import Words, span_of

_LIVES = ("LIFE", "OWN_LIFE")
_RIDERS = ("WHILE", "UNTIL", "PROVIDED", "IF", "WHEN", "WHO")
_AFTER_A_NAME = ("OWNS", "CONVEYS", "WILLS", "REENTER", "SCHEME", "LATER", "AFTER_DEATH")
_STARTS_A_CLAUSE = ("TO", "IF", "WHEN", "LATER", "LPAR")


class PhraseFinder:
    def __init__(self, words: Words) -> None:
        self.finder = Finder(words)
        self.words = words
        self.position = 0
        self.in_chain = False  # Once a clause has started, the statement cannot be an event.
        self._last = Phrase("", (), words[0].span)
        self._before_gift = False  # The condition being read comes before its gift.
        self._taker: Words = ()
        self._life: Words = ()  # Whose life measures the estate that was last given.

    def next(self, possible: Collection[str]) -> Phrase | None:
        if self._last.kind == "TEXT" and not self._before_gift:
            # An LALR state does not tell a rider's condition from an opening's.
            possible = [kind for kind in possible if kind not in ("TO", "LPAR", "LATER", "NAME", "GRANTOR")]
        phrase = self._text(possible) if "TEXT" in possible else self._wording(possible) or self._name(possible)
        if phrase is not None:
            self._pass(phrase, starts_clause="TO" in possible)
        return phrase

    def _pass(self, phrase: Phrase, starts_clause: bool) -> None:
        if phrase.kind == "BUTIF" or phrase.kind in _RIDERS:
            self._before_gift = phrase.kind == "BUTIF" or starts_clause
        if phrase.kind == "NAME" and self._last.kind == "TO":
            self._taker = phrase.name
        is_life = phrase.kind in _LIVES or self._last.kind == "LIFE_OF"
        is_same_estate = phrase.kind in (*_RIDERS, "TEXT") and not self._before_gift
        self._life = (phrase.name or self._taker) if is_life else self._life if is_same_estate else ()
        self.in_chain = self.in_chain or phrase.kind in _STARTS_A_CLAUSE
        self.position += len(phrase.words)
        self._last = phrase

    def _phrase(self, kind: str, end: int, name: Words = (), condition: Condition | None = None) -> Phrase:
        words = self.words[self.position : end]
        return Phrase(kind, words, span_of(words or self.words[end : end + 1]), without_article(name), condition)

    def _reader(self) -> TextReader:
        return TextReader(self.finder, self._before_gift, lacks_subject=self._last.kind == "WHO")

    def _text(self, possible: Collection[str]) -> Phrase:
        after = self.position + 1
        if "NOT" in possible and self.finder.word(self.position) == "not":
            is_alone = after == len(self.words) or self.words[after].pause or self.finder.any(after, "THEN", "TO")
            if is_alone:
                return self._phrase("NOT", after)
        condition, end = self._reader().read(self.position)
        return self._phrase("TEXT", end, condition=condition)

    def _wording(self, possible: Collection[str]) -> Phrase | None:
        """The longest that fits. Of two as long, the later in WORDINGS, which makes `gives and devises` a will."""
        best = None
        for kind in WORDINGS:
            found = self.finder.find(kind, self.position) if kind in possible else None
            if found and (best is None or found.end >= best[1].end) and self._fits(kind, found.end, found.name):
                best = kind, found
        if best is None:
            return None
        kind, found = best
        after_rider = self._last.kind == "TEXT" and not self._before_gift
        is_bare_if = kind == "IF" and found.end == self.position + 1 and "TO" not in possible
        if is_bare_if and (after_rider or ";" in self.words[self.position].pause):
            kind = "BUTIF"
        return self._phrase(kind, found.end, found.name)

    def _fits(self, kind: str, end: int, name: Words) -> bool:
        if kind == "LPAR":
            return self._reader().starts_clause(end)
        if kind == "AT_DEATH":
            is_that_life = not name or is_pronoun(name) or _folded(without_article(name)) == _folded(self._life)
            return bool(self._life) and is_that_life and self._reader().starts_clause(end)
        return True

    def _name(self, possible: Collection[str]) -> Phrase | None:
        finder, start = self.finder, self.position
        if "LIST" in possible:
            first = start + (finder.word(start) == "and")
            end = finder.end_of_name(first)
            is_listed = end > first and (first > start or "," in self.words[start].pause)
            if is_listed and self.words[end - 1].is_capitalised == self._last.words[-1].is_capitalised:
                return self._phrase("LIST", first)
        end = finder.end_of_name(start, *_AFTER_A_NAME) if "NAME" in possible else start
        return self._phrase("NAME", end, self.words[start:end]) if end > start else None


def _folded(words: Words) -> list[str]:
    return [word.folded.lower() for word in words]
