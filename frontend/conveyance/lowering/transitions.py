"""What the registrar and the grantors can do. Each step adds to the history, and then possession is settled."""

from collections.abc import Iterable, Mapping

from indenture.ir import nodes as ir
from indenture.ir.values import Type

from ..language.numbers import DAY, MONTH, YEAR
from ..meaning.statements import Instrument
from .calls import ATTEST, DEATH, REENTRY, TIME, Calls
from .deaths import Deaths, last_will
from .events import IMPOSSIBLE, Events
from .instruments import Instruments
from .logic import AT, ZERO, all_of, any_of, assign, calculate, choose, compare, equal, negated, number, total, when
from .possession import Possession
from .registry import local, run

Body = list[ir.Statement]


class Steps:
    """Defines one function for each kind of step, named as the call that makes it."""

    def __init__(self, instruments: Instruments, effects: Mapping[Instrument, str], calls: Calls) -> None:
        self.instruments, self.effects, self.calls = instruments, effects, calls
        self.state, self.facts, self.registry = instruments.state, instruments.facts, instruments.registry
        self.person = local("person", self.registry.person)
        self.parameters: dict[str, list[ir.Read]] = {}

    def _define(self, name: str, note: str, body: Iterable[ir.Statement], *parameters: ir.Read) -> None:
        count = assign(self.facts.step, calculate(self.facts.step, "+", number(1)))
        self.registry.define(name, note, [count, *body, run("settle")], parameters)
        self.parameters[name] = list(parameters)

    def define_attestations(self, possession: Possession) -> None:
        passing_on = Deaths(self.instruments, self.effects).passing_on()
        entries = [
            (each, leaf, self.facts.holds(leaf.breach))
            for each, leaves in self.instruments.rights.items()
            for leaf in leaves
        ]
        events = Events(self.facts)
        living = self._require_living()

        dying = [assign(self.facts.died_at(self.person), self.facts.step), *events.widowing(self.person)]
        self._define(DEATH, "Someone has died.", [*living, *dying, *passing_on], self.person)

        entering = [
            each
            for key, _ in list(self.facts.stored)
            if key.kind == "entry"
            for each in when(equal(self.person, self.registry.someone(str(key.subject))), *events.affirm(key))
        ]
        for instrument, right, is_broken in entries:
            entering += when(
                all_of(self.instruments.may_enter(instrument, self.person), is_broken), *events.affirm(right.key)
            )
        self._define(REENTRY, "Someone has re-entered the land.", [*living, *entering], self.person)

        event = local("what", self.calls.event)
        recording = [
            each
            for happening, name in self.calls.names.items()
            for each in when(equal(event, ir.Constant(name, self.calls.event, AT)), *events.effect(happening))
        ]
        if self.calls.names:
            self._define(ATTEST, "An event that the file names has happened.", recording, event)
        self._define_time(possession)

    def _require_living(self) -> Body:
        members, people = self.registry.person.members, self.state.cast.text.people
        others = [equal(self.person, self.registry.someone(each)) for each in members if each not in people]
        self.registry.define(
            "requireLiving",
            "A description such as `heirs of Ann` is not a person.",
            when(any_of(self.facts.dead(self.person), *others), IMPOSSIBLE),
            [self.person],
        )
        return [run("requireLiving", self.person)]

    def _define_time(self, possession: Possession) -> None:
        spans = [local(f"{unit}Passed", Type.NUMBER) for unit in ("years", "months", "days")]
        body = when(any_of(*(compare(span, "<", ZERO) for span in spans)), IMPOSSIBLE)
        if possession.expiries:
            ticks = total(
                calculate(span, "*", number(unit)) for span, unit in zip(spans, (YEAR, MONTH, DAY), strict=True)
            )
            end, clock, soonest = local("end", Type.NUMBER), self.facts.clock, possession.next_expiry
            advance = assign(
                clock, choose(all_of(compare(soonest, "!=", ZERO), compare(soonest, "<", end)), soonest, end)
            )
            turns = ir.Repeat(compare(clock, "<", end), possession.expiries + 1, (advance, run("settle")), AT)
            body.append(ir.Let(end.name, calculate(clock, "+", ticks), (turns,), AT))
        self._define(
            TIME, "Time has passed. Terms end one by one, so what is left over counts towards the next.", body, *spans
        )

    def define_making(self, name: str, instrument: Instrument) -> None:
        """The dead convey nothing, but their turn must pass for later deeds to have theirs."""
        if instrument.is_will:
            making = assign(last_will(self.state, instrument.maker), self.state.instrument(instrument))
        else:
            making = run(self.effects[instrument])
        self._define(
            name, f"{instrument.maker} makes it, if alive.", when(negated(self.facts.dead(instrument.maker)), making)
        )
