"""A contract compiled to bytecode that a chain will accept."""

from dataclasses import dataclass
from typing import Any

from ..codegen import Solidity
from ..codegen.limits import too_large
from ..ir.diagnostics import InternalError, fatal
from .solc import compile_solidity

MAX_CODE_BYTES = 24_576  # EIP-170
MAX_CREATION_BYTES = 49_152  # EIP-3860; it counts the constructor's arguments too.


@dataclass(frozen=True)
class Artifact:
    solidity: Solidity
    abi: list[dict[str, Any]]
    bytecode: bytes
    code_size: int
    warnings: tuple[str, ...]  # solc's. Generated code should draw none.


def compile_contract(solidity: Solidity, solc: str | None = None, hasty: bool = False) -> Artifact:
    name = solidity.names.contract
    output = compile_solidity(f"{name}.sol", solidity.text, solc, hasty)
    messages = output.get("errors", [])
    if errors := [each["message"] for each in messages if each["severity"] == "error"]:
        if "too deep" in errors[0].lower():
            raise too_large(solidity.contract, "a clause needs more values at once than the EVM's stack can reach")
        if "hash collision" in errors[0]:
            message = f"two of this contract's names have the same four-byte selector on chain. {errors[0]}"
            raise fatal(
                solidity.contract.source, "unsupported-name", message, solidity.contract.span, "rename that one"
            )
        raise InternalError(f"solc rejects the generated code: {errors[0]}")
    compiled = output["contracts"][f"{name}.sol"][name]
    bytecode = bytes.fromhex(compiled["evm"]["bytecode"]["object"])
    code_size = len(compiled["evm"]["deployedBytecode"]["object"]) // 2
    # solc only warns of these two.
    if code_size > MAX_CODE_BYTES:
        raise too_large(solidity.contract, f"its code has {code_size:,} bytes, and a chain takes {MAX_CODE_BYTES:,}")
    require_creation_fits(solidity, bytecode)
    return Artifact(solidity, compiled["abi"], bytecode, code_size, tuple(each["message"] for each in messages))


def require_creation_fits(solidity: Solidity, creation: bytes) -> None:
    if len(creation) > MAX_CREATION_BYTES:
        why = f"creating it takes {len(creation):,} bytes, and a chain takes {MAX_CREATION_BYTES:,}"
        raise too_large(solidity.contract, why)
