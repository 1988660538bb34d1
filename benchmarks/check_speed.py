"""How long a cold `check --no-analysis` takes and how that grows; and a cold `check`, `run` and `build`."""

import subprocess
import sys
import tempfile
from pathlib import Path

from measuring import INDENTURE, Cost, machine, measure, verdict

HEADING = """stipula Instalments {
  assets held
  fields price, grace, paid = 0

  agreement (Buyer, Seller) {
    Buyer, Seller : price, grace
  } => @Stage0

  // Each stage is one function and one event.
"""
STAGE = """  @Stage{n} Buyer : pay{n}(note)[money] (money >= price * {n} && note != "") {{
    if (money > price) {{ (money - price) / 2 -o Seller }} else {{ note -> Seller }}
    money -o held
    paid + 1 -> paid
    now + grace >> @Stage{next} {{ held -o Buyer }} => @Ended
  }} => @Stage{next}
"""


def write_contract(folder: Path, stages: int) -> Path:
    path = folder / f"stages{stages}.stipula"
    path.write_text(HEADING + "".join(STAGE.format(n=n, next=n + 1) for n in range(stages)) + "}\n")
    return path


def check(path: Path, cache: Path, repeats: int) -> Cost:
    return measure([INDENTURE, "check", str(path), "--no-analysis"], repeats, {"INDENTURE_CACHE": str(cache)})


def _beside_web3(path: Path, cache: Path) -> tuple[Cost, float]:
    """In turns, so that a busy spell of the machine falls on both."""
    pairs = [(measure([sys.executable, "-c", "import web3"], 1), check(path, cache, 1)) for _ in range(9)]
    web3, ours = (sorted(costs, key=lambda cost: cost.seconds)[4] for costs in zip(*pairs, strict=True))
    return web3, ours.seconds / web3.seconds


def _other_commands(folder: Path) -> None:
    """The first `build` fills the user's cache, so the others do not start solc."""
    subprocess.run([INDENTURE, "examples", "rental"], cwd=folder, check=True, capture_output=True)
    text, scenario = (str(folder / name) for name in ("rental.stipula", "rental.scenario"))
    for command in (["check", text], ["run", text, scenario], ["build", text, "--out", str(folder)]):
        print(f"{f'{command[0]}, the rental example':44}{measure([INDENTURE, *command])}")


def main() -> int:
    print(machine())
    print(f"{'baseline: python -c pass':44}{measure([sys.executable, '-c', 'pass'])}")
    with tempfile.TemporaryDirectory() as scratch:
        folder, cache = Path(scratch), Path(scratch, "cache")
        first = check(write_contract(folder, 15), cache, 1)
        print(f"{'first check ever (empty cache), 100 lines':44}{first}")
        web3, share = _beside_web3(write_contract(folder, 15), cache)
        print(f"{'baseline: python -c import web3':44}{web3}")
        costs = {}
        for stages in (0, 15, 150, 1500):
            path = write_contract(folder, stages)
            costs[stages] = check(path, cache, 7)
            print(f"{f'check, {2 * stages} clauses, {len(path.read_text().splitlines())} lines':44}{costs[stages]}")
        _other_commands(folder)

    growth = (costs[1500].seconds - costs[0].seconds) / (costs[150].seconds - costs[0].seconds)
    met = [
        verdict(f"100 lines take {share:.2f} of the time of `import web3` (at most a third)", share <= 1 / 3),
        verdict("100 lines in under 0.5 s and 100 MB", costs[15].seconds < 0.5 and costs[15].megabytes < 100),
        verdict(f"ten times the clauses cost {growth:.1f} times as much, start-up apart (at most 13)", growth <= 13),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
