"""What terms evaluate to. A number is an exact int or Fraction."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ..terms import Breach, Definition, Fork, Lambda, Located, Rule, Term
from ..types import Constructor

Number = int | Fraction
Value = Any
Lazy = Any  # A value, or a Thunk.
Environment = dict[object, Lazy]  # By Variable, and by local Definition.


class Failure(Exception):
    """A run-time error. It fails the directive that meets it, and is never an outcome."""

    def __init__(self, message: str, place: Located | None = None, code: str = "run-time") -> None:
        self.message, self.place, self.code = message, place, code


class Thunk:
    """It keeps its term until it has a value. While it is being worked out, it has no environment."""

    __slots__ = ("environment", "term", "value")

    def __init__(self, term: Term, environment: Environment) -> None:
        self.term: Term | None = term
        self.environment: Environment | None = environment
        self.value: Value = None


@dataclass(eq=False, slots=True)
class Data:
    constructor: Constructor
    fields: Any  # Lazy values, by position.


@dataclass(eq=False, slots=True)
class Closure:
    """A function; or a contract that has not started."""

    code: Definition | Lambda | Rule | Breach | Fork
    environment: Any


class Fulfilled:
    pass


FULFILLED = Fulfilled()
CONSTANTS = {"TRUE": True, "FALSE": False, "FULFILLED": FULFILLED}
CONS, DATE = "_FOLLOWED BY", "_DATE"


def normal(number: Number) -> Number:
    return number.numerator if number.denominator == 1 else number
