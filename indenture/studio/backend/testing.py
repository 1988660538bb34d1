"""The jobs that need solc and an EVM: replaying a play, `verify`, and the audit bundle."""

import io
import os
import zipfile
from base64 import b64encode
from collections.abc import Callable

from indenture.evm.evms import fastest_evm
from indenture.frontend.interface.playground import Playground
from indenture.frontend.interface.results import RunResult
from indenture.support.diagnostics import UsageError
from indenture.verify.verification import verification

from .draft import Draft, Json
from .playing import Player, results_by_step

RUNS = 200


def replay(draft: Draft, steps: list[str]) -> Json:
    """Play the steps on eth-tester. Give the gas of each, and the first that does not go as on the simulator."""
    player = Player(draft)
    steps = steps or list(player.playground.opening_steps)
    simulated = player.run(steps)
    on_chain = player.run(steps, "eth-tester")
    results = results_by_step(steps, on_chain)
    for number, of_step in enumerate(results, 1):
        for result in of_step:
            if player.playground.is_chain_limit(result):
                raise UsageError(f"step {number} cannot go on chain: {result.reason}")
    return {
        "deploy_gas": on_chain.deploy_gas,
        "gas": [sum(result.gas or 0 for result in of_step) for of_step in results],
        "first_difference": _first_difference(player.playground, steps, simulated, on_chain),
    }


def _first_difference(playground: Playground, steps: list[str], one: RunResult, other: RunResult) -> int | None:
    """Give the number of the first step at which two runs differ. A difference in how they end counts as the last."""
    pairs = zip(results_by_step(steps, one), results_by_step(steps, other), strict=True)
    for number, (ours, theirs) in enumerate(pairs, 1):
        if list(map(playground.comparable_step, ours)) != list(map(playground.comparable_step, theirs)):
            return number
    if playground.comparable_result(one) != playground.comparable_result(other):
        return len(steps)
    return None


def verify(draft: Draft, progress: Callable[[int, int], None]) -> Json:
    from indenture.verify.campaign import Plan

    compilation = draft.compiled()
    plan = Plan(RUNS, int.from_bytes(os.urandom(3)), fastest_evm())
    return verification(compilation, compilation.artifact, plan, progress=progress).to_json()


def audit(draft: Draft) -> Json:
    """The files that `audit` writes, in a zip."""
    from indenture.audit.bundle import bundle_of
    from indenture.audit.writing import evidence_of

    evidence = evidence_of(draft.compiled(), RUNS, seed=0)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in bundle_of(evidence).items():
            archive.writestr(zipfile.ZipInfo(f"audit/{name}"), content, zipfile.ZIP_DEFLATED)
    return {
        "name": f"{evidence.solidity.interface.contract}-audit.zip",
        "zip": b64encode(packed.getvalue()).decode(),
        "equivalent": evidence.verified.equivalent,
        "verification": evidence.verification,
    }
