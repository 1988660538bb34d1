"""What an event does: it is offered to each thread, and then forks that are fulfilled are closed.

A thread comes after its sides, so one that forks during a pass is not offered the event again in that pass.
"""

from collections.abc import Iterable, Iterator
from pathlib import PurePath

from indenture.ir import nodes as ir
from indenture.ir.values import Type
from indenture.support.source import START
from indenture.support.text import shortened

from .cast import Action
from .exploring import START_OF_WHAT_FOLLOWS, Exploration
from .helpers import arithmetic
from .stages import BEGAN, DONE, IDLE, NEVER, RuleStage, Strand
from .symbolic import compare, constant, joined, negated, read

MOST_EXPIRIES = 200  # Of one thread in one transaction, where the clock counts from deadlines.
BEHIND = read("_behind", Type.BOOL)
DEADLINES_DUE = "deadlines must be settled first"

_NOW, _TRUE, _FALSE = ir.Now(START), constant(True, Type.BOOL), constant(False, Type.BOOL)


def when(test: ir.Expr, *body: ir.Statement) -> ir.Statement:
    return ir.If(test, body, (), START)


def assign(variable: ir.Read, value: ir.Expr) -> ir.Statement:
    return ir.Assign(variable.name, value, START)


def give(value: ir.Expr) -> ir.Statement:
    return ir.Return(value, START)


def _run(function: str, *arguments: ir.Expr) -> ir.Statement:
    return ir.Run(function, arguments, START)


class Dispatcher:
    def __init__(self, found: Exploration, counts_from_deadlines: bool) -> None:
        self._found, self._counts_from_deadlines = found, counts_from_deadlines
        self.strands = found.root.with_descendants()
        self._timed = [each for each in self.strands if any(stage.on_expiry for stage in each.rules)]
        self.functions: list[ir.Function] = []
        self._closing = self._function(
            "close forks", "A fork that is fulfilled ends all that is within it.", self._closings()
        )
        for strand in self._timed:
            self._write_expiries(strand)
        self._noticing = self._catching_up() if counts_from_deadlines else self._expiring_once()

    def stage_of(self, strand: Strand) -> ir.Read:
        return read(strand.name("stage"), self._found.stage_type)

    def is_at(self, strand: Strand, *stages: str) -> ir.Expr:
        tests = (compare("==", self.stage_of(strand), constant(each, self._found.stage_type)) for each in stages)
        return joined("||", *tests)

    def _function(self, name: str, note: str, body: Iterable[ir.Statement]) -> ir.Block:
        """Returns the call of it; or nothing, if it would be empty."""
        if block := tuple(body):
            self.functions.append(ir.Function(name, (), None, block, START, note))
        return (_run(name),) if block else ()

    def _of_a_rule(self, stage: RuleStage, what: str, note: str, body: ir.Block, action: Action | None = None) -> str:
        rule, name = stage.rule, f"{what} {stage.name}"
        is_here = rule.source is self._found.entry.place.source
        if not is_here:
            words = shortened(" ".join(rule.source.excerpt(rule.heading).split()), 400)
            note = f"Line {rule.heading.line} of {PurePath(rule.source.name).name}: {words}. {note}"
        while any(each.name == name for each in self.functions):
            name += " again"
        parameters, result = (parameters_of(action), None) if action else ((), Type.BOOL)
        self.functions.append(ir.Function(name, parameters, result, body, self._found.span_of(rule), note, is_here))
        return name

    def opening(self) -> ir.Block:
        body = (assign(BEGAN, _NOW), *self._found.opening, *self._closing)
        return self._function("start the rules", "The last consent starts the contract.", body)

    def _closings(self) -> Iterator[ir.Statement]:
        for strand in self.strands:
            for fork in strand.forks:
                sides = joined("&&" if fork.needs_both else "||", *(self.is_at(side, DONE) for side in fork.sides))
                moot = [each for side in fork.sides for each in side.with_descendants() if not fork.needs_both]
                changes = [*((each, IDLE) for each in moot), (strand, DONE)]
                yield when(
                    joined("&&", self.is_at(strand, fork.name), sides),
                    *(assign(self.stage_of(each), constant(stage, self._found.stage_type)) for each, stage in changes),
                )

    # Deadlines

    def _write_expiries(self, strand: Strand) -> None:
        cases = []
        for stage in (each for each in strand.rules if each.on_expiry):
            span, body = self._found.span_of(stage.rule), stage.on_expiry
            body = self._from_the_deadline(strand, body) if self._counts_from_deadlines else body
            block = ir.If(self._is_late(strand), (*body, give(_TRUE)), (), span), give(_FALSE)
            name = self._of_a_rule(
                stage, "expire", "Goes on if its deadline has passed, and says whether it had.", block
            )
            cases.append(when(self.is_at(strand, stage.name), give(ir.Invoke(name, (), Type.BOOL, START))))
        note = f"Whether the rule that `{strand.name('stage')[1:]}` is at has just expired."
        self.functions.append(
            ir.Function(strand.name("expire")[1:], (), Type.BOOL, (*cases, give(_FALSE)), START, note)
        )

    def _is_late(self, strand: Strand) -> ir.Expr:
        return compare(">", _NOW, strand.time("deadline"))

    def _expires(self, strand: Strand) -> ir.Invoke:
        return ir.Invoke(strand.name("expire")[1:], (), Type.BOOL, START)

    def _expiring_once(self) -> ir.Block:
        note = "What follows a missed deadline starts now, and is offered the same event."
        return self._function("notice deadlines", note, (_run(self._expires(each).function) for each in self._timed))

    def _flags(self, strand: Strand) -> tuple[ir.Read, ir.Read]:
        """Whether this event has met a deadline that is no later than its rule's start; and whether a second one."""
        return read(strand.name("stalled"), Type.BOOL), read(strand.name("deaf"), Type.BOOL)

    def _from_the_deadline(self, strand: Strand, body: ir.Block) -> ir.Block:
        (stalled, deaf), deadline, start = self._flags(strand), strand.time("deadline"), strand.time("start")
        stalls = compare("<=", deadline, start)
        later = ir.Choose(stalls, start, deadline, Type.TIME, START)
        return when(stalls, assign(deaf, stalled), assign(stalled, _TRUE)), ir.Let(
            START_OF_WHAT_FOLLOWS.name, later, body, START
        )

    def _catching_up(self) -> ir.Block:
        note = f"Each thread runs through the deadlines that have passed, at most {MOST_EXPIRIES} in one transaction."
        body = (assign(BEHIND, _FALSE), *self._catch_up(self._found.root, (_FALSE, _FALSE))) if self._timed else ()
        return self._function("notice deadlines", note, body)

    def _catch_up(self, strand: Strand, inherited: tuple[ir.Expr, ir.Expr]) -> Iterator[ir.Statement]:
        flags = self._flags(strand)
        yield from map(assign, flags, inherited)
        if strand in self._timed:
            timed = self.is_at(strand, *(each.name for each in strand.rules if each.on_expiry))
            yield ir.Repeat(joined("&&", negated(flags[1]), self._expires(strand)), MOST_EXPIRIES, (), START)
            yield when(joined("&&", negated(flags[1]), timed, self._is_late(strand)), assign(BEHIND, _TRUE))
        for side in (side for fork in strand.forks for side in fork.sides):
            yield from self._catch_up(side, flags)

    @property
    def _offers_twice(self) -> bool:
        return self._found.deadlines.may_start_late and not self._counts_from_deadlines

    def waiting(self) -> ir.Block:
        return self._noticing * (1 + self._offers_twice) + self._closing

    # Actions

    def acting(self, action: Action) -> ir.Block:
        is_behind = when(BEHIND, ir.Refuse(DEADLINES_DUE, START))
        refusal = (is_behind,) if self._counts_from_deadlines and self._timed else ()
        offers = (each for strand in self.strands for each in self._offer(action, strand))
        return *self._anchoring(action), *self._noticing, *refusal, *offers, *self._closing

    def _offer(self, action: Action, strand: Strand) -> ir.Block:
        arguments, chain = [read(*each) for each in action.inputs.types.items()], ir.Block()
        stages = [each for each in strand.rules if action.name in each.on_action]
        names = [
            self._of_a_rule(each, "offer", "Goes on if the action matches.", each.on_action[action.name], action)
            for each in stages
        ]
        for stage, name in zip(stages[::-1], names[::-1], strict=True):
            chain = (
                ir.If(
                    self.is_at(strand, stage.name), (_run(name, *arguments),), chain, self._found.span_of(stage.rule)
                ),
            )
        if self._offers_twice and strand in self._timed:
            return (when(negated(self._expires(strand)), *chain) if chain else _run(self._expires(strand).function),)
        is_guarded = chain and self._counts_from_deadlines and self._timed
        return (when(negated(self._flags(strand)[1]), *chain),) if is_guarded else chain

    def _anchoring(self, action: Action) -> Iterator[ir.Statement]:
        found = self._found
        value = action.built_from([action.inputs.symbol(each, {}) for each in action.inputs.all])
        for anchor in found.deadlines.anchors.values():
            noting = [assign(anchor.last_done, _NOW)]
            for strand in self.strands:
                if awaiting := [each.name for each in strand.rules if each.anchor is anchor]:
                    deadline = strand.time("deadline")
                    is_unfixed = joined(
                        "&&", self.is_at(strand, *awaiting), compare("==", deadline, constant(NEVER, Type.TIME))
                    )
                    noting.append(when(is_unfixed, assign(deadline, arithmetic("+", _NOW, strand.time("length")))))
            is_it = found.folder.branch(found.folder.equal(value, anchor.action), lambda: tuple(noting), tuple)  # noqa: B023
            yield from found.split_or_refuse(is_it, found.entry.place.span, lambda block: block)


def parameters_of(action: Action) -> tuple[ir.Parameter, ...]:
    return tuple(ir.Parameter(name, type_, START) for name, type_ in action.inputs.types.items())
