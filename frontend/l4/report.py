"""Where a contract stands, in a lawyer's words and as JSON. Times are on the trace's own clock."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import PurePath
from typing import Any

from indenture.support.source import Source

from .meaning.contracts import Broken, Duty, Split, Thread, Turn, breach_of, threads_within
from .meaning.evaluator import Evaluator
from .meaning.primitives import digits
from .meaning.showing import ValuePrinter
from .meaning.values import FULFILLED, Failure
from .terms import Bind, Breach, Build, Pattern, Rule
from .text.lexer import spelt
from .types import Applied, solved
from .types import written as type_in_words

Json = dict[str, Any]

VERBS = {"MUST": "must", "DO": "must", "MAY": "may", "SHANT": "must not"}
NO_VERDICT: Json = dict.fromkeys(("outcome", "party", "reason", "rule", "deadline", "time", "why")) | {"duties": []}


def place_of(node: Rule | Breach, main: Source) -> str:
    line = node.heading.line if isinstance(node, Rule) else node.span.line
    return f"line {line}" if node.source is main else f"line {line} of {PurePath(node.source.name).name}"


def doing(party: str, duty: Duty, described: Json) -> Json:
    """How a scenario would do it, and what each name in that stands for: a type, or a list of choices."""
    return {"step": f"PARTY {party} DOES {described['action']}", "blanks": dict(_blanks(duty.rule.action))}


def _blanks(pattern: Pattern) -> Iterator[tuple[str, str | list[str]]]:
    if isinstance(pattern, Bind):
        type_ = solved(pattern.variable.type)
        members = type_.head.constructors if isinstance(type_, Applied) and type_.head.is_enumeration else []
        yield spelt(pattern.variable.name), [each.name for each in members] or type_in_words(type_)
    for part in pattern.parts if isinstance(pattern, Build) else ():
        yield from _blanks(part)


class Reporter:
    def __init__(self, evaluator: Evaluator, source: Source, more: Callable[[Duty, Json], Json] | None = None) -> None:
        """`more` adds to what is said of an open rule."""
        self._it, self._source, self._more = evaluator, source, more

    def verdict(self, root: Thread) -> Json:
        """The other side of a breached `RAND` runs on, so a breach can have duties too."""
        broken = breach_of(root)
        outcome = "fulfilled" if root.state is FULFILLED else "breach" if broken else "pending"
        return NO_VERDICT | {"outcome": outcome, "duties": self.duties(root)} | (self.breach(broken) if broken else {})

    def duties(self, root: Thread) -> list[Json]:
        duties, optional = [], set[Thread]()
        for thread in threads_within(root):
            if isinstance(state := thread.state, Split):
                is_a_choice = not state.needs_both and not any(map(_is_broken, (state.left, state.right)))
                optional |= {state.left, state.right} if is_a_choice or thread in optional else set()
            elif isinstance(state, Duty):
                described = self.duty(state) | {"is_alternative": thread in optional}
                duties.append(described | (self._more(state, described) if self._more else {}))
        return duties

    def duty(self, duty: Duty) -> Json:
        rule, environment = duty.rule, duty.environment
        self._it.start_afresh()
        party, action = self._party(duty.party), ValuePrinter(self._it).pattern(rule.action, environment)
        guard = rule.guard and ValuePrinter(self._it).term(rule.guard, environment)
        words = action.replace("`", "") + (f", provided {guard}," if guard else "")
        return {
            "party": party,
            "modal": VERBS[rule.modal],
            "action": action,
            "guard": guard,
            "deadline": None if duty.deadline is None else digits(duty.deadline),
            "line": rule.heading.line,
            "file": PurePath(rule.source.name).name,
            "sentence": f"{party} {VERBS[rule.modal]} {words}{self._when(duty)}".rstrip(","),
        }

    def _party(self, party: object) -> str:
        with suppress(Failure):
            return ValuePrinter(self._it).party(party)
        return "a party that cannot be worked out"

    def _when(self, duty: Duty) -> str:
        if duty.deadline is not None:
            return f" {'up to and including' if duty.rule.modal == 'SHANT' else 'by'} time {digits(duty.deadline)}"
        if duty.rule.anchor is None:
            return ""
        anchor = ValuePrinter(self._it).term(duty.rule.anchor, duty.environment).replace("`", "")
        return f" within {digits(duty.length)} of {anchor}, which has not happened"

    def breach(self, broken: Broken) -> Json:
        turn, written = broken.turn, broken.written
        steps = [self._ending(turn)] if turn else []
        if written is not None:
            steps.append(
                f"{'That leads to' if turn else 'It starts with'} the breach on {place_of(written, self._source)}."
            )
        return {
            "party": None if broken.party is None else self._party(broken.party),
            "reason": broken.reason,
            "rule": turn.duty.rule.heading.line if turn else written and written.span.line,
            "deadline": None if turn is None or turn.duty.deadline is None else digits(turn.duty.deadline),
            "time": turn and digits(turn.time),
            "why": " ".join(steps),
        }

    def _ending(self, turn: Turn) -> str:
        rule = f"By the rule on {place_of(turn.duty.rule, self._source)}, {self.duty(turn.duty)['sentence']}."
        what = "That was done" if turn.is_match else "The deadline was seen to have passed"
        return f"{rule} {what} at time {digits(turn.time)}."

    def note(self, turn: Turn) -> str:
        rule = turn.duty.rule
        if turn.is_match:
            verb = {"SHANT": "breaks the prohibition", "MAY": "uses the permission"}.get(rule.modal, "meets the rule")
            return f"{verb} on {place_of(rule, self._source)}"
        return f"is after the deadline of the rule on {place_of(rule, self._source)}"


def _is_broken(thread: Thread) -> bool:
    return isinstance(thread.state, Broken)
