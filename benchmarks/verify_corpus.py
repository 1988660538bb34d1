"""`verify` on every contract of the corpus that builds. usage: verify_corpus.py [LANGUAGE...]"""

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from measuring import verdict

from indenture import api

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus"


def verified(language: str, case: dict[str, Any]) -> api.VerifyResult | None:
    try:
        return api.verify(CORPUS / language / case["file"], options=case.get("options"), runs=200, seed=1)
    except api.SourceError:
        return None


def report(language: str) -> bool:
    cases = json.loads((CORPUS / language / "cases.json").read_text("utf-8"))
    built = differing = covered = clauses = steps = judged = 0
    with ProcessPoolExecutor() as pool:
        for case, result in zip(cases, pool.map(verified, [language] * len(cases), cases), strict=True):
            if result is None:
                continue
            built += 1
            steps += result.steps
            judged += result.judged_steps
            if not result.equivalent:
                differing += 1
                print(f"{case['id']} fails: {result.counterexample or result.never_started}", flush=True)
            if case.get("scenarios") or language == "conveyance":  # A deed has its events within it.
                covered += result.coverage["clauses"]["covered"]
                clauses += result.coverage["clauses"]["total"]
    print(f"{language}: the source judged {judged:,} of {steps:,} steps")
    agrees = verdict(f"{language}: {built} of {len(cases)} build, and {differing} differ", not differing)
    coverage = f"{language}: {covered} of {clauses} clauses covered where there are scenarios (90%)"
    return verdict(coverage, covered >= 0.9 * clauses) and agrees


def main(languages: list[str]) -> int:
    if not CORPUS.is_dir():
        print("Skipping the corpus: ../shared/corpus is absent.")
        return 0
    met = [report(language) for language in languages or ["stipula", "conveyance"]]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
