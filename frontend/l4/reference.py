"""The meaning of an L4 contract, as `verify` compares it with the lowered one.

`L4Reference` runs the source, and decides every step by itself. Which terms and actions there are comes from the
source's types, in `outline.py`. `L4Semantics.project` reads the contract's views, and runs nothing.

These still come from the lowering, so a fault in them can go unseen:

- putting the values of an agreement or a call back together as L4 values (`scope_of` and `action_of`);
- unless the party type is an enumeration, who the parties are, and which text terms name them;
- which values an open rule keeps, and so which are compared.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from indenture.frontend.interface.semantics import (
    Accepted,
    DealFacts,
    Judgement,
    Outlines,
    OutOfScope,
    Projection,
    Question,
    Rejected,
)
from indenture.frontend.recursion import raised_recursion_limit
from indenture.ir import nodes as ir
from indenture.ir.observations import Cause, Observation, Outcome
from indenture.ir.steps import Agree, Argument, Call, Step, Wait
from indenture.ir.values import ONE, Type, Value, zero_of
from indenture.support.source import Source

from .lowering.dispatching import BEHIND
from .lowering.memory import path_in_words
from .lowering.reading import action_of, scope_of
from .lowering.stages import NEVER, BreachStage, Path, RuleStage
from .lowering.symbolic import Dynamic, Failed, Symbol
from .lowering.views import BLAMED_VIEW, BREACH_VIEW, DUE_BY_VIEW, IS_OPEN_VIEW, OUTCOME_VIEW, REASON_VIEW
from .meaning.contracts import Broken, Duty, Event, Run, Thread, breach_of, threads_within
from .meaning.evaluator import SCALARS
from .meaning.showing import ValuePrinter
from .meaning.values import FULFILLED, Closure, Data, Failure, Lazy, Number, normal
from .outline import Scalar, actions_of, describe_action, describe_term, scalar_of, terms_of
from .report import place_of
from .terms import Bind, Breach, Build, Rule, Term
from .types import Applied, solved

if TYPE_CHECKING:
    from .module import L4Module

# With `clock=deadline`, one transaction notices this many deadlines of a thread.
MAX_DEADLINES_AT_ONCE = 200
# A contract leaves out the actions that no rule can match only if there are more than this many.
MAX_UNMATCHED_ACTIONS = 20


class _BeyondTheChain(Exception):
    """The text allows the step, and a contract is documented not to follow it. The argument says why."""


@dataclass(frozen=True)
class StoredValues:
    """Which parts of a rule's scope a contract keeps while the rule is open."""

    paths: Sequence[Path] = ()  # A contract works these out when the rule starts, where the source is lazy.
    scalars: Mapping[Path, str] = field(default_factory=dict)  # Those that both sides can show, with their names.


@dataclass(frozen=True)
class Declared:
    """The parties, terms and actions, as the text's types give them."""

    parties: Mapping[str, Lazy]  # Empty unless the party type is an enumeration.
    terms: Mapping[str, Scalar]
    actions: Mapping[str, Sequence[Scalar]]


class L4Reference:
    """One run of the contract, by the evaluator."""

    def __init__(
        self, module: "L4Module", declared: Declared, stored: Mapping[Rule, StoredValues], left_out: Set[str], time: int
    ) -> None:
        """`left_out` has the actions that the contract has no function for. It changes no judgement of a step."""
        self._declared = declared
        self._left_out = left_out
        self._entry = module.entry
        self._cast = module.lowered.found.cast
        self._interpreter = module.file.interpreter
        self._unit = module.calendar.unit
        self._stored = stored
        self._agreed_at = time
        self._elapsed = 0  # Seconds since the agreement.
        self._run: Run | None = None
        self._parties: Mapping[str, Lazy] = {}
        self._rules_started: Counter[Thread] = Counter()  # In the step under way.

    def step(self, step: Step) -> Judgement:
        self._interpreter.start_afresh()
        self._rules_started.clear()
        try:
            with raised_recursion_limit():
                return self._take(step)
        except _BeyondTheChain as limit:
            return OutOfScope(str(limit))
        except Failure as failure:
            if failure.code == "run-time":
                return Rejected(f"it meets a run-time error: {failure.message}")
            return OutOfScope("the evaluator meets a limit of its own")

    def _take(self, step: Step) -> Judgement:
        if isinstance(step, Agree):
            return self._agree(step)
        if self._run is None:
            return Rejected("the parties have not agreed yet")
        if isinstance(step, Wait):
            return self._wait(self._run, step)
        return self._act(self._run, step)

    def _agree(self, step: Agree) -> Judgement:
        if self._run is not None:
            return Rejected("the parties have already agreed")
        declared = self._declared.terms
        read = {name: _read_as(declared[name], given) for name, given in step.terms.items() if name in declared}
        terms = {name: value for name, value in read.items() if value is not None}
        if not terms.keys() == step.terms.keys() == declared.keys():
            return Rejected("these are not the contract's terms")
        self._parties = self._parties_under(terms)
        contract = self._interpreter.delay(self._entry.body, scope_of(self._cast, self._entry.parameters, terms))
        self._run = Run(self._interpreter, contract, self._entry.start, on_start=self._check_chain_limits)
        return Accepted()

    def _parties_under(self, terms: Mapping[str, Value]) -> Mapping[str, Lazy]:
        """Give each party's value, by the name that it calls under."""
        if self._declared.parties:
            return self._declared.parties
        return {party.name: self._cast.value_of(party, terms) for party in self._cast.parties.values()}

    def _wait(self, run: Run, step: Wait) -> Judgement:
        self._elapsed += step.seconds  # Time passes even if settling fails.
        if step.settle:
            run.offer_or_undo(Event(self._now()))
        return Accepted()

    def _act(self, run: Run, call: Call) -> Judgement:
        scalars = self._declared.actions.get(call.name)
        if scalars is None or not _fits(call, scalars):
            return Rejected("the contract has no such action")
        if call.caller not in self._parties:
            return Rejected(f"{call.caller} is not a party")
        run.offer_or_undo(Event(self._now(), self._parties[call.caller], action_of(call, self._cast)))
        return Accepted()

    def _now(self) -> Number:
        return normal(self._entry.start + Fraction(self._elapsed, self._unit))

    # A contract refuses at three of its limits in the way that it refuses a run-time error. To excuse that cause would
    # hide faults, so the reference finds these limits itself.

    def _check_chain_limits(self, thread: Thread, duty: Duty) -> None:
        """Raise _BeyondTheChain if a contract cannot start this rule now."""
        if self._interpreter.counts_from_deadlines:
            self._rules_started[thread] += 1
            if self._rules_started[thread] >= MAX_DEADLINES_AT_ONCE:
                raise _BeyondTheChain("more deadlines have passed than one transaction notices")
            allowed = duty.length if duty.deadline is None else duty.deadline - self._entry.start
            if (allowed * self._unit).denominator != 1:
                raise _BeyondTheChain("a deadline that later ones count from is not a whole second")
        try:
            for path in self._stored[duty.rule].paths:
                self._value_at(duty, path)
        except Failure as failure:
            if failure.code != "run-time":
                raise
            raise _BeyondTheChain("a value that only a later rule may need has a run-time error") from None

    def _value_at(self, duty: Duty, path: Path) -> Lazy:
        """Work out one part of what a rule can see. None if what it sees has another shape."""
        value: Lazy = Closure(duty.rule, duty.environment)
        for head, key in path:
            if isinstance(value, Data) and value.constructor is head:
                part = value.fields[key]
            elif isinstance(value, Closure) and value.code is head and key in value.environment:
                part = value.environment[key]
            else:
                return None
            value = self._interpreter.force(part, 0)
        return value

    # Observing

    def observe(self, questions: Sequence[Question]) -> Projection:
        assert self._run is not None
        root = self._run.root
        duties = [thread.state for thread in threads_within(root) if isinstance(thread.state, Duty)]
        broken = breach_of(root)
        outcome = "pending"
        if root.state is FULFILLED:
            outcome = "fulfilled"
        elif broken is not None:
            outcome = "breach"
        return {
            "outcome": outcome,
            "blamed": None if broken is None else self._name_of(broken.party),
            "reason": (broken and broken.reason) or "",
            "breach": None if broken is None else self._describe_breach(broken),
            "duties": sorted(self._describe_duty(duty) for duty in duties),
            "deadlines_left_unnoticed": False,
            **({"awaited_and_not_offered": self._awaited_and_left_out(duties)} if self._left_out else {}),
        }

    def _awaited_and_left_out(self, duties: Iterable[Duty]) -> list[str]:
        """List the actions that an open rule waits for, and that nobody can send.

        Only the runs can tell this, since a rule that the text mentions may never start. A rule's `PROVIDED` may never
        hold, so the action of a rule that has one does not count.
        """
        awaited: set[str] = set()
        for duty in duties:
            pattern = duty.rule.action
            if duty.rule.anchor is not None and duty.deadline is None:
                awaited |= self._action_named_by(duty.rule.anchor, duty)
            if duty.rule.guard is not None:
                continue
            if isinstance(pattern, Bind):
                awaited.update(self._declared.actions)
            elif isinstance(pattern, Build):
                awaited.add(pattern.constructor.target.name)
            else:
                awaited |= self._action_named_by(pattern.value, duty)
        return sorted(awaited & self._left_out)

    def _action_named_by(self, term: Term, duty: Duty) -> set[str]:
        """Give the name of the action that a term stands for, or none if the term has no value."""
        self._interpreter.start_afresh()
        try:
            with raised_recursion_limit():
                action = self._interpreter.force(self._interpreter.delay(term, duty.environment), 0)
        except Failure:
            return set()
        return {action.constructor.name} if isinstance(action, Data) else set()

    def _describe_duty(self, duty: Duty) -> str:
        deadline = None if duty.deadline is None else self._block_time(duty.deadline)
        values = [(name, self._value_at(duty, path)) for path, name in self._stored[duty.rule].scalars.items()]
        return _duty_text(self._name_of(duty.party), self._place(duty.rule), deadline, values)

    def _describe_breach(self, broken: Broken) -> Projection:
        written = None if broken.written is None else self._place(broken.written)
        if broken.turn is None:
            return {"written_at": written}
        rule = self._place(broken.turn.duty.rule)
        return _breach_after(written, rule, broken.turn.is_match, self._block_time(broken.turn.time))

    def _place(self, node: Rule | Breach) -> str:
        return _place(node, self._entry.place.source)

    def _block_time(self, time: Number) -> int:
        """Give the last whole second that is not after a time of the text."""
        return self._agreed_at + math.floor((time - self._entry.start) * self._unit)

    def _name_of(self, party: Lazy) -> str | None:
        if party is None:
            return None
        self._interpreter.start_afresh()
        for name, value in self._parties.items():
            if self._interpreter.are_equal(party, value, self._entry.place, 0):
                return name
        return ValuePrinter(self._interpreter).party(party)


class L4Semantics:
    # The source's numbers are exact and unbounded, and its texts may be longer.
    chain_limits = frozenset({Cause.OVERFLOW, Cause.INEXACT, Cause.TEXT_TOO_LONG})

    def __init__(self, module: "L4Module", deal: DealFacts) -> None:
        """An L4 contract has no assets, and no term that is a time, so a deal changes no judgement."""
        self._module = module
        self._source = module.entry.place.source
        stages = module.lowered.found.stages.values()
        self._rules = [stage for stage in stages if isinstance(stage, RuleStage)]
        self._breaches = {stage.name: stage for stage in stages if isinstance(stage, BreachStage)}
        self._stored = _stored_values(self._rules)
        self._declared = Declared(_enumerated_parties(module), _terms_to_agree(module), actions_of(module.entry))
        self._left_out = self._declared.actions.keys() - module.contract.transitions_by_name.keys()
        # The view of the blame names nobody by the first member of its type.
        blamed_type = module.contract.functions_by_name[BLAMED_VIEW].result
        assert blamed_type is not None
        self._nobody = zero_of(blamed_type)

    def start(self, time: int) -> L4Reference:
        return L4Reference(self._module, self._declared, self._stored, self._left_out, time)

    def outlines(self, contract: ir.Contract) -> Outlines:
        named_by_rules = [party.name for party in self._module.lowered.found.cast.parties.values()]
        parties = list(self._declared.parties) or named_by_rules
        required = [f"the party {party}" for party in parties]
        required += [describe_term(name, scalar) for name, scalar in self._declared.terms.items()]
        actions = [describe_action(name, scalars) for name, scalars in self._declared.actions.items()]

        offered = [f"the party {role.name}" for role in contract.roles if role.consents]
        offered += [describe_term(term.name, scalar_of(term.type)) for term in contract.terms]
        for transition in contract.transitions:
            offered.append(describe_action(transition.name, [scalar_of(each.type) for each in transition.parameters]))

        # With no party, nobody can act. If many actions are left out, the runs look for a rule that waits for one.
        if not parties or len(self._left_out) > MAX_UNMATCHED_ACTIONS:
            return Outlines(required, offered, optional=actions)
        return Outlines([*required, *actions], offered)

    def project(self, seen: Observation, outcome: Outcome) -> Projection:
        views: Mapping[str, Any] = seen.views
        breach = self._breaches.get(views[BREACH_VIEW])
        return {
            "outcome": views[OUTCOME_VIEW],
            "blamed": None if views[BLAMED_VIEW] == self._nobody else views[BLAMED_VIEW],
            "reason": views[REASON_VIEW],
            "breach": None if breach is None else self._describe_breach(breach, seen),
            "duties": sorted(self._describe_duties(views, seen.variables)),
            "deadlines_left_unnoticed": bool(seen.variables.get(BEHIND.name)),
            **({"awaited_and_not_offered": []} if self._left_out else {}),
        }

    def _describe_duties(self, views: Mapping[str, Any], variables: Mapping[str, Value]) -> Iterator[str]:
        for stage in self._rules:
            due_by = views[DUE_BY_VIEW][stage.name]
            if views[IS_OPEN_VIEW][stage.name]:
                scalars = self._stored[stage.rule].scalars
                values = [(name, _read(stage.kept[path], variables)) for path, name in scalars.items()]
                deadline = None if due_by == NEVER else due_by
                yield _duty_text(stage.party, _place(stage.rule, self._source), deadline, values)
            elif due_by != 0:
                yield f"`{stage.name}` is not open, and yet is due by block time {due_by}"

    def _describe_breach(self, stage: BreachStage, seen: Observation) -> Projection:
        written = None if stage.written is None else _place(stage.written, self._source)
        if stage.origin is None:
            return {"written_at": written}
        rule = _place(stage.origin.stage.rule, self._source)
        noticed = seen.variables.get(stage.strand.time("noticed").name)
        return _breach_after(written, rule, stage.origin.is_match, noticed)


def _enumerated_parties(module: "L4Module") -> dict[str, Lazy]:
    """Give each member of the party type by its name, or none if that type is no enumeration."""
    party_type = solved(module.entry.party)
    if not isinstance(party_type, Applied) or not party_type.head.is_enumeration:
        return {}
    members = [Data(constructor, ()) for constructor in party_type.head.constructors]
    return {ValuePrinter(module.file.interpreter).party(member): member for member in members}


def _terms_to_agree(module: "L4Module") -> dict[str, Scalar]:
    """A text that names a party is no term, since on chain a party is an address."""
    naming = module.lowered.found.cast.naming
    terms = terms_of(module.entry)
    return {name: scalar for name, scalar in terms.items() if scalar is not Type.TEXT or name not in naming}


def _read_as(scalar: Scalar, argument: Argument) -> Value | None:
    for type_, value in argument.items():
        if scalar_of(type_) == scalar:
            return value
    return None


def _fits(call: Call, scalars: Sequence[Scalar]) -> bool:
    if call.amounts or len(call.arguments) != len(scalars):
        return False
    return None not in map(_read_as, scalars, call.arguments)


def _stored_values(stages: Sequence[RuleStage]) -> Mapping[Rule, StoredValues]:
    by_rule: defaultdict[Rule, list[RuleStage]] = defaultdict(list)
    for stage in stages:
        by_rule[stage.rule].append(stage)
    # A faulty lowering may have no stage for a rule that the source starts.
    stored: defaultdict[Rule, StoredValues] = defaultdict(StoredValues)
    for rule, alike in by_rule.items():
        # A value that always fails is not worked out.
        paths = [path for stage in alike for path, value in stage.kept.items() if not isinstance(value, Failed)]
        paths = list(dict.fromkeys(filter(None, paths)))
        scalars = [path for path in paths if all(_is_scalar(stage.kept.get(path)) for stage in alike)]
        stored[rule] = StoredValues(paths, {path: path_in_words(path) for path in scalars})
    return stored


def _read(kept: Symbol, variables: Mapping[str, Value]) -> Lazy:
    """Give a scalar that a stage keeps, as a constant or in a variable."""
    if not isinstance(kept, Dynamic):
        return kept
    assert isinstance(kept.expr, ir.Read)
    value = variables[kept.expr.name]
    return Fraction(int(value), ONE) if kept.expr.type is Type.NUMBER else value


def _is_scalar(value: Symbol) -> bool:
    if isinstance(value, Data):
        return value.constructor.of.is_enumeration
    return isinstance(value, Dynamic) or type(value) in SCALARS


def _place(node: Rule | Breach, main: Source) -> str:
    return f"{place_of(node, main)}, column {node.span.column}"


def _duty_text(party: str | None, place: str, deadline: int | None, values: Iterable[tuple[str, Lazy]]) -> str:
    parts = [str(party), f"by the rule on {place}"]
    parts.append("with no deadline" if deadline is None else f"until block time {deadline}")
    for name, value in values:
        parts.append(f"{name} = {value.constructor.name if isinstance(value, Data) else value}")
    return ", ".join(parts)


def _breach_after(written: str | None, rule: str, is_match: bool, noticed: Value | None) -> Projection:
    return {"written_at": written, "after_rule": rule, "by": "action" if is_match else "deadline", "at": noticed}
