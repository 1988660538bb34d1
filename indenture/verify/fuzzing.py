"""Testing the compiler: each generated program must compile without a warning, and verify without a difference."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from random import Random
from typing import Literal

from indenture.codegen import generate
from indenture.codegen.forms import Form
from indenture.driver.compilation import compile_source
from indenture.driver.settings import Settings
from indenture.evm.artifact import Artifact, compile_contract
from indenture.evm.evm import TRANSACTION_GAS
from indenture.evm.evms import fastest_evm
from indenture.frontend.interface.codec import ScenarioCodec
from indenture.frontend.interface.language import language_named, languages
from indenture.ir import nodes as ir
from indenture.ir.engine import NEEDS_MORE_GAS
from indenture.ir.kinds import assets_by_key, bind_tokens
from indenture.ir.printer import print_contract
from indenture.ir.validate import require_sound
from indenture.ir.walk import walk_contract
from indenture.support.diagnostics import InternalError, SourceError
from indenture.support.source import Source

from .campaign import Plan, verify
from .comparison import Subject, replay
from .random_ir import IrGenerator, NoCodec
from .shrinking import ddmin

KINDS = (*(each.name for each in languages() if each.random_program), "ir")

_FORMS: tuple[Form, ...] = ("plain", "plain", "plain", "plain", "signed", "clone")
_RUNS = 16
_DRAWS_OF_KINDS = 50
_START, _START_DATE = 1_924_992_000, "2031-01-01"
# Larger ones take solc many seconds each, and find nothing that smaller ones do not.
_MOST_NODES = 700
_ALWAYS_AS_RELEASED = 11  # One seed in so many. It shares no factor with the number of kinds.


@dataclass(frozen=True)
class Verdict:
    """A program is *refused* if it has no form on chain, or is too large to be worth compiling.

    One has *outgrown* a block if its loops over facts need more gas than that, and given more it agrees.
    """

    status: Literal["passed", "refused", "outgrown", "failed"]
    steps: int = 0
    fault: str = ""
    program: str = ""


def trial(seed: int) -> Verdict:
    """The seed chooses the kind of program too. One that fails is shrunk."""
    random, kind = Random(seed), KINDS[seed % len(KINDS)]
    if kind == "ir":
        return _of_ir(IrGenerator(random).contract(), seed)
    generate_program = language_named(kind).random_program
    assert generate_program is not None
    program = generate_program(random)
    return _of_text(program.text, kind, program.options, seed)


def _of_text(text: str, language: str, options: Mapping[str, str], seed: int) -> Verdict:
    def judge(lines: list[str]) -> Verdict:
        try:
            program = compile_source(Source("generated", "\n".join(lines)), Settings(language, options)).module
            return _judge(lambda: (_with_tokens(program.contract, seed), program.codec), seed)
        except SourceError as refusal:
            return Verdict("failed" if lines == whole else "refused", fault=f"it is not accepted: {refusal}")

    whole = text.split("\n")
    if (verdict := judge(whole)).status != "failed":
        return verdict
    lines = ddmin(whole, lambda shorter: judge(shorter).status == "failed", keep=1)
    return replace(
        judge(lines), program="\n".join([*lines, *(f"--option {name}={value}" for name, value in options.items())])
    )


def _with_tokens(contract: ir.Contract, seed: int) -> ir.Contract:
    """Every other contract gets the first kinds drawn that its text allows."""
    random, keys = Random(seed), assets_by_key(contract)
    kinds = [None, ir.Token("coin", random.choice((0, 2, 6, 18))), ir.Token("art", 0, is_unique=True)]
    for _ in range(_DRAWS_OF_KINDS * (seed // len(KINDS) % 2)):
        usual = random.choice(kinds)
        with suppress(SourceError):
            return bind_tokens(contract, {key: random.choice([usual, usual, *kinds]) for key in keys})
    return contract


def _of_ir(contract: ir.Contract, seed: int) -> Verdict:
    def judge(transitions: list[ir.Transition]) -> Verdict:
        return _judge(lambda: (replace(contract, transitions=tuple(transitions)), NoCodec()), seed)

    if (verdict := judge(list(contract.transitions))).status != "failed":
        return verdict
    kept = ddmin(contract.transitions, lambda fewer: judge(fewer).status == "failed")
    return replace(judge(kept), program=print_contract(replace(contract, transitions=tuple(kept))))


def _judge(lower: Callable[[], tuple[ir.Contract, ScenarioCodec]], seed: int) -> Verdict:
    """Most programs are compiled hastily first. What fails so is judged again as it would be released."""
    try:
        contract, codec = lower()
        require_sound(contract)
        if sum(1 for _ in walk_contract(contract)) > _MOST_NODES * (2 if contract.relations else 1):
            return Verdict("refused")
        solidity = generate(contract, Random(f"form {seed}").choice(_FORMS))
        if seed % _ALWAYS_AS_RELEASED:
            with suppress(SourceError, InternalError):
                verdict = _compare(compile_contract(solidity, unoptimized=True), codec, seed)
                if verdict.status == "passed":
                    return verdict
        return _compare(compile_contract(solidity), codec, seed)
    except SourceError:
        return Verdict("refused")
    except InternalError as fault:
        return Verdict("failed", fault=str(fault))


def _compare(artifact: Artifact, codec: ScenarioCodec, seed: int) -> Verdict:
    if artifact.warnings:
        return Verdict("failed", fault=f"solc warns: {artifact.warnings[0]}")
    subject = Subject(artifact.solidity.contract, codec, artifact, 86_400, _START)
    tally = verify(subject, Plan(_RUNS, seed, fastest_evm()))
    if (found := tally.difference) is None:
        return Verdict("passed", tally.steps)
    is_for_gas = subject.contract.relations and NEEDS_MORE_GAS in str(found.evm.get("fault"))
    if is_for_gas and replay(subject, found.steps, fastest_evm(), gas=20 * TRANSACTION_GAS) is None:
        return Verdict("outgrown", tally.steps)
    sides = [
        f"{key}: {found.simulator.get(key)} on the simulator, {found.evm.get(key)} on the EVM" for key in found.keys
    ]
    return Verdict("failed", tally.steps, "\n".join([*map(codec.write, found.steps), *sides]))
