"""Where a condition's free text ends, and where `and` or `or` splits it."""

from .syntax import Condition, Junction, Text
from .wordings import KEYWORDS, PRONOUNS, TIME_PASSES, Finder, is_name, without_article
from .words import Mistake, Word, Words, span_of

BE = ("is", "are", "was", "were", "be", "been", "being", "am")
_AUXILIARIES = frozenset([*BE, "has", "have", "had", "does", "do", "did"])
# One of these after `or` shares the subject before it: `if Ann marries or dies`.
_BUILT_IN_VERBS = ("dies", "marries", "remarries", "divorces")
_BUILT_IN_STATES = ("alive", "living", "dead", "married", "unmarried", "single", "divorced")
_AS_A_COUPLE = "[(are | get | have | remain)] (marry | married | divorce | divorced)"
_OF_THE_GIFT = ("FEE", "TAIL", "LIFE", "LIFE_OF", "OWN_LIFE", "TERM", "DATES", "COMMON", "JOINT", "ENTIRETY", "SCHEME")
_AFTER_THE_GIFT = ("THEN", "BUTIF", "ELSE", "IF", "WHEN", "WHILE", "UNTIL", "PROVIDED", "RPAR", "WHO")
_MAX_FENCES = 20


class TextReader:
    def __init__(self, finder: Finder, before_gift: bool, lacks_subject: bool = False) -> None:
        self.finder = finder
        self.words = finder.words
        self.before_gift = before_gift
        self.lacks_subject = lacks_subject  # It follows `who`.

    def read(self, start: int) -> tuple[Condition, int]:
        start = self._after_aside(start)
        end = self._end(start)
        if end == start:
            raise Mistake("a condition is missing here", self.words[min(start, len(self.words) - 1)].span)
        kept = [self.words[index] for index in range(start, end) if not self._is_adverb(index)]
        return _split(kept, self.lacks_subject), end

    def starts_clause(self, index: int) -> bool:
        while self.finder.word(index) == "(":
            index += 1
        return self.finder.any(index, "TO", "IF", "WHEN", "LATER") is not None

    def _after_aside(self, start: int) -> int:
        """`but if, after taking possession, B …`"""
        if start < len(self.words) and self.words[start].pause and self.finder.word(start - 1) == "if":
            resume = next((index for index in range(start + 1, len(self.words)) if self.words[index].pause), None)
            if resume and not self._outcome_at(resume) and not _is_names(self.words[start:resume]):
                return resume
        return start

    def _end(self, start: int) -> int:
        fences: list[Word] = []
        for index in range(start, len(self.words)):
            word = self.words[index]
            if not fences and index > start and self._ends_before(index, start):
                return index
            if word.folded == "(":
                fences.append(word)
                if len(fences) > _MAX_FENCES:
                    raise Mistake(f"parentheses are nested more than {_MAX_FENCES} deep", word.span, code="too-deep")
            elif word.folded == ")":
                if not fences:
                    return index
                fences.pop()
        if fences:
            raise Mistake("this `(` is never closed", fences[-1].span, "a closing `)` may be missing")
        return len(self.words)

    def _ends_before(self, index: int, start: int) -> bool:
        finder, word = self.finder, self.words[index]
        if finder.any(index, "BUTIF", "ELSE", "(or | and) (until | while)"):
            return True
        if self.words[index - 1].folded == ")" or word.pause:
            in_a_list = "," in word.pause and index - start < 50 and _is_names(self.words[start:index])
            return not (in_a_list or self._joins_conditions(index))
        if then := finder.find("THEN", index):
            is_then = "then" in (word.folded, finder.word(index + 1)) and not self._is_adverb(index)
            return is_then or (word.folded != "back" and self.starts_clause(then.end))
        return self.before_gift and self._outcome_starts(index)

    def _joins_conditions(self, index: int) -> bool:
        if self.finder.word(index) not in ("and", "or") or self.finder.any(index, "THEN", "AT_DEATH"):
            return False
        return self.finder.word(index + 1) == "(" or _is_whole(self.words[index + 1 : index + 12])

    def _is_adverb(self, index: int) -> bool:
        """`if B is then living`"""
        before = index - 1 - (self.finder.word(index - 1) == "not")
        return self.finder.word(index) == "then" and self.finder.word(before) in BE

    def _outcome_at(self, index: int) -> bool:
        then = self.finder.find("THEN", index)
        index = then.end if then else index
        return self.finder.find("[\\(] to", index) is not None or self._reenters(index)

    def _reenters(self, index: int) -> bool:
        grantor = self.finder.find("GRANTOR", index)
        end = grantor.end if grantor else self.finder.end_of_name(index, "REENTER")
        return end > index and self.finder.find("REENTER", end) is not None

    def _outcome_starts(self, index: int) -> bool:
        """`to N` is the gift, unless another gift follows at once or the condition plainly goes on."""
        finder = self.finder
        if self._reenters(index) or finder.find("\\( to", index):
            return True
        if finder.word(index) != "to":
            return False
        if finder.any(index + 1, "GRANTOR", "KIN_OF"):
            return True
        end = finder.end_of_name(index + 1)
        while end > index + 1 and finder.word(end) == "and" and _is_names(self.words[end + 1 : end + 2]):
            end = max(finder.end_of_name(end + 1), end + 2)
        if end == index + 1 or self._outcome_at(end):
            return False
        if not self.words[end - 1].is_capitalised:
            return end == len(self.words) and index + 2 == end and self._has_only_lower_case_names()
        ends_there = end == len(self.words) or bool(self.words[end].pause)
        return ends_there or finder.any(end, "OWN_KIN", *_OF_THE_GIFT, *_AFTER_THE_GIFT) is not None

    def _has_only_lower_case_names(self) -> bool:
        return not any(word.is_capitalised for word in self.words[1:])


def _is_names(words: Words) -> bool:
    """Names and nothing else, as in a list of subjects."""
    names = [word for word in words if word.folded not in ("and", "or", "the", "either", "both", "neither", "nor")]
    return bool(names) and all(word.is_capitalised and is_name([word]) for word in names) and not _is_shouted(words)


def _is_shouted(words: Words) -> bool:
    """In capitals throughout, so that capitals do not mark names."""
    return len(words) > 1 and all(word.text.isupper() for word in words) and any(len(word.text) > 3 for word in words)


def _subject_length(words: Words) -> int:
    if words and words[0].folded in PRONOUNS:
        return 1
    rest = without_article(words)
    names = next((n for n, word in enumerate(rest) if not (word.is_capitalised and is_name([word]))), len(rest))
    return len(words) - len(rest) + (1 if _is_shouted(rest) and names else names) if names else 0


def _is_whole(words: Words) -> bool:
    """Whether these words have a subject and a verb."""
    if words and words[0].folded == "(":
        return True
    if _is_built_in(words):
        return True
    subject = _subject_length(words)
    if 0 < subject < len(words):
        return words[subject].folded in _AUXILIARIES or words[subject].folded not in KEYWORDS
    if any(word.folded in _AUXILIARIES for word in words[1:]):
        return True
    return len(words) > 2 and words[0].folded in ("the", "a", "an") and words[2].folded.endswith("s")


def _is_built_in(words: Words) -> bool:
    """A subject and something built in that takes no object, so that what follows `or` cannot be a second one."""
    found = Finder(words).find(TIME_PASSES, 0)
    if found and found.end == len(words) and words[-1].folded.startswith(("pass", "elapse", "by")):
        return True
    said = [word.folded for word in words[_subject_length(words) or 1 :]]
    is_state = len(said) > 1 and said[-1] in _BUILT_IN_STATES and {*said[:-1]} <= {*_AUXILIARIES, "not", "still"}
    has_subject = bool(words) and words[0].folded not in _AUXILIARIES
    return has_subject and (is_state or (len(said) == 1 and said[0] in _BUILT_IN_VERBS))


def _completed(part: Words, before: Words) -> Words:
    """`B dies or leaves the farm` and `B is alive and unmarried` each say two things of B."""
    first = part[0]
    if first.folded in _BUILT_IN_STATES and _is_built_in(before) and before[-1].folded in _BUILT_IN_STATES:
        return [*(word for word in before[:-1] if word.folded != "not"), *part]
    is_verb = first.folded in _AUXILIARIES or (first.text.islower() and first.folded.endswith("s"))
    if first.folded in _BUILT_IN_VERBS or (is_verb and _is_built_in(before) and not _is_built_in(part)):
        return [*before[: _subject_length(before)], *part]
    return part


def _split(words: Words, lacks_subject: bool) -> Condition:
    """`and` binds tighter than `or`."""
    if words[0].folded in ("either", "both"):
        words = words[1:] or words
    if lacks_subject:
        return _simple(words)
    alternatives: list[list[Condition]] = [[]]
    start, part = 0, words[:0]
    for index in [*_joints(words), len(words)]:
        part = _completed(words[start:index], before=part)
        alternatives[-1].append(_simple(part))
        if index < len(words) and words[index].folded == "or":
            alternatives.append([])
        start = index + 1
    return _joined(False, [_joined(True, parts) for parts in alternatives])


def _joints(words: Words) -> list[int]:
    """Each `and` or `or` that has a whole condition on both sides."""
    depth, candidates = 0, []
    for index, word in enumerate(words):
        depth += (word.folded == "(") - (word.folded == ")")
        if depth == 0 and word.folded in ("and", "or") and 0 < index < len(words) - 1:
            candidates.append(index)
    joints, start = [], 0
    for index, following in zip(candidates, [*candidates[1:], len(words)], strict=False):
        left, right = words[start:index], words[index + 1 : following]
        shares_subject = bool(right) and right[0].folded in _BUILT_IN_VERBS and _subject_length(left) > 0
        if len(left) > 1 and not _is_names(left[:50]) and (_is_whole(right) or shares_subject or _is_built_in(left)):
            joints.append(index)
            start = index + 1
    return joints


def _joined(is_and: bool, parts: list[Condition]) -> Condition:
    return parts[0] if len(parts) == 1 else Junction(is_and, tuple(parts))


def _simple(words: Words) -> Condition:
    """Parentheses only fence text off. A list of subjects gives a condition for each."""
    if words[0].folded == "(" and words[-1].folded == ")":
        if len(words) == 2:
            raise Mistake("there is no condition in these parentheses", span_of(words))
        return _split(words[1:-1], lacks_subject=False)
    is_neither = words[0].folded == "neither"
    subjects, conjunction, index = [], "", int(is_neither)
    while length := _subject_length(words[index : index + 8]):
        length = next((n for n in range(1, length) if words[index + n].pause), length)
        subjects.append(words[index : index + length])
        index += length
        if index < len(words) and words[index].folded in ("and", "or", "nor"):
            conjunction, index = words[index].folded, index + 1
        elif index == len(words) or not words[index].pause:
            break
    couple = conjunction == "and" and len(subjects) == 2 and Finder(words).find(_AS_A_COUPLE, index)
    if len(subjects) < 2 or not conjunction or couple or index == len(words):
        return Text(words)
    return Junction(conjunction != "or", tuple(Text([*each, *words[index:]], is_neither) for each in subjects))
