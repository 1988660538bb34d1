"""Deadlines as block times."""

import math

from indenture.ir import nodes as ir
from indenture.ir.values import TIME_RANGE, Type
from indenture.support.source import START, Span

from ..meaning.primitives import digits
from ..meaning.values import Number
from ..terms import Rule
from .cast import Cast
from .folding import Folder
from .helpers import SECONDS, arithmetic
from .stages import BEGAN, NEVER, Anchor, Strand
from .symbolic import Dynamic, Failed, Frame, NoFiniteForm, Spellings, Symbol, built, compare, constant, read

_NONE = constant(0, Type.TIME)


class Deadlines:
    def __init__(self, folder: Folder, cast: Cast, unit: int, origin: Number, counts_from_deadlines: bool) -> None:
        """`origin` is the text's time at the last consent."""
        self._folder, self._cast, self._unit, self._origin = folder, cast, unit, origin
        self._must_be_whole = counts_from_deadlines
        self._names = Spellings()
        self.anchors: dict[object, Anchor] = {}
        self.may_start_late = False
        self.fixed_times: dict[Rule, Number] = {}

    def anchor_of(self, rule: Rule, frame: Frame) -> Anchor | None:
        if rule.anchor is None:
            return None
        action, identity = self._cast.frozen(self._folder.delay(rule.anchor, frame), "an anchor")
        name = self._names.of(identity, f"_last {getattr(identity[0], 'name', 'act')}")
        return self.anchors.setdefault(identity, Anchor(action, read(name, Type.TIME)))

    def setting(self, rule: Rule, frame: Frame, strand: Strand, start: ir.Expr, span: Span) -> ir.Block | Failed:
        if not rule.has_deadline:
            return ()
        offset = self._folder.scalars.merged(self._folder.each(self._units(rule, frame), self._seconds))
        if isinstance(offset, Failed):
            return offset
        anchor, deadline = self.anchor_of(rule, frame), strand.time("deadline").name
        is_ahead = isinstance(offset.expr, ir.Constant) and int(offset.expr.value) >= 0
        self.may_start_late |= not is_ahead or anchor is not None or rule.since is not None
        if anchor is None:
            return (ir.Assign(deadline, arithmetic("+", BEGAN if rule.since else start, offset.expr), span),)
        length, never = strand.time("length"), constant(NEVER, Type.TIME)
        due = ir.Choose(
            compare("==", anchor.last_done, _NONE), never, arithmetic("+", anchor.last_done, length), Type.TIME, START
        )
        return ir.Assign(length.name, offset.expr, span), ir.Assign(deadline, due, span)

    def _units(self, rule: Rule, frame: Frame) -> Symbol:
        """After the rule's start, its anchor, or for a fixed time the last consent."""
        folder = self._folder
        length = 0 if rule.length is None else folder.flat(folder.fold(rule.length, frame))
        if rule.since is None:
            return length
        since = folder.flat(folder.fold(rule.since, frame))
        return folder.each(since, lambda time: folder.each(length, lambda more: self._after_origin(rule, time, more)))

    def _after_origin(self, rule: Rule, time: Symbol, length: Symbol) -> Symbol:
        scalars = self._folder.scalars
        if isinstance(time, Dynamic):
            whole = scalars.sum("+", time, length) if isinstance(length, Dynamic) else time
            return scalars.sum("+", whole, (0 if isinstance(length, Dynamic) else length) - self._origin)
        self.fixed_times[rule] = time
        return (
            scalars.sum("+", length, time - self._origin)
            if isinstance(length, Dynamic)
            else time - self._origin + length
        )

    def _seconds(self, units: Symbol) -> Dynamic:
        if isinstance(units, Dynamic):
            return built(ir.Invoke(SECONDS, (units.expr,), Type.TIME, START), units)
        seconds = math.floor(units * self._unit)
        if seconds not in TIME_RANGE or (self._must_be_whole and seconds != units * self._unit):
            raise NoFiniteForm("number", f"a deadline of {digits(units)} units is too long, or not whole seconds")
        return Dynamic(constant(seconds, Type.TIME))
