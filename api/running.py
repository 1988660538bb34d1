"""`run`."""

from pathlib import Path

from ..chain.evms import EVMS, evm_class
from ..frontend.decoding import read_source
from ..ir.diagnostics import UsageError
from ..ir.engine import Engine, Misbehaviour
from ..ir.text import listed
from .compilation import Compilation, Options, PathName
from .run_result import RunResult

ENGINES = ("sim", *EVMS)


def run(
    file: PathName,
    scenario: PathName | None = None,
    *,
    on: str = "sim",
    language: str | None = None,
    options: Options | None = None,
    solc: PathName | None = None,
) -> RunResult:
    """Play a scenario. A step that the contract refuses is a result; errors in either file raise SourceError."""
    from .player import Player
    from .retelling import retell

    if on not in ENGINES:
        raise UsageError(f"`{on}` is not an engine; choose {listed(ENGINES, 'or')}")
    compilation = Compilation(file, language, options, solc)
    program, source = compilation.program, None if scenario is None else read_source(Path(scenario))
    narration = program.narrate(source)
    if narration and on == "sim":
        return retell(program.language, narration)
    steps = program.read_scenario(source)
    warnings = narration.warnings if narration else (*compilation.warnings(), *steps.warnings)
    try:
        return Player(program, steps, start_engine(compilation, on)).play(on, warnings)
    except Misbehaviour as misbehaviour:
        raise UsageError(f"the contract cannot take a step of this scenario on {on}: {misbehaviour}") from None


def start_engine(compilation: Compilation, name: str) -> Engine:
    start = compilation.program.calendar.start
    if name == "sim":
        from ..simulator import Simulator

        return Simulator(compilation.contract, start)
    artifact = compilation.artifact  # Before web3, which takes over a second to import.
    from ..chain.engine import EvmEngine

    return EvmEngine(artifact, evm_class(name), start)
