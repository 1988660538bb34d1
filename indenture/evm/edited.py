"""Solidity that a team has edited, to stand in for what was generated."""

from dataclasses import replace
from typing import Any

from eth_utils.abi import get_abi_input_types, get_abi_output_types

from indenture.codegen import Solidity
from indenture.codegen.interface import Interface
from indenture.support.diagnostics import Diagnostics, fatal
from indenture.support.source import START, Source, Span
from indenture.support.text import listed

from .artifact import Artifact, ContractInterface, artifact_of, oversize
from .solc import SETTINGS, Json, compile_standard_input, standard_input

_FACTORYS = {"create", "addressOf", "implementation"}


def compile_edited(source: Source, generated: Artifact) -> Artifact:
    """Compile Solidity to stand in for a generated contract. Raises SourceError."""
    edited = compile_to_interface(source, generated.contract_interface, generated.solc, SETTINGS)
    return replace(edited, solidity=generated.solidity)


def compile_to_interface(source: Source, expected: ContractInterface, solc: str | None, settings: Json) -> Artifact:
    """Raises SourceError, placed in the Solidity, if it does not compile or lacks what the engine calls."""
    settings = settings | {"outputSelection": SETTINGS["outputSelection"]}
    output = compile_standard_input(standard_input("Edited.sol", source.text, settings), solc)
    diagnostics = Diagnostics(source)
    for error in (each for each in output.get("errors", []) if each["severity"] == "error"):
        help = "the file must be self-contained: flatten its imports" if "not found: File" in error["message"] else None
        diagnostics.error("solidity", error["message"], _place(source, error), help)
    diagnostics.stop_on_errors()

    contracts, interface = output.get("contracts", {}).get("Edited.sol", {}), expected.interface
    factory = contracts.pop(interface.factory, None)
    compiled = _chosen(source, contracts, interface.contract)
    if interface.factory and not {item.get("name") for item in (factory or {}).get("abi", ())} >= _FACTORYS:
        message = f"there is no contract `{interface.factory}` with {listed(sorted(_FACTORYS))}"
        raise fatal(source, "missing-function", message, START)
    has = {_signature(item) for item in compiled["abi"]}
    if missing := [
        signature for item in expected.abi if _is_needed(item, interface) and (signature := _signature(item)) not in has
    ]:
        help = "keep the generated functions and getters, with their names and types; they are how it is tested"
        raise fatal(
            source, "missing-function", f"the contract lacks {listed([f'`{each}`' for each in missing])}", START, help
        )
    if why := oversize(compiled):
        raise fatal(source, "unsupported-large-contract", why, START)
    if "$" in compiled["evm"]["bytecode"]["object"]:
        raise fatal(
            source, "solidity", "the contract needs a library to be linked", START, "make its functions internal"
        )
    return artifact_of(Solidity(source.text, expected.contract, interface), compiled, factory, solc)


def _place(source: Source, error: dict[str, Any]) -> Span:
    """solc counts bytes."""
    start = max(0, error.get("sourceLocation", {}).get("start", 0))
    return source.span_at(len(source.text.encode()[:start].decode(errors="ignore")))


def _chosen(source: Source, contracts: dict[str, Any], name: str) -> Any:
    deployable = {each: compiled for each, compiled in contracts.items() if compiled["evm"]["bytecode"]["object"]}
    if name not in deployable and len(deployable) != 1:
        raise fatal(source, "missing-function", f"the file has no contract `{name}` that can be deployed", START)
    return deployable.get(name) or next(iter(deployable.values()))


def called_by_the_engine(interface: Interface) -> set[str]:
    fixed = {"state", "agree", "settle", "settledUntil", "queuedTimers", "possessors", "rowsOf", "textOf"}
    return (
        interface.members
        | fixed
        | {"credit", "withdraw", "tokenCredit", "withdrawToken", *(["initialise"] if interface.factory else [])}
    )


def _is_needed(item: dict[str, Any], interface: Interface) -> bool:
    called = called_by_the_engine(interface)
    return item["type"] == "constructor" or (item["type"] == "function" and item["name"] in called)


def _signature(item: Any) -> str:
    if item["type"] not in ("function", "constructor"):
        return ""
    results = get_abi_output_types(item) if item["type"] == "function" else []
    returns = f" returns ({','.join(results)})" if results else ""
    return f"{item.get('name', 'constructor')}({','.join(get_abi_input_types(item))}){returns}"
