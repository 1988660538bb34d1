"""A user's names and text stay names and text in Solidity."""

import re

import pytest

from indenture import api
from indenture.codegen import generate
from indenture.evm.artifact import compile_contract
from support.drafts import causes, stipula, told
from support.generated import compiled

AWKWARD = ["after", "days", "final", "promise", "msg", "error", "withdraw", "Zoë", "state", "uint8", "this", "契約"]

# Uses every template and every helper.
EVERYTHING = stipula(
    """
    @S A : f(x, s)[h, k] (s == w && x / 2 > now * 1 - 1) {
        h -o pot  k * x -o B  true -> A  s -> B  x -> A
        now + x * 2 - 1 >> @S { pot / 2 -o A  1 -o pot, A } => @S
    } => @S
    @S A : g[h] { h -o A } => @S
    @S B : g[h] { h -o B } => @S
    """,
    terms="w",
)
ONE_DEADLINE = stipula("@S A : f[h] { h -o pot  now + w >> @T { pot -o B } => @End } => @T", terms="w")


def functions(abi):
    return sorted(item["name"] for item in abi if item["type"] == "function")


def compile_cleanly(text, form="plain", unoptimized=True):
    """solc finds a clash of names before it generates code, and is ten times as quick without its optimiser."""
    artifact = compile_contract(generate(compiled(text).contract, form), unoptimized=unoptimized)
    assert artifact.warnings == ()
    return artifact


def as_parties(names):
    clauses = "\n".join(f"@S {name} : pay[h] {{ h -o {name}  1 -> {name} }} => @S" for name in names)
    return stipula(clauses, parties=", ".join(names)), [f"{name}: pay[1]" for name in names]


def as_fields(names):
    clauses = "@S A : f { " + " ".join(f"{name} + 1 -> {name}, B" for name in names) + " } => @S"
    return stipula(clauses, fields=", ".join(names)), ["A: f"]


def as_clauses_parameters_and_states(names):
    clauses = "\n".join(f"@S @{name} A : {name}({name}) {{ {name} -> B }} => @S" for name in names)
    return stipula(clauses), [f"A: {name}(1)" for name in names]


@pytest.mark.sweep(sample=1)
@pytest.mark.toolchain
@pytest.mark.parametrize("use", [as_parties, as_fields, as_clauses_parameters_and_states])
def test_awkward_names_work_in_every_role(drafts, use):
    text, steps = use(AWKWARD)
    compile_cleanly(text, unoptimized=False)
    run = drafts.run(text, " | ".join(["agree", *steps]), "eth-tester")
    assert set(causes(run)) == {None}
    assert told(run) == ["1"] * len(AWKWARD)


@pytest.mark.sweep(sample=2)
@pytest.mark.toolchain
@pytest.mark.parametrize("form", ["plain", "signed", "clone"])
@pytest.mark.parametrize("text", [EVERYTHING, ONE_DEADLINE], ids=["queues", "one deadline"])
def test_no_word_of_the_generated_code_is_lost_to_a_user(text, form):
    """Each word that the templates use becomes a field, in a contract that still uses them all."""
    code = re.sub(r'//.*|".*?"', "", generate(compiled(text).contract, form).text)
    own = {"A", "B", "pot", "w", "x", "s", "h", "k", "if", "else", "true", "false"}
    words = sorted(set(re.findall(r"\b[A-Za-z]\w*", code)) - own)
    assert {"credit", "Performed", "attemptTimer" if text == EVERYTHING else "deadline"} < set(words)
    fields = ", ".join(f"{word} = 1" for word in words)
    # Without the optimiser, the larger contract would pass the limit on code size.
    compile_cleanly(text.replace("fields w", f"fields w, {fields}"), form, unoptimized=text == ONE_DEADLINE)


@pytest.mark.toolchain
@pytest.mark.parametrize("name", ["State", "contract", "f", "pot", "Zoë"])
def test_the_contract_may_have_any_name(name):
    compile_cleanly(stipula("@S A : f[h] { h -o pot } => @AwaitingConsent").replace("stipula T", f"stipula {name}"))


@pytest.mark.sweep(sample=2)
@pytest.mark.toolchain
@pytest.mark.parametrize("name", ["Created", "NonceUsed", "implementation", "create", "addressOf"])
def test_a_clone_may_have_the_name_of_a_part_of_its_factory(name):
    compile_cleanly(stipula("@S A : create { } => @T").replace("stipula T", f"stipula {name}"), "clone")


@pytest.mark.toolchain
def test_names_are_kept_where_they_can_be(drafts):
    built = drafts.build(stipula("@S A : pot[h] { h -o pot } => @S  @S A : agree { } => @S", fields="Zoe, Zoë"))
    assert {"pot", "pot_", "agree", "agree_", "Zoe", "Zoe_", "A", "B"} < set(functions(built.abi))


@pytest.mark.toolchain
@pytest.mark.parametrize("escape", ["*/", "\x0b", "\x0c", "\x85", "\u2028", "\u2029", "\\", "\x00"])
def test_a_function_hidden_in_a_comment_or_a_string_stays_text(drafts, escape):
    hidden = f"{escape} function steal() external {{}}"
    plain = drafts.build(stipula('@S A : f { "x" -> B } => @S'))
    built = drafts.build(stipula(f'@S A : f {{ // {hidden}\n "{hidden}" -> B }} => @S'))
    assert built.abi == plain.abi
    assert built.solidity.count("steal") == 3


@pytest.mark.toolchain
def test_a_carriage_return_in_a_comment_ends_no_quotation(drafts):
    built = drafts.build(stipula("@S A : f { /* \r function steal() external {} \r */ } => @S"))
    assert "steal" not in functions(built.abi)
    assert re.search(r"// \| +function steal", built.solidity)


@pytest.mark.toolchain
def test_tags_and_licences_in_the_text_are_only_quoted():
    text = stipula("@Held A : f { /** @notice hi */\n/// @param x\n// SPDX-License-Identifier: MIT\n} => @notice")
    assert "// | @Held A : f { /** @notice hi */" in compile_cleanly(text).solidity.text


@pytest.mark.toolchain
def test_bidirectional_marks_are_shown_as_escapes(drafts):
    solidity = drafts.build(stipula('@S A : f { /* \u202e evil \u202c */ "\u2067" -> B } => @S')).solidity
    assert not {"\u202e", "\u202c", "\u2067"} & set(solidity)
    assert "\\u{202e} evil" in solidity


def test_text_returns_intact_from_the_chain(drafts, engine):
    text = stipula(
        """@S A : f(x) { 'Zoë "\\' -> B  x -> kept  kept -> B  term -> B } => @S""", terms="term", fields="kept"
    )
    run = drafts.run(text, """agree term = "{{ 7*7 }} \\n" | A: f('日本 🙂 "%s')""", engine)
    assert told(run) == ['Zoë "\\', '日本 🙂 "%s', "{{ 7*7 }} \\n"]


@pytest.mark.toolchain
def test_no_spelling_passes_to_another_party_or_clause(drafts):
    solidity = drafts.build(
        stipula("@S Zoe : withdraw { } => @T @S Zoë : withdraw_ { } => @T", parties="Zoë, Zoe")
    ).solidity
    assert re.findall(r"function (withdraw\w*)|_only_(\w+)\(\);", solidity) == [
        ("withdraw_2", ""),
        ("", "Zoe"),
        ("withdraw_", ""),
        ("", "Zoe_"),
    ]
    assert re.findall(r"_only_(\w+)\(\) private.*\n.*sender != (\w+)", solidity) == [("Zoe_", "Zoe_"), ("Zoe", "Zoe")]


@pytest.mark.toolchain
def test_names_with_one_selector_are_refused(drafts):
    with pytest.raises(api.SourceError, match="same four-byte selector"):
        drafts.build(stipula("@S A : f8491 { } => @S @S A : f130736 { } => @S"))
