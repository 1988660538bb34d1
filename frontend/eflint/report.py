"""A run in the keys of `run --json`, whichever engine took its steps."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from indenture.frontend.interface.narration import Told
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
        self.told: list[Told] = []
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
    ) -> Told | None:
        step = report.step
        violations = [violation_as_json(types, each) for each in report.violations]
        told = None
        if is_a_step or step.has_statement:
            notes = [*notes, *([] if step.place.source is self._source else [f"in {step.place.source.name}"])]
            told = Told(
                line=step.place.span.line,
                text=on_one_line(step.place),
                cause=report.cause,
                reason=report.reason,
                changes=list(changes),
                violations=violations,
                notes=notes,
                gas=gas,
            )
            self.told.append(told)
        else:
            self.add_unprompted(step.place, violations)
        for query, answer in report.answers:
            missing = {"missing": report.reason if report.cause == "missing-input" else None}
            self._answers.append(
                self._where(query.place, len(self.told)) | answer_as_json(types, query, answer) | missing
            )
        return told

    def add_unprompted(self, place: Place, violations: Iterable[Json]) -> None:
        """Those that declarations alone bring about."""
        self._others += [self._where(place, len(self.told)) | each for each in violations]

    def result(self, violations: int) -> Json:
        queries = [each["answer"] for each in self._answers if each["instances"] is None]
        return {"queries": queries, "violations": violations, "answers": self._answers, "declared": self._others}
