"""The second half of a step (D11, parts 4 and 5): write what was gathered, derive again, and count violations."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from indenture.ir import nodes as ir
from indenture.ir.values import Type as IrType
from indenture.support.source import START

from .. import terms as t
from ..graphs import reached
from ..planning import alternatives, problem_of
from ..specification import Component
from .building import FALSE, TRUE, Row, before, constant, every, negation, plus, run, same, when
from .expressions import Translator
from .groups import until_none_grows
from .layout import COUNT, Purpose, words_of
from .truth import Truth


class Finishing:
    def __init__(self, truth: Truth) -> None:
        self._truth, self._layout, self._types = truth, truth.layout, truth.types
        self._specification = truth.layout.specification
        self._stored = [each for each in self._specification.in_order() if each.members[0] in self._layout.tables]
        watched = (name for name, type_ in self._types.items() if type_.can_be_violated)
        self._watched = {name: self._specification.reads_of([], [("Violated", name)]) for name in watched}

    def after(self, touched: Sequence[str], wrong: Sequence[str]) -> ir.Block:
        """Only what can read the types that the step touches is looked at again."""
        reads = self._specification.reads
        stale = reached(touched, lambda name: (reader for reader in reads if name in reads[reader]))
        counting = [
            self._function("count wrong {}", name, "Counts and logs them.", self._count_wrong) for name in wrong
        ]
        writing = [self._function("write {}", name, "Writes what was gathered.", self._write) for name in touched]
        return (*(each for function in (*counting, *writing) for each in run(function)), *self.refreshing(stale))

    def refreshing(self, stale: Iterable[str]) -> ir.Block:
        names, note = set(stale), "Counts and logs what has just become violated."
        deriving = [self._derivation(each) for each in self._stored if names.intersection(each.members)]
        watched = [name for name, reads in self._watched.items() if names.intersection(reads)]
        watching = [self._function("watch {}", name, note, self._watch) for name in watched]
        return tuple(each for function in (*deriving, *watching) for each in run(function))

    def _function(
        self,
        words: str,
        name: str,
        note: str,
        making: Callable[[Translator, str], ir.Block],
        clause: t.Clause | None = None,
    ) -> ir.Function:
        place = clause.place if clause else self._layout.place_of(name)

        def make() -> ir.Function:
            body = making(Translator(self._truth, place), name)
            return self._truth.function(words.format(words_of(name)), (), body, place if clause else None, note)

        return self._truth.functions.get((words, name, clause), place, make)

    def _for_each(
        self, translator: Translator, name: str, purpose: Purpose, use: Callable[[Row], ir.Block]
    ) -> ir.Block:
        row = translator.locals.like(self._layout.columns(name))
        relation = self._truth.table(name) if purpose == "true" else self._layout.relation(name, purpose)
        span, body = self._layout.span_of(self._types[name].place), use(row)
        return (ir.ForRow(tuple(each.name for each in row), relation, body, span),) if body else ()

    def _put(self, name: str, purpose: Purpose, row: Row) -> ir.Block:
        return (ir.Put(self._layout.relation(name, purpose), row, True, START),)

    def _put_all(self, name: str, purpose: Purpose, source: Purpose, is_in: bool) -> ir.Statement:
        span = self._layout.span_of(self._types[name].place)
        return ir.PutAll(self._layout.relation(name, purpose), self._layout.relation(name, source), is_in, span)

    def _clear(self, name: str, purpose: Purpose) -> ir.Statement:
        return ir.Clear(self._layout.relation(name, purpose), self._layout.span_of(self._types[name].place))

    def _count(self, name: str, row: Row) -> ir.Block:
        more = plus(ir.Read(COUNT.name, COUNT.type, START), constant(1))
        return ir.Assign(COUNT.name, more, START), ir.Report(self._layout.log(name), row, START)

    def _count_wrong(self, translator: Translator, name: str) -> ir.Block:
        return *self._for_each(translator, name, "wrong", lambda row: self._count(name, row)), self._clear(
            name, "wrong"
        )

    def _write(self, translator: Translator, name: str) -> ir.Block:
        """Creation comes last, and so beats termination, which beats obfuscation."""
        type_ = self._types[name]
        block = list(self._displace(translator, name) if type_.displaces else ())
        sources: list[Purpose] = ["~", "-", "+"] if type_.rules else ["-", "+"]
        for source in sources:
            block.append(self._put_all(name, "plus", source, source == "+"))
            block += [self._put_all(name, "minus", source, source == "-")] if type_.rules else []
            block.append(self._clear(name, source))
        return tuple(block)

    def _displace(self, translator: Translator, name: str) -> ir.Block:
        """D12. One that is created and was true is terminated with its rivals, and then created again."""
        type_ = self._types[name]
        key = self._layout.part(name, len(type_.fields) - 1).start if type_.kind == "Function" else 0

        def against(created: Row) -> ir.Block:
            def lose_to(other: Row) -> ir.Block:
                is_less = every([same(other[:key], created[:key]), before(other[key:], created[key:])])
                return when(is_less, self._put(name, "spare", created))

            def terminate(other: Row) -> ir.Block:
                return when(same(other[:key], created[:key]), self._put(name, "-", other))

            return *self._for_each(translator, name, "+", lose_to), *self._for_each(translator, name, "true", terminate)

        losing = self._put_all(name, "+", "spare", False), self._put_all(name, "-", "spare", True)
        return *self._for_each(translator, name, "+", against), *losing, self._clear(name, "spare")

    def _derivation(self, component: Component) -> ir.Function:
        def making(translator: Translator, _: str) -> ir.Block:
            members, note = component.members, "Adds all that this rule derives."
            rules = [
                self._function("apply rule for {}", name, note, partial(self._apply, rule), rule)
                for name in members
                for rule in self._types[name].rules
            ]
            block = tuple(each for function in rules for each in run(function))
            if component.is_recursive:
                block = until_none_grows(translator.locals, [self._layout.relation(e, "true") for e in members], block)
            fresh = ((self._clear(name, "true"), self._put_all(name, "true", "plus", True)) for name in members)
            return *(each for pair in fresh for each in pair), *block

        note = "Derives it afresh, since a derived fact has no memory."
        return self._function("derive {}", component.members[0], note, making)

    def _apply(self, rule: t.Clause, translator: Translator, name: str) -> ir.Block:
        def adding(_: Translator, row: Row) -> ir.Block:
            is_new = [negation(ir.Has(self._layout.relation(name, each), row, START)) for each in ("true", "minus")]
            return when(every([*is_new, self._truth.is_admitted(name, row)]), self._put(name, "true", row))

        add = self._truth.of_instance("add derived {}", name, None, "Unless it is terminated, or unfit.", adding)
        (head, guards), loops, variables = t.unguarded(rule.body), translator.loops, set(rule.variables)
        problems = alternatives(
            problem_of(rule.variables, guards), self._specification, lambda each: bool(t.free_in(each) & variables)
        )
        blocks = [
            loops.each(each, {}, lambda env: loops.with_value(head, env, lambda row: run(add, row)))
            for each in problems
        ]
        return tuple(each for block in blocks for each in block)

    def _watch(self, translator: Translator, name: str) -> ir.Block:
        if name in self._layout.broken:
            was, holds = ir.Read(self._layout.broken[name], IrType.BOOL, START), self._truth.holds(name, ())
            breaking = when(negation(was), (ir.Assign(was.name, TRUE, START), *self._count(name, ())))
            return (ir.If(holds, (ir.Assign(was.name, FALSE, START),), breaking, START),)

        def ceasing(row: Row) -> ir.Block:
            return when(negation(self._truth.is_violated(name, row)), self._put(name, "spare", row))

        def beginning(row: Row) -> ir.Block:
            is_new = negation(ir.Has(self._layout.relation(name, "violated"), row, START))
            counting = (*self._put(name, "violated", row), *self._count(name, row))
            return when(every([is_new, self._truth.is_violated(name, row)]), counting)

        return (
            *self._for_each(translator, name, "violated", ceasing),
            self._put_all(name, "violated", "spare", False),
            self._clear(name, "spare"),
            *self._for_each(translator, name, "true", beginning),
        )
