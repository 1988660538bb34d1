"""Plays one example on the simulator and on an EVM, and shows the two side by side."""

import sys

from rich import box
from rich.console import Console
from rich.table import Column, Table

from indenture import api


def outcome(step: api.StepResult) -> str:
    payouts = [f"{party} gets {amount}" for party, amount in step.received.items()]
    return "\n".join([f"rejected: {step.cause}" if step.cause else f"@{step.state}", *payouts])


def main() -> int:
    example = next(example for example in api.examples() if example.name == "rental")
    simulated, on_chain = (api.run(example.file, example.scenarios[0], on=on) for on in ("sim", "eth-tester"))

    table = Table("Step", "Simulator", "EVM (eth-tester)", Column("Gas", justify="right"), box=box.SIMPLE_HEAD)
    table.add_row("(deploy)", "", "", f"{on_chain.deploy_gas:,}")
    for left, right in zip(simulated.steps, on_chain.steps, strict=True):
        table.add_row(left.text, outcome(left), outcome(right), f"{right.gas:,}")
    same_steps = list(map(outcome, simulated.steps)) == list(map(outcome, on_chain.steps))
    agree = same_steps and simulated.result == on_chain.result

    console = Console(markup=False, highlight=False)
    console.print(example.file.read_text(encoding="utf-8"), soft_wrap=True)
    console.print(table)
    console.print("The simulator and the EVM agree." if agree else "The simulator and the EVM differ.")
    return 0 if agree else 1


if __name__ == "__main__":
    try:
        sys.exit(main())
    except api.IndentureError as failure:
        sys.exit(f"error: {failure}")
