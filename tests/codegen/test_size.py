from random import Random

import pytest

from indenture import api
from support.drafts import causes, stipula, told


@pytest.mark.toolchain
def test_forty_fields_and_forty_parameters(drafts):
    terms, values = [f"t{n}" for n in range(40)], [f"v{n}" for n in range(40)]
    sums = " ".join(f"{term} + {value} -> {term}" for term, value in zip(terms, values, strict=True))
    text = stipula(f"@S A : f({', '.join(values)}) {{ {sums} {' + '.join(terms)} -> B }} => @S", terms=", ".join(terms))
    scenario = f"agree {', '.join(f'{term} = 1' for term in terms)} | A: f({', '.join(map(str, range(40)))})"
    assert told(drafts.run(text, scenario, "eth-tester")) == [str(40 + sum(range(40)))]


def test_an_expression_nested_to_the_limit(drafts, engine):
    text = stipula(f"@S A : f(x) {{ {'(x + ' * 125}x{')' * 125} -> B }} => @S")
    run = drafts.run(text, "agree | A: f(2)", engine)
    assert (causes(run), told(run)) == ([None], ["252"])


def too_large(failure):
    [diagnostic] = failure.value.diagnostics
    assert diagnostic.code == "unsupported-large-contract"
    assert "split it" in diagnostic.help
    return diagnostic.message


@pytest.mark.long
@pytest.mark.toolchain
def test_code_over_the_limit_is_an_error_that_gives_the_size(drafts):
    notices = " ".join(f'"{Random(n).randbytes(2000).hex()}" -> B' for n in range(7))
    with pytest.raises(api.SourceError) as failure:
        drafts.build(stipula(f"@S A : f {{ {notices} }} => @S"), out=drafts.folder / "out")
    assert "bytes, and a chain takes 24,576" in too_large(failure)
    assert not (drafts.folder / "out").exists()


@pytest.mark.toolchain
def test_terms_count_toward_the_limit_on_creation(drafts):
    terms = [f"t{n}" for n in range(12)]
    scenario = "agree " + ", ".join(f'{term} = "{"x" * 4096}"' for term in terms)
    with pytest.raises(api.SourceError) as failure:
        drafts.run(stipula("", terms=", ".join(terms)), scenario, "eth-tester")
    assert "bytes, and a chain takes 49,152" in too_large(failure)


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (stipula("@S A : f { } => @S\n" * 401), "401 clauses, and the limit is 400"),
        (stipula(" ".join(f"@Q{n}" for n in range(255)) + " A : f { } => @S"), "256 states, and the limit is 255"),
        (stipula(f"@S A : f {{ {'1 -> B ' * 601} }} => @S"), "601 statements, and the limit is 600"),
    ],
    ids=["clauses", "states", "statements"],
)
def test_a_plainly_oversize_contract_is_refused_without_a_compiler(drafts, text, why):
    assert drafts.check(text).valid
    with pytest.raises(api.SourceError) as failure:
        drafts.build(text, solc="no-such-compiler")
    assert why in too_large(failure)
