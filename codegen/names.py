"""The one renaming pass. A name stays as the text has it unless Solidity or the generated code has taken it."""

import unicodedata
from collections import ChainMap
from collections.abc import Iterable, Sequence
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

    def claim_all(self, wanted: Sequence[str]) -> list[str]:
        """Names that can stay as they are go first, so that no spelling passes to something else."""
        kept = {}
        for index, name in enumerate(wanted):
            if name == _in_ascii(name) and self._is_free(name):
                kept[index] = self.claim(name)
        return [kept.get(index) or self.claim(name) for index, name in enumerate(wanted)]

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
    """`Zoë` is `Zoe`. A letter with no Latin form is spelt by its code point."""
    letters = (letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    spelt = "".join(
        each if each.isascii() and (each.isalnum() or each == "_") else f"u{ord(each):04x}" for each in letters
    )
    return (spelt if spelt[:1].isalpha() else f"n{spelt}")[:_LONGEST_NAME]


class Names:
    """The Solidity name of everything in a contract. Functions choose first, since callers type them."""

    def __init__(self, contract: ir.Contract, entries: Sequence[Entry]) -> None:
        self._members = Namespace(GENERATED_MEMBERS)
        declared: list[ir.Role | ir.Variable | ir.Holding] = [*contract.roles, *contract.variables, *contract.holdings]
        wanted = [contract.name, *(entry.name for entry in entries), *(each.name.lstrip("_") for each in declared)]
        self.contract, *claimed = self._members.claim_all(wanted)
        self.entries = dict(zip(entries, claimed, strict=False))
        self.globals = dict(zip((each.name for each in declared), claimed[len(entries) :], strict=True))
        self.deadlines = {timer.number: self._members.claim(f"deadline{timer.number}") for timer in contract.timers}
        self.states = dict(zip(contract.states, Namespace([BEFORE_AGREEMENT]).claim_all(contract.states), strict=True))

    def locals(self) -> Namespace:
        """For one function's parameters and locals, which may shadow nothing."""
        return Namespace(outer=self._members)

    def owed_to(self, role: str) -> str:
        return f"_owedTo_{self.globals[role]}"
