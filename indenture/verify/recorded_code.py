"""The weaker check of what another version generated: compile its Solidity again, and test that against the text."""

import os
from collections.abc import Iterable
from typing import Any, Literal

from indenture.driver.compilation import Compilation
from indenture.evm.artifact import Artifact
from indenture.evm.edited import called_by_the_engine, compile_edited
from indenture.evm.evms import fastest_evm
from indenture.evm.solc_search import SOLC_VERSION
from indenture.support.diagnostics import SourceError, UsageError
from indenture.support.source import Source

from . import campaign
from .verification import subject_of

Check = Literal["exact", "weaker"]

RUNS = 200


class MismatchError(Exception):
    """Its text says how the recorded Solidity is not what it is said to be."""


def recompiled(recorded: Artifact, solc_version: str, solc_input: Any) -> Artifact:
    """`recorded` has the stored interface and ABI."""
    if solc_version != SOLC_VERSION:
        raise UsageError(f"it was compiled by solc {solc_version}, and this release of Indenture has {SOLC_VERSION}")
    try:
        [source], settings = solc_input["sources"].values(), dict(solc_input["settings"])
        artifact = compile_edited(Source("recorded", str(source["content"])), recorded, settings)
    except (SourceError, LookupError, ValueError, TypeError, AttributeError):
        raise MismatchError(
            "the recorded Solidity does not compile to a contract with the recorded interface"
        ) from None
    if artifact.abi != recorded.abi:
        raise MismatchError("the recorded ABI is not that of the recorded Solidity")
    return artifact


def _writing(abi: Iterable[dict[str, Any]], but: set[str]) -> list[str]:
    writing = (each for each in abi if each.get("stateMutability") in ("payable", "nonpayable"))
    return [name for each in writing if (name := each.get("name", each["type"])) not in but]


def require_the_texts_behaviour(artifact: Artifact, compilation: Compilation) -> None:
    known = {*called_by_the_engine(artifact.solidity.interface), "attemptTimer", "constructor"}
    if extra := [*_writing(artifact.abi, known), *_writing(artifact.factory_abi, {"create", "constructor"})]:
        raise MismatchError(f"the contract has `{extra[0]}`, which stands for no clause")
    subject, plan = subject_of(compilation, artifact), campaign.Plan(RUNS, int.from_bytes(os.urandom(3)), fastest_evm())
    if (found := campaign.verify(subject, plan).difference) is not None:
        steps = "; ".join(map(subject.codec.write, found.steps))
        raise MismatchError(f"the recorded Solidity does not do what the source says, after `{steps}`")
