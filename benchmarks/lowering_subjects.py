"""The contracts on which faults in the lowerings are tried: the examples, generated programs, and deals for both."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

from indenture.driver.compilation import Compilation, compile_source
from indenture.driver.deals.deal import as_toml
from indenture.driver.examples import examples
from indenture.driver.settings import Settings
from indenture.frontend.decoding import read_source
from indenture.frontend.interface.language import Language, languages
from indenture.ir import nodes as ir
from indenture.ir.kinds import assets_by_key
from indenture.ir.states import dead_clauses
from indenture.ir.values import Type, ValueType
from indenture.ir.walk import walk_contract
from indenture.support.diagnostics import SourceError
from indenture.support.source import Source

GENERATED_PER_LANGUAGE = 12
DEALS = 12

_START = "2031-01-01"
_MAX_NODES = 1_000  # Larger programs only cost more.
_DRAWS_OF_A_DEAL = 30
_ASSET_KINDS = (
    "ether",
    {"erc20": "0x5FbDB2315678afecb367f032d93F642f64180aa3", "decimals": 2},
    {"erc20": "0x9fE46736679d2D9a65F0992F2272dE9f3c7fa6e0", "decimals": 0},
)
_UNIQUE_TOKEN = {"erc721": "0xe7f1725E7734CE288F8367e1Bb143E90bb3F0512", "id": 7}
_TERMS: dict[ValueType, tuple[str, ...]] = {
    Type.NUMBER: ("1", "3", "10"),
    Type.TIME: ("2 days", "2031-01-05", "2031-02-01:12:30"),
    Type.TEXT: ("red",),
}


@dataclass(frozen=True)
class Subject:
    name: str
    source: Source
    settings: Settings
    deal: Path | None = None
    scenarios: tuple[Path, ...] = ()

    def compile(self) -> Compilation:
        """Check, lower and validate the text afresh, with whatever fault is planted now."""
        compilation = compile_source(self.source, self.settings).with_deal_file(self.deal)
        _ = compilation.contract
        return compilation


def lowering_subjects(seed: int, folder: Path) -> list[Subject]:
    """Make the subjects. Their deal files are written to the folder."""
    subjects = []
    for language in languages():
        subjects += _examples(language)
        subjects += _generated(language, Random(f"{seed} {language.name}"))
    with_assets = [subject for subject in subjects if subject.compile().module.holds_assets]
    random = Random(f"{seed} deals")
    with_deals = [_with_a_deal(subject, random, folder) for subject in with_assets[:DEALS]]
    return subjects + [subject for subject in with_deals if subject is not None]


def _examples(language: Language) -> list[Subject]:
    settings = Settings(language.name, {"start": _START} if "start" in language.options else {})
    return [
        Subject(example.file.name, read_source(example.file), settings, scenarios=example.scenarios)
        for example in examples()
        if example.language == language.name
    ]


def _generated(language: Language, random: Random) -> list[Subject]:
    """Generate programs of a moderate size, with no clause that the graph of states shows can never run."""
    subjects: list[Subject] = []
    while language.random_program and len(subjects) < GENERATED_PER_LANGUAGE:
        program = language.random_program(random)
        name = f"generated-{len(subjects) + 1}{language.extensions[0]}"
        subject = Subject(name, Source(name, program.text), Settings(language.name, program.options))
        with suppress(SourceError):  # It has no form on chain.
            contract = subject.compile().contract
            if sum(1 for _ in walk_contract(contract)) <= _MAX_NODES and not dead_clauses(contract):
                subjects.append(subject)
    return subjects


def _with_a_deal(subject: Subject, random: Random, folder: Path) -> Subject | None:
    """Draw deals until the text allows one that binds a token."""
    contract = subject.compile().contract
    file = folder / f"{subject.name}.toml"
    dealt = replace(subject, name=f"{subject.name} with a deal", deal=file)
    for _ in range(_DRAWS_OF_A_DEAL):
        file.write_text(_random_deal(contract, random))
        with suppress(SourceError):
            if dealt.compile().contract.tokens:
                return dealt
    return None


def _random_deal(contract: ir.Contract, random: Random) -> str:
    """Bind the holdings, and some parameters. The other parameters take their kinds from the moves."""
    usual = random.choice(_ASSET_KINDS)
    holdings = {holding.name for holding in contract.holdings}
    keys = [key for key in assets_by_key(contract) if key in holdings or random.random() < 0.6]
    assets = {key: random.choice([usual, usual, usual, *_ASSET_KINDS, _UNIQUE_TOKEN]) for key in keys}
    terms = {}
    if all(term.type in _TERMS for term in contract.terms):
        terms = {term.name: random.choice(_TERMS[term.type]) for term in contract.terms}
    return as_toml({"terms": terms, "assets": assets})
