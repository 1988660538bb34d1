"""What needs solc and an EVM: replaying a play, `verify`, and the audit bundle."""

import io
import os
import zipfile
from base64 import b64encode
from collections.abc import Callable

from indenture.evm.evms import fastest_evm
from indenture.frontend.interface.results import RunResult, StepResult
from indenture.ir.observations import Cause
from indenture.support.diagnostics import UsageError
from indenture.verify.verification import verification

from .draft import Draft, Json
from .playing import Play, by_step

RUNS = 200


def replay(draft: Draft, steps: list[str]) -> Json:
    """On eth-tester, with the gas of each step, and whether each went as on the simulator."""
    playing = Play(draft)
    steps = steps or list(playing.stage.opening)
    simulated, on_chain = playing.run(steps), playing.run(steps, "eth-tester")
    if simulated.language == "conveyance":
        _require_known_events(by_step(steps, on_chain))
    pairs = list(zip(by_step(steps, simulated), by_step(steps, on_chain), strict=True))
    differing = [at for at, (ours, theirs) in enumerate(pairs, 1) if [*map(_gist, ours)] != [*map(_gist, theirs)]]
    return {
        "deploy_gas": on_chain.deploy_gas,
        "gas": [sum(each.gas or 0 for each in theirs) for _, theirs in pairs],
        "first_difference": differing[0] if differing else None if _end(simulated) == _end(on_chain) else len(steps),
    }


def _require_known_events(on_chain: list[list[StepResult]]) -> None:
    """A deed's own semantics takes any event, and its registry only some. That is a limit, and no fault."""
    for number, results in enumerate(on_chain, 1):
        for each in (each for each in results if each.cause == Cause.NO_SUCH_FUNCTION.value):
            raise UsageError(f"step {number} cannot go on chain: {each.reason}")


def _gist(step: StepResult) -> object:
    """What an EVM tells too."""
    violations = sorted(each["text"] for each in step.violations)
    return step.status, step.payments, step.payouts, step.notices, step.deadlines, step.possessors, violations


def _end(run: RunResult) -> object:
    traces = [(each["outcome"], each["party"], each["duties"]) for each in run.result.get("traces", ())]
    return traces, [run.result.get(key) for key in ("state", "assets", "possessors", "violations", "queries")]


def verify(draft: Draft, progress: Callable[[int, int], None]) -> Json:
    from indenture.verify.campaign import Plan

    compilation, plan = draft.compiled(), Plan(RUNS, int.from_bytes(os.urandom(3)), fastest_evm())
    return verification(compilation, compilation.artifact, plan, progress=progress).to_json()


def audit(draft: Draft) -> Json:
    """The files that `audit` writes, in a zip."""
    from indenture.audit.bundle import bundle_of
    from indenture.audit.writing import evidence_of

    evidence, packed = evidence_of(draft.compiled(), RUNS, 0), io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in bundle_of(evidence).items():
            archive.writestr(zipfile.ZipInfo(f"audit/{name}"), content, zipfile.ZIP_DEFLATED)
    return {
        "name": f"{evidence.subject.artifact.solidity.interface.contract}-audit.zip",
        "zip": b64encode(packed.getvalue()).decode(),
        "equivalent": evidence.verification["equivalent"],
    }
