"""A plan as loops: over the rows of a relation, or over a constant domain."""

from collections.abc import Callable, Sequence
from typing import Protocol

from indenture.ir import nodes as ir
from indenture.ir.values import Type as IrType
from indenture.support.source import START

from .. import planning
from .. import terms as t
from ..mistakes import Mistake, Place
from ..planning import Move, Path, Pattern, Planner, Problem, problem_of
from .building import Locals, Row, constant, every, invoke, plus, same, when
from .instance_tests import InstanceTests
from .layout import words_of
from .refusals import MOST_TURNS, STILL_RUNS

Env = dict[t.Variable, Row]
Body = Callable[[Env], ir.Block]
WithRow = Callable[[Row], ir.Block]


class Terms(Protocol):
    """The translation of the terms in a plan. `Translator` provides it."""

    place: Place
    locals: Locals

    def is_true(self, term: t.Term, env: Env) -> ir.Expr: ...

    def has_value(self, term: t.Term, env: Env) -> ir.Expr: ...

    def value(self, term: t.Term, env: Env) -> Row: ...


class Loops:
    def __init__(self, terms: Terms, truth: InstanceTests) -> None:
        self._terms = terms
        self._truth = truth
        self._layout = truth.layout
        self._span = self._layout.span_of(terms.place)
        self._turns = 1

    def locals_for(self, variable: t.Variable) -> tuple[ir.Read, ...]:
        is_product, label = self._layout.types[variable.type].is_product, words_of(variable.label)
        names = (
            (f"{label} {each.name[1:]}" if is_product else label, each.type)
            for each in self._layout.columns(variable.type)
        )
        return tuple(self._terms.locals.new(*each) for each in names)

    def planner(self, problem: Problem) -> Planner:
        return Planner(self._layout.specification, problem, self._layout.is_stored)

    def each(self, problem: Problem, env: Env, body: Body) -> ir.Block:
        return self.follow(self.planner(problem).plan(), env, body)

    def values(self, variables: Sequence[t.Variable], item: t.Term, env: Env, use: WithRow) -> ir.Block:
        head, guards = t.unguarded(item)
        return self.each(problem_of(variables, guards), env, lambda inner: self.with_value(head, inner, use))

    def with_value(self, term: t.Term, env: Env, use: WithRow) -> ir.Block:
        return when(self._terms.has_value(term, env), use(self._terms.value(term, env)), self._span)

    def follow(self, moves: Sequence[Move], env: Env, body: Body, given: tuple[str, Row] | None = None) -> ir.Block:
        """`given` is the type and the row that a plan starts from."""
        if not moves:
            return body(env)

        def then(inner: Env) -> ir.Block:
            return self.follow(moves[1:], inner, body)

        match move := moves[0]:
            case planning.Require():
                return when(self._terms.is_true(move.condition, env), then(env), self._span)
            case planning.InRange(variable):
                return when(self._truth.is_in_range(variable.type, env[variable]), then(env), self._span)
            case planning.Loop(variable):
                return self._over_range(variable, lambda row: then({**env, variable: row}))
            case planning.Scan():
                return self._scan(move, env, then)
        return self._match(move, env, then, given)

    def _scan(self, scan: planning.Scan, env: Env, then: Body) -> ir.Block:
        whole = next((each.variable for each in scan.pattern.bindings if not each.path and not each.undoing), None)
        row = self.locals_for(whole) if whole else self._terms.locals.like(self._layout.columns(scan.type))
        body = self._matched(scan.pattern, lambda path: self._at(scan.type, row, path), env, then)
        return (ir.ForRow(tuple(each.name for each in row), self._truth.table(scan.type), body, self._span),)

    def _match(self, match: planning.Match, env: Env, then: Body, given: tuple[str, Row] | None) -> ir.Block:
        if match.value is None:
            assert given is not None
            return self._matched(match.pattern, lambda path: self._at(*given, path), env, then)
        return self.with_value(
            match.value,
            env,
            lambda row: self._matched(match.pattern, lambda path: self._at(match.type, row, path), env, then),
        )

    def _at(self, name: str, row: Row, path: Path) -> Row:
        for index in path:
            row, name = row[self._layout.part(name, index)], self._layout.types[name].fields[index].type
        return row

    def _matched(self, pattern: Pattern, at: Callable[[Path], Row], env: Env, then: Body) -> ir.Block:
        terms, inner, named, tests = self._terms, dict(env), list[tuple[ir.Read, ir.Expr]](), list[ir.Expr]()

        def equal(pairs: list[tuple[Path, t.Term]]) -> ir.Expr:
            return every(
                [every([terms.has_value(e, inner), same(at(path), terms.value(e, inner))]) for path, e in pairs]
            )

        for binding in pattern.bindings:
            row = at(binding.path)
            for sign, amount in binding.undoing:
                tests.append(terms.has_value(amount, env))
                row = (plus(row[0], terms.value(amount, env)[0], "+" if sign == "+" else "-"),)
            if not all(isinstance(each, ir.Read | ir.Constant) for each in row):
                named += zip(names := self.locals_for(binding.variable), row, strict=True)
                row = names
            inner[binding.variable] = row
        block = when(equal(pattern.checks), then(inner), self._span)
        for local, value in reversed(named if block else []):
            block = (ir.Let(local.name, value, block, START),)
        return when(every([equal(pattern.keys), *tests]), block, self._span)

    def _over_range(self, variable: t.Variable, use: WithRow) -> ir.Block:
        type_, outer = self._layout.types[variable.type], self._turns
        self._turns *= type_.size or 0
        if self._turns > MOST_TURNS:
            message = (
                f"this goes through more than {MOST_TURNS:,} values of finite types, which no block has the gas for"
            )
            help = f"bind `{variable.label}` from a fact that holds, or make its domain smaller; {STILL_RUNS}"
            raise Mistake("unsupported-large-range", message, self._terms.place, help)

        def well_formed(row: Row) -> ir.Block:
            is_constrained = self._layout.specification.is_constrained(type_.name)
            return (
                when(self._truth.is_well_formed(type_.name, row), use(row), self._span) if is_constrained else use(row)
            )

        block = self._every_instance(type_.name, words_of(variable.label), well_formed) if type_.size else ()
        self._turns = outer
        return block

    def _every_instance(self, name: str, label: str, use: WithRow) -> ir.Block:
        type_ = self._layout.types[name]

        def from_field(index: int, row: Row) -> ir.Block:
            if index == len(type_.fields):
                return use(row)
            field = type_.fields[index]
            return self._every_instance(
                field.type, words_of(field.label), lambda more: from_field(index + 1, row + more)
            )

        if type_.domain is None:
            return from_field(0, ())
        self._truth.require_domain_fits(name)
        if type_.domain.size == 1:
            return use((constant(next(iter(type_.domain))),))
        local = self._terms.locals.new(label, self._layout.columns(name)[0].type)
        if not (body := use((local,))):
            return ()
        if len(type_.domain.runs) == 1:
            return (ir.ForRange(local.name, type_.domain.runs[0][0], type_.domain.runs[0][-1], body, self._span),)
        index = self._terms.locals.new(f"{label} index", IrType.INTEGER)
        named = ir.Let(local.name, invoke(self._truth.member(name), (index,)), body, START)
        return (ir.ForRange(index.name, 0, type_.domain.size - 1, (named,), self._span),)
