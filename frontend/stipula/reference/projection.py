"""The reference's configuration and the simulator's observation, each put in one form so that they can be compared."""

from collections.abc import Iterable, Mapping, Set
from operator import itemgetter

from indenture.frontend.interface.semantics import Projection
from indenture.ir.observations import LogEntry, Notice, Observation, Outcome, Performed, TimerFailed
from indenture.ir.values import Type

from .. import syntax
from .configuration import Completed, Configuration, LogRecord, Notified
from .program import Clause, Program
from .values import decimal_text

# A log numbers the clauses from 1 in the order of the text, and gives the agreement this number.
_AGREEMENT = 0


def project_configuration(program: Program, configuration: Configuration) -> Projection:
    received = ((party, kind.token, amount) for (party, kind), amount in configuration.received.items())
    pending = sorted(configuration.pending, key=itemgetter(0))
    return {
        "state": configuration.state,
        "fields": _fields(program, configuration.fields),
        "assets": {name: decimal_text(amount) for name, amount in configuration.holdings.items()},
        "stranded": decimal_text(sum(configuration.stranded.values())),
        "received": _received(received),
        "pending": [[_label(event), configuration.agreed_at + deadline] for deadline, event in pending],
        "log": [_log_record(record) for record in configuration.log],
    }


def project_observation(program: Program, assets: Set[str], seen: Observation, outcome: Outcome) -> Projection:
    """Project what the simulator shows. Whatever it holds outside `assets` is stranded."""
    received = ((party, token.name if token else None, amount) for (party, token), amount in seen.received.items())
    log = (entry for entry in outcome.log if not (isinstance(entry, Performed) and entry.clause == _AGREEMENT))
    return {
        "state": seen.state,
        "fields": _fields(program, seen.variables),
        "assets": {name: decimal_text(amount) for name, amount in seen.holdings.items() if name in assets},
        "stranded": decimal_text(sum(amount for name, amount in seen.holdings.items() if name not in assets)),
        "received": _received(received),
        "pending": [[_label_of_number(program, timer.clause), timer.deadline] for timer in seen.timers],
        "log": [_log_entry(program, entry) for entry in log],
    }


def _fields(program: Program, values: Mapping[str, int | str]) -> dict[str, bool | str]:
    shown: dict[str, bool | str] = {}
    for name, value in values.items():
        if isinstance(value, (bool, str)):
            shown[name] = value
        elif program.field_types.get(name) is Type.TIME:
            shown[name] = f"{value:d}s"
        else:
            shown[name] = decimal_text(value)
    return shown


def _received(amounts: Iterable[tuple[str, str | None, int]]) -> dict[str, str]:
    """Show each amount that is not zero, by its party, and by its token if it is not ether."""
    shown = {}
    for party, token, amount in amounts:
        if amount != 0:
            shown[party if token is None else f"{party}, in {token}"] = decimal_text(amount)
    return shown


def _label(clause: Clause) -> str:
    kind = "event" if isinstance(clause, syntax.Event) else "function"
    return f"the {kind} at {clause.span.line}:{clause.span.column}"


def _label_of_number(program: Program, number: int) -> str:
    if 1 <= number <= len(program.clauses):
        return _label(program.clauses[number - 1])
    return f"clause {number}, which the text does not have"


def _log_record(record: LogRecord) -> str:
    if isinstance(record, Notified):
        return f"{record.party} is told: {record.text}"
    if isinstance(record, Completed):
        return f"{_label(record.clause)} leads to {record.clause.target.text}"
    return f"{_label(record.event)} fails"


def _log_entry(program: Program, entry: LogEntry) -> str:
    if isinstance(entry, Notice):
        return f"{entry.role} is told: {entry.text}"
    if isinstance(entry, Performed):
        return f"{_label_of_number(program, entry.clause)} leads to {entry.state}"
    if isinstance(entry, TimerFailed):
        return f"{_label_of_number(program, entry.clause)} fails"
    return f"a row is added to the log {entry.log}"
