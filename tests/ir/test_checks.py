"""The linear check and the validator, on IR that no front end would make."""

from dataclasses import replace

import pytest

from indenture.ir import nodes as ir
from indenture.ir.linearity import check_linearity
from indenture.ir.validate import require_sound, validate
from indenture.ir.values import Type
from indenture.support.diagnostics import InternalError
from indenture.support.source import START as AT
from support.deeds import program_of
from support.drafts import stipula
from support.generated import compiled

CONTRACT = compiled(stipula("@S A : f(x)[h] { x -> n  now >> @S { } => @S } => @S", fields="n = 1")).contract
ONE = ir.Constant(10**18, Type.NUMBER, AT)
YES = ir.Constant(True, Type.BOOL, AT)
TEXT = ir.Constant("a", Type.TEXT, AT)
KEEP = ir.Move("h", "pot", None, AT)


def with_body(*body):
    return replace(CONTRACT, transitions=(replace(CONTRACT.transitions[0], body=body),))


def with_timer(*body):
    return replace(CONTRACT, timers=(replace(CONTRACT.timers[0], body=body),))


LINEAR = {
    "kept": with_body(KEEP),
    "split": with_body(ir.Move("h", "A", ONE, AT), KEEP),
    "moved in both branches": with_body(ir.If(YES, (KEEP,), (ir.Move("h", "B", None, AT),), AT)),
    "its amount is recorded": with_body(ir.Assign("n", ir.Amount("h", AT), AT), KEEP),
}
NOT_LINEAR = {
    "copied into a holding": ("asset-copied", with_body(ir.Assign("pot", ir.Amount("h", AT), AT), KEEP)),
    "doubled": (
        "asset-copied",
        with_body(KEEP, ir.Assign("pot", ir.Arithmetic("+", ir.Amount("pot", AT), ONE, Type.NUMBER, AT), AT)),
    ),
    "copied into a parameter": ("asset-copied", with_body(ir.Assign("h", ir.Amount("pot", AT), AT), KEEP)),
    "read as a value": ("asset-copied", with_body(ir.Assign("n", ir.Read("pot", Type.NUMBER, AT), AT), KEEP)),
    "made from a number": ("asset-forged", with_timer(ir.Assign("pot", ONE, AT))),
    "moved from a variable": ("asset-forged", with_body(ir.Move("n", "A", None, AT), KEEP)),
    "moved after its call has ended": ("asset-forged", with_timer(KEEP)),
    "moved out of the stranded holding": ("asset-forged", with_body(ir.Move("_stranded", "A", None, AT), KEEP)),
    "never moved": ("asset-dropped", with_body()),
    "moved in part": ("asset-dropped", with_body(ir.Move("h", "A", ONE, AT))),
    "moved in one branch": ("asset-dropped", with_body(ir.If(YES, (KEEP,), (), AT))),
    "moved into a variable": ("asset-dropped", with_body(ir.Move("h", "n", None, AT))),
    "refilled after it was emptied": ("asset-dropped", with_body(KEEP, ir.Move("pot", "h", None, AT))),
}
INVALID = {
    "a text stands where a number": with_body(ir.Assign("n", TEXT, AT), KEEP),
    "`x` is not a variable": with_body(ir.Assign("x", ONE, AT), KEEP),
    "`x` is not a number in scope": with_timer(ir.Assign("n", ir.Read("x", Type.NUMBER, AT), AT)),
    "`n` is declared twice": with_body(ir.Let("n", ONE, (), AT), KEEP),
    "`<` does not work on a text": with_body(ir.If(ir.Compare("<", TEXT, TEXT, AT), (), (), AT), KEEP),
    "`*` does not work on a time": with_body(
        ir.Schedule(2, ir.Arithmetic("*", ir.Now(AT), ir.Now(AT), Type.TIME, AT), AT), KEEP
    ),
    "the constant is not a number": with_body(ir.Assign("n", ir.Constant(2**127, Type.NUMBER, AT), AT), KEEP),
    "7 is not a timer": with_body(ir.Schedule(7, ir.Now(AT), AT), KEEP),
    "may not schedule another": with_timer(ir.Schedule(2, ir.Now(AT), AT)),
    "`pot` is not a role": with_timer(ir.Notify("pot", ONE, AT)),
    "`Q` is not a state": replace(CONTRACT, initial_state="Q"),
    "different numbers": replace(CONTRACT, transitions=CONTRACT.transitions * 2),
}


@pytest.mark.parametrize("contract", LINEAR.values(), ids=LINEAR)
def test_linear_ir_passes(contract):
    assert check_linearity(contract) + validate(contract) == []


@pytest.mark.parametrize(("code", "contract"), NOT_LINEAR.values(), ids=NOT_LINEAR)
def test_ir_that_copies_forges_or_drops_an_asset_is_rejected(code, contract):
    assert [fault.code for fault in check_linearity(contract)] == [code]
    with pytest.raises(InternalError):
        require_sound(contract)


@pytest.mark.parametrize(("words", "contract"), INVALID.items(), ids=INVALID)
def test_ill_formed_ir_is_rejected(words, contract):
    [fault] = validate(contract)
    assert words in fault.message
    with pytest.raises(InternalError):
        require_sound(contract)


REGISTRY = program_of("To Ann for life. Ann conveys to Ben.").contract
NOBODY = ir.Constant(REGISTRY.title.holders.members[0], REGISTRY.title.holders, AT)


def with_function(*body, result=None):
    return replace(REGISTRY, functions=(*REGISTRY.functions, ir.Function("extra", (), result, body, AT, "")))


@pytest.mark.parametrize(
    ("code", "contract"),
    [
        ("asset-forged", with_function(ir.Store(REGISTRY.title.name, NOBODY, ONE, AT))),
        ("asset-forged", with_function(ir.Move(REGISTRY.title.name, "O", None, AT))),
        ("asset-dropped", with_function(ir.Transfer(NOBODY, TEXT, None, AT))),
    ],
    ids=["written", "paid out", "given to a text"],
)
def test_the_title_is_linear(code, contract):
    assert check_linearity(REGISTRY) == []
    assert [fault.code for fault in check_linearity(contract)] == [code]


@pytest.mark.parametrize(
    ("words", "contract"),
    [
        ("earlier function", with_function(ir.Run("extra", (), AT))),
        ("earlier function", with_function(ir.Run("settle", (ONE,), AT))),
        ("without a result", with_function(ir.If(YES, (ir.Return(YES, AT),), (), AT), result=Type.BOOL)),
        ("nothing to return from", with_function(ir.Return(YES, AT))),
        ("only a clause", with_function(ir.Notify("O", ONE, AT))),
        ("is not a Person", with_function(ir.Transfer(NOBODY, replace(NOBODY, value="Zed"), None, AT))),
    ],
)
def test_an_ill_formed_function_is_rejected(words, contract):
    [fault] = validate(contract)
    assert words in fault.message
