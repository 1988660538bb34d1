"""What can be done to a contract: the steps that every engine takes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from indenture.support.text import listed

from . import nodes as ir
from .observations import Cause, Outcome, Performed, Purse, Refusal
from .values import NUMBER_RANGE, ONE, Value, ValueType

# A value as someone wrote it, read as each type that it fits: `7` may be a number, a time or a text.
Argument = Mapping[ValueType, Value]


@dataclass(frozen=True, slots=True)
class Agree:
    """Every role consents to these terms."""

    terms: Mapping[str, Argument]


@dataclass(frozen=True, slots=True)
class Call:
    """A caller who is not one of the roles is an outsider."""

    caller: str
    name: str
    arguments: tuple[Argument, ...] = ()
    amounts: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Wait:
    """Move the clock, then fire the timers that are due if `settle` is set."""

    seconds: int
    settle: bool = True


Step = Agree | Call | Wait
SETTLE = Wait(0)


def read_arguments(
    call: Call, types: Sequence[ValueType], kinds: Sequence[ir.Token | None]
) -> tuple[Value, ...] | None:
    """The call's arguments as values of these types, or None if the call does not fit them."""
    if len(call.arguments) != len(types) or len(call.amounts) != len(kinds):
        return None
    if not all(map(is_payable, call.amounts, kinds)):
        return None
    if any(type_ not in argument for argument, type_ in zip(call.arguments, types, strict=True)):
        return None
    return tuple(argument[type_] for argument, type_ in zip(call.arguments, types, strict=True))


def is_payable(amount: int, token: ir.Token | None) -> bool:
    if token is not None and (amount % token.grain or (token.is_unique and amount > ONE)):
        return False
    return amount >= 0 and amount in NUMBER_RANGE


def read_terms(agree: Agree, contract: ir.Contract) -> dict[str, Value] | Refusal:
    """Each term's value, in the contract's order; or why these are not the contract's terms."""
    types = {term.name: term.type for term in contract.terms}
    if unknown := [name for name in agree.terms if name not in types]:
        return Refusal(Cause.BAD_TERMS, (f"the agreement has no term {listed(unknown, 'or')}",))
    if missing := [name for name in types if name not in agree.terms]:
        return Refusal(Cause.BAD_TERMS, (f"no value is given for {listed(missing)}",))
    if wrong := [f"{name} needs a {type_.value}" for name, type_ in types.items() if type_ not in agree.terms[name]]:
        return Refusal(Cause.BAD_TERMS, (listed(wrong),))
    return {name: agree.terms[name][type_] for name, type_ in types.items()}


def paid_in(contract: ir.Contract, step: Step, outcome: Outcome) -> Counter[Purse]:
    """What the step took from its caller. The clause that it chose, which is logged last, gives the kinds."""
    paid: Counter[Purse] = Counter()
    last = outcome.log[-1] if outcome.log else None
    clause = contract.clauses.get(last.clause) if isinstance(last, Performed) else None
    if isinstance(step, Call) and isinstance(clause, ir.Transition):
        for token, amount in zip(clause.kinds, step.amounts, strict=True):
            paid[Purse(step.caller, token)] += amount
    return +paid
