"""Checking that code which someone else generated is a text's: exactly, or else by recompiling and testing it."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

from indenture.codegen.interface import Interface
from indenture.driver.compilation import Compilation
from indenture.evm.artifact import Artifact, ContractInterface
from indenture.evm.edited import called_by_the_engine, compile_to_interface
from indenture.evm.evms import fastest_evm
from indenture.evm.solc_search import SOLC_VERSION
from indenture.evm.translation import translation_of_stored
from indenture.support.diagnostics import SourceError, UsageError
from indenture.support.source import Source
from indenture.support.version import generator_digest, version

from .campaign import Plan
from .verification import VerifyResult, verification

Check = Literal["exact", "weaker"]

_RUNS = 200


class MismatchError(Exception):
    """The code is not what it is said to be. Each argument is one way in which it is not."""


@dataclass(frozen=True, kw_only=True)
class RecordedCode:
    """What a record or a bundle says of its code. None of it is believed."""

    version: str
    generator: str  # Builds between two releases share a version, and this hash tells them apart.
    interface: Interface
    abi: Any
    solc_version: str
    solc_input: Any


@dataclass(frozen=True)
class CheckedCode:
    artifact: Artifact
    check: Check
    runs: int = 0  # Those that the weaker check made.
    clauses_covered: int = 0  # Those that its runs performed,
    clauses_total: int = 0  # and those that the contract has. Both are 0 after the exact check.


def check_code(
    recorded: RecordedCode, compilation: Compilation, require_match: Callable[[Artifact, Check], None]
) -> CheckedCode:
    """Find the artifact that the recorded code was made from, and show that it is the text's. Raises MismatchError.

    `require_match` compares a candidate with the caller's evidence, such as a chain's transactions, and raises
    MismatchError. The first candidate is what the text compiles to. Another version of Indenture generates other
    bytes, so for its code the second is the recorded Solidity, compiled again and tested against the text.
    """
    try:
        require_match(compilation.artifact, "exact")
    except (MismatchError, SourceError):
        if (recorded.version, recorded.generator) == (version(), generator_digest()):
            raise
    else:
        return CheckedCode(compilation.artifact, "exact")
    artifact = _recompile(recorded, compilation)
    require_match(artifact, "weaker")
    _require_no_other_functions(artifact)
    result = _test_against_the_text(artifact, compilation)
    clauses = result.coverage["clauses"]
    return CheckedCode(artifact, "weaker", result.runs, clauses["covered"], clauses["total"])


def _recompile(recorded: RecordedCode, compilation: Compilation) -> Artifact:
    stored = ContractInterface(compilation.contract, recorded.interface, recorded.abi)
    if translation_of_stored(stored) is None:
        raise MismatchError("the recorded ABI and interface are not those of the source")
    if recorded.solc_version != SOLC_VERSION:
        raise UsageError(
            f"it was compiled by solc {recorded.solc_version}, and this release of Indenture has {SOLC_VERSION}"
        )
    try:
        [source] = recorded.solc_input["sources"].values()
        settings = dict(recorded.solc_input["settings"])
        solidity = Source("recorded", str(source["content"]))
        artifact = compile_to_interface(solidity, stored, compilation.settings.solc, settings)
    except (SourceError, LookupError, ValueError, TypeError, AttributeError):
        raise MismatchError(
            "the recorded Solidity does not compile to a contract with the recorded interface"
        ) from None
    if artifact.abi != recorded.abi:
        raise MismatchError("the recorded ABI is not that of the recorded Solidity")
    return artifact


def _require_no_other_functions(artifact: Artifact) -> None:
    """Refuse a function that can write and that testing would never call."""
    known = {*called_by_the_engine(artifact.solidity.interface), "attemptTimer", "constructor"}
    others = [name for name in _writing_functions(artifact.abi) if name not in known]
    others += [name for name in _writing_functions(artifact.factory_abi) if name not in ("create", "constructor")]
    if others:
        raise MismatchError(f"the contract has `{others[0]}`, which stands for no clause")


def _writing_functions(abi: Iterable[dict[str, Any]]) -> list[str]:
    return [each.get("name", each["type"]) for each in abi if each.get("stateMutability") in ("payable", "nonpayable")]


def _test_against_the_text(artifact: Artifact, compilation: Compilation) -> VerifyResult:
    """Run `verify` with a seed that the code's author could not know. A test that shows nothing is a failure."""
    result = verification(compilation, artifact, Plan(_RUNS, int.from_bytes(os.urandom(3)), fastest_evm()))
    if result.counterexample is not None:
        steps = "; ".join(result.counterexample.scenario.splitlines())
        if "evm" in result.counterexample.sides:
            raise MismatchError(f"the recorded Solidity does not do what the source says, after `{steps}`")
        raise MismatchError(
            f"the recorded Solidity could not be tested: the source and its IR differ after `{steps}`, which is a "
            "fault of Indenture's"
        )
    if result.runs == 0:
        why = result.never_started or "no run took place"
        raise MismatchError(f"the recorded Solidity could not be tested, since the contract never starts: {why}")
    if result.judged_steps == 0:
        raise MismatchError("the recorded Solidity could not be tested, since the source could judge no step")
    if result.no_clause_ran:
        raise MismatchError("the recorded Solidity could not be tested, since no run performed a clause")
    return result
