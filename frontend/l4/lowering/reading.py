"""From what a contract has stored back to L4's own terms, and between events and calls."""

from collections.abc import Mapping
from fractions import Fraction

from indenture.ir import nodes as ir
from indenture.ir.observations import Observation
from indenture.ir.steps import Call
from indenture.ir.values import Value

from ..meaning.contracts import Broken, Duty, Event, Interpreter, Split, State, Thread, Turn
from ..meaning.values import FULFILLED, Closure, Data, Environment, Lazy, Number, normal
from ..report import NO_VERDICT, Json, Reporter, doing
from ..terms import Variable
from .cast import Cast
from .dispatching import BEHIND
from .exploring import Exploration
from .inputs import unknown
from .stages import BEGAN, NEVER, BreachStage, ForkStage, Path, RuleStage, Strand
from .symbolic import Dynamic, Failed
from .views import BLAMED_VIEW, BREACH_VIEW, OUTCOME_VIEW, REASON_VIEW


class Reading:
    def __init__(self, found: Exploration, variables: Mapping[str, Value], unit: int) -> None:
        self._found, self._variables, self._unit = found, variables, unit

    def thread(self, strand: Strand) -> Thread:
        name = self._variables[strand.name("stage")]
        stage = next((each for each in strand.stages if each.name == name), None)
        state: State = FULFILLED
        if isinstance(stage, ForkStage):
            state = Split(stage.needs_both, *map(self.thread, stage.sides))
        elif stage is not None:
            state = self.broken(stage) if isinstance(stage, BreachStage) else self._duty(stage)
        return Thread(state)

    def _units(self, seconds: Value) -> Number:
        return normal(Fraction(int(seconds), self._unit))

    def _time(self, variable: ir.Read) -> Number:
        return normal(
            self._found.entry.start
            + self._units(int(self._variables[variable.name]) - int(self._variables[BEGAN.name]))
        )

    def broken(self, stage: BreachStage) -> Broken:
        reason, origin = stage.reason, stage.origin
        noticed = stage.strand.time("noticed")
        turn = Turn(self._duty(origin.stage), origin.is_match, self._time(noticed)) if origin else None
        words = self._variables[reason.name] if isinstance(reason, ir.Read) else reason and reason.value
        return Broken(stage.party, None if words is None else str(words), turn, stage.written)

    def _duty(self, stage: RuleStage) -> Duty:
        deadline, environment = stage.strand.time("deadline"), self._value(stage, ()).environment
        if stage.anchor and self._variables[deadline.name] == NEVER:
            return Duty(
                stage.rule, environment, stage.party, length=self._units(self._variables[stage.strand.name("length")])
            )
        return Duty(stage.rule, environment, stage.party, deadline=self._time(deadline) if stage.on_expiry else None)

    def _value(self, stage: RuleStage, path: Path) -> Lazy:
        value = stage.kept.get(path, Failed())
        if isinstance(value, Data):
            parts = [self._value(stage, (*path, (value.constructor, at))) for at in range(len(value.fields))]
            return Data(value.constructor, parts)
        if isinstance(value, Closure):
            inner: Environment = {
                each[-1][1]: self._value(stage, each) for each in stage.kept if each and each[:-1] == path
            }
            return Closure(value.code, inner)
        if isinstance(value, Dynamic) and isinstance(value.expr, ir.Read):
            return self._found.folder.scalars.known(self._variables[value.expr.name], value.expr.type)
        return unknown("this", stage.rule) if isinstance(value, Failed) else value


def breach_stage(seen: Observation, found: Exploration) -> BreachStage | None:
    stages = found.stages.values()
    return next(
        (each for each in stages if isinstance(each, BreachStage) and each.name == seen.views[BREACH_VIEW]), None
    )


def verdict_of(seen: Observation, found: Exploration, interpreter: Interpreter, unit: int) -> Json:
    """The outcome, the blame and the reason are what the views say. The words come from the stored stages."""
    reading, stage = Reading(found, seen.variables, unit), breach_stage(seen, found)
    parties = {each.name: each.words for each in found.cast.parties.values()}

    def on_chain(duty: Duty, described: Json) -> Json:
        after = None if duty.deadline is None else int((duty.deadline - found.entry.start) * unit)
        due = None if after is None else int(seen.variables[BEGAN.name]) + after
        return doing(parties[duty.party], duty, described) | {"block_time": due}

    reporter = Reporter(interpreter, found.entry.place.source, on_chain)
    verdict = NO_VERDICT | {"outcome": seen.views[OUTCOME_VIEW], "duties": reporter.duties(reading.thread(found.root))}
    verdict["is_behind"] = bool(seen.variables.get(BEHIND.name))
    if stage is not None:
        verdict |= reporter.breach(reading.broken(stage))
        verdict["party"] = None if stage.party is None else seen.views[BLAMED_VIEW]
        verdict["reason"] = stage.reason and seen.views[REASON_VIEW]
    return verdict


def call_of(event: Event, caller: str, cast: Cast, interpreter: Interpreter) -> Call:
    """Raises NoFiniteForm if a value has no form on chain."""
    value = interpreter.force(event.action, 0)
    action = next(
        each for each in cast.actions.values() if each.constructor in (None, getattr(value, "constructor", None))
    )
    values = action.inputs.encoded(list(value.fields) if action.constructor else [value], interpreter)
    return Call(caller, action.name, tuple({type_: values[name]} for name, type_ in action.inputs.types.items()))


def action_of(call: Call, cast: Cast) -> Lazy:
    action = cast.actions[call.name]
    values = {
        name: argument[type_]
        for (name, type_), argument in zip(action.inputs.types.items(), call.arguments, strict=True)
    }
    return action.built_from([action.inputs.value(each, values) for each in action.inputs.all])


def scope_of(cast: Cast, parameters: list[Variable], terms: Mapping[str, Value]) -> Environment:
    """The entry's parameters, for the evaluator."""
    return {
        name: cast.terms.value(given, {**terms, **cast.naming})
        for name, given in zip(parameters, cast.terms.all, strict=True)
    }
