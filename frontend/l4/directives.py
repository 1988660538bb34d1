"""Running a file's directives by L4's own meaning."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from indenture.frontend.interface.results import StepResult, step_result
from indenture.support.diagnostics import Diagnostic

from .meaning.contracts import Interpreter, Remainder, Run, Thread
from .meaning.showing import ValuePrinter
from .meaning.values import Closure, Failure
from .report import NO_VERDICT, Json, Reporter
from .terms import Breach, Call, Constant, Directive, Fork, Located, Rule, Term
from .types import written


def in_order_of_time(events: list[Term]) -> list[Term]:
    """Actions whose time is a literal are sorted among their own places. Waits and computed times stay put."""
    times = {
        place: event.arguments[2].value
        for place, event in enumerate(events)
        if isinstance(event, Call)
        and event.function.target.name == "EVENT"
        and len(event.arguments) == 3
        and isinstance(event.arguments[2], Constant)
    }
    moved = dict(zip(times, sorted(times, key=times.__getitem__), strict=True))
    return [events[moved.get(place, place)] for place in range(len(events))]


def diagnostic_of(failure: Failure, during: Located) -> Diagnostic:
    """A failure inside a library is placed at what the user ran."""
    place = failure.place if failure.place and not failure.place.is_built_in else during
    help = None if place is during else f"it is met in running line {during.span.line}"
    return Diagnostic("error", failure.code, failure.message, place.source, place.span, help)


@dataclass
class DirectiveRunner:
    """Runs directives one by one, and collects their steps and errors."""

    interpreter: Interpreter
    reporter: Reporter
    steps: list[StepResult] = field(default_factory=list)
    errors: list[Diagnostic] = field(default_factory=list)

    def trace(self, trace: Directive) -> Json:
        it, first, during = self.interpreter, len(self.steps), trace.subject
        assert trace.start is not None
        try:
            it.start_afresh()
            run = Run(it, it.delay(trace.subject, {}), it.evaluate(trace.start, {}))
            for during in in_order_of_time(trace.events):
                it.start_afresh()
                turns = run.offer(it.event(it.delay(during, {})))
                self.steps.append(event_result(during, [self.reporter.note(each) for each in turns]))
            verdict = self.reporter.verdict(run.root)
        except Failure as failure:
            self.errors.append(diagnostic_of(failure, during))
            verdict = NO_VERDICT | {"why": failure.message}
        return heading_of(trace) | verdict | {"steps": len(self.steps) - first}

    def evaluations(self, directives: list[Directive]) -> Iterator[Json]:
        """A failure is the directive's result. Only one that meets a limit of Indenture's is an error too."""
        for directive in (each for each in directives if each.kind != "#TRACE"):
            self.interpreter.start_afresh()
            try:
                value, error = self._value(directive), None
            except Failure as failure:
                found = diagnostic_of(failure, directive)
                value, error = None, f"{failure.message} (line {found.line})"
                self.errors += [found] if failure.code == "limit" else []
            is_passed = error is None and (directive.kind != "#ASSERT" or value == "TRUE")
            yield heading_of(directive) | {"value": value, "error": error, "passed": is_passed}

    def _value(self, directive: Directive) -> str:
        if directive.kind == "#CHECK":
            return written(directive.type)
        value = self.interpreter.evaluate(directive.subject, {})
        if isinstance(value, Closure) and isinstance(value.code, Rule | Breach | Fork):
            return self._in_words(Run(self.interpreter, value, 0).root, "from time 0: ")
        if isinstance(value, Remainder):
            return self._in_words(value.thread, "")
        return ValuePrinter(self.interpreter).value(value)

    def _in_words(self, root: Thread, opening: str) -> str:
        verdict = self.reporter.verdict(root)
        if verdict["outcome"] == "pending":
            return opening + "; ".join(each["sentence"] for each in verdict["duties"])
        blame = [f"{word} {verdict[key]}" for word, key in (("BY", "party"), ("BECAUSE", "reason")) if verdict[key]]
        return " ".join([verdict["outcome"].upper(), *blame])


def heading_of(directive: Located) -> Json:
    return {"line": directive.span.line, "text": " ".join(directive.words.split())}


def event_result(event: Located, notes: list[str]) -> StepResult:
    return replace(step_result(event.span.line, " ".join(event.words.split())), notes=notes)
