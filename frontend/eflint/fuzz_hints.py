"""How `verify` finds the steps that matter."""

from typing import TYPE_CHECKING

from indenture.frontend.interface.hints import Batching, FuzzHints, Strategy

from .lowering.layout import ABANDON, ALLOW, BATCH, COMMIT

if TYPE_CHECKING:
    from .module import EflintModule


def fuzz_hints(module: "EflintModule") -> FuzzHints:
    """A contract accepts nearly every statement. One matters if its instance meets the facts that hold."""
    batching = Batching(open=BATCH, commit=COMMIT, abandon=ABANDON)
    return FuzzHints(strategy=Strategy.FACTS, grant=ALLOW, batching=batching)
