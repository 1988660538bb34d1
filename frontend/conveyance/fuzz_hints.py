"""How `verify` finds the steps that matter."""

from indenture.frontend.interface.hints import FuzzHints

from .module import DeedModule


def fuzz_hints(module: DeedModule) -> FuzzHints:
    """A registry refuses a deed or an event that does not apply, which is what the default hints expect."""
    return FuzzHints()
