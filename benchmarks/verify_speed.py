"""Steps compared each second on each EVM, and peak memory for few runs and for many."""

import sys

from measuring import INDENTURE, machine, measure, verdict

from indenture import api

# Whole batches, and about as long on each.
RUNS = {"eth-tester": 8, "py-evm": 64, None: 800}


def steps_a_second(example: api.Example, on: str | None) -> float:
    """Everything but compiling and imports: making scenarios, deploying, both sides, and comparing."""
    fewer = 8 if example.language == "eflint" else 1  # Each of its steps reads every relation.
    result = api.verify(example.file, on=on, runs=RUNS[on] // fewer, seed=1)
    assert result.equivalent
    return result.steps / result.seconds


def is_quick() -> bool:
    print(f"{'':14}{'baseline: eth-tester':>22}{'py-evm':>9}{'default':>9}{'ratio':>7}")
    ratios = []
    for example in api.examples():
        baseline, fallback, default = (steps_a_second(example, on) for on in RUNS)
        ratios.append(default / baseline)
        print(f"{example.name:14}{baseline:22.1f}{fallback:9.0f}{default:9.0f}{ratios[-1]:7.0f}", flush=True)
    return verdict(f"the default engine is at least {min(ratios):.0f} times as quick (50)", min(ratios) >= 50)


def is_memory_flat() -> bool:
    command = [INDENTURE, "verify", str(api.examples()[0].file), "--seed", "1", "--runs"]
    measure([*command, "1"], 1)  # So that solc, which takes far more, has been cached.
    few, many = (measure([*command, str(runs)], 1) for runs in (200, 5_000))
    print(f"baseline: 200 runs {few}\n        5,000 runs {many}")
    return verdict("25 times the runs take at most 5% more memory", many.megabytes <= 1.05 * few.megabytes)


def main() -> int:
    print(machine())
    # Memory comes first: a child's peak counts from its parent's size, and this process is about to grow.
    met = [is_memory_flat(), is_quick()]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
