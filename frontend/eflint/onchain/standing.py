"""How a deployed contract stands. Its postulations and its count are the chain's; the interpreter derives the rest."""

from typing import Any

from indenture.ir.observations import Observation

from ..explaining.standing import enabled_acts, true_instances
from ..lowering.layout import COUNT, GATHERING, instance_of
from ..lowering.lower import Lowered
from ..meaning.knowledge import Knowledge
from ..mistakes import Mistake
from ..types import TRIGGERED
from .calls import Calls, Ground


def standing(lowered: Lowered, seen: Observation, limit: int) -> dict[str, Any]:
    knowledge, calls = knowledge_of(lowered, seen, limit), Calls(lowered)
    types, show = lowered.specification.types, knowledge.show
    violated = [
        show(name, instance_of(types[name], row))
        for (name, purpose), relation in lowered.relations.items()
        for row in seen.relations.get(relation, ())
        if purpose == "violated"
    ]
    violated += [show(name, ()) for name, variable in lowered.broken.items() if seen.variables[variable]]
    result: dict[str, Any] = {"queries": [], "violations": seen.variables[COUNT.name], "violated": violated}
    result |= {
        "is_gathering": seen.variables[GATHERING.name],
        "accounts": [*map(list, seen.relations.get(str(lowered.contract.accounts), ()))],
    }
    try:
        held = {
            name: [show(name, each) for each in true_instances(knowledge, name)]
            for name in types
            if types[name].kind not in TRIGGERED
        }
        enabled = [
            {
                "party": calls.call_of(Ground("!", each)).caller,
                "step": f"{show(*each)}.",
                "line": lowered.triggers[each.type].span.line,
            }
            for each in enabled_acts(knowledge)
        ]
    except Mistake:  # They are too many to list.
        return result | {"facts": None, "duties": None, "enabled": None}
    facts = [each for name in held if types[name].kind != "Duty" for each in held[name]]
    duties = [each for name in held if types[name].kind == "Duty" for each in held[name]]
    return result | {"facts": facts, "duties": duties, "enabled": enabled}


def knowledge_of(lowered: Lowered, seen: Observation, limit: int) -> Knowledge:
    knowledge = Knowledge(limit)
    knowledge.declare(lowered.specification.as_a_step())
    for (name, purpose), relation in lowered.relations.items():
        extent = knowledge.extents[name]
        if purpose in ("plus", "minus") or (purpose == "true" and not extent.type.rules):
            for row in seen.relations.get(relation, ()):
                (extent.minus if purpose == "minus" else extent.plus).add(instance_of(extent.type, row))
    return knowledge
