"""The `run` function of the public interface."""

from pathlib import Path

from indenture.driver.compilation import Compilation, compile_file
from indenture.driver.deals.enquiry import enquiry_at
from indenture.driver.settings import Options, PathName, Settings
from indenture.frontend.decoding import read_source
from indenture.frontend.interface.results import RunResult
from indenture.support.diagnostics import UsageError
from indenture.support.source import Source
from indenture.support.text import listed

from .targets import ENGINES, open_target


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


def run_scenario(compilation: Compilation, scenario: Source | None, on: str = "sim") -> RunResult:
    """Play a scenario on an engine. With no scenario, play the steps that the file itself has."""
    from .session import Session

    with open_target(on) as target:
        return Session(compilation.for_scenario(scenario), scenario, target).run()
