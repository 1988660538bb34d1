"""How many faults planted in generated Solidity `verify --solidity` finds. `mutation.py` runs this."""

import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random

from measuring import verdict
from solidity_mutants import Mutant, mutants

from indenture import api

EXAMPLES = [example.file for example in api.examples() if example.language in ("stipula", "conveyance")]
TARGET = 0.8


def fate(file: Path, solidity: str, seed: int) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        edited = Path(scratch, "Edited.sol")
        edited.write_text(solidity)
        try:
            return "survived" if api.verify(file, solidity=edited, seed=seed).equivalent else "found"
        except api.SourceError:
            return "does not compile"


def measure_solidity_faults(faults: int, seed: int, jobs: int) -> bool:
    """Plant a sample of faults, and print what becomes of them. True if the target is met."""
    generated = {file: api.build(file).solidity for file in EXAMPLES}
    every = [(file, mutant) for file, solidity in generated.items() for mutant in mutants(solidity)]
    chosen = Random(seed).sample(every, min(faults, len(every)))
    tally: Counter[tuple[str, str]] = Counter()
    with ProcessPoolExecutor(jobs) as pool:
        baseline = list(pool.map(fate, EXAMPLES, generated.values(), [seed] * len(EXAMPLES)))
        print(f"baseline: {baseline.count('found')} differences in {len(EXAMPLES)} contracts with no fault")
        planted = [mutant.planted_in(generated[file]) for file, mutant in chosen]
        fates = pool.map(fate, [file for file, _ in chosen], planted, range(seed, seed + len(chosen)))
        for (file, mutant), result in zip(chosen, fates, strict=True):
            tally[mutant.kind, result] += 1
            if result != "found":
                _show(file, mutant, result)
    return _summary(tally, len(every)) and "found" not in baseline


def _show(file: Path, mutant: Mutant, result: str) -> None:
    change = mutant.after.strip() or f"without {mutant.before.strip()}"
    print(f"{result}: {file.stem}:{mutant.line} {mutant.function}: {change}", flush=True)


def _summary(tally: Counter[tuple[str, str]], possible: int) -> bool:
    kinds = sorted({kind for kind, _ in tally})
    for kind in kinds:
        print(f"{kind:22}{tally[kind, 'found']:4} found{tally[kind, 'survived']:4} survived")
    found = sum(tally[kind, "found"] for kind in kinds)
    compiled = found + sum(tally[kind, "survived"] for kind in kinds)
    share = found / compiled if compiled else 0
    summary = f"Solidity: {found} of {compiled} found, {share:.1%} (at least {TARGET:.0%}); {possible} possible"
    return verdict(summary, share >= TARGET)
