import pytest

from support.drafts import stipula


@pytest.mark.parametrize(
    ("body", "warned"),
    [
        ("", True),
        ("1 -o h, B", True),
        ("if h > 1 { h -o B }", True),
        ("if h > 1 { h -o B } else if h > 0 { h -o pot }", True),
        ("1 -o h, B  h -o pot", False),
        ("h -o h, B", False),
        ("if h > 1 { h -o B } else { h -o pot }", False),
    ],
)
def test_a_payment_that_may_be_left_over_is_warned_of_at_its_parameter(drafts, body, warned):
    result = drafts.check(stipula(f"@S A : f[h] {{ {body} }} => @S"))
    assert result.valid
    assert [(each.code, each.line, each.column) for each in result.diagnostics] == [("asset-remainder", 2, 10)] * warned


def test_it_is_an_analysis_and_can_be_left_out(drafts):
    assert drafts.check(stipula("@S A : f[h] { } => @S"), analysis=False).diagnostics == ()
