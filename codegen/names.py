"""The one renaming pass. A name stays as the text has it unless Solidity or the generated code has taken it."""

import re
import unicodedata
from collections import ChainMap
from collections.abc import Iterable, Sequence
from itertools import chain, count

from indenture.ir import nodes as ir
from indenture.ir.values import EnumType, Type, ValueType
from indenture.ir.walk import walk_contract

from .entries import Entry
from .forms import Form, is_immutable
from .reserved import FACTORY_MEMBERS, GENERATED_MEMBERS, PRIVATE_MEMBERS, is_language_word

BEFORE_AGREEMENT = "AwaitingConsent"
# The contract's name is also a file name.
_LONGEST_NAME = 100
_TYPES = {Type.NUMBER: "int128", Type.TIME: "int64", Type.BOOL: "bool", Type.TEXT: "string"}
_TYPES |= {Type.INTEGER: "int128", Type.SYMBOL: "bytes32", Type.ACCOUNT: "address"}


class Namespace:
    def __init__(self, taken: Iterable[str] = (), outer: "Namespace | None" = None) -> None:
        own = dict.fromkeys(taken, True)
        self._taken: ChainMap[str, bool] = outer._taken.new_child(own) if outer else ChainMap(own)

    def claim_all(self, wanted: Sequence[str]) -> list[str]:
        """Names that can stay as they are go first, so that no spelling passes to something else."""
        kept = {}
        for index, name in enumerate(wanted):
            if name == _in_ascii(name) and self._is_free(name):
                kept[index] = self.claim(name)
        return [kept.get(index) or self.claim(name) for index, name in enumerate(wanted)]

    def by_name(self, wanted: Sequence[str]) -> dict[str, str]:
        return dict(zip(wanted, self.claim_all(wanted), strict=True))

    def _is_free(self, name: str) -> bool:
        return name not in self._taken and not is_language_word(name)

    def claim(self, wanted: str) -> str:
        """`wanted` in ASCII; if that is taken, with `_`, `_2`, `_3` and so on after it."""
        base = _in_ascii(wanted)
        candidates = chain([base, f"{base}_"], (f"{base}_{number}" for number in count(2)))
        name = next(name for name in candidates if self._is_free(name))
        self._taken[name] = True
        return name


def _in_ascii(name: str) -> str:
    """`Zoë` is `Zoe`, and `heirs of Ann` is `heirsOfAnn`. A letter with no Latin form is spelt by its code point."""
    first, *rest = re.split(r"[\s'.()-]+", name)
    joined = unicodedata.normalize("NFKD", first + "".join(word[:1].upper() + word[1:] for word in rest))
    letters = (letter for letter in joined if not unicodedata.combining(letter))
    spelt = "".join(
        each if each.isascii() and (each.isalnum() or each == "_") else f"u{ord(each):04x}" for each in letters
    )
    return (spelt if spelt[:1].isalpha() else f"n{spelt}")[:_LONGEST_NAME]


class Names:
    """The Solidity name of everything in a contract. Views and functions choose first, since callers type them."""

    def __init__(self, contract: ir.Contract, entries: Sequence[Entry], form: Form = "plain") -> None:
        self._members = Namespace(GENERATED_MEMBERS)
        self.views = {
            each.name: self._members.claim(each.name.lstrip("_")) for each in contract.views + contract.queries
        }
        declared: list[ir.Role | ir.Variable | ir.Holding | ir.Table | ir.Title]
        declared = [*contract.roles, *contract.variables, *contract.holdings, *contract.tables]
        declared += [contract.title] if contract.title else []
        is_taken = form == "clone" and contract.name in FACTORY_MEMBERS
        wanted = [
            contract.name + "_" * is_taken,
            *(entry.name for entry in entries),
            *(each.name.lstrip("_") for each in declared),
        ]
        self.contract, *claimed = self._members.claim_all(wanted)
        self.entries = dict(zip(entries, claimed, strict=False))
        self.globals = dict(zip((each.name for each in declared), claimed[len(entries) :], strict=True))
        self.deadlines = self._of_deadlines(contract)
        members = Namespace().claim_all([token.name for token in contract.tokens])
        self.tokens = {token: self._of_token(token, name) for token, name in zip(contract.tokens, members, strict=True)}
        self.states = Namespace([BEFORE_AGREEMENT]).by_name(contract.states)
        self.enums = {enum: self._members.claim(enum.value) for enum in contract.enums}
        self.members = {enum: Namespace().by_name(enum.members) for enum in contract.enums}
        private = Namespace(PRIVATE_MEMBERS).by_name(
            [each.name for each in contract.functions if each.name not in self.views]
        )
        self.functions = {name: f"_{claimed}" for name, claimed in private.items()} | self.views
        self.relations = Namespace().by_name([each.name for each in contract.relations])
        self.logs = {each.name: self._members.claim(each.name[0].upper() + each.name[1:]) for each in contract.logs}
        reasons = dict.fromkeys(node.reason for node in walk_contract(contract) if isinstance(node, ir.Refuse))
        self.errors = {reason: self._members.claim(reason.capitalize()) for reason in reasons}
        self.factory = self._members.claim(f"{self.contract}Factory") if form == "clone" else None
        self.narrowed = {each.name: each.size for each in contract.variables if each.size}
        # A clone has no immutables, so it reads each of these through its getter.
        self._call = "()" * (form == "clone")
        fixed = [*(role.name for role in contract.roles), *(each.name for each in contract.terms if is_immutable(each))]
        self.values = self.globals | {name: self.fixed(self.globals[name]) for name in fixed}

    def fixed(self, getter: str) -> str:
        """How the code reads what was fixed at deployment."""
        return getter + self._call

    def _of_deadlines(self, contract: ir.Contract) -> dict[int, str]:
        if contract.has_one_deadline:
            return dict.fromkeys(contract.timers_by_number, self._members.claim("deadline"))
        return {timer.number: self._members.claim(f"deadline{timer.number}") for timer in contract.timers}

    def _of_token(self, token: ir.Token, member: str) -> tuple[str, str, str]:
        """Its member of the enum `Token`, and the getters of its address and of its id or grain."""
        detail = "Id" if token.is_unique else "Grain"
        return member, self._members.claim(f"{member}Token"), self._members.claim(f"{member}{detail}")

    def type_of(self, type_: ValueType) -> str:
        return self.enums[type_] if isinstance(type_, EnumType) else _TYPES[type_]

    def declaration(self, type_: ValueType, name: str) -> str:
        return f"{self.type_of(type_)}{' memory' if type_ is Type.TEXT else ''} {name}".rstrip()

    def locals(self) -> Namespace:
        """For one function's parameters and locals, which may shadow nothing."""
        return Namespace(outer=self._members)

    def owed_to(self, role: str, token: ir.Token | None) -> str:
        """The token's number comes first, so that no party's name can make two of these alike."""
        if token is None:
            return f"_owedTo_{self.globals[role]}"
        return f"_token{list(self.tokens).index(token)}OwedTo_{self.globals[role]}"
