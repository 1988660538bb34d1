"""What each act and event changes, for a diagram."""

from indenture.frontend.interface.charts import Arrow, Chart
from indenture.support.source import Source

from ..specification import Specification


def chart_of(specification: Specification, source: Source) -> Chart:
    types, verbs = specification.types, dict[tuple[str, str], dict[str, None]]()
    for name, type_ in types.items():
        for item in (*type_.effects, *type_.syncs):
            verbs.setdefault((name, item.type), {})[item.word.lower()] = None
    boxes = {name: [name, types[name].kind.lower()] for pair in verbs for name in pair}
    arrows = [Arrow(*pair, "syncs with" in words, ", ".join(words)) for pair, words in verbs.items()]
    places = {name: types[name].place for name in boxes}
    return Chart(
        boxes, arrows, {name: each.span.line for name, each in places.items() if each and each.source is source}
    )
