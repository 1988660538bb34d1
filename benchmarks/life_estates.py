"""How long a cold `indenture run` takes on a deed of many successive life estates."""

import sys
import tempfile
from pathlib import Path

from measuring import INDENTURE, Cost, machine, measure, verdict


def run(folder: Path, estates: int, with_deaths: bool) -> Cost:
    tenants = [f"Tenant{number}" for number in range(estates)]
    deed = "O conveys Blackacre " + ",\nthen ".join(f"to {tenant} for life" for tenant in tenants) + ".\n"
    path = folder / "estates.deed"
    path.write_text(deed + "".join(f"{tenant} dies.\n" for tenant in tenants * with_deaths))
    cost = measure([INDENTURE, "run", str(path)], 5)
    print(f"{f'{estates} life estates' + ', and each tenant dies' * with_deaths:44}{cost}")
    return cost


def main() -> int:
    print(machine())
    met = []
    with tempfile.TemporaryDirectory() as scratch:
        print("baseline: ", end="")
        run(Path(scratch), 1, with_deaths=False)
        for with_deaths in (False, True):
            small, large = (run(Path(scratch), estates, with_deaths) for estates in (100, 1000))
            ratio = large.seconds / small.seconds
            met.append(verdict("1,000 in under 2 s and 200 MB", large.seconds < 2 and large.megabytes < 200))
            met.append(verdict(f"1,000 take {ratio:.1f} times as long as 100 (at most 15)", ratio <= 15))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
