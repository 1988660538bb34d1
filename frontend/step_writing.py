"""Writing agreements and values as `ScenarioReader` reads them, for a language's codec."""

from indenture.ir.steps import Agree, Argument
from indenture.ir.values import Type, printed

from .literals import DAY, BadLiteral
from .options import Calendar
from .scenario import argument_of


def write_agree(step: Agree) -> str:
    terms = ", ".join(f"{name} = {write_argument(value)}" for name, value in step.terms.items())
    return f"agree {terms}".rstrip()


def write_argument(argument: Argument) -> str:
    """Write a number, a time, a text or a Boolean. Raises BadLiteral if no literal can, as for any other type."""
    return _literal_of(argument)[1]


def reread_agree(step: Agree, calendar: Calendar) -> Agree:
    """Give the agreement as it is read back once written. Raises BadLiteral."""
    return Agree({name: reread_argument(value, calendar) for name, value in step.terms.items()})


def reread_argument(argument: Argument, calendar: Calendar) -> Argument:
    """Give the argument as it is read back once written, when it may fit more types. Raises BadLiteral."""
    return argument_of(*_literal_of(argument), calendar)


def _literal_of(argument: Argument) -> tuple[str, str]:
    """Give the kind and the text of the literal that writes an argument, by the argument's first reading."""
    type_, value = next(iter(argument.items()))
    if type_ is Type.TIME:
        days, rest = divmod(int(value), DAY)
        return "duration", f"{value}s" if rest else f"{days}D"
    if type_ in (Type.NUMBER, Type.BOOL):
        return "number" if type_ is Type.NUMBER else "bool", printed(value)
    if type_ is not Type.TEXT:
        raise BadLiteral(f"the shared scenario syntax has no literal of the type `{type_.value}`")
    quote = next((quote for quote in "\"'" if quote not in str(value)), None)
    if quote is None:
        raise BadLiteral("no string can have both quotation marks")
    return "string", f"{quote}{value}{quote}"
