"""The parties and the actions, as roles and as functions."""

from collections.abc import Mapping
from dataclasses import dataclass

from indenture.ir import nodes as ir
from indenture.ir.values import Type, Value
from indenture.ir.walk import walk

from ..entries import Entry
from ..meaning.evaluator import SCALARS, Evaluator
from ..meaning.showing import ValuePrinter
from ..meaning.values import Data, Lazy
from ..types import Applied, Constructor, TypeName, field_types, solved, written
from .folding import Folder
from .inputs import Input, Inputs
from .symbolic import Choice, Dynamic, NoFiniteForm, Symbol, compare, constant

_MOST_PARTS = 200


@dataclass(eq=False)
class Action:
    """With no constructor, the type of actions is not a declared one, and the one function takes the whole action."""

    name: str
    constructor: Constructor | None
    inputs: Inputs

    def built_from(self, parts: list[Symbol]) -> Symbol:
        return Data(self.constructor, parts) if self.constructor else parts[0]


@dataclass(eq=False)
class Party:
    name: str
    words: str  # How a scenario writes it.
    value: Symbol
    given: Input | None = None  # If it is one of the parameters.


class Cast:
    def __init__(self, entry: Entry, folder: Folder, evaluator: Evaluator) -> None:
        self._folder, self._evaluator = folder, evaluator
        self.terms = Inputs(folder.scalars, {each.name: each.type for each in entry.parameters}, entry.place)
        self.actions = {each.name: each for each in _actions(entry, folder)}
        party = solved(entry.party)
        self.party_type: TypeName | None = party.head if isinstance(party, Applied) else None
        self._party_words = written(party)
        self.members = self.party_type.constructors if self.party_type and self.party_type.is_enumeration else []
        # Text terms that name a party. On chain a party is an address, so each of these is fixed as its own name.
        self.naming: dict[str, str] = {}
        self.parties: dict[object, Party] = {}
        self.has_learnt = False

    def arguments(self) -> list[Symbol]:
        return [self.terms.symbol(each, self.naming) for each in self.terms.all]

    def spread(self, party: Symbol) -> Symbol:
        """A member that is not known is a choice between all of them."""
        if not isinstance(party, Dynamic) or not self.members:
            return party
        found: Symbol = Data(self.members[-1], ())
        for member in reversed(self.members[:-1]):
            test = compare("==", party.expr, constant(member.name, party.expr.type))
            found = Choice(Dynamic(test, party.size + 2, party.depth + 1), Data(member, ()), found)
        return found

    def frozen(self, lazy: Symbol, what: str) -> tuple[Symbol, tuple[object, ...]]:
        """A value that only the deal can change, worked out in full; and its identity."""
        identity: list[object] = []

        def copied(part: Symbol) -> Symbol:
            value = self._folder.flat(self._folder.force(part))
            identity.append(value.constructor if isinstance(value, Data) else value)
            if isinstance(value, Data) and len(identity) < _MOST_PARTS:
                return Data(value.constructor, [copied(each) for each in value.fields])
            if type(value) in SCALARS or (isinstance(value, Dynamic) and self._reads_only_terms(value.expr)):
                return value
            raise NoFiniteForm(what.split()[-1], f"{what} that is not known at deployment has no form on chain")

        return copied(lazy), tuple(identity)

    def _reads_only_terms(self, expr: ir.Expr) -> bool:
        return all(node.name in self.terms.types for node in walk([expr]) if isinstance(node, ir.Read))

    def role_of(self, party: Symbol) -> str:
        value, identity = self.frozen(party, "outside an enumeration, a party")
        if identity not in self.parties:
            reads = [each.expr for each in identity if isinstance(each, Dynamic)]
            if texts := {
                each.name: each.name for each in reads if isinstance(each, ir.Read) and each.type is Type.TEXT
            }:
                self.naming, self.has_learnt = self.naming | texts, True
            self.parties[identity] = self._party(value, identity, bool(reads))
        return self.parties[identity].name

    def _party(self, value: Symbol, identity: tuple[object, ...], has_terms: bool) -> Party:
        if any(each in self.naming for each in identity):
            for given in (each for term in self.terms.all for each in term.walk() if self._may_be_a_party(each)):
                if self.frozen(self.terms.symbol(given, self.naming), "a party")[1] == identity:
                    return Party(given.name, given.words, value, given)
        if has_terms:
            help = "make the party an enumeration, a text, or a parameter that has a text among its fields"
            raise NoFiniteForm("party", "only numbers or truths of the deal tell this party from others", help=help)
        return Party(ValuePrinter(self._evaluator).party(value), ValuePrinter(self._evaluator).atom(value), value)

    def _may_be_a_party(self, given: Input) -> bool:
        return written(given.declared) == self._party_words and any(name in self.naming for name in given.scalars)

    def value_of(self, party: Party, terms: Mapping[str, Value]) -> Lazy:
        """For the evaluator."""
        return self.terms.value(party.given, {**terms, **self.naming}) if party.given else party.value

    def party_like(self, lazy: Lazy) -> Party | None:
        """From the evaluator's value."""
        return next((each for each in self.parties.values() if self._is_like(lazy, each.value)), None)

    def _is_like(self, lazy: Lazy, wanted: Symbol) -> bool:
        if isinstance(wanted, Dynamic):
            return True
        value = self._evaluator.force(lazy, 0)
        if not isinstance(wanted, Data):
            return bool(value == wanted)
        return value.constructor is wanted.constructor and all(map(self._is_like, value.fields, wanted.fields))


def _actions(entry: Entry, folder: Folder) -> list[Action]:
    whole = solved(entry.action)
    if not isinstance(whole, Applied) or not whole.head.constructors or whole.head.name in ("LIST", "DATE"):
        return [Action("act", None, Inputs(folder.scalars, {"action": whole}, entry.place, "__"))]
    return [
        Action(each.name, each, Inputs(folder.scalars, field_types(each, whole), entry.place, "__"))
        for each in whole.head.constructors
    ]
