"""The rules as a graph, and where on it a contract stands."""

from collections.abc import Iterator

from indenture.frontend.interface.charts import Arrow, Chart
from indenture.ir.observations import Observation

from ..terms import Located
from .exploring import Exploration
from .stages import DONE, BreachStage, ForkStage, RuleStage, Stage, Strand
from .views import BREACH_VIEW, OUTCOME_VIEW


def _boxes(found: Exploration) -> tuple[dict[str, list[str]], dict[str, str]]:
    """Their words, and the box of each stage. Breaches that blame one party for one reason share a box."""
    boxes: dict[str, list[str]] = {}
    merged = {DONE: DONE}
    for stage in found.stages.values():
        if isinstance(stage, RuleStage):
            merged[stage.name], boxes[stage.name] = stage.name, [stage.name, f"line {stage.rule.heading.line}"]
        elif isinstance(stage, BreachStage):
            words = [f"Breach by {stage.party}" if stage.party is not None else "Breach"]
            words += [str(getattr(stage.reason, "value", "for a reason given at the time"))] if stage.reason else []
            merged[stage.name] = next((name for name, each in boxes.items() if each == words), stage.name)
            boxes[merged[stage.name]] = words
    return boxes, merged


def chart_of(found: Exploration) -> Chart:
    boxes, merged = _boxes(found)
    arrows = [
        Arrow(origin.stage.name, merged[target], not origin.is_match, "done" if origin.is_match else "time passes")
        if origin
        else Arrow(None, merged[target], False, "all agree")
        for origin, target in found.arrows
    ]
    boxes |= {DONE: [DONE]} if any(each.end == DONE for each in arrows) else {}
    places = {stage.name: _written_at(stage) for stage in found.stages.values() if stage.name in boxes}
    lines = {name: each.span.line for name, each in places.items() if each and each.source is found.entry.place.source}
    return Chart(boxes, list(dict.fromkeys(arrows)), lines)


def _written_at(stage: Stage) -> Located | None:
    if isinstance(stage, BreachStage):
        return stage.written or (stage.origin.stage.rule if stage.origin else None)
    return stage.rule if isinstance(stage, RuleStage) else None


def boxes_of(seen: Observation, found: Exploration) -> set[str | None]:
    """The open rules, and how the contract has ended. None stands for the time before the agreement."""
    if seen.state is None:
        return {None}
    merged = _boxes(found)[1]
    ending = DONE if seen.views[OUTCOME_VIEW] == "fulfilled" else merged.get(str(seen.views[BREACH_VIEW]))
    return {*_open(found.root, seen), *([ending] if ending else [])}


def _open(strand: Strand, seen: Observation) -> Iterator[str]:
    for stage in (each for each in strand.stages if each.name == seen.variables[strand.name("stage")]):
        yield from [stage.name] if isinstance(stage, RuleStage) else ()
        for side in stage.sides if isinstance(stage, ForkStage) else ():
            yield from _open(side, seen)
