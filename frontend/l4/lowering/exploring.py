"""Finding every stage that a contract can reach, and the code that leads from each to the next."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from indenture.ir import nodes as ir
from indenture.ir.values import EnumType, Type
from indenture.support.source import START, Span

from ..entries import Entry
from ..meaning.values import FULFILLED, Closure, Data
from ..report import VERBS
from ..terms import Breach, Build, Equal, Fork, Located, Rule, Use
from .cast import Action, Cast
from .deadlines import Deadlines
from .folding import Folder
from .memory import Captured, Memory
from .stages import DONE, IDLE, BreachStage, ForkStage, Lineage, Origin, RuleStage, Stage, Strand
from .symbolic import Choice, Failed, Frame, NoFiniteForm, Spellings, Symbol, constant, joined, negated, read

MAX_THREADS, MAX_STAGES, MAX_STAGES_OF_A_RULE = 40, 250, 48
START_OF_WHAT_FOLLOWS = read("___from", Type.TIME)

_NOW = ir.Now(START)
_MOST_BRANCHES = 2_000


@dataclass(frozen=True)
class Entering:
    """Where, when and why a contract expression is being started."""

    strand: Strand
    start: ir.Expr
    origin: Origin | None
    span: Span


class Exploration:
    """One pass. `stage_type` is that of the pass before, and is right once a pass finds the same stages."""

    def __init__(
        self, entry: Entry, folder: Folder, cast: Cast, memory: Memory, deadlines: Deadlines, stage_type: EnumType
    ) -> None:
        self.entry, self.folder, self.cast, self.memory = entry, folder, cast, memory
        self.deadlines, self.stage_type = deadlines, stage_type
        self.stages: dict[object, Stage] = {}
        self.arrows: dict[tuple[Origin | None, str], None] = {}
        self.root, self.opening = Strand((), 1), ir.Block()
        self._names, self._threads, self._branches = Spellings(IDLE, DONE), 1, 0
        self._stages_of = Counter[tuple[Lineage, Rule]]()
        self._waiting: list[RuleStage] = []
        self._assumed: dict[ir.Expr, bool] = {}

    def explore(self, counts_from_deadlines: bool) -> None:
        entry, self._counts_from_deadlines = self.entry, counts_from_deadlines
        frame = Frame(dict(zip(entry.parameters, self.cast.arguments(), strict=True)))
        self.opening = self._enter(
            self.folder.fold(entry.body, frame), Entering(self.root, _NOW, None, entry.place.span)
        )
        for stage in self._waiting:
            try:
                self._leave(stage)
            except NoFiniteForm as refusal:
                refusal.place = refusal.place or stage.rule
                raise

    def span_of(self, node: Located) -> Span:
        """The IR has only the main file's text."""
        own = node.heading if isinstance(node, Rule) else node.span
        return own if node.source is self.entry.place.source else self.entry.place.span

    def split(self, value: Symbol, span: Span, then: Callable[[Symbol], ir.Block]) -> ir.Block:
        """A choice as statements. A condition that an enclosing statement has tested is not tested again."""
        if not isinstance(value, Choice):
            return then(value)
        test = value.condition.expr
        if test in self._assumed:
            return self.split(value.then if self._assumed[test] else value.otherwise, span, then)
        self._branches += 1
        if self._branches > _MOST_BRANCHES:
            raise NoFiniteForm(
                "size", f"the contract has more than {_MOST_BRANCHES:,} branches, once calls are unfolded"
            )
        blocks = []
        for self._assumed[test], side in ((True, value.then), (False, value.otherwise)):
            blocks.append(self.split(side, span, then))
        del self._assumed[test]
        return _if(test, blocks[0], blocks[1], span)

    def split_or_refuse(self, value: Symbol, span: Span, then: Callable[[Symbol], ir.Block]) -> ir.Block:
        return self.split(
            value, span, lambda each: self._refuse(each, span) if isinstance(each, Failed) else then(each)
        )

    def _refuse(self, failed: Failed, span: Span) -> ir.Block:
        return (ir.Run(self.folder.scalars.refusing(failed), (constant(True, Type.BOOL),), span),)

    # Leaving a rule

    def _leave(self, stage: RuleStage) -> None:
        rule, frame, span = stage.rule, self.memory.recalled(stage), self.span_of(stage.rule)
        for action in self.cast.actions.values():
            matched = self._matched(action, rule, frame)
            going_on = partial(self._go_on, Entering(stage.strand, _NOW, Origin(stage, True), span))
            if block := self.split_or_refuse(matched, span, going_on):
                stage.on_action[action.name] = _if(ir.SentBy(stage.party, START), block, (), span)
        if rule.has_deadline:
            start = START_OF_WHAT_FOLLOWS if self._counts_from_deadlines else _NOW
            stage.on_expiry = self._go_on(Entering(stage.strand, start, Origin(stage, False), span), frame)

    def _matched(self, action: Action, rule: Rule, frame: Frame) -> Symbol:
        """The scope that the match gives, or False."""

        def guarded(inner: Frame) -> Symbol:
            return self.folder.branch(rule.guard is None or self.folder.fold(rule.guard, inner), lambda: inner, bool)

        value = action.built_from([action.inputs.symbol(each, {}) for each in action.inputs.all])
        return self.folder.match([(value, rule.action)], frame, {}, guarded, bool)

    def _go_on(self, how: Entering, frame: Frame | bool) -> ir.Block:
        if isinstance(frame, bool) or how.origin is None:
            return ()
        stage = how.origin.stage
        is_kept = how.origin.is_match != (stage.rule.modal == "SHANT")
        if (clause := stage.rule.hence if is_kept else stage.rule.lest) is not None:
            return self._enter(self.folder.fold(clause, frame), how)
        return (
            self._enter(FULFILLED, how)
            if is_kept or stage.rule.modal == "MAY"
            else self._breach(how, None, stage.party, None)
        )

    # Entering a contract

    def _enter(self, contract: Symbol, how: Entering) -> ir.Block:
        return self.split_or_refuse(contract, how.span, lambda each: self._enter_one(each, how))

    def _enter_one(self, contract: Symbol, how: Entering) -> ir.Block:
        if contract is FULFILLED:
            return self._at(DONE, how)
        code, frame = contract.code, contract.environment
        try:
            if isinstance(code, Fork):
                return self._fork(code, frame, how)
            if isinstance(code, Breach):
                return self._with_role(code, frame, how, lambda role: self._written_breach(code, frame, role, how))
            return self._with_role(code, frame, how, lambda role: self._rule(contract, str(role), how))
        except NoFiniteForm as refusal:
            refusal.place = refusal.place or code
            raise

    def _at(self, stage: str, how: Entering) -> ir.Block:
        self.arrows[how.origin, stage] = None
        return (ir.Assign(how.strand.name("stage"), constant(stage, self.stage_type), how.span),)

    def _add(self, key: object, stage: Stage) -> None:
        if len(self.stages) == MAX_STAGES:
            raise NoFiniteForm("size", f"the contract has more than {MAX_STAGES} stages, counting each breach")
        self.stages[key] = stage
        stage.strand.stages.append(stage)

    def _with_role(
        self, code: Rule | Breach, frame: Frame, how: Entering, then: Callable[[str | None], ir.Block]
    ) -> ir.Block:
        if code.party is None:
            return then(None)
        party = self.folder.each(self.folder.fold(code.party, frame), self.cast.spread)
        return self.split_or_refuse(party, how.span, lambda each: then(self.cast.role_of(each)))

    def _fork(self, fork: Fork, frame: Frame, how: Entering) -> ir.Block:
        strand, key = how.strand, (how.strand.lineage, fork)
        if key not in self.stages:
            left, right = [Strand((*strand.lineage, (fork, side)), self._threads + 1 + side) for side in (0, 1)]
            self._threads += 2
            if self._threads > 2 * MAX_THREADS:
                raise _too_many_threads(left.lineage)
            name = self._names.of(key, "Both" if fork.needs_both else "Either")
            self._add(key, ForkStage(name, strand, fork.needs_both, (left, right)))
        stage = self.stages[key]
        assert isinstance(stage, ForkStage)
        block: ir.Block = (ir.Assign(strand.name("stage"), constant(stage.name, self.stage_type), how.span),)
        for side, term in zip(stage.sides, (fork.left, fork.right), strict=True):
            block += self._enter(self.folder.fold(term, frame), Entering(side, how.start, how.origin, how.span))
        return block

    def _written_breach(self, breach: Breach, frame: Frame, role: str | None, how: Entering) -> ir.Block:
        reason = breach.reason and self.folder.fold(breach.reason, frame)
        return self.split_or_refuse(reason, how.span, lambda each: self._breach(how, breach, role, each))

    def _breach(self, how: Entering, written: Breach | None, role: str | None, reason: Symbol) -> ir.Block:
        strand, given = how.strand, None if reason is None else self.folder.scalars.dynamic(reason).expr
        kept = given if given is None or isinstance(given, ir.Constant) else read(strand.name("reason"), Type.TEXT)
        if (key := (strand.lineage, written, role, kept, how.origin)) not in self.stages:
            name = self._names.of(key, f"Breach by {role}" if role is not None else "Breach")
            self._add(key, BreachStage(name, strand, role, kept, how.origin, written))
        noticed = (ir.Assign(strand.name("noticed"), _NOW, how.span),) if how.origin else ()
        stored = (ir.Assign(kept.name, given, how.span),) if isinstance(kept, ir.Read) and given else ()
        return *stored, *noticed, *self._at(self.stages[key].name, how)

    def _rule(self, arrival: Closure, role: str, how: Entering) -> ir.Block:
        rule, strand = arrival.code, how.strand
        assert isinstance(rule, Rule)
        timing = self.deadlines.setting(rule, arrival.environment, strand, how.start, how.span)
        if isinstance(timing, Failed):
            return self._refuse(timing, how.span)
        if timing and self._counts_from_deadlines:
            timing += (ir.Assign(strand.name("start"), how.start, how.span),)
        return timing + self.memory.capture(
            (strand.lineage, rule),
            arrival,
            lambda value, then: self.split(value, how.span, then),
            lambda captured: self._arrive(rule, role, captured, how),
        )

    def _arrive(self, rule: Rule, role: str, captured: Captured, how: Entering) -> ir.Block:
        site, anchor = (how.strand.lineage, rule), self.deadlines.anchor_of(rule, captured[()].environment)
        key = site, role, anchor, self.memory.outline(site, captured)
        stage = self.stages.get(key)
        kept = self.memory.kept(site, how.strand, captured, stage.kept if isinstance(stage, RuleStage) else None)
        if stage is None:
            self._stages_of[site] += 1
            if self._stages_of[site] > MAX_STAGES_OF_A_RULE:
                raise _growing(rule, captured)
            name = self._names.of(key, f"{role} {VERBS[rule.modal]} {_action_name(rule, kept)}")
            self._add(key, stage := RuleStage(name, how.strand, rule, role, anchor, captured[()], kept))
            self._waiting.append(stage)
        return self.memory.writes(captured, kept, how.span) + self._at(stage.name, how)


def _if(test: ir.Expr, then: ir.Block, otherwise: ir.Block, span: Span) -> ir.Block:
    if not then:
        return _if(negated(test), otherwise, (), span) if otherwise else ()
    match then, otherwise:
        case (ir.If(inner, block, ()),), ():
            return (ir.If(joined("&&", test, inner), block, (), span),)
    return (ir.If(test, then, otherwise, span),)


def _action_name(rule: Rule, kept: Captured) -> str:
    if isinstance(rule.action, Build):
        return str(rule.action.constructor.target.name)
    named = getattr(rule.action.value, "function", rule.action.value) if isinstance(rule.action, Equal) else None
    if not isinstance(named, Use):
        return "act"
    value = kept.get(((rule, named.target),))
    return str(value.constructor.name if isinstance(value, Data) else named.target.name)


class Unbounded(NoFiniteForm):
    """Exploring again would not help."""


def _too_many_threads(lineage: Lineage) -> NoFiniteForm:
    [(fork, count)] = Counter(fork for fork, _ in lineage).most_common(1)
    if count < 3:
        return Unbounded("size", f"the contract has more than {MAX_THREADS} rules side by side", fork)
    message = f"recursion under `{'RAND' if fork.needs_both else 'ROR'}` adds a thread each round"
    return Unbounded(
        "threads",
        f"{message}, and a chain needs a bound of {MAX_THREADS} on them",
        fork,
        "count the rounds with a constant",
    )


def _growing(rule: Rule, captured: Captured) -> NoFiniteForm:
    def weight(path: tuple[object, ...]) -> tuple[int, int]:
        return len(path), len(captured[path]) if isinstance(captured[path], str) else 0  # type: ignore[index]

    longest = max(captured, key=weight)
    name = getattr(longest[0][1], "name", "") if longest else ""
    is_code = any(isinstance(value, Closure) for path, value in captured.items() if path and path[0] == longest[0])
    what = (
        "a function or a contract held as run-time data"
        if is_code
        else "a list, string or other value that grows or changes shape between rounds"
    )
    message = f"`{name}` is {what}: this rule would need more than {MAX_STAGES_OF_A_RULE} stages"
    return Unbounded("growth", message, rule, "keep a running total or a count in its place")
