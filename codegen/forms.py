"""The three ways that a contract comes to be deployed."""

from dataclasses import replace
from typing import Literal

from indenture.ir import nodes as ir
from indenture.ir.values import Type

# `signed` has a constructor that takes signatures. `clone` is a factory, and the code that its clones share.
Form = Literal["plain", "signed", "clone"]


def is_immutable(variable: ir.Variable) -> bool:
    """Whether it is a term that can be kept in the code."""
    return variable.is_fixed and variable.initial is None and variable.type is not Type.TEXT


def for_any_dates(contract: ir.Contract) -> ir.Contract:
    """Clones share their code, so each is given its dates. One waits in its term's place until the last consent."""

    def undated(term: ir.Variable) -> ir.Variable:
        assert isinstance(term.initial, ir.Arithmetic)
        return replace(term, initial=replace(term.initial, left=ir.Read(term.name, Type.TIME, term.span)))

    return replace(
        contract, variables=tuple(each if each.date is None else undated(each) for each in contract.variables)
    )
