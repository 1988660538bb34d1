"""What a language gets if it overrides nothing."""

from dataclasses import replace

import pytest

from indenture.driver.compilation import compile_source
from indenture.frontend.interface.module import Module
from indenture.frontend.options import require_known
from indenture.frontend.stipula.module import StipulaModule
from indenture.frontend.wording.amounts import printed_as
from indenture.ir import nodes as ir
from indenture.ir.values import Type
from indenture.support.diagnostics import InternalError, SourceError, UsageError
from indenture.support.source import Source
from support.by_hand import AT, AWARD, ESCROW, FUND, clause
from support.drafts import stipula


@pytest.fixture
def compilation_of(monkeypatch):
    """Gives the compilation of some IR, by a language that does not say whether it holds assets."""
    monkeypatch.setattr(StipulaModule, "holds_assets", Module.holds_assets)
    host = compile_source(Source("t.stipula", stipula("@S A : f { } => @S")))
    return lambda contract: host.with_module(replace(host.module, _contract=contract))


def test_a_contract_that_freezes_is_refused(compilation_of):
    with pytest.raises(SourceError) as refused:
        compilation_of(replace(ESCROW, transitions=(FUND,))).refuse_if_frozen()
    assert "not-liquid" in [each.code for each in refused.value.diagnostics]


def test_assets_are_seen_in_a_holding_or_in_a_payment(compilation_of):
    passing_on = replace(FUND, body=(ir.Move("h", "B", None, AT),))
    assert compilation_of(replace(ESCROW, transitions=(AWARD,))).module.holds_assets
    assert compilation_of(replace(ESCROW, holdings=(), transitions=(passing_on,))).module.holds_assets
    assert compilation_of(replace(ESCROW, holdings=(), transitions=())).analysis is None


def test_check_validates_the_ir_of_a_contract_with_no_assets(compilation_of):
    ill_typed = clause(1, "f", "Draft", guard=ir.Now(AT))
    with pytest.raises(InternalError, match="unsound"):
        compilation_of(replace(ESCROW, holdings=(), transitions=(ill_typed,))).warnings()


def test_an_integer_has_no_decimals():
    assert printed_as(Type.INTEGER, 3) == "3"
    assert printed_as(Type.NUMBER, 3 * 10**18) == "3"


def test_a_language_with_no_options_says_so():
    with pytest.raises(UsageError, match="no option `unit`; it has none of its own"):
        require_known({"unit": "hour"}, (), "a workflow")
