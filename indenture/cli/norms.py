"""The sections of `status` for eFLINT."""

from collections.abc import Mapping
from typing import Any

from indenture.frontend.eflint.views.run import MOST_INSTANCES, count_of_violations, indented

__all__ = ["count_of_violations", "indented", "norms_in"]

Json = Mapping[str, Any]


def norms_in(result: Json) -> dict[str, list[str]]:
    """The sections of `status`."""
    if "queries" not in result:
        return {}
    sections = {"Violated now": result["violated"], "Duties": result["duties"] or [], "Facts": result["facts"]}
    sections["Facts"] = ["Too many to list."] if result["facts"] is None else result["facts"]
    sections["Accounts"] = [f"{account} may act for {actor}" for actor, account in result["accounts"]]
    return {title: list(indented(lines, MOST_INSTANCES, 0)) for title, lines in sections.items()}
