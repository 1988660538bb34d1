"""The gas of generated contracts, beside that of Solidity written and tuned for the same job."""

import json
from pathlib import Path

from indenture import api

BASELINES = Path(__file__).resolve().parents[2] / "shared" / "gas"


def main() -> None:
    if not BASELINES.is_dir():
        print("Skipping the gas benchmark: ../shared/gas is absent.")
        return
    print(f"{'':10}{'calls':>10}{'baseline':>10}{'ratio':>7}{'life':>12}{'baseline':>10}{'ratio':>7}")
    for name, baseline in json.loads((BASELINES / "gas.json").read_text()).items():
        run = api.run(BASELINES / f"{name}.stipula", BASELINES / f"{name}.scenario", on="eth-tester")
        agreement, *calls = (step.gas or 0 for step in run.steps)
        ours, theirs = sum(calls), sum(baseline["calls"])
        life, their_life = (run.deploy_gas or 0) + agreement + ours, baseline["total"]
        print(f"{name:10}{ours:10,}{theirs:10,}{ours / theirs:7.3f}{life:12,}{their_life:10,}{life / their_life:7.3f}")


if __name__ == "__main__":
    main()
