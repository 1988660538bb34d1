"""The IR functions that do L4's rounding, its `MODULO` and its run-time errors. Only those that are used are kept."""

from indenture.ir import nodes as ir
from indenture.ir.values import ONE, Type
from indenture.support.source import START

from .symbolic import compare, constant, joined, read

ROUNDINGS = {"FLOOR": "floor", "CEILING": "ceiling", "ROUND": "round"}
MODULO, SECONDS = "modulo", "seconds"
FRACTION_OF_A_SECOND = "fraction of a second"

_ZERO, _ONE, _TWO = (constant(whole * ONE, Type.NUMBER) for whole in range(3))
_TOP, _BOTTOM, _REST, _UNITS = (read(f"___{name}", Type.NUMBER) for name in ("dividend", "divisor", "rest", "units"))


def arithmetic(operator: ir.ArithmeticOperator, left: ir.Expr, right: ir.Expr) -> ir.Expr:
    return ir.Arithmetic(operator, left, right, left.type, START)


def _invoke(name: str, *arguments: ir.Expr) -> ir.Expr:
    return ir.Invoke(name, arguments, Type.NUMBER, START)


def _of_a_quotient(name: str, note: str, *body: ir.Statement) -> ir.Function:
    parameters = tuple(ir.Parameter(each.name, Type.NUMBER, START) for each in (_TOP, _BOTTOM))
    return ir.Function(name, parameters, Type.NUMBER, body, START, note)


def _returns(value: ir.Expr, when: ir.Expr | None = None) -> ir.Statement:
    return ir.If(when, (ir.Return(value, START),), (), START) if when else ir.Return(value, START)


def _let(name: ir.Read, value: ir.Expr, *body: ir.Statement) -> ir.Statement:
    return ir.Let(name.name, value, body, START)


def _has_a_fraction(number: ir.Expr) -> ir.Expr:
    return compare("!=", arithmetic("%", number, _ONE), _ZERO)


def failure(reason: str) -> ir.Function:
    """solc would warn of the code after a function that always reverts, so this one is told whether to."""
    fails = read("___fails", Type.BOOL)
    body = ir.If(fails, (ir.Refuse(reason, START),), (), START), _returns(constant(True, Type.BOOL))
    parameters = (ir.Parameter(fails.name, Type.BOOL, START),)
    return ir.Function(f"refuse {reason}", parameters, Type.BOOL, body, START, "Where the text has a run-time error.")


def number_helpers(unit: int, must_be_whole: bool) -> list[ir.Function]:
    """Each comes after those that it calls."""
    remainder, floor = _invoke("remainder", _TOP, _BOTTOM), _invoke("floor", _TOP, _BOTTOM)
    has_other_sign = compare("!=", compare("<", _REST, _ZERO), compare("<", _BOTTOM, _ZERO))
    is_on_the_wrong_side = joined("&&", compare("!=", _REST, _ZERO), has_other_sign)
    fraction = joined("||", _has_a_fraction(_TOP), _has_a_fraction(_BOTTOM))
    return [
        _of_a_quotient(
            "remainder",
            "It has the sign of the divisor.",
            _let(
                _REST, arithmetic("%", _TOP, _BOTTOM), _returns(arithmetic("+", _REST, _BOTTOM), is_on_the_wrong_side)
            ),
            _returns(arithmetic("%", _TOP, _BOTTOM)),
        ),
        _of_a_quotient(
            MODULO,
            "`MODULO` takes only whole numbers.",
            ir.If(fraction, (ir.Refuse("run-time error", START),), (), START),
            _returns(remainder),
        ),
        _of_a_quotient(
            "floor",
            "A quotient, rounded down with no loss on the way.",
            _returns(arithmetic("/", arithmetic("-", _TOP, remainder), _BOTTOM)),
        ),
        _of_a_quotient(
            "ceiling",
            "A quotient, rounded up.",
            _returns(floor, compare("==", remainder, _ZERO)),
            _returns(arithmetic("+", floor, _ONE)),
        ),
        _round(remainder, floor),
        _seconds(unit, must_be_whole),
    ]


def _round(remainder: ir.Expr, floor: ir.Expr) -> ir.Function:
    is_a_half = compare("==", _REST, _BOTTOM)
    is_less = compare("==", compare("<", _REST, _BOTTOM), compare(">", _BOTTOM, _ZERO))
    goes_down = ir.Choose(is_a_half, compare("==", arithmetic("%", floor, _TWO), _ZERO), is_less, Type.BOOL, START)
    return _of_a_quotient(
        "round",
        "A quotient, to the nearest whole number. A half goes to the even one.",
        _let(_REST, arithmetic("*", remainder, _TWO), _returns(floor, goes_down)),
        _returns(arithmetic("+", floor, _ONE)),
    )


def _seconds(unit: int, must_be_whole: bool) -> ir.Function:
    """A block's time is whole, so it is after a deadline exactly when it is after that deadline's whole seconds."""
    seconds = arithmetic("*", _UNITS, constant(unit * ONE, Type.NUMBER))
    refusal = ir.If(_has_a_fraction(seconds), (ir.Refuse(FRACTION_OF_A_SECOND, START),), (), START)
    result = _returns(ir.ToTime(seconds if must_be_whole else _invoke("floor", seconds, _ONE), 1, START))
    parameters, body = (ir.Parameter(_UNITS.name, Type.NUMBER, START),), (refusal, result)[not must_be_whole :]
    return ir.Function(SECONDS, parameters, Type.TIME, body, START, "So many of the text's units of time, in seconds.")
