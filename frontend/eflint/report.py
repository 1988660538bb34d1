"""A run in the keys of `run --json`, whichever engine took its steps."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from indenture.frontend.interface.results import StepResult, step_result
from indenture.support.source import Source

from .meaning.interpreter import Report
from .meaning.violations import Violation
from .mistakes import Place
from .showing import show, show_plain
from .terms import Clause, Value
from .text.quoting import on_one_line
from .types import Type

Json = dict[str, Any]
Types = Mapping[str, Type]

_VERBS = {"act": "is not enabled", "duty": "is violated", "invariant": "is broken"}


def violation_as_json(types: Types, violation: Violation) -> Json:
    instance, at_fault = show(types, *violation.instance), violation.at_fault and show(types, *violation.at_fault)
    through = f" leads to {at_fault}, which" if at_fault not in (None, instance) else ""
    text = f"{instance}{through} {_VERBS[violation.kind]}"
    return {"kind": violation.kind, "instance": instance, "at_fault": at_fault, "text": text}


def answer_as_json(types: Types, query: Clause, answer: Value) -> Json:
    """A query for instances has them in place of an answer."""
    shown = None
    if query.word != "?":
        shown = [show(types, query.type, each) if query.type else show_plain(each) for each in sorted(answer)]
    return {
        "text": on_one_line(query.place),
        "answer": None if shown is not None else answer,
        "instances": shown,
    }


class Reporter:
    def __init__(self, source: Source) -> None:
        """`source` is the one whose lines need no file's name."""
        self._source = source
        self._steps = 0
        self._answers: list[Json] = []
        self._others: list[Json] = []

    def _where(self, place: Place, order: int) -> Json:
        file = None if place.source is self._source else place.source.name
        return {"file": file, "line": place.span.line, "after": order}

    def add(
        self,
        types: Types,
        report: Report,
        changes: Sequence[str] = (),
        notes: Sequence[str] = (),
        gas: int | None = None,
        is_a_step: bool = False,
    ) -> StepResult | None:
        """Record a line's answers and violations. Returns None if it only declares or asks, and so is no step."""
        step = report.step
        violations = [violation_as_json(types, each) for each in report.violations]
        result = None
        if is_a_step or step.has_statement:
            if step.place.source is not self._source:
                notes = [*notes, f"in {step.place.source.name}"]
            result = step_result(step.place.span.line, on_one_line(step.place), report.cause, report.reason)
            result = replace(result, changes=list(changes), violations=violations, notes=list(notes), gas=gas)
            self._steps += 1
        else:
            self.add_unprompted(step.place, violations)
        for query, answer in report.answers:
            missing = {"missing": report.reason if report.cause == "missing-input" else None}
            self._answers.append(self._where(query.place, self._steps) | answer_as_json(types, query, answer) | missing)
        return result

    def add_unprompted(self, place: Place, violations: Iterable[Json]) -> None:
        """Those that declarations alone bring about."""
        self._others += [self._where(place, self._steps) | each for each in violations]

    def result(self, violations: int) -> Json:
        queries = [each["answer"] for each in self._answers if each["instances"] is None]
        return {"queries": queries, "violations": violations, "answers": self._answers, "declared": self._others}
