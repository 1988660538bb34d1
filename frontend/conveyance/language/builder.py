"""One method for each rule of the grammar. A token's `value` is its phrase."""

from dataclasses import replace
from typing import Any

from lark import Token, Transformer, v_args

from . import syntax
from .syntax import Phrase
from .words import Words

_SELECTORS = {"life": "life estate", "remainder": "remainder", "reversion": "reversion"}


def _phrases(method: Any, _rule: str, children: list[Any], _meta: Any) -> Any:
    return method(*(child.value if isinstance(child, Token) else child for child in children))


@v_args(wrapper=_phrases)
class Builder(Transformer[Token, syntax.Statement]):
    def owns(self, owner: Phrase, _verb: Phrase, land: Phrase | None) -> syntax.Owns:
        return syntax.Owns(owner.name, land.name if land else ())

    def deed(self, maker: Phrase | None, verb: Phrase | None, what: Any, chain: syntax.Chain) -> syntax.Instrument:
        land, selector = what or ((), None)
        is_will = verb is not None and verb.kind == "WILLS"
        return syntax.Instrument(is_will, maker.name if maker else (), land, selector, chain)

    will = deed

    def whole(self, land: Phrase) -> tuple[Words, None]:
        return land.name, None

    def holding(self, holding: Phrase, _in: Phrase | None, land: Phrase | None) -> tuple[Words, str | None]:
        return land.name if land else (), _SELECTORS.get(holding.words[1].folded)

    def chain(self, first: syntax.Clause, *links: syntax.Then | syntax.ButIf) -> syntax.Chain:
        return syntax.Chain(first, links)

    def then(self, _word: Phrase, clause: syntax.Clause) -> syntax.Then:
        return syntax.Then(clause)

    def but_if(self, word: Phrase, condition: Phrase, _then: Phrase | None, outcome: Any) -> syntax.ButIf:
        return syntax.ButIf(condition.condition, outcome, word.span.through(condition.span))

    def reenter(self, who: Phrase, verb: Phrase, _land: Phrase | None = None) -> Phrase:
        return replace(verb, name=who.name, span=who.span.through(verb.span))

    interest_ends = reenter

    def clause(
        self, opening: Phrase | None, gift: Any, riders: tuple[Phrase, ...], _else: Phrase | None, otherwise: Any
    ) -> syntax.Clause:
        span = (opening or gift).span.through((riders[-1] if riders else gift).span)
        return syntax.Clause(gift, (opening, *riders) if opening else riders, otherwise, span)

    def conditional(self, word: Phrase, condition: Phrase, _then: Phrase | None = None) -> Phrase:
        return replace(word, condition=condition.condition, span=word.span.through(condition.span))

    def group(self, opening: Phrase, chain: syntax.Chain, closing: Phrase) -> syntax.Group:
        return syntax.Group(chain, opening.span.through(closing.span))

    def gift(self, to: Phrase, takers: tuple[Any, Phrase], *qualifiers: Phrase) -> syntax.Gift:
        who, last = takers
        return syntax.Gift(who, qualifiers, to.span.through((last, *qualifiers)[-1].span))

    def riders(self, *riders: Phrase) -> tuple[Phrase, ...]:
        return riders

    # Takers come with their last phrase, for the span of the gift.

    def takers(self, *names: Phrase) -> tuple[tuple[Words, ...], Phrase]:
        return tuple(name.name for name in names[::2]), names[-1]

    def grantor(self, word: Phrase) -> tuple[str, Phrase]:
        return "grantor", word

    def kindred(
        self, kin: tuple[Phrase, Phrase], scheme: Phrase | None, _who: Phrase | None, who: Phrase | None
    ) -> tuple[syntax.Class, Phrase]:
        relation, ancestor = kin if kin[1].kind == "NAME" else kin[::-1]
        return syntax.Class(relation, ancestor.name, scheme, who.condition if who else None), who or scheme or kin[1]

    def kin(self, first: Phrase, second: Phrase) -> tuple[Phrase, Phrase]:
        return first, second

    def life_of(self, words: Phrase, name: Phrase) -> Phrase:
        return replace(words, name=name.name, span=words.span.through(name.span))

    def condition(self, text: Phrase) -> Phrase:
        return text
