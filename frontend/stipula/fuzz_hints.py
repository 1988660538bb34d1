"""How `verify` finds the steps that matter."""

from indenture.frontend.interface.hints import FuzzHints

from .module import StipulaModule


def fuzz_hints(module: StipulaModule) -> FuzzHints:
    """A function that does not apply is refused, which is what the default hints expect."""
    return FuzzHints()
