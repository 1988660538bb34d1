"""Verifies many generated programs, to test the compiler. usage: fuzz.py PROGRAMS [FIRST_SEED]"""

import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import count, islice

from indenture.verify.fuzzing import KINDS, trial

_AT_ONCE = 60
_STATUSES = ("passed", "refused", "outgrown", "failed")


def main(programs: int, first_seed: int = 0) -> int:
    """Go on until so many programs have been compiled and compared, since some have no form on chain."""
    counts: dict[str, Counter[str]] = {kind: Counter() for kind in KINDS}
    seeds = count(first_seed)
    tested = 0
    started = time.monotonic()
    with ProcessPoolExecutor() as pool:
        while tested < programs:
            batch = list(islice(seeds, min(_AT_ONCE, programs - tested)))
            for seed, verdict in zip(batch, pool.map(trial, batch), strict=True):
                kind = KINDS[seed % len(KINDS)]
                counts[kind].update({verdict.status: 1, "steps": verdict.steps, "judged": verdict.judged_steps})
                if verdict.status != "refused":
                    tested += 1
                if verdict.status == "failed":
                    print(f"Seed {seed} fails:\n{verdict.program}\n{verdict.fault}\n", flush=True)
            steps = sum(each["steps"] for each in counts.values())
            print(f"{tested:,} programs, {steps:,} steps, {time.monotonic() - started:.0f} s", file=sys.stderr)
    for kind, each in counts.items():
        statuses = ", ".join(f"{each[status]:,} {status}" for status in _STATUSES)
        print(f"{kind:12}{statuses}; the source judged {each['judged']:,} of {each['steps']:,} steps")
    return 1 if any(each["failed"] for each in counts.values()) else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])) if sys.argv[1:] else __doc__)
