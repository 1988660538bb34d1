"""`run`."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ..chain.evms import EVMS, evm_class
from ..frontend.decoding import read_source
from ..frontend.language import Narration, Normative, Regulative, Scripted
from ..frontend.options import default_start
from ..ir.diagnostics import Diagnostic, UsageError
from ..ir.engine import Engine, Misbehaviour
from ..ir.source import Source
from ..ir.text import listed
from .compilation import Compilation, Options, PathName, enquiry_at
from .run_result import RunResult

if TYPE_CHECKING:
    from ..chain.evm import Evm

ENGINES = ("sim", *EVMS)


def run(
    file: PathName,
    scenario: PathName | None = None,
    *,
    on: str = "sim",
    language: str | None = None,
    options: Options | None = None,
    deal: PathName | None = None,
    rpc: str | None = None,
    solc: PathName | None = None,
) -> RunResult:
    """Play a scenario. A step that the contract refuses is a result; errors in any file raise SourceError."""
    if on not in ENGINES and "://" not in on:
        choices = listed([*ENGINES, "a development node's URL"], "or")
        raise UsageError(f"`{on.partition('/')[0].rpartition('@')[2]}` is not an engine; choose {choices}")
    compilation = Compilation(file, language, options, solc).with_deal(deal, enquiry_at(rpc))
    compilation.fixes_dates = False  # The scenario says when the parties agree, and may give other terms.
    return run_scenario(compilation, None if scenario is None else read_source(Path(scenario)), on)


def run_scenario(compilation: Compilation, source: Source | None, on: str = "sim") -> RunResult:
    from .retelling import retell

    compilation = compilation.for_scenario(source)
    if isinstance(compilation.program, Normative):
        narration = compilation.program.narrate(source) if on == "sim" else None
        return retell(compilation.program.language, narration) if narration else _perform(compilation, source, on)
    narration = compilation.program.narrate(source)
    if narration and on == "sim":
        return retell(compilation.program.language, narration)
    if narration and source is None and isinstance(compilation.program, Regulative):
        from .traces import run_traces

        return run_traces(compilation, narration, lambda each: _play(each, None, on, ()), on)
    return _play(compilation, source, on, narration.warnings if narration else None)


def _play(
    compilation: Compilation, source: Source | None, on: str, warnings: tuple[Diagnostic, ...] | None
) -> RunResult:
    from .player import Player

    with ExitStack() as cleanup:
        name, start_evm, start = _venue(compilation, on, cleanup)
        program = compilation.agreeing(start)
        assert isinstance(program, Scripted)
        steps = program.read_scenario(source)
        warnings = (*compilation.warnings(analysis=False), *steps.warnings) if warnings is None else warnings
        with _misbehaviour_as_an_error(name):
            player = Player(program, compilation.contract, steps, _engine(compilation, start_evm, start))
            return player.play(name, warnings)


def _perform(compilation: Compilation, source: Source | None, on: str) -> RunResult:
    """A rehearsal on the simulator shows how many accounts the EVM must have. Nothing else of it is kept."""
    from ..simulator import Simulator
    from .reasons import explain
    from .retelling import retell

    program, contract = compilation.program, compilation.contract
    assert isinstance(program, Normative)

    def perform(engine: Engine) -> Narration:
        return program.perform(engine, source, lambda refusal, step: explain(refusal, contract, step))

    narration = perform(rehearsal := Simulator(contract, program.calendar.start))
    if on == "sim":
        return retell(program.language, narration)
    with ExitStack() as cleanup:
        name, start_evm, start = _venue(compilation, on, cleanup)
        with _misbehaviour_as_an_error(name):
            engine = _engine(compilation, start_evm, start, guests=len(rehearsal.accounts))
            return retell(program.language, perform(engine), name, engine.deploy_gas)


@contextmanager
def _misbehaviour_as_an_error(engine: str) -> Iterator[None]:
    try:
        yield
    except Misbehaviour as misbehaviour:
        raise UsageError(f"the contract cannot take a step of this scenario on {engine}: {misbehaviour}") from None


StartEvm = Callable[[int, int], "Evm"]


def _venue(compilation: Compilation, on: str, cleanup: ExitStack) -> tuple[str, StartEvm | None, int]:
    """The engine's name, how to start its EVM, and when the parties agree. A node's clock cannot go back."""
    start = compilation.program.calendar.start
    if on in ENGINES:
        return on, None if on == "sim" else lambda accounts, time: evm_class(on)(accounts, time), start
    from ..chain.live.development import DevelopmentNode

    node = cleanup.enter_context(DevelopmentNode(on))
    if start <= node.time and "start" in compilation.options:
        raise UsageError("the node's clock is past the option `start`; choose a later one, or start the node afresh")
    return node.name, node.start, start if start > node.time else default_start(node.time)


def _engine(compilation: Compilation, start_evm: StartEvm | None, start: int, guests: int = 0) -> Engine:
    if start_evm is None:
        from ..simulator import Simulator

        return Simulator(compilation.contract, start)
    artifact = compilation.artifact  # Before web3, which takes over a second to import.
    from ..chain.engine import EvmEngine

    return EvmEngine(artifact, start_evm, start, guests)
