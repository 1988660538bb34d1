"""Judging a scenario's `expect` lines."""

from collections.abc import Collection, Mapping
from typing import Any

from indenture.frontend.hints import Speller
from indenture.frontend.interface.results import StepResult
from indenture.frontend.scenario import Expectation
from indenture.ir.observations import Observation, by_role
from indenture.ir.values import decimal
from indenture.support.diagnostics import Diagnostics
from indenture.support.source import Source
from indenture.support.text import listed


class Judge:
    def __init__(self, scenario: Source) -> None:
        self.failures = Diagnostics(scenario)
        self.speller = Speller()

    def judge_step(self, expected: Expectation, last: StepResult | None) -> bool:
        """Returns whether the expectation was about the last step."""
        if expected.subject == "rejected" and last is not None and last.status != "rejected":
            self.fail(expected, f"the step on line {last.line} was accepted")
        elif expected.subject == "possessors":
            found = list(last.possessors) if last else []
            if {name.strip().casefold() for name in expected.name.split(",")} != {name.casefold() for name in found}:
                self.fail(expected, f"{listed(found) or 'nobody'} {'are' if found[1:] else 'is'} in possession")
        return expected.subject in ("rejected", "possessors")

    def judge_outcome(self, expected: Expectation, verdict: Mapping[str, Any]) -> None:
        outcome, party = verdict["outcome"], verdict["party"]
        blamed = " ".join(f"{outcome} by {party}".replace('"', "").split())
        if outcome is None:
            self.fail(expected, "the parties have not agreed")
        elif expected.name not in (outcome, *([blamed] if party is not None else [])):
            self.fail(expected, f"the outcome is {outcome if party is None else blamed}")

    def judge_state(self, expected: Expectation, seen: Observation, states: Collection[str]) -> None:
        if seen.state is None:
            self.fail(expected, "the parties have not agreed")
        elif expected.subject == "received":
            self._amount(expected, by_role(seen.received), "a party", "has received")
        elif expected.subject == "asset":
            self._amount(expected, seen.holdings, "an asset", "holds")
        elif self._knows(expected, states, "a state") and seen.state != expected.name:
            self.fail(expected, f"the state is {seen.state}")

    def _amount(self, expected: Expectation, amounts: Mapping[str, int], kind: str, verb: str) -> None:
        if self._knows(expected, amounts, kind) and amounts[expected.name] != expected.amount:
            self.fail(expected, f"{expected.name} {verb} {decimal(amounts[expected.name])}")

    def _knows(self, expected: Expectation, names: Collection[str], kind: str) -> bool:
        if expected.name not in names:
            self.fail(expected, f"`{expected.name}` is not {kind}", self.speller.suggest(expected.name, names))
        return expected.name in names

    def fail(self, expected: Expectation, instead: str, help: str | None = None) -> None:
        message = f"`{self.failures.source.excerpt(expected.span)}` does not hold: {instead}"
        self.failures.error("expect-failed", message, expected.span, help)
