"""Verifies many generated programs, to test the compiler. usage: fuzz.py PROGRAMS [FIRST_SEED]"""

import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import count, islice

from indenture.verify.fuzzing import KINDS, trial

_AT_ONCE = 60


def main(programs: int, first_seed: int = 0) -> int:
    """It goes on until so many have been compiled and compared, since some have no form on chain."""
    tally: Counter[tuple[str, str]] = Counter()
    seeds, tested, steps, started = count(first_seed), 0, 0, time.monotonic()
    with ProcessPoolExecutor() as pool:
        while tested < programs:
            batch = list(islice(seeds, min(_AT_ONCE, programs - tested)))
            for seed, verdict in zip(batch, pool.map(trial, batch), strict=True):
                tally[KINDS[seed % len(KINDS)], verdict.status] += 1
                tested += verdict.status != "refused"
                steps += verdict.steps
                if verdict.status == "failed":
                    print(f"Seed {seed} fails:\n{verdict.program}\n{verdict.fault}\n", flush=True)
            print(f"{tested:,} programs, {steps:,} steps, {time.monotonic() - started:.0f} s", file=sys.stderr)
    for kind in KINDS:
        print(
            f"{kind:12}"
            + ", ".join(f"{tally[kind, each]:,} {each}" for each in ("passed", "refused", "outgrown", "failed"))
        )
    return int(any(status == "failed" and programs for (_, status), programs in tally.items()))


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])) if sys.argv[1:] else __doc__)
