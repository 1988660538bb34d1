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

_DOMAIN_MEMBERS = [("name", "string"), ("version", "string"), ("chainId", "uint256"), ("verifyingContract", "address")]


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
        """`factory` is the factory's address, if the contract is a clone."""
        self.factory = factory
        self._artifact = artifact
        self._interface = artifact.solidity.interface
        translation = Translation(artifact.contract_interface)
        self._abi = translation.abi
        self._factory_abi = Abi(artifact.factory_abi)
        contract = translation.contract
        types = {term.name: term.type for term in contract.terms}
        dates = [each.date for each in contract.variables if each.date is not None]
        structs: list[list[Any]] = [
            [addresses[role] for role in self._interface.roles],
            [translation.encoded(types[term], terms[term]) for term in self._interface.terms],
            dates if self._interface.factory else [],  # Any other form has its dates in its code.
            [part for token in translation.tokens for part in tokens[token] if part is not None],
        ]
        self._structs = [struct for struct in structs if struct]

    def message(self, sender: str, nonce: int = 0, signatures: Iterable[Signature] = ()) -> Message:
        """Make the transaction that creates the contract: a call of the factory, or the creation code."""
        takes_signatures = bool(self._interface.text_hash)
        arguments: list[Any] = list(self._structs)
        if takes_signatures or self.factory is not None:
            arguments.append(nonce)
        if takes_signatures:
            arguments.append(list(signatures))
        if self.factory is not None:
            return Message(sender, self.factory, self._factory_abi.call("create", *arguments))
        creation = self._artifact.bytecode + self._abi.constructor_arguments(*arguments)
        require_creation_fits(self._artifact.solidity, creation)
        return Message(sender, None, creation)

    def asking_its_address(self, deployer: str, nonce: int) -> Message:
        """Make the call that asks the factory where the clone will be."""
        return Message(deployer, self.factory, self._factory_abi.call("addressOf", deployer, *self._structs, nonce))

    def initialising(self, sender: str, address: str) -> Message:
        """Make the call by which the factory initialises a clone, to test that nobody else can."""
        more = [0, [], sender] if self._interface.text_hash else []
        return Message(sender, address, self._abi.call("initialise", *self._structs, *more))

    def typed_data(self, signer: str, domain: SigningDomain, expiry: int) -> TypedData:
        """Make a consent as `eth_signTypedData_v4` takes it. A number is a string, since JSON's would be rounded."""
        structs = self._struct_members()
        consent = [("signer", "address"), ("text", "bytes32")]
        consent += [(name, name.title()) for name in structs]
        consent += [("nonce", "uint256"), ("expiry", "uint256")]
        types = {"EIP712Domain": _DOMAIN_MEMBERS, "Consent": consent}
        message: dict[str, Any] = {"signer": signer, "text": self._interface.text_hash}
        for (name, members), values in zip(structs.items(), self._structs, strict=True):
            types[name.title()] = members
            message[name] = {member: _in_json(value) for (member, _), value in zip(members, values, strict=True)}
        return {
            "types": {name: [{"name": each, "type": type_} for each, type_ in types[name]] for name in types},
            "primaryType": "Consent",
            "domain": {
                "name": self._interface.contract,
                "version": "1",
                "chainId": domain.chain_id,
                "verifyingContract": domain.address,
            },
            "message": message | {"nonce": str(domain.nonce), "expiry": str(expiry)},
        }

    def _struct_members(self) -> dict[str, list[tuple[str, str]]]:
        """Read from the ABI the name and type of each member of each struct that the deal is given in."""
        creator = "initialise" if self.factory else "constructor"
        inputs = next(each["inputs"] for each in self._artifact.abi if each.get("name", each["type"]) == creator)
        return {
            struct["name"].removeprefix("_"): [(each["name"], each["type"]) for each in struct["components"]]
            for struct in inputs[: len(self._structs)]
        }


def clone_in(logs: Iterable[_Log], factory: str) -> str | None:
    """Find a new clone's address, in small letters, in its factory's only event."""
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
