"""Testing the compiler: each generated program must compile without a warning, and verify without a difference."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from random import Random
from typing import Literal

from ..chain.artifact import Artifact, compile_contract
from ..chain.evm import TRANSACTION_GAS
from ..chain.evms import fastest_evm
from ..chain.translation import NEEDS_MORE_GAS
from ..codegen import generate
from ..codegen.forms import Form
from ..frontend.language import compile_source
from ..frontend.notation import Notation
from ..ir import nodes as ir
from ..ir.diagnostics import InternalError, SourceError
from ..ir.kinds import assets_by_key, bind_tokens
from ..ir.printer import print_contract
from ..ir.source import Source
from ..ir.validate import require_sound
from ..ir.walk import walk_contract
from .campaign import Plan, verify
from .comparison import Subject, replay
from .programs.deeds import PEOPLE, Conveyancer
from .programs.machines import Machinist, NoNotation
from .programs.norms import Legislator
from .programs.rules import Drafter
from .programs.stipula import Author
from .shrinking import without_what_is_not_needed

KINDS = ("stipula", "conveyance", "ir", "l4", "eflint")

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
        return _of_ir(Machinist(random).contract(), seed)
    if kind == "stipula":
        return _of_text(Author(random).contract(most_functions=3), kind, {"start": _START_DATE}, seed)
    if kind == "l4":
        drafter = Drafter(random)
        return _of_text(drafter.file(), kind, drafter.options(), seed)
    if kind == "eflint":
        return _of_text(
            Legislator(random).declarations(), kind, {"enforce": random.choice(("true", "false", "false"))}, seed
        )
    writer = Conveyancer(random, random.random() < 0.5, PEOPLE[: random.randint(2, 4)])
    text = writer.file(most_later_deeds=1)
    return _of_text(text, kind, {name: str(value).lower() for name, value in writer.options().items()}, seed)


def _of_text(text: str, language: str, options: Mapping[str, str], seed: int) -> Verdict:
    def judge(lines: list[str]) -> Verdict:
        try:
            program = compile_source(Source("generated", "\n".join(lines)), language, options)
            return _judge(lambda: (_with_tokens(program.contract, seed), program.notation), seed)
        except SourceError as refusal:
            return Verdict("failed" if lines == whole else "refused", fault=f"it is not accepted: {refusal}")

    whole = text.split("\n")
    if (verdict := judge(whole)).status != "failed":
        return verdict
    lines = without_what_is_not_needed(whole, lambda shorter: judge(shorter).status == "failed", keep=1)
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
        return _judge(lambda: (replace(contract, transitions=tuple(transitions)), NoNotation()), seed)

    if (verdict := judge(list(contract.transitions))).status != "failed":
        return verdict
    kept = without_what_is_not_needed(contract.transitions, lambda fewer: judge(fewer).status == "failed")
    return replace(judge(kept), program=print_contract(replace(contract, transitions=tuple(kept))))


def _judge(lower: Callable[[], tuple[ir.Contract, Notation]], seed: int) -> Verdict:
    """Most programs are compiled hastily first. What fails so is judged again as it would be released."""
    try:
        contract, notation = lower()
        require_sound(contract)
        if sum(1 for _ in walk_contract(contract)) > _MOST_NODES * (2 if contract.relations else 1):
            return Verdict("refused")
        solidity = generate(contract, Random(f"form {seed}").choice(_FORMS))
        if seed % _ALWAYS_AS_RELEASED:
            with suppress(SourceError, InternalError):
                verdict = _compare(compile_contract(solidity, hasty=True), notation, seed)
                if verdict.status == "passed":
                    return verdict
        return _compare(compile_contract(solidity), notation, seed)
    except SourceError:
        return Verdict("refused")
    except InternalError as fault:
        return Verdict("failed", fault=str(fault))


def _compare(artifact: Artifact, notation: Notation, seed: int) -> Verdict:
    if artifact.warnings:
        return Verdict("failed", fault=f"solc warns: {artifact.warnings[0]}")
    subject = Subject(artifact.solidity.contract, notation, artifact, 86_400, _START)
    tally = verify(subject, Plan(_RUNS, seed, fastest_evm()))
    if (found := tally.difference) is None:
        return Verdict("passed", tally.steps)
    is_for_gas = subject.contract.relations and NEEDS_MORE_GAS in str(found.evm.get("fault"))
    if is_for_gas and replay(subject, found.steps, fastest_evm(), gas=20 * TRANSACTION_GAS) is None:
        return Verdict("outgrown", tally.steps)
    sides = [
        f"{key}: {found.simulator.get(key)} on the simulator, {found.evm.get(key)} on the EVM" for key in found.keys
    ]
    return Verdict("failed", tally.steps, "\n".join([*map(notation.write, found.steps), *sides]))
