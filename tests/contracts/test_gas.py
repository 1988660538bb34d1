"""The gas of the examples on eth-tester must not rise. `make gas` writes `gas.json` again."""

import json
from pathlib import Path

import pytest

from indenture import api

SNAPSHOT = Path(__file__).with_name("gas.json")
RUNS = {
    f"{scenario.stem}{suffix}": (example.file, scenario, options)
    for example in api.examples()
    for scenario in example.scenarios
    for suffix, options in {"": {}, ", as a signed clone": {"form": "clone"}}.items()
    if not options or scenario.stem in ("escrow", "rental")
}


def measured(file, scenario, options):
    """A date is given since the bytes of a time cost gas."""
    start = {"start": "2031-01-01"} if file.suffix == ".stipula" else {}
    run = api.run(file, scenario, on="eth-tester", options=options | start)
    return {"deployment": run.deploy_gas, "steps": sum(step.gas or 0 for step in (*run.steps, *run.settles))}


@pytest.mark.sweep(sample=8)
@pytest.mark.toolchain
@pytest.mark.parametrize("name", RUNS)
def test_gas_has_not_risen(name):
    allowed, now = json.loads(SNAPSHOT.read_text())[name], measured(*RUNS[name])
    assert {part: gas for part, gas in now.items() if not 0 < gas <= allowed[part]} == {}


if __name__ == "__main__":
    lines = (f"  {json.dumps(name)}: {json.dumps(measured(*run))}" for name, run in RUNS.items())
    SNAPSHOT.write_text("{\n" + ",\n".join(lines) + "\n}\n")
