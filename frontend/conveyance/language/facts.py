"""What an event or a condition says. Some facts are built in; any other is known only by its key."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from indenture.support.source import Span

from .keys import Negation, Predicate, analyse, stem
from .numbers import NUMBER_PATTERN, read_number, read_span
from .wordings import TIME_PASSES, Finder, is_name, is_pronoun, without_article
from .words import Mistake, Word, Words, span_of, spelt

Kind = Literal["death", "marriage", "divorce", "married", "birth", "age", "time", "entry", "survival", "free"]

# Stands for each member of a class, in the condition after `who`.
MEMBER = "(member)"


class Key(NamedTuple):
    """Equal for all wordings of one fact."""

    kind: Kind | Literal["marriage ends", "entered"]
    subject: str | None = None
    other: str | None = None  # A partner, a child, or the person survived.
    detail: tuple[str, ...] | int = ()  # The stems of a free text, an age, or a span of time.


@dataclass(frozen=True, slots=True)
class Fact:
    key: Key
    negation: Negation = None
    is_perfect: bool = False
    span: Span = field(default=Span(1, 1, 1, 1), compare=False)
    text: str = field(default="", compare=False)
    gist: str = field(default="", compare=False)  # Of a free text: its words, without subject, tense or negation.
    # The key names the survivor or the parent first, whichever the words start with.
    is_reversed: bool = field(default=False, compare=False)
    is_having: bool = field(default=False, compare=False)  # Its `has` is the main verb, as in `has a licence`.

    @property
    def written_subject(self) -> str | None:
        return self.key.other if self.is_reversed else self.key.subject

    def opposite(self) -> "Fact":
        return replace(self, negation=None if self.negation else "omission")


_WORDS = {
    "death": "die dies died dying dead deceased 's-death",
    "alive": "alive living lives live",
    "marriage": "marry marries married marrying remarry remarries remarried remarrying",
    "single": "single unmarried",
    "divorce": "divorce divorces divorced divorcing",
    "survives": "survive survives survived surviving outlive outlives outlived outliving dies-after",
    "predeceases": "predecease predeceases predeceased predeceasing dies-before die-before died-before",
    "age": "reach reaches reached reaching turn turns turned turning attain attains attained attaining",
    "child": "child children son daughter issue",
    "entry": "reenter reenters reentered re-enter re-enters re-entered retake retakes retook retaken",
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}
_STAYS = ("remains", "remain", "remained", "stays", "stay", "still")
_AGE = re.compile(f"(?:age (?:of )?)?({NUMBER_PATTERN})(?:years (?:old |of age )?)?")
_HAVING = r"\b(has|have) (an?|the|his|her|their|its|to) "
_LONGEST_NAME = 8


class People:
    """Names compare without case, and print as first written."""

    def __init__(self) -> None:
        self.spellings: dict[str, str] = {}

    def add(self, words: Words) -> str:
        words = without_article(words)
        return self.spellings.setdefault(_folded(words), spelt(words))


def _folded(words: Iterable[Word]) -> str:
    return " ".join(word.text.casefold() for word in words)


class FactReader:
    def __init__(self, people: People, lands: Iterable[Words]) -> None:
        self.people = people
        self.lands = {_folded(land) for land in lands if land}
        # Those whom a deed or a condition names. It must be complete before keys are compared.
        self.named: dict[str, str] = {}
        self.grantees: tuple[str, ...] = ()
        self.grantor: str | None = None  # Who `the grantor` is.

    def person(self, words: Words) -> str:
        """A name, or `he`, `she` or `they` for the latest grantee."""
        if not is_pronoun(words):
            return self.people.add(words)
        if len(self.grantees) != 1:
            raise Mistake(f"it is not clear who `{words[0].text}` is", words[0].span, "use the name", "unclear-pronoun")
        return self.grantees[0]

    def note_subject(self, words: Words) -> None:
        """In a condition, unlike at the start of a sentence, a capital letter marks a name."""
        subject = self._leading_name(words)
        if subject and self._known_prefix(words) is None:
            self.people.add(subject)

    def read(self, words: Words, subject: str | None = None, any_subject: bool = False) -> Fact:
        """With `subject`, the words lack one. With `any_subject`, any name at the start is taken for it."""
        words = [word for word in words if word.folded not in "()"] or words
        span, text = span_of(words), spelt(words)
        if subject is None and self.grantor and re.match("the grantor (?!'s)", _folded(words)):
            subject, words = self.grantor, words[2:]
        if subject is None and (found := Finder(words).find(TIME_PASSES, 0)) and found.end == len(words):
            return Fact(Key("time", detail=read_span(words)), span=span, text=text)
        if fact := self._built_in(words, subject):
            return replace(fact, span=span, text=text)
        if subject is None:
            subject, words = self._subject(words, any_subject)
        predicate = analyse(self._tokens(words))
        key = Key("free", subject, None, tuple(stem(word) for word in predicate.words))
        is_having = re.search(_HAVING, _folded(words)) is not None
        gist = " ".join(predicate.words)
        return Fact(key, predicate.negation, predicate.is_perfect, span, text, gist, is_having=is_having)

    # Free text

    def _subject(self, words: Words, any_subject: bool) -> tuple[str | None, Words]:
        if is_pronoun(words[:1]):
            return self.person(words[:1]), words[1:]
        if known := self._known_prefix(words):
            return known[0], words[known[1] :]
        if any_subject and (name := self._leading_name(words)):
            return self.people.add(name), words[len(name) :]
        return None, words

    def _known_prefix(self, words: Words) -> tuple[str, int] | None:
        first = int(words[0].folded == "the")
        for end in range(min(len(words), first + _LONGEST_NAME), first, -1):
            is_owner = end < len(words) and words[end].folded == "'s"
            if words[first].folded != "a" and not is_owner and (name := self.named.get(_folded(words[first:end]))):
                return name, end
        return None

    def _leading_name(self, words: Words) -> Words:
        end = Finder(words[: _LONGEST_NAME + 1]).end_of_name(0)
        name, rest = without_article(words[:end]), [word.folded for word in words[end:]]
        is_place = _folded(name) in self.lands or _folded(name) in ("land", "property", "premises")
        is_person = name and name[0].is_capitalised and rest and rest[0] != "'s" and rest != ["becomes", "a", "state"]
        return words[:end] if is_person and not is_place else ()

    def _tokens(self, words: Words) -> list[str]:
        """The land's name is one word. A person's is kept from the stemmer, which would make Anne of Ann."""
        tokens, index = [], 0
        while index < len(words):
            ends = range(min(len(words), index + _LONGEST_NAME), index, -1)
            end = next((end for end in ends if _folded(words[index:end]) in self.lands), None)
            word = words[index]
            is_named = word.is_capitalised and word.text.casefold() in self.named
            tokens.append("land" if end else word.text.upper() if is_named else word.folded)
            index = end or index + 1
        return tokens

    # Built-in facts

    def _built_in(self, words: Words, subject: str | None) -> Fact | None:
        """Try each way to cut the words into a name and what is said of it."""
        if subject is not None:
            return self._said_of(subject, words)
        if len(words) > 3 * _LONGEST_NAME:
            return None
        for cut in range(1, len(words)):
            name, rest = words[:cut], words[cut:]
            if (is_name(name) or is_pronoun(name)) and _folded(without_article(name)) not in self.lands:
                fact = self._of_couple(rest) or self._said_of(MEMBER, rest)
                if fact is not None:
                    kind, first, other, detail = fact.key
                    first, other = (self.person(name) if each == MEMBER else each for each in (first, other))
                    return replace(fact, key=Key(kind, first, other, detail))
        return None

    def _of_couple(self, words: Words) -> Fact | None:
        """`and B marry`"""
        for cut in range(2, len(words)) if words[0].folded == "and" else ():
            meaning = _MEANINGS.get(words[-1].folded)
            if is_name(words[1:cut]) and meaning in ("marriage", "divorce"):
                fact = self._said_of(MEMBER, words[cut:])
                if fact is not None:
                    return replace(fact, key=fact.key._replace(other=self.people.add(words[1:cut])))
        return None

    def _said_of(self, subject: str, words: Words) -> Fact | None:
        folded = [word.folded for word in words]
        for cut in range(len(words), 0, -1):
            name = words[cut:]
            if name and not (is_name(name) and (name[-1].is_capitalised or _folded(name) in self.people.spellings)):
                continue
            predicate = analyse([word for word in folded[:cut] if word not in _STAYS])
            if any(word in _STAYS for word in folded[:cut]):
                predicate = replace(predicate, is_state=True)
            if fact := self._meaning(subject, predicate, name):
                return fact
        return None

    def _meaning(self, subject: str, predicate: Predicate, name: Words) -> Fact | None:  # noqa: C901 (one case a fact)
        said = Fact(Key("free"), predicate.negation, predicate.is_perfect)
        words = predicate.words
        meaning = _MEANINGS.get("-".join(words)) or _MEANINGS.get(words[0] if words[1:] == ("to",) and name else "")

        def fact(kind: Kind, detail: int | tuple[str, ...] = ()) -> Fact:
            return replace(said, key=Key(kind, subject, self.people.add(name) if name else None, detail))

        match meaning, bool(name):
            case "death", False:
                return fact("death")
            case "alive", False:
                return fact("death").opposite()
            case "marriage", _:
                return fact("married" if predicate.is_state and not predicate.is_perfect else "marriage")
            case "single", False:
                return fact("married").opposite()
            case "divorce", _:
                return replace(fact("divorce"), is_perfect=predicate.is_perfect or predicate.is_state)
            case "survives", True:
                return fact("survival")
            case "predeceases", True:
                return replace(said, key=Key("survival", self.people.add(name), subject), is_reversed=True)
            case "child", _ if predicate.is_perfect:
                return fact("birth")
        if words == ("born", "to") and name:
            return replace(said, key=Key("birth", self.people.add(name), subject), is_reversed=True)
        if words and _MEANINGS.get(words[0]) == "entry":  # A name after it is the land's.
            return (
                replace(said, key=Key("entry", subject))
                if {*map(stem, words[1:])} <= {"land", "and", "retak"}
                else None
            )
        reaches = bool(words) and _MEANINGS.get(words[0]) == "age"
        age = _AGE.fullmatch("".join(f"{word} " for word in words[reaches:]))
        if age and not name and (reaches or predicate.is_state):
            return replace(fact("age", read_number(age[1].split())), is_perfect=predicate.is_perfect or not reaches)
        return None
