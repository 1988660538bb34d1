"""Every way of writing a contract gives the same IR, and any text gives a tree or a diagnostic."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indenture import api
from indenture.frontend.decoding import decode
from indenture.frontend.stipula.random_programs import StipulaGenerator
from indenture.ir.validate import require_sound
from support.drafts import stipula
from support.generated import compiled

TODAY = """stipula Locker { assets coins fields fee, note
  agreement (Gym, Member) { Gym, Member : fee } => @Empty
  @Empty @Shut Gym, Member : use()[c] (c >= fee && fee != 0) {
    (0.5 * c) -o c, Gym  c -o coins  "in" -> Gym, Member
    now + 1 >> @Full { coins -o Member } => @Shut
  } => @Full
  @Full Gym : open()[] { } => @Empty
}"""
OLDER = """stipula Locker { asset coins:ledger_7 field fee, note init Empty
  agreement (Gym, Member)(fee) { Gym, Member : fee } ==> @Empty
  @Empty@Shut Gym, Member : use()[c] (c >= fee && fee != 0) {
    (0.5*c) -o c, Gym  c -o coins  'in' -> _;
    now + 1 >> @Full { coins -o Member } ==> @Shut
  } ==> @Full
  @Full Gym : open()[] { ; _ } ==> @Empty
}"""
PAPER = """stipula Locker { assets coins fields fee, note /* as in print */
  agreement (Gym, Member) { Gym, Member : fee } ⇒ @Empty
  ~@Full _ : use[c] (c ≥ fee && fee ≠ 0) {
    .5*c ⊸ Gym  c ⊸ coins  “in” → _
    now + 1D ≫ @Full { coins ⊸ Member } ⇒ @Shut
  } ⇒ @Full
  @Full Gym : open { } ⇒ @Empty
}"""


def ir_of(drafts, text):
    return re.sub(r"  states .*\n", "", api.emit_ir(drafts.write(text)))


@pytest.mark.parametrize("text", [OLDER, PAPER], ids=["older", "paper"])
def test_dialects_give_the_same_ir(drafts, text):
    assert ir_of(drafts, text) == ir_of(drafts, TODAY)


def test_declaration_words_are_names_elsewhere(drafts):
    text = stipula(
        "@init A : init(assets)[field] { assets -> fields  field -o asset } => @S", assets="asset", fields="fields"
    )
    assert drafts.check(text, analysis=False).diagnostics == ()


def test_a_minus_before_a_name_that_starts_with_o_is_no_move(drafts):
    text = stipula("@S A : f(due, owed) { due-owed->B } => @S")
    assert "notify B of (due - owed)" in ir_of(drafts, text)


@pytest.mark.parametrize(
    ("body", "times"),
    [
        ("a + b >> @S { } => @S", "ab"),
        ("now + (a - b) + c * 2 >> @S { } => @S", "ab"),
        ("a < now -> A  b -> a  b -> c", "abc"),
        ("now - a -> b  c * now -> A", "ab"),
        ("a + b < now -> A  c == 3h -> A", "c"),
        ("a * 1 -> b  b >> @S { } => @S", "b"),
    ],
)
def test_being_a_time_spreads(drafts, body, times):
    text = stipula(f"@S A : f {{ {body} }} => @S", fields="a = 0, b = 0, c = 0")
    assert "".join(re.findall(r"variable (\w): time", ir_of(drafts, text))) == times


def answers(data):
    """Anything but a sound contract or a located diagnostic fails the test."""
    try:
        require_sound(compiled(decode("any.stipula", data).text).contract)
    except api.SourceError as failure:
        assert failure.diagnostics
        for diagnostic in failure.diagnostics:
            assert 1 <= diagnostic.column <= len(diagnostic.source.lines[diagnostic.line - 1]) + 1


TOKENS = re.findall(r"\w+|[^\w\s]+|\s+", PAPER + OLDER)


@given(
    st.binary()
    | st.text().map(str.encode)
    | st.lists(st.sampled_from(TOKENS)).map(lambda parts: "".join(parts).encode())
)
@settings(max_examples=400)
def test_any_bytes_get_an_answer(data):
    answers(data)


@given(st.randoms(use_true_random=True))
@settings(max_examples=600)
def test_a_damaged_contract_gets_an_answer(random):
    tokens = re.findall(r"\w+|[^\w\s]+|\s+", random.choice([TODAY, OLDER, PAPER, StipulaGenerator(random).contract()]))
    words = [index for index, token in enumerate(tokens) if token.isalnum()]
    for _ in range(random.randint(1, 3)):
        if random.random() < 0.7:
            tokens[random.choice(words)] = random.choice([tokens[random.choice(words)], '"2030-01-01"', "2h", "true"])
        else:
            tokens[random.randrange(len(tokens))] = random.choice(["", *TOKENS])
    answers("".join(tokens).encode())
