"""The gas of generated contracts: beside Solidity written and tuned for the same job, and beside `--no-optimize`."""

import json
import sys
from pathlib import Path
from typing import NamedTuple

from measuring import verdict

from indenture import api

BASELINES = Path(__file__).resolve().parents[2] / "shared" / "gas"
AT_MOST = {"calls": 1.02, "life": 1.10, "signed": None, "signed clone": 0.45}


class Gas(NamedTuple):
    calls: int
    life: int


def gas_of(file: Path, scenario: Path, **options: str) -> Gas:
    run = api.run(file, scenario, on="eth-tester", options=options)
    steps = [step.gas or 0 for step in (*run.steps, *run.settles)]
    agreement = sum(step.gas or 0 for step in run.steps if step.text.startswith("agree"))
    return Gas(sum(steps) - agreement, (run.deploy_gas or 0) + sum(steps))


def beside_tuned_solidity() -> bool:
    print(f"{'':10}" + "".join(f"{each:>27}" for each in AT_MOST))
    worst = dict.fromkeys(AT_MOST, 0.0)
    for name, baseline in json.loads((BASELINES / "gas.json").read_text()).items():
        files = BASELINES / f"{name}.stipula", BASELINES / f"{name}.scenario"
        ours = (*gas_of(*files), gas_of(*files, form="signed").life, gas_of(*files, form="clone").life)
        pairs = list(zip(ours, [sum(baseline["calls"]), *[baseline["total"]] * 3], strict=True))
        print(f"{name:10}" + "".join(f"{own:11,} /{theirs:8,} {own / theirs:.3f}" for own, theirs in pairs))
        worst = {each: max(worst[each], own / theirs) for each, (own, theirs) in zip(AT_MOST, pairs, strict=True)}
    met = [
        verdict(f"{each}: {worst[each]:.3f} times the baseline at worst (at most {most})", worst[each] <= most)
        for each, most in AT_MOST.items()
        if most
    ]
    return all(met)


def beside_no_passes() -> None:
    print(f"{'':14}{'calls':>10}{'no passes':>11}{'ratio':>7}{'life':>11}{'no passes':>11}{'ratio':>7}{'clone':>7}")
    for example in api.examples():
        files = example.file, example.scenarios[0]
        ours, plain, clone = gas_of(*files), gas_of(*files, optimize="false"), gas_of(*files, form="clone")
        pairs = "".join(f"{own:11,}{other:11,}{own / other:7.3f}" for own, other in zip(ours, plain, strict=True))
        print(f"{example.name:13}{pairs}{clone.life / plain.life:7.3f}")


def main() -> int:
    beside_no_passes()
    if not BASELINES.is_dir():
        print("Skipping the tuned Solidity: ../shared/gas is absent.")
        return 0
    return 0 if beside_tuned_solidity() else 1


if __name__ == "__main__":
    sys.exit(main())
