"""How long a cold `check --no-analysis` takes, and how that grows with the number of clauses."""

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


def main() -> int:
    print(machine())
    print(f"{'baseline: python -c pass':44}{measure([sys.executable, '-c', 'pass'])}")
    print(f"{'baseline: python -c import web3':44}{measure([sys.executable, '-c', 'import web3'], 3)}")
    with tempfile.TemporaryDirectory() as scratch:
        folder, cache = Path(scratch), Path(scratch, "cache")
        first = check(write_contract(folder, 15), cache, 1)
        print(f"{'first check ever (empty cache), 100 lines':44}{first}")
        costs = {}
        for stages in (0, 15, 150, 1500):
            path = write_contract(folder, stages)
            costs[stages] = check(path, cache, 7)
            print(f"{f'check, {2 * stages} clauses, {len(path.read_text().splitlines())} lines':44}{costs[stages]}")

    growth = (costs[1500].seconds - costs[0].seconds) / (costs[150].seconds - costs[0].seconds)
    met = [
        verdict("100 lines in under 0.5 s and 100 MB", costs[15].seconds < 0.5 and costs[15].megabytes < 100),
        verdict(f"ten times the clauses cost {growth:.1f} times as much, start-up apart (at most 13)", growth <= 13),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
