"""The file in which a party hands over its signed consent, and judging a signature as the contract will."""

import json
from pathlib import Path
from typing import Any

from eth_abi.abi import encode
from eth_keys.datatypes import Signature
from eth_keys.exceptions import BadSignature
from eth_utils.exceptions import ValidationError
from pydantic import BaseModel, ConfigDict

from indenture.evm.evm import ZERO_ADDRESS, Message, Reverted
from indenture.evm.rpc.node import Node
from indenture.evm.rpc.responses import Address, Hex, Word
from indenture.support.diagnostics import UsageError
from indenture.support.stored import read_stored

from .records import RecordedSignature

SIGNATURE_FORMAT = 1
_IS_VALID = bytes.fromhex("1626ba7e")  # ERC-1271's selector, which is also how a wallet says yes.


class RecordedTypedData(BaseModel):
    model_config = ConfigDict(extra="allow")

    domain: dict[str, Any]
    message: dict[str, Any]


class SignedConsent(BaseModel):
    format: int
    indenture: str
    party: str
    signer: Address
    deployer: Address
    factory: Address | None
    nonce: Word
    expiry: Word
    signature: Hex | None  # None while it waits for a wallet.
    typed_data: RecordedTypedData

    def as_recorded(self) -> RecordedSignature:
        return RecordedSignature(signer=self.signer, expiry=self.expiry, data=str(self.signature))

    def as_bytes(self) -> bytes:
        return f"{json.dumps(self.model_dump(mode='json'), indent=2)}\n".encode()


def read_request(path: Path) -> SignedConsent:
    return read_stored(path, SignedConsent, "signature file", "typed_data", SIGNATURE_FORMAT)


def read_consent(path: Path) -> SignedConsent:
    if (consent := read_request(path)).signature is None:
        raise UsageError(f"{path} is not signed yet; `sign --signature` takes what the wallet gives")
    return consent


def has_signed(node: Node, signer: str, digest: bytes, signature: bytes) -> bool:
    if _recovered(digest, signature) == signer:
        return True
    asking = Message(ZERO_ADDRESS, signer, _IS_VALID + encode(["bytes32", "bytes"], [digest, signature]))
    try:
        return bool(node.code(signer)) and node.call(asking)[:32] == _IS_VALID.ljust(32, b"\0")
    except Reverted:
        return False


def _recovered(digest: bytes, signature: bytes) -> str | None:
    if len(signature) != 65 or signature[64] not in (27, 28):
        return None
    try:
        key = Signature(signature[:64] + bytes([signature[64] - 27])).recover_public_key_from_msg_hash(digest)
    except (BadSignature, ValidationError):
        return None
    return str(key.to_checksum_address())
