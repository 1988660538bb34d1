"""Who signs: a keystore, the environment, or the node. No message from here has a key, or a library's words on one."""

import json
import os
import re
from collections.abc import Callable, Collection
from functools import cached_property
from pathlib import Path
from typing import Any

from eth_account import Account
from eth_account.signers.local import LocalAccount

from indenture.evm.creation import TypedData, signed_with
from indenture.evm.rpc.connection import Rejected
from indenture.evm.rpc.node import Node
from indenture.evm.rpc.responses import Address, Data
from indenture.support.diagnostics import UsageError
from indenture.support.nesting import too_deep_at
from indenture.support.text import without_keys

KEY_VARIABLE, PASSWORD_VARIABLE = "INDENTURE_PRIVATE_KEY", "INDENTURE_KEYSTORE_PASSWORD"
_MAX_KEYSTORE_BYTES = 2**16
_CURVE_ORDER = 0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEBAAEDCE6AF48A03BBFD25E8CD0364141
_WHERE_FROM = f"give --keystore, or set {KEY_VARIABLE}"


class Keys:
    def __init__(self, node: Node, keystore: Path | None, password: Callable[[], str] | None) -> None:
        self._node, self._keystore, self._password = node, keystore, password

    @cached_property
    def _account(self) -> LocalAccount | None:
        if self._keystore is not None:
            return self._unlock(self._keystore)
        key = os.environ.get(KEY_VARIABLE, "").strip()
        if key and not (re.fullmatch(r"(0x)?[0-9a-fA-F]{64}", key) and 0 < int(key, 16) < _CURVE_ORDER):
            raise UsageError(f"{KEY_VARIABLE} is not a private key, which has 64 hexadecimal digits")
        return Account.from_key(key) if key else None

    def _unlock(self, path: Path) -> LocalAccount:
        name, keystore = without_keys(str(path)), _read_keystore(path)
        password = os.environ.get(PASSWORD_VARIABLE)
        if password is None and self._password is None:
            raise UsageError(f"there is no terminal to ask for the password of {name}; set {PASSWORD_VARIABLE}")
        password = self._password() if password is None and self._password else password
        try:
            account: LocalAccount = Account.from_key(Account.decrypt(keystore, str(password)))
        except Exception:  # A damaged file can fail in any way, and the failure may quote it.
            raise UsageError(f"cannot unlock {name}: the password is wrong, or the file is damaged") from None
        return account

    @cached_property
    def _held_by_the_node(self) -> list[str]:
        try:
            return list(self._node.ask(list[Address], "eth_accounts"))
        except Rejected:
            return []

    def any_address(self, preferred: Collection[str]) -> str:
        if self._account is not None:
            return self._account.address
        if not self._held_by_the_node:
            raise UsageError(f"there is no key to sign with: {_WHERE_FROM}")
        return next((each for each in self._held_by_the_node if each in preferred), self._held_by_the_node[0])

    def require(self, address: str, who: str) -> None:
        if self._account is None and address not in self._held_by_the_node:
            raise UsageError(f"there is no key for {who}: {_WHERE_FROM}")
        if self._account is not None and self._account.address != address:
            where = "the keystore" if self._keystore else KEY_VARIABLE
            raise UsageError(f"the key in {where} is for {self._account.address}, not for {who}")

    @property
    def is_at_hand(self) -> bool:
        """Whether there is a key here, and not only in the node."""
        return self._account is not None

    def sign_typed_data(self, address: str, typed: TypedData) -> bytes:
        if self._account is not None:
            return signed_with(bytes(self._account.key), typed)
        return bytes(self._node.ask(Data, "eth_signTypedData_v4", address, typed))

    def sign(self, transaction: dict[str, Any]) -> bytes | None:
        """None if the node has the key, and will sign only as it sends."""
        if self._account is not None:
            return bytes(self._account.sign_transaction(transaction).raw_transaction)
        try:
            signed = self._node.request("eth_signTransaction", transaction)
        except Rejected:
            return None
        raw = signed.get("raw") if isinstance(signed, dict) else signed
        return bytes.fromhex(raw[2:]) if isinstance(raw, str) and re.fullmatch(r"0x([0-9a-fA-F]{2})+", raw) else None


def _read_keystore(path: Path) -> dict[str, Any]:
    name = without_keys(str(path))
    try:
        with path.open("rb") as file:
            content = file.read(_MAX_KEYSTORE_BYTES)
        keystore = json.loads(content) if too_deep_at(content.decode(errors="ignore")) is None else None
    except OSError as failure:
        raise UsageError(f"cannot read the keystore {name}: {failure.strerror}") from None
    except ValueError:
        keystore = None
    if not isinstance(keystore, dict) or "crypto" not in map(str.lower, keystore):
        raise UsageError(f"{name} is not an encrypted keystore; `cast wallet import` makes one")
    return keystore
