"""How `verify` finds the steps that matter."""

from typing import TYPE_CHECKING

from indenture.frontend.interface.hints import FuzzHints, Strategy

if TYPE_CHECKING:
    from .module import L4Module


def fuzz_hints(module: "L4Module") -> FuzzHints:
    """A contract accepts every action of a party, and ignores one that meets no rule."""
    return FuzzHints(strategy=Strategy.EVENTS)
