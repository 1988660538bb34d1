"""What has no fixed, bounded form on chain. Each is refused by name, and still runs on the interpreter."""

from collections.abc import Iterable

from indenture.ir.values import MAX_TEXT_BYTES, NUMBER_RANGE
from indenture.support.text import listed

from .. import terms as t
from ..graphs import components
from ..mistakes import NOWHERE, Mistake, Place
from ..specification import Specification

MOST_TYPES = 100
MOST_TURNS = 20_000  # Of the loops over constant domains in one clause, multiplied together.
MOST_TERMS = 20_000
STILL_RUNS = "`run` still takes this file, without --on"


def refuse_what_is_unbounded(specification: Specification) -> None:
    types = specification.types
    for type_ in types.values():
        place = type_.place or NOWHERE
        if type_.is_open:
            message = f"`{type_.name}` is open, and a contract cannot wait for input in the middle of a step"
            raise Mistake("unsupported-open-type", message, place, f"declare it closed; {STILL_RUNS}")
        component = specification.components.get(type_.name)
        if component and not component.is_stratified:
            message = f"the rules for {_named(component.members)} are not stratified, and a contract has no solver"
            raise Mistake("unsupported-unstratified", message, type_.rules[0].place, STILL_RUNS)
        if component and component.endless:
            message = "this recursive rule computes new integers, so a contract could not bound its derivation"
            help = f"give the type a finite domain, such as `Identified by 0..100`; {STILL_RUNS}"
            raise Mistake("unsupported-unbounded-derivation", message, component.endless.place, help)
    for ring in components(types, lambda name: (each.type for each in types[name].syncs)):
        for type_ in map(types.__getitem__, ring):
            for item in type_.syncs:
                if item.type in ring and specification.computes_from(item, set(), type_.parameters):
                    message = "this ring of `Syncs with` computes new integers, so a contract could not bound it"
                    raise Mistake("unsupported-unbounded-sync", message, item.place, STILL_RUNS)


def _named(names: Iterable[str]) -> str:
    return listed([f"`{each}`" for each in list(names)[:10]])


def require_fit(value: t.Value, place: Place) -> None:
    if isinstance(value, str) and len(value.encode()) > MAX_TEXT_BYTES:
        raise Mistake("unsupported-long-string", f"on chain, a string has at most {MAX_TEXT_BYTES:,} bytes", place)
    # The greatest is left out, so that a loop can count past any value.
    if isinstance(value, int) and not NUMBER_RANGE[0] <= value < NUMBER_RANGE[-1]:
        raise Mistake("unsupported-large-number", "on chain, an integer has 128 bits", place, STILL_RUNS)


def too_large(why: str, place: Place) -> Mistake:
    return Mistake("unsupported-large-contract", f"this contract is too large to deploy: {why}", place, STILL_RUNS)
