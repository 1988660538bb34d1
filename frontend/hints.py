"""The name that a drafter probably meant."""

from collections.abc import Collection, Iterable
from itertools import islice

_LONGEST_COMPARED = 64


def nearest(word: str, known: Iterable[str]) -> str | None:
    from difflib import get_close_matches

    folded = {name.casefold(): name for name in known if len(name) <= _LONGEST_COMPARED and name != word}
    close = get_close_matches(word.casefold()[:_LONGEST_COMPARED], folded, n=1, cutoff=0.7)
    return folded[close[0]] if close else None


class Speller:
    """Suggests near names for one file. It has a budget, so that many mistakes among many names stay cheap."""

    def __init__(self) -> None:
        self._comparisons_left = 20_000

    def suggest(self, word: str, known: Collection[str]) -> str | None:
        candidates = list(islice(known, self._comparisons_left))
        self._comparisons_left -= len(candidates)
        name = nearest(word, candidates)
        return f"did you mean `{name}`?" if name else None
