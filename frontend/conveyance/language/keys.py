"""The key of a free text: what is left when negation, tense and inflection are taken away."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, Literal

from .texts import BE

Negation = Literal["omission", "cessation"] | None

_HAVE = ("has", "have", "had", "having")
_HELPING_VERBS = "does do did doing done get gets got gotten getting shall"
_IGNORED = frozenset(f"{_HELPING_VERBS} a an the his her their its ever always yet from".split())
_CONTRACTIONS = {"cannot": "can", "can't": "can", "won't": "will", "shan't": "shall"}
_NEGATIONS: dict[str, tuple[Negation, str | None]] = {  # Each with the word that may follow it.
    **dict.fromkeys(("not", "never", "no"), ("omission", None)),
    **dict.fromkeys(("fails", "fail", "failed", "failing"), ("omission", "to")),
    **dict.fromkeys(("refrains", "refrain", "refrained", "refraining"), ("omission", "from")),
    **dict.fromkeys(("ceases", "cease", "ceased", "ceasing"), ("cessation", "to")),
    **dict.fromkeys(("stops", "stop", "stopped", "stopping"), ("cessation", None)),
}
_SAME = {"property": "land", "premises": "land", "as": "for"}
_IRREGULAR_VERBS = """
    bear bore borne; become became; begin began begun; bind bound; blow blew blown; break broke broken; breed
    bred; bring brought; build built; burn burnt; buy bought; catch caught; choose chose chosen; come came; deal
    dealt; dig dug; draw drew drawn; drink drank drunk; drive drove driven; dwell dwelt; eat ate eaten; fall fell
    fallen; feed fed; fight fought; find found; flee fled; fly flew flown; forbid forbade forbidden; forget forgot
    forgotten; forsake forsook forsaken; freeze froze frozen; give gave given; go goes went gone; grow grew grown;
    hang hung; hear heard; hide hid hidden; hold held; keep kept; know knew known; lay laid; lead led; learn
    learnt; leave left; lend lent; lie lain; light lit; lose lost; make made; meet met; mow mown; pay paid;
    rebuild rebuilt; repay repaid; ride rode ridden; rise rose risen; run ran; say said; see saw seen; seek
    sought; sell sold; send sent; shoot shot; show shown; sing sang sung; sink sank sunk; sit sat; sleep slept;
    sow sown; speak spoke spoken; spend spent; stand stood; steal stole stolen; strike struck; swear swore sworn;
    swim swam swum; take took taken; teach taught; tear tore torn; tell told; think thought; throw threw thrown;
    wear wore worn; win won; withdraw withdrew withdrawn; write wrote written; child children
"""
_BASE_FORMS = {form: forms[0] for forms in map(str.split, _IRREGULAR_VERBS.split(";")) for form in forms[1:]}


@dataclass(frozen=True, slots=True)
class Predicate:
    words: tuple[str, ...]
    negation: Negation
    is_perfect: bool
    is_state: bool  # It has a form of `be`, as `is married` does and `marries` does not.


def analyse(words: Sequence[str]) -> Predicate:
    kept: list[str] = []
    negations: list[Negation] = []
    words = [part for word in words for part in _expanded(word)]
    index = 0
    while index < len(words):
        word, following = words[index], words[index + 1] if index + 1 < len(words) else None
        negation, particle = (
            ("cessation", "longer") if (word, following) == ("no", "longer") else _NEGATIONS.get(word, (None, None))
        )
        # `fails the bar` and `stops` alone say something of their own.
        if negation and following and (particle in (None, following) or negation == "cessation"):
            negations.append(negation)
            index += particle == following
        elif word not in _IGNORED and word not in _HAVE and word not in BE:
            kept.append(word)
        index += 1
    negation = negations[-1] if len(negations) % 2 else None
    return Predicate(tuple(kept), negation, any(word in _HAVE for word in words), any(word in BE for word in words))


def _expanded(word: str) -> list[str]:
    if word in _CONTRACTIONS or word.endswith("n't"):
        return [_CONTRACTIONS.get(word, word[:-3]), "not"]
    return [word]


@lru_cache(maxsize=4096)
def stem(word: str) -> str:
    word = _SAME.get(word, _BASE_FORMS.get(word, word))
    return str(_stemmer().stemWord(word)) if word.isascii() and word.islower() else word


@cache
def _stemmer() -> Any:
    from snowballstemmer.english_stemmer import EnglishStemmer

    return EnglishStemmer()
