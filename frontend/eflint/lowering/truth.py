"""The tests on one instance: whether it is well formed, true, enabled or violated (D1 to D3, D6, D10, D13)."""

from collections.abc import Callable

from indenture.ir import nodes as ir
from indenture.ir.values import Type as IrType
from indenture.ir.values import ValueType
from indenture.support.source import START

from .. import terms as t
from ..mistakes import Place
from ..planning import problem_of
from ..text.quoting import on_one_line
from .building import (
    FALSE,
    TRUE,
    Functions,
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
from .expressions import Translator
from .groups import Groups, Making
from .layout import Layout, words_of
from .loops import Env
from .refusals import require_fit


class Truth:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.types, self.functions = layout, layout.types, Functions(layout.names)
        self.groups = Groups(self)
        self.scanned: set[str] = set()  # The types whose true instances some loop goes through.
        self.terms_lowered = 0

    def function(
        self,
        name: str,
        parameters: tuple[ir.Parameter, ...],
        body: ir.Block,
        quoted: Place | None,
        note: str,
        result: ValueType | None = None,
    ) -> ir.Function:
        quotes = quoted is not None and quoted.source is self.layout.source
        if quoted and not quotes:
            note += f" It is included, from line {quoted.span.line}: {on_one_line(quoted, 300)}"
        return ir.Function(name, parameters, result, body, self.layout.span_of(quoted), note, quotes)

    def of_instance(
        self, words: str, name: str, clause: t.Clause | None, note: str, making: Making, result: ValueType | None = None
    ) -> ir.Function:
        """A function of one instance of a type. `words` names it, with `{}` for the type."""
        place = clause.place if clause else self.layout.place_of(name)

        def make() -> ir.Function:
            translator = Translator(self, place)
            row = translator.locals.like(self.layout.columns(name))
            body, title = making(translator, row), words.format(words_of(name))
            return self.function(title, parameters_of(row), body, place if clause else None, note, result)

        return self.functions.get((words, name, clause), place, make)

    def _test(self, words: str, name: str, note: str, row: Row, test: Callable[[Row], ir.Expr]) -> ir.Expr:
        return invoke(self.of_instance(words, name, None, note, lambda _, own: returning(test(own)), IrType.BOOL), row)

    def binding(self, name: str, row: Row) -> Env:
        type_ = self.types[name]
        if not type_.is_product:
            return {type_.parameters[0]: row}
        return {each: row[self.layout.part(name, index)] for index, each in enumerate(type_.fields)}

    def _meets(self, words: str, name: str, clause: t.Clause, note: str, row: Row) -> ir.Expr:
        def making(translator: Translator, own: Row) -> ir.Block:
            return returning(translator.is_true(clause.body, self.binding(name, own)))

        return invoke(self.of_instance(words, name, clause, note, making, IrType.BOOL), row)

    def test(self, word: str, name: str, row: Row) -> ir.Expr:
        return {"Holds": self.holds, "Enabled": self.is_enabled, "Violated": self.is_violated}[word](name, row)

    def holds(self, name: str, row: Row) -> ir.Expr:
        return every([self.is_well_formed(name, row), self.is_true(name, row)])

    def is_in_range(self, name: str, row: Row) -> ir.Expr:
        return self.is_well_formed(name, row) if self.types[name].is_finite else self.is_true(name, row)

    def meets_constraint(self, name: str, row: Row) -> ir.Expr:
        constraint = self.types[name].constraint
        return self._meets("meets constraint of {}", name, constraint, "The constraint.", row) if constraint else TRUE

    def can_be_constructed(self, name: str, row: Row) -> ir.Expr:
        if not self.types[name].is_product:
            return TRUE
        fields = [self.can_be_constructed(each.type, part) for each, part in self.binding(name, row).items()]
        return every([*fields, self.meets_constraint(name, row)])

    def is_well_formed(self, name: str, row: Row) -> ir.Expr:
        type_ = self.types[name]

        def test(own: Row) -> ir.Expr:
            parts = self.binding(name, own).items() if type_.is_product else ()
            fields = [self.is_well_formed(each.type, part) for each, part in parts]
            return every([self._is_in_domain(name, own), *fields, self.meets_constraint(name, own)])

        if not type_.is_restricted:
            return TRUE
        if type_.domain is not None and not type_.constraint and isinstance(row[0], ir.Constant):
            return constant(row[0].value in type_.domain)
        return self._test("is well formed {}", name, "Whether it is in its domain.", row, test)

    def _is_in_domain(self, name: str, row: Row) -> ir.Expr:
        if (domain := self.types[name].domain) is None:
            return TRUE
        self.require_domain_fits(name)
        runs = (
            every([compare(">=", row[0], constant(run[0])), compare("<=", row[0], constant(run[-1]))])
            if run[0] != run[-1]
            else same(row, (constant(run[0]),))
            for run in domain.runs
        )
        return some([*(same(row, (constant(each),)) for each in domain.texts), *runs])

    def require_domain_fits(self, name: str) -> None:
        domain = self.types[name].domain
        for each in (*domain.texts, *(end for run in domain.runs for end in (run[0], run[-1]))) if domain else ():
            require_fit(each, self.layout.place_of(name))

    def member(self, name: str) -> ir.Function:
        """From its index in the domain."""
        domain, index = self.types[name].domain, self.layout.locals().new("index", IrType.INTEGER)
        assert domain is not None
        values: list[tuple[int, ir.Expr]] = [(at + 1, constant(each)) for at, each in enumerate(domain.texts)]
        for run in domain.runs:
            first = values[-1][0] if values else 0
            value = plus(plus(index, constant(first), "-"), constant(run[0])) if run[1:] else constant(run[0])
            values.append((first + run.stop - run.start, value))
        tests = [
            each for end, value in values[:-1] for each in when(compare("<", index, constant(end)), returning(value))
        ]
        body, note = returning(values[-1][1], tuple(tests)), "A value of the domain, counting from 0."
        function = self.function(f"{words_of(name)} at", parameters_of([index]), body, None, note, values[0][1].type)
        return self.functions.get(("member", name), self.layout.place_of(name), lambda: function)

    def table(self, name: str) -> str:
        self.scanned.add(name)
        return self.layout.relation(name, "true")

    def is_true(self, name: str, row: Row) -> ir.Expr:
        def test(own: Row) -> ir.Expr:
            derives = some([self._derives(name, rule, own) for rule in self.types[name].rules])
            created, terminated = (ir.Has(self.layout.relation(name, each), own, START) for each in ("plus", "minus"))
            return some([created, every([negation(terminated), derives, self.is_admitted(name, own)])])

        if self.layout.is_stored(name):
            return ir.Has(self.layout.relation(name, "true"), row, START)
        return self._test("is true {}", name, "Postulated true, or derived and not postulated false.", row, test)

    def is_admitted(self, name: str, row: Row) -> ir.Expr:
        return every([self.is_well_formed(name, row), self._meets_conditions(name, row)])

    def _meets_conditions(self, name: str, row: Row) -> ir.Expr:
        conditions = self.types[name].conditions
        return every(
            [self._meets("meets condition of {}", name, each, "Conditioned by this.", row) for each in conditions]
        )

    def _derives(self, name: str, rule: t.Clause, row: Row) -> ir.Expr:
        def making(translator: Translator, own: Row) -> ir.Block:
            (head, guards), loops = t.unguarded(rule.body), translator.loops
            planner = loops.planner(problem_of(rule.variables, guards))
            is_matched = planner.given(head)

            def found(env: Env) -> ir.Block:
                return loops.with_value(
                    head, env, lambda value: when(TRUE if is_matched else same(value, own), returning(TRUE))
                )

            match block := loops.follow(planner.plan(), {}, found, (name, own)):
                case (ir.If(condition, (ir.Return(),), ()),):
                    return returning(condition)
            return returning(FALSE, block)

        note = "Whether this rule derives the instance."
        return invoke(self.of_instance("rule for {}", name, rule, note, making, IrType.BOOL), row)

    def is_ready(self, name: str, row: Row) -> ir.Expr:
        def test(own: Row) -> ir.Expr:
            return every([self.holds(name, own), self._meets_conditions(name, own)])

        if not self.types[name].conditions:
            return self.holds(name, row)
        return self._test("is ready {}", name, "Whether it holds, and meets its conditions.", row, test)

    def is_enabled(self, name: str, row: Row) -> ir.Expr:
        if self.types[name].kind == "Act":
            return self.groups.is_faultless(name, row)
        return every([self.is_ready(name, row), self.groups.is_faultless(name, row)])

    def is_violated(self, name: str, row: Row) -> ir.Expr:
        def test(own: Row) -> ir.Expr:
            met = [
                self._meets("violates {}", name, each, "Violated when this.", own)
                for each in self.types[name].violations
            ]
            return every([self.holds(name, own), some(met)])

        return self._test("is violated {}", name, "Whether it holds, and meets a condition of violation.", row, test)
