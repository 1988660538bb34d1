"""The one transaction that makes a deal's contract, in any form, and the consents that can be signed for it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from indenture.ir import nodes as ir
from indenture.ir.values import Value

from .abi import Abi
from .artifact import Artifact, require_creation_fits
from .evm import Message, TokenAddress
from .translation import Translation

TypedData = dict[str, Any]


class Signature(NamedTuple):
    signer: str
    expiry: int
    data: bytes


class SigningDomain(NamedTuple):
    """All that a signature is tied to, besides the text and the deal."""

    chain_id: int
    address: str  # Where the contract will be.
    nonce: int


class _Log(Protocol):
    @property
    def address(self) -> str: ...

    @property
    def topics(self) -> Sequence[bytes]: ...


class DeploymentBuilder:
    def __init__(
        self,
        artifact: Artifact,
        addresses: Mapping[str, str],
        terms: Mapping[str, Value],
        tokens: Mapping[ir.Token, TokenAddress],
        factory: str | None = None,
    ) -> None:
        """`factory` is its address, for a clone."""
        self._artifact, self._interface, self.factory = artifact, artifact.solidity.interface, factory
        translation = Translation(artifact)
        types = {term.name: term.type for term in translation.contract.terms}
        structs: list[list[Any]] = [
            [addresses[role] for role in self._interface.roles],
            [translation.encoded(types[term], terms[term]) for term in self._interface.terms],
            [each.date for each in translation.contract.variables if each.date is not None and self._interface.factory],
            [part for token in translation.tokens for part in tokens[token] if part is not None],
        ]
        self._structs, self._abi, self._factory_abi = (
            [*filter(None, structs)],
            translation.abi,
            Abi(artifact.factory_abi),
        )

    def message(self, sender: str, nonce: int = 0, signatures: Iterable[Signature] = ()) -> Message:
        signed = [list(signatures)] if self._interface.text_hash else []
        if self.factory is not None:
            return Message(sender, self.factory, self._factory_abi.call("create", *self._structs, nonce, *signed))
        arguments = self._abi.constructor_arguments(*self._structs, *([nonce, *signed] if signed else []))
        require_creation_fits(self._artifact.solidity, self._artifact.bytecode + arguments)
        return Message(sender, None, self._artifact.bytecode + arguments)

    def asking_its_address(self, deployer: str, nonce: int) -> Message:
        return Message(deployer, self.factory, self._factory_abi.call("addressOf", deployer, *self._structs, nonce))

    def initialising(self, sender: str, address: str) -> Message:
        """As the factory does. It is for testing that nobody else can."""
        more = [0, [], sender] if self._interface.text_hash else []
        return Message(sender, address, self._abi.call("initialise", *self._structs, *more))

    def typed_data(self, signer: str, signed_for: SigningDomain, expiry: int) -> TypedData:
        """As `eth_signTypedData_v4` takes it. A number is in a string, since JSON's own would be rounded."""
        taking = next(
            each
            for each in self._artifact.abi
            if each.get("name", each["type"]) == ("initialise" if self.factory else "constructor")
        )
        given = [(each["name"][1:], each["components"]) for each in taking["inputs"][: len(self._structs)]]
        consent = [("signer", "address"), ("text", "bytes32"), *((name, name.title()) for name, _ in given)]
        domain = [("name", "string"), ("version", "string"), ("chainId", "uint256"), ("verifyingContract", "address")]
        types = {"EIP712Domain": domain, "Consent": [*consent, ("nonce", "uint256"), ("expiry", "uint256")]}
        types |= {name.title(): [(each["name"], each["type"]) for each in members] for name, members in given}
        deal = {
            name: {each["name"]: _in_json(value) for each, value in zip(members, values, strict=True)}
            for (name, members), values in zip(given, self._structs, strict=True)
        }
        message = {"signer": signer, "text": self._interface.text_hash, **deal}
        return {
            "types": {name: [{"name": each, "type": type_} for each, type_ in types[name]] for name in types},
            "primaryType": "Consent",
            "domain": {
                "name": self._interface.contract,
                "version": "1",
                "chainId": signed_for.chain_id,
                "verifyingContract": signed_for.address,
            },
            "message": message | {"nonce": str(signed_for.nonce), "expiry": str(expiry)},
        }


def clone_in(logs: Iterable[_Log], factory: str) -> str | None:
    """In small letters. A factory has only the one event."""
    own = (log for log in logs if log.address.lower() == factory.lower())
    return next((f"0x{log.topics[1][12:].hex()}" for log in own if log.topics[1:]), None)


def _in_json(value: Value) -> bool | str:
    return value if isinstance(value, bool) else str(value)


def digest_of(typed: TypedData) -> bytes:
    from eth_account.messages import encode_typed_data
    from eth_utils.crypto import keccak

    signable = encode_typed_data(full_message=typed)
    return keccak(b"\x19" + signable.version + signable.header + signable.body)


def signed_with(key: bytes, typed: TypedData) -> bytes:
    from eth_account import Account

    return bytes(Account.sign_typed_data(key, full_message=typed).signature)
