"""The title in a property lawyer's words, and as JSON."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from indenture.support.source import Source
from indenture.support.text import shortened

from .meaning.history import STATE
from .meaning.naming import Interest

_REMAINDERS = {
    "vested": "an indefeasibly vested remainder",
    "contingent": "a contingent remainder",
    "vested subject to open": "a vested remainder, subject to open,",
    "vested subject to divestment": "a vested remainder, subject to divestment,",
}
_FUTURE_ESTATES = {
    "fee simple": "in fee simple",
    "fee tail": "in fee tail",
    "life estate": "in a life estate",
    "term of years": "in a term of years",
}
_TENANTS = {
    "in common": "as tenant in common",
    "joint": "as joint tenant",
    "by the entirety": "as tenant by the entirety",
}
_PLURALS = ("heirs of ", "children of ", "grandchildren of ", "descendants of ")
_SINGULARS = ("spouse of ", "surviving spouse of ", "widow of ", "widower of ")
ALTERNATIVES = (
    "These alternative contingent remainders leave the grantor nothing; some books keep a technical reversion here."
)


def sentence(interest: Interest) -> str:
    """Say who has an interest: "Ben has a contingent remainder in fee simple"."""
    holder = interest.holder
    verb = "have" if holder.startswith(_PLURALS) else "has"
    if holder.startswith(_PLURALS + _SINGULARS):
        holder = f"The {holder}"
    elif holder == STATE:
        holder = "The state"
    return f"{holder} {verb} {name_of(interest)}"


def name_of(interest: Interest) -> str:
    """Name an interest without its holder: "a contingent remainder in fee simple"."""
    if interest.kind == "possessory":
        name = f"a present {interest.estate}"
        if (interest.estate, interest.defeasibility) == ("fee simple", "absolute"):
            name += " absolute"
    elif interest.vesting:
        name = f"{_REMAINDERS[interest.vesting]} {_FUTURE_ESTATES[interest.estate]}"
    else:
        article = "an" if interest.kind.startswith("e") else "a"
        name = f"{article} {interest.kind} {_FUTURE_ESTATES[interest.estate]}"
    if interest.defeasibility != "absolute":
        name += f" {interest.defeasibility}"
    if interest.tenancy:
        name += f", {_TENANTS[interest.tenancy]} of {interest.share}"
    return name


def described(interest: Interest, source: Source, whole_deeds: Mapping[Any, str]) -> dict[str, Any]:
    """`whole_deeds` says in words where an interest comes from that no one clause gave."""
    origin = interest.origin
    return {
        "holder": interest.holder,
        "kind": interest.kind,
        "estate": interest.estate,
        "defeasibility": interest.defeasibility,
        "vesting": interest.vesting,
        "share": str(interest.share),
        "tenancy": interest.tenancy,
        "sentence": sentence(interest),
        "line": origin.line,
        "clause": whole_deeds.get(origin) or shortened(" ".join(source.excerpt(origin).split()), 80),
    }


def possessory(shares: Mapping[str, Fraction]) -> Iterable[dict[str, Any]]:
    """All that a chain knows of the interests. Their names stay off chain."""
    unknown = dict.fromkeys(("estate", "defeasibility", "vesting", "tenancy"))
    return (
        {"holder": holder, "kind": "possessory", "share": str(share), **unknown} for holder, share in shares.items()
    )
