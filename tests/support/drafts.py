"""Writing a contract and a scenario to disk, and handing them to the public interface."""

from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent

from indenture import api


def stipula(clauses, *, assets="pot", fields="", terms="", parties="A, B"):
    """A contract that starts in @S. Its heading is line 1, so its clauses start on line 2."""
    declared = ", ".join(part for part in (terms, fields) if part)
    heading = (f"assets {assets} " if assets else "") + (f"fields {declared} " if declared else "")
    consent = f"{parties} : {terms}" if terms else ""
    return f"stipula T {{ {heading}agreement ({parties}) {{ {consent} }} => @S\n{clauses}\n}}\n"


@dataclass
class Drafts:
    folder: Path

    def write(self, content, name="draft.stipula"):
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def check(self, contract, **settings):
        return api.check(self.write(contract), **settings)

    def build(self, contract, **settings):
        return api.build(self.write(contract), **{"allow_frozen": True} | settings)

    def run(self, contract, scenario, on="sim", **options):
        """In `scenario`, ` | ` stands for a line break."""
        steps = scenario if isinstance(scenario, bytes) else scenario.replace(" | ", "\n")
        return api.run(self.write(contract), self.write(steps, "draft.scenario"), on=on, options=options)

    def deed(self, text, scenario=None, on="sim", **options):
        events = None if scenario is None else self.write(scenario.replace(" | ", "\n"), "draft.scenario")
        return api.run(self.write(text, "draft.deed"), events, on=on, options=options)

    def l4(self, text, scenario=None, on="sim", **options):
        events = None if scenario is None else self.write(scenario.replace(" | ", "\n"), "draft.scenario")
        return api.run(self.write(dedent(text).lstrip("\n"), "draft.l4"), events, on=on, options=options)

    def check_l4(self, text, **options):
        return api.check(self.write(dedent(text).lstrip("\n"), "draft.l4"), options=options)

    def eflint(self, text, scenario=None, on="sim", **options):
        steps = None if scenario is None else self.write(scenario.replace(" | ", "\n"), "draft.scenario")
        return api.run(self.write_eflint(text), steps, on=on, options=options)

    def write_eflint(self, text):
        return self.write(dedent(text).lstrip("\n"), "draft.eflint")


def causes(run):
    """The cause of each step after the agreement; None where it was accepted."""
    return [step.cause for step in run.steps[1:]]


def told(run):
    return [text for _, text in run.result["notices"]]
