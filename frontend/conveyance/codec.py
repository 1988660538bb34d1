"""Writing a registry's calls as a scenario has them."""

from collections.abc import Iterator, Mapping

from indenture.ir import nodes as ir
from indenture.ir.steps import Call, Step, Wait
from indenture.ir.values import ONE, Type, Value

from .language.facts import Fact, Key
from .language.numbers import DAY, MONTH, YEAR, described
from .language.words import Mistake, sentences
from .lowering.calls import DEATH, REENTRY, TIME, Calls
from .meaning.reading import Reading
from .meaning.statements import Event, Statement, usual_sender

_LONGEST_SPAN = 1_000_000
_FORMS = {DEATH: "NAME dies.", REENTRY: "NAME re-enters.", TIME: "N years pass."}


class DeedCodec:
    def __init__(self, reading: Reading, calls: Calls, at_deployment: tuple[Statement, ...]) -> None:
        self.reading, self.calls, self.at_deployment = reading, calls, at_deployment
        self._statements: dict[object, tuple[Statement, str]] = {}
        for statement, text in self._sayable():
            self._statements.setdefault(_identity(calls.call(statement)), (statement, text))

    @property
    def sayings(self) -> list[tuple[Statement, str]]:
        """Each that the registry has a call for, other than the passing of time."""
        return [(each, text) for each, text in self._statements.values() if self.calls.call(each).name != TIME]

    def _sayable(self) -> Iterator[tuple[Statement, str]]:
        """The file's own words where it has them. Any other wording is read back, so it means what it is taken to."""
        text = self.reading.text
        yield from ((each, f"{'will' if each.is_will else 'deed'} {each.number}") for each in text.instruments)
        stated = [each.fact.text for each in text.statements if isinstance(each, Event)]
        personal = [f"{person} {verb}" for person in text.people for verb in ("dies", "re-enters")]
        for words in (*stated, *personal, *(each.text for each in text.mentioned), *self.calls.names.values()):
            for event in self.read_events(words):
                yield event, f"({words})." if event.fact.key.kind == "free" else f"{words}."

    def read_events(self, words: str) -> Iterator[Event]:
        """Read each sentence as an event. One that needs its context, as a pronoun does, is left out."""
        self.reading.facts.grantees = ()
        for sentence in sentences([words]):
            try:
                fact = self.reading.facts.read(sentence)
            except Mistake:
                continue
            yield Event(fact, fact.span)

    def statement(self, call: Call) -> tuple[Statement, str] | None:
        if call.name != TIME:
            return self._statements.get(_identity(call))
        counts = [int(argument[Type.NUMBER]) // ONE for argument in call.arguments]
        ticks = next(
            (count * unit for count, unit in zip(counts, (YEAR, MONTH, DAY), strict=True) if 0 < count < _LONGEST_SPAN),
            0,
        )
        if not ticks:
            return None
        fact = Fact(Key("time", detail=ticks))
        return Event(fact, fact.span), f"{described(ticks)} pass."

    def normalize(self, step: Step) -> Step | None:
        if not isinstance(step, Call):
            return None if isinstance(step, Wait) else step
        found = self.statement(step)
        return found and self.calls.call(found[0], step.caller)

    def write(self, step: Step) -> str:
        found = self.statement(step) if isinstance(step, Call) else None
        if found is None or not isinstance(step, Call):
            return "agree"
        return found[1] if step.caller == usual_sender(found[0]) else f"{step.caller}: {found[1]}"

    def forms(self, transition: ir.Transition, caller: str, known: Mapping[str, Value]) -> list[str]:
        if transition.name in _FORMS:
            return [_FORMS[transition.name]]
        return [
            text for statement, text in self._statements.values() if self.calls.call(statement).name == transition.name
        ]


def _identity(call: Call) -> object:
    return call.name, tuple(value for argument in call.arguments for value in argument.values())
