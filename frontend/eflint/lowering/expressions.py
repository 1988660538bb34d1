"""A term as IR: a test that it has a value, and that value's columns. A binder becomes a function."""

from typing import cast

from indenture.ir import nodes as ir
from indenture.ir.values import Type as IrType
from indenture.support.source import START

from .. import terms as t
from ..mistakes import Place
from ..planning import problem_of
from .building import (
    FALSE,
    TRUE,
    Row,
    compare,
    constant,
    every,
    invoke,
    negation,
    parameters_of,
    plus,
    returning,
    same,
    some,
    when,
)
from .instance_tests import InstanceTests
from .layout import words_of
from .loops import Env, Loops
from .refusals import MOST_TERMS, require_fit, too_large


class Translator:
    """For one function of the contract."""

    def __init__(self, truth: InstanceTests, place: Place) -> None:
        self.truth, self.layout, self.place = truth, truth.layout, place
        self.locals = truth.layout.locals()
        self.loops = Loops(self, truth)

    def is_true(self, term: t.Term, env: Env) -> ir.Expr:
        return every([every([self.has_value(each, env), self.value(each, env)[0]]) for each in t.conjuncts([term])])

    def has_value(self, term: t.Term, env: Env) -> ir.Expr:
        if self.layout.specification.is_total(term):
            return TRUE
        if isinstance(term, t.When):
            return every([self.is_true(term.condition, env), self.has_value(term.value, env)])
        if isinstance(term, t.Logic):
            rest: ir.Expr = TRUE
            for each in reversed(term.operands):
                value = self.value(each, env)[0]
                rest = every(
                    [self.has_value(each, env), some([value if term.operator == "||" else negation(value), rest])]
                )
            return rest
        tests = [self.has_value(each, env) for each in t.parts_of(term)]
        if isinstance(term, t.Construct):
            tests.append(self.truth.meets_constraint(term.type, self.value(term, env)))
        if isinstance(term, t.Arithmetic) and term.operator in "/%":
            tests.append(compare("!=", self.value(term.right, env)[0], constant(0)))
        return every(tests)

    def value(self, term: t.Term, env: Env) -> Row:  # noqa: C901 (one case a node)
        """It may be evaluated only where the term has one."""
        self.truth.terms_lowered += 1
        if self.truth.terms_lowered > MOST_TERMS:
            raise too_large(f"its clauses come to more than {MOST_TERMS:,} operators and values", self.place)
        match term:
            case t.Literal():
                require_fit(term.value, self.place._replace(span=term.span))
                return (constant(term.value),)
            case t.Use():
                return env[term.variable]
            case t.Construct():
                return tuple([each for part in term.arguments for each in self.value(part, env)])
            case t.Project():
                return self.value(term.operand, env)[self.layout.part(term.type, term.index)]
            case t.When():
                return self.value(term.value, env)
            case t.Not():
                return (negation(self.value(term.operand, env)[0]),)
            case t.Logic():
                return (
                    (every if term.operator == "&&" else some)([self.value(each, env)[0] for each in term.operands]),
                )
            case t.Test():
                return (self.truth.test(term.word, term.type, self.value(term.operand, env)),)
            case t.Binder():
                return (self._binder(term, env),)
        return (self._binary(term, self.value(term.left, env), self.value(term.right, env)),)

    def _binary(self, term: t.Arithmetic | t.Compare, left: Row, right: Row) -> ir.Expr:
        if isinstance(term, t.Arithmetic):
            return plus(left[0], right[0], cast(ir.ArithmeticOperator, term.operator))
        if term.operator in ("==", "!="):
            return same(left, right) if term.operator == "==" else negation(same(left, right))
        return compare(cast(ir.Comparator, term.operator), left[0], right[0])

    def _binder(self, term: t.Binder, env: Env) -> ir.Expr:
        free = [each for each in env if each in t.free_in(term)]
        place = self.place._replace(span=term.span)
        function = self.truth.functions.get(
            (term, *free), place, lambda: Translator(self.truth, place)._function(term, free)
        )
        return invoke(function, tuple(value for each in free for value in env[each]))

    def _function(self, term: t.Binder, free: list[t.Variable]) -> ir.Function:
        rows = [self.loops.locals_for(each) for each in free]
        env: Env = dict(zip(free, rows, strict=True))
        is_test = term.word in ("Exists", "Forall")
        return self.truth.function(
            f"{term.word.lower()} {words_of(term.variables[0].label) if term.variables else ''}".strip(),
            parameters_of(each for row in rows for each in row),
            self._quantifier(term, env) if is_test else self._aggregate(term, env),
            self.place,
            "Whether this is so." if is_test else "The value of this.",
            IrType.BOOL if is_test else IrType.INTEGER,
        )

    def _quantifier(self, term: t.Binder, env: Env) -> ir.Block:
        """`Forall` looks for a counterexample."""
        value, guards = t.unguarded(term.body)
        is_exists = term.word == "Exists"
        problem = problem_of(term.variables, [*guards, value if is_exists else t.Not(value, value.span)])
        return returning(
            constant(not is_exists), self.loops.each(problem, env, lambda _: returning(constant(is_exists)))
        )

    def _aggregate(self, term: t.Binder, env: Env) -> ir.Block:
        result, is_first = self.locals.new("result", IrType.INTEGER), self.locals.new("is first", IrType.BOOL)

        def include(row: Row) -> ir.Block:
            if term.word in ("Count", "Sum"):
                return (ir.Update(result.name, plus(result, row[0] if term.word == "Sum" else constant(1)), START),)
            is_better = some([is_first, compare(">" if term.word == "Max" else "<", row[0], result)])
            return when(is_better, (ir.Update(result.name, row[0], START), ir.Update(is_first.name, FALSE, START)))

        body = returning(result, self.loops.values(term.variables, term.body, env, include))
        body = (ir.Let(is_first.name, TRUE, body, START),) if term.word in ("Max", "Min") else body
        return (ir.Let(result.name, constant(0), body, START),)
