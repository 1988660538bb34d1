"""The rules as a graph, for an auditor."""

from ...language import Arrow, Chart
from .exploring import Exploration
from .stages import DONE, BreachStage, RuleStage


def chart_of(found: Exploration) -> Chart:
    """Breaches that blame the same party for the same reason are one box."""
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
    arrows = [
        Arrow(origin.stage.name, merged[target], not origin.is_match, "done" if origin.is_match else "time passes")
        if origin
        else Arrow(None, merged[target], False, "all agree")
        for origin, target in found.arrows
    ]
    boxes |= {DONE: [DONE]} if any(each.end == DONE for each in arrows) else {}
    return Chart(boxes, list(dict.fromkeys(arrows)))
