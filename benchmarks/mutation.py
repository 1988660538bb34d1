"""How many planted faults `verify --solidity` finds with its default settings. usage: mutation.py [FAULTS [SEED]]"""

import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random

from measuring import machine, verdict
from mutants import Mutant, mutants

from indenture import api

EXAMPLES = [example.file for example in api.examples() if example.language in ("stipula", "conveyance")]


def fate(file: Path, solidity: str, seed: int) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        (edited := Path(scratch, "Edited.sol")).write_text(solidity)
        try:
            return "survived" if api.verify(file, solidity=edited, seed=seed).equivalent else "found"
        except api.SourceError:
            return "does not compile"


def main(faults: int = 200, seed: int = 2) -> int:
    print(machine())
    generated = {file: api.build(file).solidity for file in EXAMPLES}
    every = [(file, mutant) for file, solidity in generated.items() for mutant in mutants(solidity)]
    chosen = Random(seed).sample(every, min(faults, len(every)))
    tally: Counter[tuple[str, str]] = Counter()
    with ProcessPoolExecutor() as pool:
        baseline = list(pool.map(fate, EXAMPLES, generated.values(), [seed] * len(EXAMPLES)))
        print(f"baseline: {baseline.count('found')} differences in {len(EXAMPLES)} contracts with no fault")
        planted = [mutant.planted_in(generated[file]) for file, mutant in chosen]
        fates = pool.map(fate, [file for file, _ in chosen], planted, range(seed, seed + len(chosen)))
        for (file, mutant), result in zip(chosen, fates, strict=True):
            tally[mutant.kind, result] += 1
            if result != "found":
                _show(file, mutant, result)
    return int("found" in baseline or not _summary(tally, len(every)))


def _show(file: Path, mutant: Mutant, result: str) -> None:
    change = mutant.after.strip() or f"without {mutant.before.strip()}"
    print(f"{result}: {file.stem}:{mutant.line} {mutant.function}: {change}", flush=True)


def _summary(tally: Counter[tuple[str, str]], possible: int) -> bool:
    for kind in sorted({kind for kind, _ in tally}):
        print(f"{kind:22}{tally[kind, 'found']:4} found{tally[kind, 'survived']:4} survived")
    found, survived = (sum(n for (_, result), n in tally.items() if result == each) for each in ("found", "survived"))
    share = found / (found + survived)
    return verdict(
        f"{found} of {found + survived} found, {share:.1%} (at least 80%); {possible} possible", share >= 0.8
    )


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
