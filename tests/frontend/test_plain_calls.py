"""Plain calls, which work a contract when its language's reader cannot."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from indenture.frontend.plain_calls import read_plain_call, write_plain_call
from indenture.ir import nodes as ir
from indenture.ir.steps import Call
from indenture.ir.values import NUMBER_RANGE, ONE, EnumType, Type
from indenture.support.diagnostics import SourceError
from indenture.support.source import START, Source

COLOUR = EnumType("Colour", ("red", "sky blue", "true", "a`b"))
NUMBERS = st.integers(NUMBER_RANGE.start, NUMBER_RANGE.stop - 1)
VALUES = {
    Type.NUMBER: NUMBERS,
    Type.INTEGER: NUMBERS,
    Type.TIME: st.integers(-(2**63), 2**63 - 1),
    Type.BOOL: st.booleans(),
    Type.TEXT: st.text(),
    Type.SYMBOL: st.text(),
    Type.ACCOUNT: st.sampled_from(["Ann", "Boat Yard", "0x" + "ab" * 20]),
    COLOUR: st.sampled_from(COLOUR.members),
}


def contract_with(name, types, assets=0):
    parameters = tuple(ir.Parameter(f"p{index}", type_, START) for index, type_ in enumerate(types))
    payments = tuple(ir.AssetParameter(f"h{index}", START) for index in range(assets))
    transition = ir.Transition(1, name, ("S",), ("Ann",), parameters, payments, None, (), None, START)
    return ir.Contract("C", (), (), (), ("S",), "S", (transition,), (), Source("c", ""), START)


@given(st.text(min_size=1), st.lists(st.sampled_from(list(VALUES)), max_size=4), st.data())
def test_a_written_call_reads_back(name, types, data):
    arguments = tuple({type_: data.draw(VALUES[type_])} for type_ in types)
    call = Call(data.draw(VALUES[Type.ACCOUNT]), name, arguments, (data.draw(NUMBERS),))
    assert read_plain_call(Source("step", write_plain_call(call)), contract_with(name, types, assets=1)) == call


def test_each_value_is_read_as_the_type_that_the_function_takes():
    contract = contract_with("paint", [Type.NUMBER, Type.INTEGER, Type.TIME, COLOUR])
    call = read_plain_call(Source("step", " Ann:paint(2, 2, 2h, `sky blue`)[] "), contract)
    assert [next(iter(each.values())) for each in call.arguments] == [2 * ONE, 2, 7_200, "sky blue"]


@pytest.mark.parametrize(
    ("step", "column", "words"),
    [
        ("", 1, "expected a party"),
        ("Ann pays.", 5, "expected `:`"),
        ("Ann: piant(1s, red)", 6, "did you mean paint?"),
        ("Ann: paint(1s)", 6, "Party: paint(<p0: time>, <p1: Colour>)"),
        ("Ann: paint(1, red)", 12, "with its unit"),
        ("Ann: paint(1s, green)", 16, "red, `sky blue`"),
        (f"Ann: paint({'9' * 5000}s, red)", 12, "too large"),
        ("Ann: paint(1s, red) Ann: paint(1s, red)", 21, "the end of the call"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_mistake_is_placed_and_explained(step, column, words):
    with pytest.raises(SourceError) as raised:
        read_plain_call(Source("step", step), contract_with("paint", [Type.TIME, COLOUR]))
    [error] = raised.value.diagnostics
    assert error.column == column
    assert words in f"{error.message} {error.help}"
