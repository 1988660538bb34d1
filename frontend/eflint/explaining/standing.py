"""What holds in one state, and what may be done in it.

Use these within `raised_recursion_limit`. They may raise Mistake.
"""

from collections.abc import Callable
from contextlib import suppress

from ..meaning.extents import Instance
from ..meaning.knowledge import Knowledge
from ..meaning.limits import MissingInput
from ..terms import Value
from ..types import ACTS


def true_instances(knowledge: Knowledge, name: str) -> list[Value]:
    """Those that hold, sorted."""
    knowledge.meter.refill()
    extent = knowledge.extents[name]
    return sorted(each for each in extent.true().items if _surely(extent.holds, each))


def enabled_acts(knowledge: Knowledge) -> list[Instance]:
    """Sorted. One that cannot be decided for want of input is left out."""
    return [
        Instance(name, each)
        for name, extent in sorted(knowledge.extents.items())
        if extent.type.kind in ACTS
        for each in true_instances(knowledge, name)
        if _surely(extent.is_enabled, each)
    ]


def _surely(test: Callable[[Value], bool], instance: Value) -> bool:
    with suppress(MissingInput):
        return test(instance)
    return False
