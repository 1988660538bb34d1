"""How long a cold `check` takes with its analyses, on the corpus and on contracts that are past the limit."""

import statistics
import sys
import tempfile
from pathlib import Path

from check_speed import write_contract
from measuring import INDENTURE, machine, measure, verdict

from indenture import api

CORPUS = Path(__file__).resolve().parents[2] / "shared" / "corpus" / "stipula"


def seconds(path: Path, *flags: str) -> float:
    return measure([INDENTURE, "check", str(path), *flags], 3).seconds


def on_the_corpus() -> list[bool]:
    files = [path for path in sorted(CORPUS.glob("*.stipula")) if api.check(path, analysis=False).valid]
    baseline, times = (sorted(seconds(path, *flags) for path in files) for flags in (["--no-analysis"], []))
    for name, each in (("baseline: --no-analysis", baseline), ("check", times)):
        ninth = statistics.quantiles(each, n=10)[-1]
        print(f"{name:26}median {statistics.median(each):.2f} s, nine in ten {ninth:.2f} s, slowest {each[-1]:.2f} s")
    quick = sum(each < 1 for each in times)
    return [
        verdict(f"{quick} of {len(files)} contracts in under 1 s (nine in ten)", quick >= 0.9 * len(files)),
        verdict("none over 10 s", times[-1] <= 10),
    ]


def past_the_limit() -> list[bool]:
    met = []
    with tempfile.TemporaryDirectory() as folder:
        for stages in (150, 1500):
            path = write_contract(Path(folder), stages)
            baseline, time = seconds(path, "--no-analysis"), seconds(path)
            is_undecided = any(each.code == "undecided" for each in api.check(path).diagnostics)
            figures = f"{2 * stages} clauses: {time:.2f} s, against {baseline:.2f} s with no analysis"
            met.append(verdict(f"{figures}; undecided, in at most 10 s", is_undecided and time <= 10))
    return met


def main() -> int:
    print(machine())
    if not CORPUS.is_dir():
        print("Skipping the corpus: ../shared/corpus is absent.")
    return 0 if all([*(on_the_corpus() if CORPUS.is_dir() else []), *past_the_limit()]) else 1


if __name__ == "__main__":
    sys.exit(main())
