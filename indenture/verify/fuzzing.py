"""Testing the compiler: each generated program must compile without a warning, and verify without a difference."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from random import Random
from typing import Literal

from indenture.codegen import generate
from indenture.codegen.forms import Form
from indenture.driver.compilation import compile_source
from indenture.driver.settings import Settings
from indenture.evm.artifact import Artifact, compile_contract
from indenture.evm.evms import fastest_evm
from indenture.frontend.interface.codec import ScenarioCodec
from indenture.frontend.interface.hints import FuzzHints
from indenture.frontend.interface.language import RandomProgram, language_named, languages
from indenture.frontend.interface.module import Module
from indenture.frontend.interface.semantics import DealFacts, SourceSemantics
from indenture.ir import nodes as ir
from indenture.ir.engine import NEEDS_MORE_GAS, TRANSACTION_GAS
from indenture.ir.kinds import assets_by_key, bind_tokens
from indenture.ir.printer import print_contract
from indenture.ir.validate import require_sound
from indenture.ir.walk import walk_contract
from indenture.support.diagnostics import InternalError, SourceError
from indenture.support.source import Source

from .campaign import Plan, verify
from .comparison import Difference, Subject, replay
from .random_ir import IrGenerator, NoCodec, NoSource
from .shrinking import ddmin

_IR = "ir"
# What a program can be written in: each language that generates programs, and the IR itself.
KINDS = (*(each.name for each in languages() if each.random_program), _IR)

_FORMS: tuple[Form, ...] = ("plain", "plain", "plain", "plain", "signed", "clone")
_RUNS = 16
_DRAWS_OF_TOKENS = 50
_START = 1_924_992_000
_DAY = 86_400
# Larger programs take solc many seconds each, and find nothing that smaller ones do not.
_MOST_NODES = 700
_MOST_NODES_WITH_RELATIONS = 1_400  # Working on a relation takes many nodes, and little code.
_ALWAYS_AS_RELEASED = 11  # One seed in so many. It shares no factor with the number of kinds.


@dataclass(frozen=True)
class Verdict:
    """What became of one program.

    It is *refused* if it has no form on chain, is too large to be worth compiling, or never starts. It has *outgrown*
    a transaction if its loops over relations need more gas than one has, and with more gas it agrees.
    """

    status: Literal["passed", "refused", "outgrown", "failed"]
    steps: int = 0
    fault: str = ""
    program: str = ""
    judged_steps: int = 0  # By the semantics of the source.


@dataclass(frozen=True)
class _Lowered:
    contract: ir.Contract
    semantics: SourceSemantics
    codec: ScenarioCodec
    hints: FuzzHints
    unit: int

    def subject(self, artifact: Artifact) -> Subject:
        return Subject(
            semantics=self.semantics,
            contract=self.contract,
            artifact=artifact,
            codec=self.codec,
            hints=self.hints,
            unit=self.unit,
            start=_START,
        )


def trial(seed: int) -> Verdict:
    """Generate a program and test it. The seed chooses its kind too. A program that fails is shrunk."""
    random = Random(seed)
    kind = KINDS[seed % len(KINDS)]
    if kind == _IR:
        return _trial_of_ir(IrGenerator(random).contract(), seed)
    generate_program = language_named(kind).random_program
    assert generate_program is not None
    return _trial_of_text(generate_program(random), kind, seed)


def _trial_of_text(program: RandomProgram, language: str, seed: int) -> Verdict:
    whole = program.text.split("\n")

    def judge(lines: list[str]) -> Verdict:
        try:
            module = compile_source(Source("generated", "\n".join(lines)), Settings(language, program.options)).module
        except SourceError as refusal:
            return Verdict("failed" if lines == whole else "refused", fault=f"it is not accepted: {refusal}")
        return _judge(partial(_lower, module, seed), seed)

    verdict = judge(whole)
    if verdict.status != "failed":
        return verdict
    lines = ddmin(whole, lambda shorter: judge(shorter).status == "failed", keep=1)
    options = [f"--option {name}={value}" for name, value in program.options.items()]
    return replace(judge(lines), program="\n".join([*lines, *options]))


def _lower(module: Module, seed: int) -> _Lowered:
    contract, deal = _with_tokens(module.contract, seed)
    return _Lowered(contract, module.semantics(deal), module.codec, module.fuzz_hints(), module.calendar.unit)


def _with_tokens(contract: ir.Contract, seed: int) -> tuple[ir.Contract, DealFacts]:
    """Bind the assets of every other contract to the first tokens drawn that its text allows."""
    if seed // len(KINDS) % 2 == 0:
        return contract, DealFacts()
    random = Random(seed)
    tokens = [None, ir.Token("coin", random.choice((0, 2, 6, 18))), ir.Token("art", 0, is_unique=True)]
    for _ in range(_DRAWS_OF_TOKENS):
        usual = random.choice(tokens)
        assets = {key: random.choice([usual, usual, *tokens]) for key in assets_by_key(contract)}
        with suppress(SourceError):
            return bind_tokens(contract, assets), DealFacts(assets=assets)
    return contract, DealFacts()


def _trial_of_ir(contract: ir.Contract, seed: int) -> Verdict:
    def judge(transitions: list[ir.Transition]) -> Verdict:
        smaller = replace(contract, transitions=tuple(transitions))
        return _judge(lambda: _Lowered(smaller, NoSource(), NoCodec(), FuzzHints(), _DAY), seed)

    verdict = judge(list(contract.transitions))
    if verdict.status != "failed":
        return verdict
    kept = ddmin(contract.transitions, lambda fewer: judge(fewer).status == "failed")
    return replace(judge(kept), program=print_contract(replace(contract, transitions=tuple(kept))))


def _judge(lower: Callable[[], _Lowered], seed: int) -> Verdict:
    """Compile a program and verify it. Most are compiled without solc's optimiser, and again with it if they fail."""
    try:
        lowered = lower()
        require_sound(lowered.contract)
        if _is_too_large(lowered.contract):
            return Verdict("refused")
        solidity = generate(lowered.contract, Random(f"form {seed}").choice(_FORMS))
        if seed % _ALWAYS_AS_RELEASED:
            with suppress(SourceError, InternalError):
                verdict = _compare(lowered.subject(compile_contract(solidity, unoptimized=True)), seed)
                if verdict.status in ("passed", "refused"):
                    return verdict
        return _compare(lowered.subject(compile_contract(solidity)), seed)
    except SourceError:
        return Verdict("refused")
    except InternalError as fault:
        return Verdict("failed", fault=str(fault))


def _is_too_large(contract: ir.Contract) -> bool:
    most = _MOST_NODES_WITH_RELATIONS if contract.relations else _MOST_NODES
    return sum(1 for _ in walk_contract(contract)) > most


def _compare(subject: Subject, seed: int) -> Verdict:
    if subject.artifact.warnings:
        return Verdict("failed", fault=f"solc warns: {subject.artifact.warnings[0]}")
    tally = verify(subject, Plan(_RUNS, seed, fastest_evm()))
    if tally.never_started is not None:
        return Verdict("refused")
    if tally.difference is None:
        return Verdict("passed", tally.steps, judged_steps=tally.judged)
    if _has_outgrown_a_transaction(subject, tally.difference):
        return Verdict("outgrown", tally.steps, judged_steps=tally.judged)
    return Verdict("failed", tally.steps, _report(subject, tally.difference), judged_steps=tally.judged)


def _has_outgrown_a_transaction(subject: Subject, found: Difference) -> bool:
    """Only a loop over a relation has no bound on its gas, so any other lack of gas is a fault."""
    if not subject.contract.relations or found.evm.get("fault") != NEEDS_MORE_GAS:
        return False
    return replay(subject, found.steps, fastest_evm(), gas=40 * TRANSACTION_GAS) is None


def _report(subject: Subject, found: Difference) -> str:
    lines = [subject.codec.write(step) for step in found.steps]
    for key in found.keys:
        values = (f"{getattr(found, side).get(key)} ({side})" for side in found.sides)
        lines.append(f"{key}: {' against '.join(values)}")
    return "\n".join(lines)
