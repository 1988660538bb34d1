"""How long a cold `run` takes on a deep derivation, a long scenario, and a rule with negation over pairs."""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from measuring import INDENTURE, Cost, machine, measure, verdict

from indenture import api

SECONDS = {"chain": 1, "scenario": 2, "sieve": 1}
SIZES = {"chain": 1_024, "scenario": 8_192, "sieve": 200}


def chain(size: int) -> str:
    return f"""Fact floor Identified by Int Derived from (Foreach floor: floor(floor - 1) When floor > 0).
+floor({size}).
?floor(0) && Not(floor(-1)).
?Sum(Foreach floor: floor) == {size * (size + 1) // 2}.
"""


def scenario(size: int) -> str:
    turns = "".join(f"go({'Black' if turn % 2 else 'White'}).\n" for turn in range(size))
    return f"""Fact side Identified by White, Black
Var moves Identified by Int
Bool black-to-play Holds when moves % 2 == 1
Act go Actor side
  Holds when side == White && Not(black-to-play()), side == Black && black-to-play()
  Creates moves(moves + 1).
+moves(0).
{turns}?moves({size}) && Count(Foreach moves: moves) == 1.
"""


def sieve(size: int) -> str:
    primes = [each for each in range(2, size + 1) if all(each % other for other in range(2, each))]
    return f"""Fact whole Identified by Int
Event enter Related to whole Creates whole Syncs with enter(whole - 1) When whole > 2
Fact prime Identified by Int
  Derived from prime(whole) When Not(Exists whole1, whole2: whole1 * whole2 == whole).
enter({size}).
?Count(Foreach prime: prime) == {len(primes)}.
?Sum(Foreach prime: prime) == {sum(primes)}.
"""


def timed(folder: Path, write: Callable[[int], str], size: int) -> Cost:
    (path := folder / "long.eflint").write_text(write(size))
    cost = measure([INDENTURE, "run", str(path)], 5)
    print(f"{'baseline: ' * (size == 2) + write.__name__ + f' {size:,}':28}{cost}")
    return cost


def is_right(folder: Path, write: Callable[[int], str]) -> bool:
    (path := folder / "long.eflint").write_text(write(SIZES[write.__name__]))
    result = api.run(path).result
    return bool(result["queries"]) and all(result["queries"]) and not result["violations"]


def main() -> int:
    print(machine())
    met = []
    with tempfile.TemporaryDirectory() as scratch:
        for write in (chain, scenario, sieve):
            name, size = write.__name__, SIZES[write.__name__]
            _, cost = (timed(Path(scratch), write, each) for each in (2, size))
            is_met = cost.seconds < SECONDS[name] and cost.megabytes < 300
            met.append(verdict(f"{name} {size:,} in under {SECONDS[name]} s and 300 MB", is_met))
            if write is not sieve:
                ratio = timed(Path(scratch), write, size * 10).seconds / cost.seconds
                met.append(verdict(f"ten times the {name} takes {ratio:.1f} times as long (at most 15)", ratio <= 15))
        # Last, since a child starts with as much memory as this process has.
        met.append(verdict("the answers are right", all(is_right(Path(scratch), e) for e in (chain, scenario, sieve))))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
