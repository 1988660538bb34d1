"""Putting a registry together."""

from dataclasses import dataclass

from indenture.ir import nodes as ir
from indenture.ir.values import ONE, EnumType
from indenture.support.diagnostics import fatal
from indenture.support.source import Source

from ..meaning.history import UNNAMED
from ..meaning.rules import Rules
from ..meaning.statements import REGISTRAR, Event, Statement, Text
from ..meaning.terms import Class
from .calls import Calls, function_of
from .cast import Cast, Happening
from .deaths import define_holder_for
from .facts import Facts, wording
from .instruments import Instruments, note_holders_of_rights
from .logic import AT, ZERO, assign, compare, number, placed, when
from .mergeable import Mergeable, find_mergeable
from .mergers import SEVERAL, Mergers
from .opening import Opening, opening_of
from .places import Place, Survey
from .possession import Possession, parts_needed
from .registry import Registry, Unsupported, local, run
from .shape import Shape
from .state import ARM, State
from .transitions import Steps

# The holder of the title while it is being settled, and the spouse of the unmarried.
NOBODY = "(nobody)"
# Merger asks of each estate what comes after it, in calls as deep as the estates are many.
MAX_PLACES_WITH_MERGER = 120


@dataclass(frozen=True)
class Lowered:
    contract: ir.Contract
    calls: Calls


def lower(text: Text, rules: Rules, source: Source) -> Lowered:
    """Raises SourceError for a doctrine that has no form on chain."""
    try:
        cast, opening = Cast(text, rules), opening_of(text, rules)
        if ancestor := next((person for person in text.people if cast.is_own_ancestor(person)), None):
            raise Unsupported("descent", f"a family in which {ancestor} could be their own ancestor", text.owner_span)
        note_holders_of_rights(cast)
        survey = Survey(cast)
        root = survey.place(opening.term, opening.setting, None)
        return _Lowering(cast, survey.places, opening).lowered(root, source)
    except Unsupported as refusal:
        message = f"{refusal.construct} cannot go on chain"
        raise fatal(source, refusal.code, message, refusal.span, "`indenture run` still gives the title") from None


class _Lowering:
    def __init__(self, cast: Cast, places: list[Place], opening: Opening) -> None:
        self.cast, self.text, self.opening = cast, cast.text, opening
        stand_ins = dict.fromkeys(cast.stand_in(person) for person in cast.leave_heirs)
        self.mergeable = find_mergeable(places[0], cast.rules["destructibility"]) if cast.rules.merger else Mergeable()
        if self.mergeable.sinking and len(places) > MAX_PLACES_WITH_MERGER:
            raise Unsupported("size", "a title with so many estates that could merge", self.text.owner_span)
        has_marriages = any(key.kind in ("marriage", "married") for key, _ in cast.happenings)
        markers = [UNNAMED] * has_marriages + [SEVERAL] * bool(self.mergeable.sinking)
        person = EnumType("Person", (NOBODY, *self.text.people, *stand_ins, *markers))
        self.registry = Registry(person)
        stated = [each.fact for each in self.text.statements if isinstance(each, Event)]
        self.gists = {fact.key: fact.gist for fact in (*self.text.mentioned, *stated)}
        facts = Facts(self.registry, cast, self.gists)
        facts.candidates = {place.term.kindred: place.people for place in places if isinstance(place.term, Class)}
        names = [f"{'Will' if each.is_will else 'Deed'}{each.number}" for each in self.text.instruments]
        self.state = State(facts, EnumType("Instrument", ("None", *names)), self.mergeable.can_end)
        define_holder_for(self.state)
        self.shape = Shape(self.state)

    def lowered(self, root: Place, source: Source) -> Lowered:
        text, registry = self.text, self.registry
        whole = parts_needed(root)
        if whole > ONE:
            raise Unsupported("shares", "a title divided into more than 10^18 parts", text.owner_span)
        mergers = Mergers(self.shape).statements(self.mergeable)
        instruments = Instruments(self.shape, root)
        effects = {each: instruments.define_effect(each) for each in text.instruments}
        possession = self._define_settle(root, whole, mergers)
        names = self._event_names()
        calls = Calls(registry.person, EnumType("Event", tuple(names.values())), names)
        steps = Steps(instruments, effects, calls)
        steps.define_attestations(possession)
        for each in text.instruments:
            steps.define_making(function_of(each), each)
        return Lowered(self._contract(steps, calls, whole, source), calls)

    def _define_settle(self, root: Place, whole: int, mergers: list[ir.Statement]) -> Possession:
        registry = self.registry
        possession = Possession(self.state, is_shared=whole > 1)
        held = possession.of(root, number(whole))
        assert isinstance(held, ir.Invoke)
        holder = local("holder", registry.person)
        gather = when(compare(holder, "!=", registry.nobody), ir.Transfer(holder, registry.nobody, None, AT))
        body = [ir.ForEach(holder.name, registry.person, tuple(gather), AT), run(held.function, *held.arguments)]
        body = [assign(possession.next_expiry, ZERO), *body] if possession.expiries else body
        note = "Gathers the title, and hands it to the first estate that has not ended."
        if mergers:  # Merger can move possession on again.
            registry.define("follow", note, body)
            registry.define("merge", "An estate sinks into the next one when one person holds both.", mergers)
            note, body = "Settles possession.", [run("follow"), run("merge"), run("follow")]
        if self.opening.recitals and self.opening.setting.instrument:  # They come before the deed that the root is.
            body = when(compare(self.state.facts.effective_at(1), "!=", ZERO), *body)
        registry.define("settle", note, body)
        return possession

    def _event_names(self) -> dict[Happening, str]:
        names: dict[Happening, str] = {}
        for key, denies in self.cast.happenings:
            name = wording(key, denies, self.gists)
            names[key, denies] = f"{name} {len(names)}" if name in names.values() or not name else name
        return names

    def _contract(self, steps: Steps, calls: Calls, whole: int, source: Source) -> ir.Contract:
        text, registry, first = self.text, self.registry, self.opening.first
        states = tuple(f"{name}Made" for name in self.state.instruments.members[1:]) or ("Owned",)
        transitions = self._transitions(steps, states)
        at_once: list[Statement] = [*self.opening.recitals, *([first] if first else [])]
        opening = [self._replay(calls, each) for each in at_once] or [run("settle")]
        used, functions = registry.used_by(
            [*opening, *(each for transition in transitions for each in transition.body)]
        )
        span = first.span if first else text.owner_span
        makers = dict.fromkeys([REGISTRAR, *(each.maker for each in text.instruments)])
        variables = tuple(each for name, each in registry.variables.items() if name in used)
        types = {each.type for each in variables} | {registry.person, *([calls.event] if calls.names else [])}
        return ir.Contract(
            name=f"{text.land or 'Land'} Title",
            roles=tuple(ir.Role(name, span, consents=False) for name in makers),
            variables=variables,
            holdings=(),
            states=states,
            initial_state=states[0],
            transitions=tuple(transitions),
            timers=(),
            source=source,
            span=span,
            enums=tuple(each for each in (registry.person, calls.event, self.state.instruments, ARM) if each in types),
            tables=tuple(each for name, each in registry.tables.items() if name in used),
            title=ir.Title("_title", registry.person, whole * ONE, span),
            functions=tuple(functions),
            opening=placed(tuple(opening), span),
        )

    def _replay(self, calls: Calls, statement: Statement) -> ir.Statement:
        call = calls.call(statement)
        return run(
            call.name, *(ir.Constant(value, type_, AT) for each in call.arguments for type_, value in each.items())
        )

    def _transitions(self, steps: Steps, states: tuple[str, ...]) -> list[ir.Transition]:
        """The registrar attests in any state. Deeds are made in the order of the file."""
        deeds = {function_of(each): each for each in self.text.instruments}
        transitions: list[ir.Transition] = []
        for name, parameters in steps.parameters.items():
            deed = deeds.get(name)
            if deed is not None and deed is self.opening.first:
                continue
            span = deed.span if deed else self.text.owner_span
            transitions.append(
                ir.Transition(
                    number=len(transitions) + 1,
                    name=name,
                    states=(states[deed.number - 2],) if deed else states,
                    callers=(deed.maker if deed else REGISTRAR,),
                    parameters=tuple(ir.Parameter(each.name, each.type, span) for each in parameters),
                    assets=(),
                    guard=None,
                    body=placed((run(name, *parameters),), span),
                    target=states[deed.number - 1] if deed else None,
                    span=span,
                    note="" if deed else self.registry.functions[name].note,
                )
            )
        return transitions
