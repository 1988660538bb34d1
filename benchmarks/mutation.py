"""How many planted faults `verify` finds with its default settings: in generated Solidity, and in the lowerings."""

import argparse
import os
import sys

from lowering_faults import GROUPS, measure_lowering_faults
from measuring import machine
from solidity_faults import measure_solidity_faults

PARTS = ("solidity", "lowerings", *GROUPS)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS, help="one part, or one group of the lowerings")
    parser.add_argument(
        "--faults", type=int, help="how many to plant: 200 in Solidity, 50 in each lowering, 150 in shared code"
    )
    parser.add_argument("--seed", type=int, default=2)
    parser.add_argument("--jobs", type=int, default=os.cpu_count() or 1)
    parser.add_argument("--verbose", action="store_true", help="print the fate of every fault in a lowering")
    arguments = parser.parse_args()

    print(machine())
    met = []
    if arguments.only in (None, "solidity"):
        met.append(measure_solidity_faults(arguments.faults or 200, arguments.seed, arguments.jobs))
    if arguments.only != "solidity":
        groups = [arguments.only] if arguments.only in GROUPS else list(GROUPS)
        faults = arguments.faults or 50
        met.append(measure_lowering_faults(groups, faults, arguments.seed, arguments.jobs, arguments.verbose))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
