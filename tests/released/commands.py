"""The released examples, and a way to run a command and pin what it prints."""

import json
import shlex
from pathlib import Path

from indenture.cli import main

# Each example, with its scenarios. They are listed here so that one that is no longer shipped fails its tests.
SCENARIOS = {
    "auction.stipula": ["auction", "auction-unsold"],
    "bet.stipula": ["bet", "bet-no-reading"],
    "escrow.stipula": ["escrow", "escrow-late-dispatch"],
    "licence.stipula": ["licence", "licence-cancelled"],
    "rental.stipula": ["rental", "rental-never-returned"],
    "subscription.stipula": ["subscription", "subscription-runs-dry"],
    "farmhouse.deed": ["farmhouse"],
    "library.deed": ["library"],
    "mill.deed": ["mill"],
    "orchard.deed": ["orchard"],
    "catering.l4": ["catering"],
    "loan.l4": ["loan"],
    "secrecy.l4": ["secrecy"],
    "ballot.eflint": ["ballot"],
    "market.eflint": ["market"],
    "records.eflint": ["records"],
}
EXAMPLES = list(SCENARIOS)
ONE_OF_EACH_LANGUAGE = ["rental.stipula", "mill.deed", "catering.l4", "market.eflint"]

# These follow from the bytecode, which may be optimised.
COSTS = ("*/gas", "*/deploy_gas", "*/code_size", "*/fee", "*/transactions/*/hash")


def read_json(path):
    return json.loads(Path(path).read_text("utf-8"))


class Commands:
    """Runs command lines in the current folder, and checks each against the pin of that name."""

    def __init__(self, pins, capsys):
        self.pins = pins
        self.capsys = capsys

    def run(self, line):
        self.capsys.readouterr()
        status = main(shlex.split(line))
        out, err = self.capsys.readouterr()
        return status, out, err

    def pin_json(self, line, by_type=(), adjust=None, when=""):
        """`when` tells apart the pins of a line that is run more than once."""
        status, out, _ = self.run(f"{line} --json")
        answer = json.loads(out)
        name = f"{line} --json {when}".strip()
        self.pins.check(name, {"exit": status, "json": answer}, (*COSTS, *by_type), adjust)
        return answer

    def pin_text(self, line, when=""):
        status, out, err = self.run(line)
        printed = {"exit": status, "stdout": out.splitlines(), "stderr": err.splitlines()}
        self.pins.check(f"{line} {when}".strip(), printed)
