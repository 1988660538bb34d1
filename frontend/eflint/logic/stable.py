"""The one stable model of unstratified rules, in one state (D8)."""

from collections.abc import Iterable, Mapping

from indenture.support.text import listed

from ..mistakes import Mistake
from ..specification import Component
from ..terms import Value
from .program import Program
from .solver import Model, solver
from .states import KnownFacts, KnownState, refuse_open_types

_MOST_NAMED = 6
_HELP = "change a rule so that nothing depends on its own negation, or settle an instance with `+` or `-`"


def stable_model(knowledge: KnownFacts, component: Component, limit: int) -> Mapping[str, Iterable[Value]]:
    """The true instances of each member. Raises Mistake."""
    specification, members = knowledge.specification, component.members
    place = specification.types[members[0]].rules[0].place
    read = (specification.types[each] for name in members for each in specification.reads[name])
    refuse_open_types(read, "unstratified rules", place)
    program = Program(limit)
    state = KnownState(program, knowledge, place, members)
    for index, name in enumerate(members):
        program.rule(f"true({index},I)", [state.atom("true", name, "I")])
    program.write("#show true/2.")
    rules = program.take()  # This derives the lower types, which may need the worker themselves.
    with solver(program.limit, place) as clingo:
        models = clingo.models_of_text(rules, 2, sites=program.sites)
    if len(models) == 1:
        found: dict[str, list[Value]] = {name: [] for name in members}
        for _, index, instance in sorted(models[0]):
            found[members[index]].append(instance)
        return found
    rules = f"the rules for {listed([f'`{each}`' for each in members[:_MOST_NAMED]])}"
    if models:
        disputed = _named(knowledge, component, list({*models[0]} ^ {*models[1]}))
        message = f"{rules} have several stable models in this state, which differ over {disputed}"
        raise Mistake("several-stable-models", message, place, _HELP)
    unsettled = _named(knowledge, component, clingo.undecided) or "what is true"
    message = f"{rules} have no stable model in this state: they cannot settle {unsettled}"
    raise Mistake("no-stable-model", message, place, _HELP)


def _named(knowledge: KnownFacts, component: Component, atoms: Model) -> str:
    names = [f"`{knowledge.show(component.members[index], each)}`" for _, index, each in sorted(atoms)[:_MOST_NAMED]]
    return listed(names + [f"{len(atoms) - len(names):,} more"] * (len(atoms) > len(names))) if atoms else ""
