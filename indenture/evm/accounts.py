"""Who has which address. Steps and observations name accounts; a chain knows only addresses."""

import re
from collections.abc import Iterable, Mapping

from indenture.ir.engine import EngineFault


def is_address(name: str) -> bool:
    return re.fullmatch(r"0x[0-9a-f]{40}", name) is not None


class AddressBook:
    """An account that has no name goes by its address, in small letters."""

    def __init__(self, addresses: Mapping[str, str], spare: Iterable[str] = ()) -> None:
        self._addresses, self._spare = dict(addresses), iter(spare)
        self._names = {address.lower(): name for name, address in reversed(self._addresses.items())}

    def knows(self, name: str) -> bool:
        return name in self._addresses or is_address(name)

    def address_of(self, name: str) -> str:
        """A new name takes one of the spare addresses."""
        if name not in self._addresses:
            if (address := next(self._spare, name if is_address(name) else None)) is None:
                raise EngineFault(f"there is no account for {name}")
            self._addresses[name], self._names[address.lower()] = address, name
        return self._addresses[name]

    def name_of(self, address: str) -> str:
        return self._names.get(address.lower(), address.lower())
