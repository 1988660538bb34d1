"""A step, in the order of D11."""

from dataclasses import dataclass, field

from ..mistakes import DEFAULT_LIMIT
from ..terms import Clause, Value
from ..types import EFFECTS, QUERIES, Step
from .extents import Instance, Origin
from .knowledge import Knowledge
from .limits import MissingInput
from .postulating import Change, Effects
from .violations import Violation, Watch, wrong_acts


@dataclass(slots=True)
class Report:
    step: Step
    # For `?`, true or false. For `?-` and `?--`, a list of values.
    answers: list[tuple[Clause, Value]] = field(default_factory=list)
    triggered: list[Instance] = field(default_factory=list)  # By its statements themselves.
    changes: list[Change] = field(default_factory=list)
    stale: list[str] = field(default_factory=list)  # The types whose true instances may have changed.
    violations: list[Violation] = field(default_factory=list)
    cause: str | None = None  # Why it is rejected: `missing-input`, or `refused` if acts are enforced.
    reason: str | None = None


def answer(knowledge: Knowledge, query: Clause) -> Value:
    values = knowledge.values(query)
    if query.word == "?--":
        return [each for each in values if knowledge.extents[query.type].holds(each)]
    return values[0] if query.word == "?" else values


class Interpreter:
    """Use it within `raised_recursion_limit`. After a Mistake, only an earlier copy is of any use."""

    def __init__(self, limit: int = DEFAULT_LIMIT, enforces: bool = False, knowledge: Knowledge | None = None) -> None:
        self.knowledge, self.enforces = knowledge or Knowledge(limit), enforces
        self.watch = Watch(self.knowledge)
        self.violations = 0

    def copy(self) -> "Interpreter":
        other = Interpreter(enforces=self.enforces, knowledge=self.knowledge.copy())
        other.watch.declare(other.knowledge.specification.as_a_step())
        other.watch.violated, other.violations = dict(self.watch.violated), self.violations
        return other

    def take(self, step: Step) -> Report:
        knowledge, report = self.knowledge, Report(step)
        knowledge.meter.refill()
        if step.declared or step.removed:
            knowledge.declare(step)
            self.watch.declare(step)
            report.stale = [each.name for each in step.declared]
            self._derive_what_may_fail(report.stale)
        try:
            effects = self._evaluate(step, report)
        except MissingInput as missing:
            report.cause, report.reason = "missing-input", knowledge.in_words(missing)
            report.answers = [
                (each, False if each.word == "?" else []) for each in step.statements if each.word in QUERIES
            ]
        if report.violations and self.enforces:
            report.cause = "refused"
            report.reason = self._not_enabled(report.violations[0])
        if report.cause:
            report.violations = []
        else:
            effects.displace(step.place)
            report.changes = list(effects.write())
            report.stale += knowledge.changed([each.instance.type for each in report.changes])
            self._derive_what_may_fail(report.stale)
        report.violations += self.watch.new_violations(report.stale)
        self.violations += len(report.violations)
        return report

    def why_refused(self, step: Step) -> str | None:
        """Say why `enforce` would refuse a step, without taking it. Raises MissingInput."""
        if not self.enforces:
            return None
        report = Report(step)
        self._evaluate(step, report)
        return self._not_enabled(report.violations[0]) if report.violations else None

    def _not_enabled(self, violation: Violation) -> str:
        return f"`{self.knowledge.show(*(violation.at_fault or violation.instance))}` is not enabled"

    def _evaluate(self, step: Step, report: Report) -> Effects:
        knowledge, effects, causes = self.knowledge, Effects(self.knowledge), dict[Instance, Clause]()
        for statement in step.statements:
            if statement.word in QUERIES:
                report.answers.append((statement, answer(knowledge, statement)))
            elif statement.word == "!":
                causes.update({Instance(statement.type, each): statement for each in knowledge.values(statement)})
            else:
                for each in knowledge.values(statement):
                    effects.add(statement.word, statement.type, each, Origin(statement))
        report.triggered = list(causes)
        group = knowledge.group(causes) if causes else {}
        for member, others in group.items():
            extent, cause = knowledge.extents[member.type], causes[member]
            for other in others:
                causes.setdefault(other, cause)
            for item, values in extent.effects:
                for each in values(extent.type.binding(member.value)):
                    effects.add(EFFECTS[item.word], item.type, each, Origin(cause, member, item))
        report.violations = wrong_acts(knowledge, report.triggered, group)
        return effects

    def _derive_what_may_fail(self, names: list[str]) -> None:
        """These stop a run, or warn, whether or not anything reads them."""
        specification = self.knowledge.specification
        for name in names:
            if component := specification.components.get(name):
                lacks = specification.may_lack_input(specification.reads[name])
                if component.endless or not component.is_stratified or lacks:
                    self.knowledge.extents[name].true()
