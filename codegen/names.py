"""The one renaming pass. A name stays as the text has it unless Solidity or the generated code has taken it."""

import unicodedata
from collections import ChainMap
from collections.abc import Iterable
from itertools import chain, count

from ..ir import nodes as ir
from .entries import Entry
from .reserved import GENERATED_MEMBERS, is_language_word

BEFORE_AGREEMENT = "AwaitingConsent"
# The contract's name is also a file name.
_LONGEST_NAME = 100


class Namespace:
    def __init__(self, taken: Iterable[str] = (), outer: "Namespace | None" = None) -> None:
        own = dict.fromkeys(taken, True)
        self._taken: ChainMap[str, bool] = outer._taken.new_child(own) if outer else ChainMap(own)

    def claim(self, wanted: str) -> str:
        """`wanted` in ASCII; if that is taken, with `_`, `_2`, `_3` and so on after it."""
        base = _in_ascii(wanted)
        candidates = chain([base, f"{base}_"], (f"{base}_{number}" for number in count(2)))
        name = next(name for name in candidates if name not in self._taken and not is_language_word(name))
        self._taken[name] = True
        return name


def _in_ascii(name: str) -> str:
    """`Zoë` is `Zoe`. A letter with no Latin form is spelt by its code point."""
    letters = (letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    spelt = "".join(
        each if each.isascii() and (each.isalnum() or each == "_") else f"u{ord(each):04x}" for each in letters
    )
    return (spelt if spelt[:1].isalpha() else f"n{spelt}")[:_LONGEST_NAME]


class Names:
    """The Solidity name of everything in a contract. Functions choose first, since callers type them."""

    def __init__(self, contract: ir.Contract, entries: Iterable[Entry]) -> None:
        self._members = Namespace(GENERATED_MEMBERS)
        self.contract = self._members.claim(contract.name)
        self.entries = {entry: self._members.claim(entry.name) for entry in entries}
        declared: list[ir.Role | ir.Variable | ir.Holding] = [*contract.roles, *contract.variables, *contract.holdings]
        self.globals = {each.name: self._members.claim(each.name.lstrip("_")) for each in declared}
        self.deadlines = {timer.number: self._members.claim(f"deadline{timer.number}") for timer in contract.timers}
        states = Namespace([BEFORE_AGREEMENT])
        self.states = {state: states.claim(state) for state in contract.states}

    def locals(self) -> Namespace:
        """For one function's parameters and locals, which may shadow nothing."""
        return Namespace(outer=self._members)

    def owed_to(self, role: str) -> str:
        return f"_owedTo_{self.globals[role]}"
