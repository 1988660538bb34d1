"""What `run` prints: each step, who paid and received what, and what the contract still holds."""

from indenture.frontend.interface.printing import Block, Paragraph
from indenture.frontend.interface.results import RunResult
from indenture.frontend.wording.runs import gas_summary, payments_table, steps_table


def describe_run(run: RunResult) -> list[Block]:
    return [steps_table(run), payments_table(run), Paragraph(_ending(run))]


def _ending(run: RunResult) -> list[str]:
    result = run.result
    if result["state"] is None:
        return ["The parties never agreed."]
    held = [f"{amount} in {name}" for name, amount in result["assets"].items() if amount != "0"]
    lines = [f"The contract ends in state {result['state']}, and holds {', '.join(held) or 'nothing'}."]
    if result["stranded"] != "0":
        lines.append(f"{result['stranded']} is stranded: it was paid in, and no clause passed it on.")
    return [*lines, *gas_summary(run)]
