"""`run`."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from indenture.driver.compilation import Compilation, compile_file
from indenture.driver.deals.enquiry import enquiry_at
from indenture.driver.settings import Options, PathName, Settings
from indenture.evm.evms import EVMS, evm_class
from indenture.frontend.decoding import read_source
from indenture.frontend.interface.narration import Narration, Normative, Regulative, Scripted
from indenture.frontend.interface.results import RunResult
from indenture.frontend.options import default_start
from indenture.ir.engine import Engine, EngineFault
from indenture.support.diagnostics import Diagnostic, UsageError
from indenture.support.source import Source
from indenture.support.text import listed

if TYPE_CHECKING:
    from indenture.evm.evm import Evm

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
    compilation = compile_file(file, Settings.of(language, options, solc)).with_deal_file(deal, enquiry_at(rpc))
    compilation = compilation.with_open_dates()
    return run_scenario(compilation, None if scenario is None else read_source(Path(scenario)), on)


def run_scenario(compilation: Compilation, source: Source | None, on: str = "sim") -> RunResult:
    from .retelling import retell

    compilation = compilation.for_scenario(source)
    if isinstance(compilation.module, Normative):
        narration = compilation.module.narrate(source) if on == "sim" else None
        return retell(compilation.language.name, narration) if narration else _perform(compilation, source, on)
    narration = compilation.module.narrate(source)
    if narration and on == "sim":
        return retell(compilation.language.name, narration)
    if narration and source is None and isinstance(compilation.module, Regulative):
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
        with _fault_as_an_error(name):
            player = Player(program, compilation.contract, steps, _engine(compilation, start_evm, start))
            return player.play(compilation.language.name, name, warnings)


def _perform(compilation: Compilation, source: Source | None, on: str) -> RunResult:
    """A rehearsal on the simulator shows how many accounts the EVM must have. Nothing else of it is kept."""
    from indenture.simulator import Simulator

    from .refusals import explain
    from .retelling import retell

    program, contract = compilation.module, compilation.contract
    assert isinstance(program, Normative)

    def perform(engine: Engine) -> Narration:
        return program.perform(engine, source, lambda refusal, step: explain(refusal, contract, step))

    narration = perform(rehearsal := Simulator(contract, program.calendar.start))
    if on == "sim":
        return retell(compilation.language.name, narration)
    with ExitStack() as cleanup:
        name, start_evm, start = _venue(compilation, on, cleanup)
        with _fault_as_an_error(name):
            engine = _engine(compilation, start_evm, start, guests=len(rehearsal.accounts))
            return retell(compilation.language.name, perform(engine), name, engine.deploy_gas)


@contextmanager
def _fault_as_an_error(engine: str) -> Iterator[None]:
    try:
        yield
    except EngineFault as fault:
        raise UsageError(f"the contract cannot take a step of this scenario on {engine}: {fault}") from None


StartEvm = Callable[[int, int], "Evm"]


def _venue(compilation: Compilation, on: str, cleanup: ExitStack) -> tuple[str, StartEvm | None, int]:
    """The engine's name, how to start its EVM, and when the parties agree. A node's clock cannot go back."""
    start = compilation.module.calendar.start
    if on in ENGINES:
        return on, None if on == "sim" else lambda accounts, time: evm_class(on)(accounts, time), start
    from indenture.evm.rpc.development import DevelopmentNode

    node = cleanup.enter_context(DevelopmentNode(on))
    if start <= node.time and "start" in compilation.settings.options:
        raise UsageError("the node's clock is past the option `start`; choose a later one, or start the node afresh")
    return node.name, node.start, start if start > node.time else default_start(node.time)


def _engine(compilation: Compilation, start_evm: StartEvm | None, start: int, guests: int = 0) -> Engine:
    if start_evm is None:
        from indenture.simulator import Simulator

        return Simulator(compilation.contract, start)
    artifact = compilation.artifact  # Before web3, which takes over a second to import.
    from indenture.evm.engine import EvmEngine

    return EvmEngine(artifact, start_evm, start, guests)
