"""What can be called: a transition for each act, event and postulation, the administrator's own, and the queries."""

from collections.abc import Iterator
from dataclasses import replace

from indenture.ir import nodes as ir
from indenture.ir.values import Type as IrType
from indenture.support.source import START

from ..types import ACTS, TRIGGERED, Type
from .building import FALSE, TRUE, Row, compare, negation, parameters_of, returning, when
from .finishing import Finishing
from .gathering import SIGNS, Gathering
from .layout import ABANDON, ACCOUNTS, ADMINISTRATOR, ALLOW, BATCH, CHANGE, CHANGES, COMMIT, GATHERING, words_of
from .truth import Truth

STATE = "Running"
ACCOUNT_COLUMNS = (ir.Parameter("_actor", IrType.SYMBOL, START), ir.Parameter("_account", IrType.ACCOUNT, START))

_IS_GATHERING = ir.Read(GATHERING.name, IrType.BOOL, START)


def _administrators(name: str, row: tuple[ir.Read, ...], body: ir.Block, note: str) -> ir.Transition:
    """A note goes into NatSpec, so it has none of the user's text."""
    return ir.Transition(0, name, (STATE,), (ADMINISTRATOR,), parameters_of(row), (), None, body, None, START, note)


class Entries:
    def __init__(self, truth: Truth, enforces: bool) -> None:
        self._truth, self._layout, self._types = truth, truth.layout, truth.types
        self._gathering, self._finishing = Gathering(truth, enforces), Finishing(truth)

    def opening(self) -> ir.Block:
        return self._finishing.refreshing(self._types)

    def trigger(self, type_: Type) -> ir.Transition:
        name, row = type_.name, self._layout.locals().like(self._layout.columns(type_.name))
        rest = self._finishing.after(self._gathering.touched_by(name), self._gathering.outermost_acts(name))
        body = self._step(name, row, self._gathering.triggering(name, row), rest)
        note = (
            "" if type_.whole and type_.whole.source is self._layout.source else "An act or event of an included file."
        )
        found = _administrators(self._layout.names.claim(words_of(name)), row, body, note)
        found = replace(found, span=self._layout.span_of(type_.whole))
        has_account = type_.kind in ACTS and self._types[type_.fields[0].type].shape == "String"
        return replace(found, callers=(), actor=row[0].name) if has_account else found

    def postulation(self, type_: Type) -> ir.Transition:
        name, names = type_.name, self._layout.locals()
        row, change = names.like(self._layout.columns(name)), names.new("change", CHANGE)
        gathering: ir.Block = ()
        for sign in ("~", "-", "+") if type_.rules else ("-", "+"):
            put = (ir.Put(self._layout.relation(name, SIGNS[sign]), row, True, START),)
            is_it = compare("==", change, ir.Constant(CHANGES[sign], CHANGE, START))
            gathering = (ir.If(is_it, put, gathering, START),) if gathering else put
        body = self._step(name, row, gathering, self._finishing.after([name], []))
        note = "The administrator creates, terminates or obfuscates one instance."
        found = _administrators(self._layout.names.claim(f"postulate {words_of(name)}"), (change, *row), body, note)
        return replace(found, span=self._layout.span_of(type_.place))

    def _step(self, name: str, row: Row, gathering: ir.Block, rest: ir.Block) -> ir.Block:
        """Written out, an instance that breaks a constraint has no value, and a statement of it does nothing."""
        refusal = ir.Refuse("instance breaks its constraint", START)
        checking = when(negation(self._truth.can_be_constructed(name, row)), (refusal,))
        return checking if checking == (refusal,) else (*checking, *gathering, *when(negation(_IS_GATHERING), rest))

    def administration(self) -> Iterator[ir.Transition]:
        """Call it last, when every scratch relation is known."""
        names = self._layout.locals()
        row, is_allowed = names.like(ACCOUNT_COLUMNS), names.new("is allowed", IrType.BOOL)
        puts = [(ir.Put(ACCOUNTS, row, is_in, START),) for is_in in (True, False)]
        note = "The administrator lets an address perform an actor's acts, or stops it."
        yield _administrators(ALLOW, (*row, is_allowed), (ir.If(is_allowed, puts[0], puts[1], START),), note)

        opening = (*when(_IS_GATHERING, (ir.Refuse("batch is open", START),)), ir.Assign(GATHERING.name, TRUE, START))
        yield _administrators(BATCH, (), opening, "From now on calls only gather, and together they make one step.")
        closing = (
            *when(negation(_IS_GATHERING), (ir.Refuse("no batch is open", START),)),
            ir.Assign(GATHERING.name, FALSE, START),
        )
        wrong = [name for name, purpose in self._layout.relations if purpose == "wrong"]
        rest = self._finishing.after(list(self._types), wrong)
        yield _administrators(COMMIT, (), (*closing, *rest), "Takes the step that the batch has gathered.")
        gathered = (each for (_, purpose), each in self._layout.relations.items() if purpose in (*SIGNS, "wrong"))
        dropping = tuple(ir.Clear(each.name, START) for each in gathered)
        yield _administrators(ABANDON, (), (*closing, *dropping), "Drops all that the batch has gathered.")

    def queries(self, type_: Type) -> dict[str, ir.Function]:
        """`Enabled` of any other type is `Holds`, and `Violated` is false."""
        words = {"Holds": True, "Enabled": type_.kind in TRIGGERED or type_.conditions, "Violated": type_.violations}
        return {word: self._query(word, type_.name) for word, is_wanted in words.items() if is_wanted}

    def _query(self, word: str, name: str) -> ir.Function:
        row = self._layout.locals().like(self._layout.columns(name))
        body, title = returning(self._truth.test(word, name, row)), f"{word.lower()} {words_of(name)}"
        function = self._truth.function(
            title, parameters_of(row), body, None, f"`{word}`, for anyone to ask.", IrType.BOOL
        )
        return self._truth.functions.get(
            (word, name), self._layout.place_of(name), lambda: replace(function, is_query=True)
        )
