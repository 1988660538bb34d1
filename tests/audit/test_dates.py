"""Which contracts depend on the day of the agreement."""

from dataclasses import replace
from random import Random

import pytest

from indenture import api
from indenture.driver.compilation import compile_file, compile_source
from indenture.driver.settings import Settings
from indenture.frontend.interface.language import language_named
from indenture.ir import nodes as ir
from indenture.ir.dates import has_dates
from indenture.ir.values import TIME_RANGE, Type
from indenture.support.diagnostics import SourceError
from indenture.support.source import START, Source
from support.drafts import stipula

NOW = ir.Now(START)
DATE = 2_208_988_800  # 2040-01-01


def time(seconds):
    return ir.Constant(seconds, Type.TIME, START)


def read(name):
    return ir.Read(name, Type.TIME, START)


def plus(left, right):
    return ir.Arithmetic("+", left, right, Type.TIME, START)


def minus(left, right):
    return ir.Arithmetic("-", left, right, Type.TIME, START)


def assign(name, value):
    return ir.Assign(name, value, START)


def branch(left, operator, right):
    return ir.If(ir.Compare(operator, left, right, START), (), (), START)


def choose(then, otherwise):
    return ir.Choose(ir.Constant(True, Type.BOOL, START), then, otherwise, Type.TIME, START)


def echo(value):
    return ir.Invoke("echo", (value,), Type.TIME, START)


def contract_of(body):
    """It has the variables `kept` and `other`, the term `agreed`, and a function that returns its argument."""
    empty = compile_source(Source("t.stipula", stipula("@S A : f { } => @S"))).contract
    variables = [ir.Variable(name, Type.TIME, time(0), START) for name in ("kept", "other")]
    given = ir.Parameter("given", Type.TIME, START)
    return replace(
        empty,
        variables=(*variables, ir.Variable("agreed", Type.TIME, None, START)),
        functions=(ir.Function("echo", (given,), Type.TIME, (ir.Return(read("given"), START),), START, ""),),
        transitions=(replace(empty.transitions[0], body=(assign("kept", NOW), *body)),),
    )


WITHOUT_DATES = {
    "a kept instant": [branch(NOW, ">", plus(read("kept"), read("agreed")))],
    "the time since it": [assign("other", minus(NOW, read("kept"))), branch(read("other"), ">", time(60))],
    "a running total": [
        assign("other", plus(read("other"), minus(NOW, read("kept")))),
        branch(read("other"), ">", time(60)),
    ],
    "a later instant": [assign("kept", plus(read("kept"), time(60))), branch(NOW, ">", read("kept"))],
    "through a function": [branch(NOW, ">", echo(read("kept")))],
    "not yet": [branch(read("kept"), "==", time(0))],
    "never": [assign("other", choose(time(TIME_RANGE[-1]), NOW)), branch(NOW, ">", read("other"))],
}
WITH_DATES = {
    "compared with a date": [branch(read("kept"), ">", time(DATE))],
    "equal to a date": [branch(read("kept"), "==", time(DATE))],
    "compared with a term": [branch(read("kept"), ">", read("agreed"))],
    "a date in its place": [assign("kept", time(DATE))],
    "in a term's place": [assign("agreed", NOW)],
    "copied, then compared": [assign("other", read("kept")), branch(read("other"), ">", time(DATE))],
    "the time since a date": [assign("other", minus(NOW, time(DATE))), branch(read("other"), ">", time(0))],
    "through a function": [branch(echo(read("kept")), ">", time(DATE))],
    "an instant or a date": [branch(NOW, ">", choose(time(DATE), read("kept")))],
    "two instants added": [assign("other", plus(NOW, read("kept")))],
    "as a number": [ir.Notify("A", ir.ToNumber(read("kept"), 1, START), START)],
}


@pytest.mark.parametrize("name", WITHOUT_DATES)
def test_keeping_an_instant_is_no_date(name):
    assert not has_dates(contract_of(WITHOUT_DATES[name]))


@pytest.mark.parametrize("name", WITH_DATES)
def test_using_an_instant_as_a_value_is_a_date(name):
    assert has_dates(contract_of(WITH_DATES[name]))


@pytest.mark.parametrize(
    ("clause", "expected"),
    [
        ("f { now -> x } => @S  @S A : g()[] (now > x + 3) { }", False),
        ('f()[] (now - "2040-01-01"T == 0) { }', True),
        ('f { now - "2040-01-01"T -> x } => @S  @S A : g()[] (x == 0) { }', True),
    ],
)
def test_a_date_in_a_text_is_found(clause, expected):
    text = stipula(f"@S A : {clause} => @S", fields="x")
    assert has_dates(compile_source(Source("t.stipula", text)).contract) is expected


def test_no_l4_contract_has_dates():
    """L4 counts every time from the agreement."""
    contracts = [compile_file(example.file).contract for example in api.examples() if example.language == "l4"]
    for seed in range(25):
        program = language_named("l4").random_program(Random(seed))
        try:
            contracts.append(compile_source(Source("t.l4", program.text), Settings.of(None, program.options)).contract)
        except SourceError:
            continue  # It has no finite form.
    assert len(contracts) > 15
    assert not any(has_dates(contract) for contract in contracts)
