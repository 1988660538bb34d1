"""A contract compiled to bytecode that a chain will accept."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from indenture.codegen import Solidity
from indenture.codegen.interface import Interface
from indenture.codegen.limits import too_large
from indenture.ir import nodes as ir
from indenture.support.diagnostics import IndentureError, InternalError, fatal

from .solc import SETTINGS, UNOPTIMIZED_SETTINGS, Json, compile_standard_input, standard_input

MAX_CODE_BYTES = 24_576  # EIP-170
MAX_CREATION_BYTES = 49_152  # EIP-3860; it counts the constructor's arguments too.


@dataclass(frozen=True)
class ContractInterface:
    """All that it takes to call a contract and read its answers, without its code. Records and bundles store it."""

    contract: ir.Contract
    interface: Interface
    abi: list[dict[str, Any]]


@dataclass(frozen=True)
class Artifact:
    solidity: Solidity
    abi: list[dict[str, Any]]
    bytecode: bytes  # Of a clone, that of its factory, which has the clone's code within it.
    code_size: int
    warnings: tuple[str, ...]  # solc's. Generated code should draw none.
    solc: str | None = None  # The compiler that the user named.
    factory_abi: Sequence[dict[str, Any]] = ()
    own_bytecode: bytes = b""  # Of a clone, what creates the code that all share.

    @property
    def contract_interface(self) -> ContractInterface:
        return ContractInterface(self.solidity.contract, self.solidity.interface, self.abi)


def standard_input_of(solidity: Solidity) -> Json:
    """For other tools. It gives the same code, and asks for the further outputs that analysers and explorers read."""
    given = standard_input(f"{solidity.interface.contract}.sol", solidity.text)
    outputs = ["abi", "metadata", "devdoc", "userdoc", "evm.bytecode", "evm.deployedBytecode", "evm.methodIdentifiers"]
    return given | {"settings": given["settings"] | {"outputSelection": {"*": {"*": outputs, "": ["ast"]}}}}


def compile_contract(solidity: Solidity, solc: str | None = None, unoptimized: bool = False) -> Artifact:
    name = solidity.interface.contract
    settings = UNOPTIMIZED_SETTINGS if unoptimized else SETTINGS
    output = compile_standard_input(standard_input(f"{name}.sol", solidity.text, settings), solc)
    messages = output.get("errors", [])
    if errors := [each["message"] for each in messages if each["severity"] == "error"]:
        raise _failure(solidity.contract, errors[0])
    compiled = output["contracts"][f"{name}.sol"]
    if why := next(filter(None, map(oversize, compiled.values())), None):
        raise too_large(solidity.contract, why)
    factory = compiled.get(solidity.interface.factory)
    artifact = artifact_of(solidity, compiled[name], factory, solc, tuple(each["message"] for each in messages))
    require_creation_fits(solidity, artifact.bytecode)
    return artifact


def artifact_of(
    solidity: Solidity, compiled: Json, factory: Json | None, solc: str | None, warnings: tuple[str, ...] = ()
) -> Artifact:
    bytecode, own = (bytes.fromhex(each["evm"]["bytecode"]["object"]) for each in (factory or compiled, compiled))
    factory_abi = factory["abi"] if factory else ()
    return Artifact(solidity, compiled["abi"], bytecode, _code_size(compiled), warnings, solc, factory_abi, own)


def _failure(contract: ir.Contract, error: str) -> IndentureError:
    if "too deep" in error.lower():
        return too_large(contract, "a clause needs more values at once than the EVM's stack can reach")
    if "hash collision" in error:
        message = f"two of this contract's names have the same four-byte selector on chain. {error}"
        return fatal(contract.source, "unsupported-name", message, contract.span, "rename that one")
    return InternalError(f"solc rejects the generated code: {error}")


def _code_size(compiled: Json) -> int:
    return len(compiled["evm"]["deployedBytecode"]["object"]) // 2


def oversize(compiled: Json) -> str | None:
    """solc only warns of this."""
    size = _code_size(compiled)
    return f"its code has {size:,} bytes, and a chain takes {MAX_CODE_BYTES:,}" if size > MAX_CODE_BYTES else None


def require_creation_fits(solidity: Solidity, creation: bytes) -> None:
    if len(creation) > MAX_CREATION_BYTES:
        why = f"creating it takes {len(creation):,} bytes, and a chain takes {MAX_CREATION_BYTES:,}"
        raise too_large(solidity.contract, why)
