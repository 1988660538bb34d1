"""What a step does: agreeing, calling a function, and letting time pass."""

from collections import Counter
from collections.abc import Sequence

from indenture.frontend.interface.semantics import Accepted, Judgement, Projection, Question, Rejected
from indenture.ir.steps import Agree, Argument, Call, Step, Wait
from indenture.ir.values import Type

from .. import syntax
from .clauses import Frame
from .configuration import Configuration, Failed, PendingEvent
from .program import AssetKind, Program
from .projection import project_configuration
from .values import MAX_STRING_BYTES, NUMBER_LIMIT, SCALE, Failure, Number, Time, Value

_UNSET: dict[Type, Value] = {Type.NUMBER: Number(0), Type.TIME: Time(0), Type.BOOL: False, Type.TEXT: ""}


class StipulaReference:
    """One run of a contract."""

    def __init__(self, program: Program, time: int) -> None:
        self._program = program
        self._start = time
        self._configuration: Configuration | None = None  # None until the parties agree.

    def step(self, step: Step) -> Judgement:
        try:
            self._configuration = self._after(step)
        except Failure as failure:
            return Rejected(str(failure))
        return Accepted()

    def observe(self, questions: Sequence[Question]) -> Projection:
        assert self._configuration is not None, "there is nothing to observe before the agreement"
        return project_configuration(self._program, self._configuration)

    def _after(self, step: Step) -> Configuration:
        """Take the step on a copy, so that a refused call changes nothing, its own settling included."""
        if isinstance(step, Agree):
            if self._configuration is not None:
                raise Failure("the parties have already agreed")
            return agree(self._program, step, self._start)
        if self._configuration is None:
            raise Failure("the parties have not agreed")
        configuration = self._configuration.copy()
        configuration.log.clear()
        if isinstance(step, Wait):
            return wait(self._program, configuration, step)
        return call(self._program, configuration, step)


# Agreeing


def agree(program: Program, step: Agree, time: int) -> Configuration:
    """Start the clock, and give every field its first value.

    The step has every term but those that the deal gives as dates: a scenario's reader fills in those left out.
    """
    if step.terms.keys() != program.terms - program.dated_terms.keys():
        raise Failure("these are not the terms of the agreement")
    configuration = Configuration(agreed_at=time, state=program.tree.agreement.state.text)
    configuration.holdings = dict.fromkeys(program.holdings, Number(0))
    frame = Frame(program, configuration)
    for field in program.tree.fields:
        name = field.name.text
        if name in program.dated_terms:
            value: Value | None = Time(program.dated_terms[name] - time)
        elif name in program.terms:
            value = _value_as(program.field_types[name], step.terms[name])
        elif field.initial is not None:
            value = frame.evaluate(field.initial)
        else:
            value = _UNSET[program.field_types[name]]
        if value is None:
            raise Failure(f"the value of `{name}` does not fit its type")
        frame.store(name, value)
    return configuration


def _value_as(type_: Type, argument: Argument) -> Value | None:
    """Read a given value as this type. None if it does not fit."""
    if type_ not in argument:
        return None
    value = argument[type_]
    if isinstance(value, str):
        return value if len(value.encode()) <= MAX_STRING_BYTES else None
    if isinstance(value, bool):
        return value
    return Time(value) if type_ is Type.TIME else Number(value)


# Calling


def call(program: Program, configuration: Configuration, step: Call) -> Configuration:
    """Settle, then run the first function that takes the call. If its guard or block fails, no later one is tried."""
    configuration = settle(program, configuration)
    for function in program.functions_named.get(step.name, ()):
        if not _starts_in(function, configuration.state) or not _admits(program, function, step.caller):
            continue
        frame = _bind(program, configuration, function, step)
        if frame is not None and (function.guard is None or frame.evaluate(function.guard)):
            _require_unique_tokens_once(frame, function)
            frame.perform(function)
            return configuration
    raise Failure(f"no function `{step.name}` takes this call from {step.caller} in the state {configuration.state}")


def _starts_in(function: syntax.Function, state: str) -> bool:
    is_listed = any(listed.text == state for listed in function.states)
    return not is_listed if function.negated else is_listed


def _admits(program: Program, function: syntax.Function, caller: str) -> bool:
    if function.callers is None:
        return caller in program.parties
    return any(listed.text == caller for listed in function.callers)


def _bind(program: Program, configuration: Configuration, function: syntax.Function, step: Call) -> Frame | None:
    """Give the function's parameters the call's values and amounts. None if they do not fit."""
    if len(function.values) != len(step.arguments) or len(function.payments) != len(step.amounts):
        return None
    frame = Frame(program, configuration)
    for parameter, argument in zip(function.values, step.arguments, strict=True):
        value = _value_as(program.type_of(parameter), argument)
        if value is None:
            return None
        frame.arguments[parameter.text] = value
    for parameter, amount in zip(function.payments, step.amounts, strict=True):
        if not _can_be_paid(amount, program.kind_of(parameter)):
            return None
        frame.payments[parameter.text] = Number(amount)
    return frame


def _can_be_paid(amount: int, kind: AssetKind) -> bool:
    if kind.is_unique:
        return amount in (0, SCALE)
    return 0 <= amount < NUMBER_LIMIT and amount % kind.base_unit == 0


def _require_unique_tokens_once(frame: Frame, function: syntax.Function) -> None:
    """Fail if an ERC-721 token is paid in twice, or while the contract has it."""
    program = frame.program
    if not any(program.kind_of(payment).is_unique for payment in function.payments):
        return
    totals: Counter[AssetKind] = Counter(frame.configuration.stranded)
    for payment in function.payments:
        totals[program.kind_of(payment)] += frame.payments[payment.text]
    for name, holding in program.holdings.items():
        totals[program.kind_of(holding)] += frame.configuration.holdings[name]
    if any(kind.is_unique and total > SCALE for kind, total in totals.items()):
        raise Failure("there is only one of that token")


# Time


def wait(program: Program, configuration: Configuration, step: Wait) -> Configuration:
    """Move the clock. If nobody settles, the events that fell due stay pending until the next call or settle."""
    configuration.clock = Time(configuration.clock + step.seconds)
    return settle(program, configuration) if step.settle else configuration


def settle(program: Program, configuration: Configuration) -> Configuration:
    """Put the clock at each deadline up to the present, earliest first, and fire the events that are enabled there."""
    present = configuration.clock
    for deadline in sorted({pending.deadline for pending in configuration.pending if pending.deadline <= present}):
        configuration.clock = deadline
        # An event changes the state, and so can enable one that was scheduled before it.
        while (enabled := _first_enabled(configuration)) is not None:
            configuration = _fire(program, configuration, enabled)
    configuration.clock = present
    # An event that found another state lapses once the clock has moved on. Until then, a call can still enable it.
    configuration.pending = [pending for pending in configuration.pending if pending.deadline >= present]
    return configuration


def _first_enabled(configuration: Configuration) -> PendingEvent | None:
    for pending in configuration.pending:
        if pending.deadline == configuration.clock and pending.event.state.text == configuration.state:
            return pending
    return None


def _fire(program: Program, configuration: Configuration, pending: PendingEvent) -> Configuration:
    """Remove the event and run it. If it fails, that is logged, and nothing else changes."""
    configuration.pending.remove(pending)
    attempt = configuration.copy()
    try:
        Frame(program, attempt).perform(pending.event)
    except Failure:
        configuration.log.append(Failed(pending.event))
        return configuration
    return attempt
