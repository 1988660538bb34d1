"""The eFLINT interpreter against clingo, the simulator and the EVM, on generated specifications and scenarios.

usage: eflint_agreement.py [PROGRAMS [FIRST_SEED]]

Each is asked for the answers to the scenario's queries, and for the number of violations.
"""

import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random

from measuring import verdict

from indenture import api
from indenture.evm.evms import fastest_evm
from indenture.frontend.eflint.logic.emitting import answers_of
from indenture.frontend.eflint.random_programs import EflintGenerator

STEPS = 24
ON_THE_EVM = 11  # One seed in so many, since solc takes seconds.
ENFORCED = 5

Answers = tuple[list[bool], int]
Options = dict[str, bool]


def interpreted(file: Path, options: Options) -> Answers:
    return _answers(api.run(file, options=options))


def solved(file: Path, options: Options) -> Answers:
    return answers_of(api.emit_clingo(file, options=options))


def simulated(file: Path, options: Options) -> Answers:
    """Only the simulator can tell whether a call is refused, so a scenario that opens a batch is run there."""
    (scenario := file.with_suffix(".scenario")).write_text("batch\nabandon\n" + file.with_suffix(".steps").read_text())
    return _answers(api.run(file.with_name("declarations.eflint"), scenario, options=options))


def executed(file: Path, options: Options) -> Answers:
    return _answers(api.run(file, options=options, on=fastest_evm()))


def _answers(run: api.RunResult) -> Answers:
    return run.result["queries"], run.result["violations"]


ORACLES: dict[str, Callable[[Path, Options], Answers]] = {"clingo": solved, "simulator": simulated, "EVM": executed}


def compared(seed: int) -> Counter[tuple[str, str]]:
    legislator, options = EflintGenerator(Random(seed)), {"enforce": seed % ENFORCED == 0}
    declarations, steps = legislator.declarations(), legislator.scenario(STEPS)
    counts = Counter[tuple[str, str]]()
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "whole.eflint")).write_text(declarations + steps)
        file.with_name("declarations.eflint").write_text(declarations)
        file.with_suffix(".steps").write_text(steps)
        expected = interpreted(file, options)
        for name in list(ORACLES)[: 2 if seed % ON_THE_EVM else 3]:
            try:
                found = ORACLES[name](file, options)
            except api.SourceError as refusal:
                is_by_name = refusal.diagnostics[0].code.startswith("unsupported")
                counts[name, "refused" if is_by_name else "differ"] += 1
                continue
            if found != expected:
                print(f"seed {seed}: the interpreter gives {expected}, and {name} {found}", flush=True)
            counts.update({(name, "agree" if found == expected else "differ"): 1, (name, "queries"): len(found[0])})
    return counts


def main(programs: int = 1_500, first_seed: int = 0) -> int:
    with ProcessPoolExecutor() as pool:
        counts = sum(pool.map(compared, range(first_seed, first_seed + programs)), Counter[tuple[str, str]]())
    met = []
    for name in ORACLES:
        agree, queries, refused, differ = (counts[name, each] for each in ("agree", "queries", "refused", "differ"))
        words = f"{name}: {agree:,} scenarios with {queries:,} queries agree, {refused} are refused, {differ} differ"
        met.append(verdict(words, agree > 0 and not differ))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
