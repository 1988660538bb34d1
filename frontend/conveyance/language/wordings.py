"""The fixed wordings, and how to find one among a sentence's words.

In a wording, `[x]` is optional and `(x | y)` a choice, longest first. `#` is a number, `*` any word, and `NAME` a name.
"""

import re
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

from .numbers import NUMBER_PATTERN
from .words import Words

_PRONOUN = "(his | her | their | its)"
_CONVEY = " | ".join(f"{verb}s | {verb}" for verb in ("convey", "grant", "give", "sell", "deed", "transfer", "lease"))
_DEVISE = "devises | devise | bequeaths | bequeath | leaves | leave | wills"
_VERB = f"({_CONVEY} | {_DEVISE} | bargains | bargain | assigns | releases | quitclaims)"
_SPOUSE = "surviving spouse | spouse | wife | husband | widower | widow"
_KIN = f"(children | grandchildren | descendants | issue | heirs | {_SPOUSE})"
SPAN = "# (years | year | months | month | weeks | week | days | day)"
TIME_PASSES = f"{SPAN} [(have | has)] [(pass | passes | passed | elapse | elapses | elapsed | go by | goes by)]"
_DATE = (
    "(january | february | march | april | may | june | july | august | september | october | november | december) * *"
)

# Each is a terminal of the grammar.
WORDINGS = {
    "OWNS": "(owns | own)",
    "CONVEYS": f"[then] [does] (({_CONVEY}) [[and] {_VERB}] [[and] {_VERB}] [[and] {_VERB}] [and {_VERB}]) [all [of]]",
    "WILLS": f"[then] [does] ((makes | make) (a | A) will [leaving] | [({_CONVEY}) [and]] [({_CONVEY}) [and]] "
    f"({_DEVISE}) [[and] {_VERB}] [and {_VERB}]) [all [of]]",
    "HOLDING": f"{_PRONOUN} (interest | estate | share | life estate | remainder | reversion)",
    "IN": "in",
    "LAND": "(the (land | property | premises) | it)",
    "TO": "to",
    "LPAR": "\\(",
    "RPAR": "\\)",
    "GRANTOR": "the grantor",
    "KIN_OF": f"[the] {_KIN} of",
    "OWN_KIN": f"'s {_KIN}",
    "SCHEME": "(per stirpes | per capita | by representation | by primogeniture)",
    "WHO": "who",
    "COMMON": "([as tenants] in common | in equal shares)",
    "JOINT": "(jointly | as joint tenants) [with [the] (right | rights) of survivorship] "
    "[and not as tenants in common]",
    "ENTIRETY": "(as tenants by the (entirety | entireties) | as husband and wife)",
    "FEE": "([and] * heirs [and assigns] [forever] | in fee [simple [absolute]] | forever)",
    "TAIL": "(and the heirs of * body | in [fee] tail)",
    "LIFE": f"(for and during | for | during) [the term of] [{_PRONOUN}] [natural] (life | lifetime | lives)",
    "LIFE_OF": "(for | during) [the] life of",
    "OWN_LIFE": "(for | during) NAME 's (life | lifetime)",
    "TERM": f"for [(a | A) (term | period) of] {SPAN}",
    "DATES": f"from {_DATE} (until | to) {_DATE}",
    "THEN": "([and] (then | thereafter) [back] | [and] [with] [the] remainder | back)",
    "AT_DEATH": f"[and] [then] ((on | upon | at | after) ({_PRONOUN} | NAME 's) death "
    "| (if | when | once | after) NAME dies) [then]",
    "BUTIF": "(but | however | and | provided [however] that) if",
    "NOT": "not",
    "ELSE": "(otherwise | [or] else)",
    "IF": "if [and when]",
    "WHEN": "(when | once | after)",
    "LATER": f"{SPAN} later",
    "WHILE": "([and] while | [for] (so | as) long as | during [the time that])",
    "UNTIL": "([or | and] until | unless)",
    "PROVIDED": "(provided [however] [that] | (on | upon) [the] condition that)",
    "AFTER_DEATH": f"{SPAN} after NAME 's death",
    "SO_LONG": "if NAME [shall] so long (lives | live)",
    "FILLER": "(whichever (is | comes | occurs) first | at the end of NAME 's estate | after NAME 's estate has ended)",
    "REENTER": "(may | (shall have | has | reserves) (the | a) right to) (reenter | re-enter | enter) [and retake]",
    "INTEREST_ENDS": "'s (interest | estate) ends",
}

# These never start or continue a name.
_KEYWORDS = """
    a after and as at back but by during else for forever from grantor he heirs her his however if in is it its jointly
    not of on once or otherwise provided remainder she so that the their then thereafter they to unless until upon when
    whichever while who with
"""
KEYWORDS = frozenset(_KEYWORDS.split())
PRONOUNS = ("he", "she", "they")
_TOKENS = {"[": "(?:", "]": ")?", "(": "(?:", ")": ")", "|": "|", "*": r"[^\s()']+ ", "#": NUMBER_PATTERN}


@cache
def _compiled(wording: str) -> re.Pattern[str]:
    tokens = re.findall(r"\\?[\[\]()|]|[^\s\[\]()|]+", wording)
    name = r"((?:[^\s()']+(?:'\w+)? ){1,6}?)"
    return re.compile("".join(name if each == "NAME" else _TOKENS.get(each, f"{each} ") for each in tokens))


def is_name(words: Words) -> bool:
    """A run of capitalised words, or one in lower case. `the` may come first."""
    words = without_article(words)
    if not words or any(word.folded in KEYWORDS or not word.text[0].isalpha() for word in words):
        return False
    return len(words) == 1 or all(word.is_capitalised for word in words)


def without_article(words: Words) -> Words:
    return words[1:] if words and words[0].folded == "the" else words


def is_pronoun(words: Words) -> bool:
    return len(words) == 1 and words[0].folded in PRONOUNS


@dataclass(frozen=True, slots=True)
class Found:
    end: int
    name: Words  # What `NAME` stood for, if the wording has it.


class Finder:
    """Matches wordings at any word of one sentence. Commas may fall anywhere in them."""

    def __init__(self, words: Words) -> None:
        self.words = words
        self._text = "".join(f"{word.folded} " for word in words)
        self._offsets = [0, *accumulate(len(word.folded) + 1 for word in words)]

    def find(self, wording: str, start: int) -> Found | None:
        match = _compiled(WORDINGS.get(wording, wording)).match(self._text, self._offsets[start])
        if match is None:
            return None
        name: Words = ()
        if match.lastindex:
            first, last = (bisect_left(self._offsets, offset) for offset in match.span(match.lastindex))
            name = self.words[first:last]
            if not (is_name(name) or is_pronoun(name)):
                return None
        return Found(bisect_left(self._offsets, match.end()), name)

    def any(self, start: int, *wordings: str) -> Found | None:
        return next((found for wording in wordings if (found := self.find(wording, start))), None)

    def word(self, index: int) -> str:
        return self.words[index].folded if 0 <= index < len(self.words) else ""

    def end_of_name(self, start: int, *before: str) -> int:
        """Where the name at `start` ends, which is `start` if there is none. It stops at any wording in `before`."""
        first = start + (self.word(start) == "the")
        if not is_name(self.words[first : first + 1]):
            return start
        end = first + 1
        while self.words[first].is_capitalised and self._continues_name(end) and not self._is_verb(end, before):
            end += 1
        return end

    def _continues_name(self, index: int) -> bool:
        word = self.words[index : index + 1]
        return is_name(word) and word[0].is_capitalised and not word[0].pause

    def _is_verb(self, index: int, wordings: tuple[str, ...]) -> bool:
        """`Grant` and `May` are surnames in `Mary Grant conveys`, where `Grants` or `GRANT` would be a verb."""
        text = self.words[index].text
        return (text.isupper() or text.endswith("s")) and self.any(index, *wordings) is not None
