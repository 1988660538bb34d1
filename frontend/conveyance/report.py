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
    """`Ben has a contingent remainder in fee simple`"""
    holder, defeasibility = interest.holder, interest.defeasibility
    subject = (
        f"The {holder}" if holder.startswith(_PLURALS + _SINGULARS) else "The state" if holder == STATE else holder
    )
    if interest.kind == "possessory":
        is_absolute_fee = (interest.estate, defeasibility) == ("fee simple", "absolute")
        what = f"a present {interest.estate}{' absolute' if is_absolute_fee else ''}"
    else:
        kind = (
            _REMAINDERS[interest.vesting]
            if interest.vesting
            else f"{'an' if interest.kind[0] == 'e' else 'a'} {interest.kind}"
        )
        what = f"{kind} {_FUTURE_ESTATES[interest.estate]}"
    what += "" if defeasibility == "absolute" else f" {defeasibility}"
    share = f", {_TENANTS[interest.tenancy]} of {interest.share}" if interest.tenancy else ""
    return f"{subject} {'have' if holder.startswith(_PLURALS) else 'has'} {what}{share}"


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
