"""The title as a chart: who possesses now, and below them each future interest in the order of the deed."""

from collections.abc import Sequence

from indenture.frontend.interface.charts import Arrow, Chart

from ..meaning.naming import Interest
from ..report import name_of

_LAND = "land"


def title_chart(interests: Sequence[Interest]) -> Chart:
    """Chart the interests. Those in possession are shaded."""
    boxes = {_LAND: ["The land"]}
    lines = {}
    present: list[str] = []
    future: list[str] = []
    for number, interest in enumerate(interests):
        key = str(number)
        boxes[key] = [interest.holder, name_of(interest)]
        lines[key] = interest.origin.line
        if interest.kind == "possessory":
            present.append(key)
        else:
            future.append(key)

    arrows = [Arrow(_LAND, key, False, "in possession") for key in present]
    above = present or [_LAND]
    for key in future:
        arrows += [Arrow(earlier, key, True, "") for earlier in above]
        above = [key]
    return Chart(boxes, arrows, lines, shaded=frozenset(present))
