"""What a scenario can be played on: the simulator, an EVM in this process, or a development node."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Protocol

from indenture.driver.compilation import Compilation
from indenture.evm.evms import EVMS, evm_class
from indenture.frontend.options import default_start
from indenture.ir.engine import Engine
from indenture.support.diagnostics import UsageError

if TYPE_CHECKING:
    from indenture.evm.rpc.development import DevelopmentNode
    from indenture.simulator import Simulator

ENGINES = ("sim", *EVMS)


class Target(Protocol):
    """Starts engines of one kind."""

    on: str  # As the user gave it.
    name: str  # For reports. It has none of a URL's secrets.

    def start_time(self, compilation: Compilation) -> int:
        """Say when the parties agree, in seconds since 1970."""

    def start_engine(self, compilation: Compilation, time: int, guests: int) -> Engine:
        """Start an engine for the contract. `guests` is how many accounts it needs besides those of the roles."""


class SimulatorTarget:
    on = "sim"
    name = "sim"

    def start_time(self, compilation: Compilation) -> int:
        return compilation.module.calendar.start

    def start_engine(self, compilation: Compilation, time: int, guests: int) -> "Simulator":
        from indenture.simulator import Simulator

        return Simulator(compilation.contract, time)


class EvmTarget:
    def __init__(self, name: str) -> None:
        self.on = name
        self.name = name

    def start_time(self, compilation: Compilation) -> int:
        return compilation.module.calendar.start

    def start_engine(self, compilation: Compilation, time: int, guests: int) -> Engine:
        artifact = compilation.artifact  # Before web3, which takes over a second to import.
        from indenture.evm.engine import EvmEngine

        return EvmEngine(artifact, evm_class(self.name), time, guests)


class NodeTarget:
    def __init__(self, url: str, node: "DevelopmentNode") -> None:
        self.on = url
        self.name = node.name
        self._node = node

    def start_time(self, compilation: Compilation) -> int:
        """A node's clock cannot go back, so the parties may have to agree later than the text says."""
        start = compilation.module.calendar.start
        if start > self._node.time:
            return start
        if "start" in compilation.settings.options:
            message = "the node's clock is past the option `start`; choose a later one, or start the node afresh"
            raise UsageError(message)
        return default_start(self._node.time)

    def start_engine(self, compilation: Compilation, time: int, guests: int) -> Engine:
        from indenture.evm.engine import EvmEngine

        return EvmEngine(compilation.artifact, self._node.start, time, guests)


@contextmanager
def open_target(on: str) -> Iterator[Target]:
    """`on` is one of `ENGINES`, or the URL of a development node."""
    if on == "sim":
        yield SimulatorTarget()
    elif on in EVMS:
        yield EvmTarget(on)
    else:
        from indenture.evm.rpc.development import DevelopmentNode

        with DevelopmentNode(on) as node:
            yield NodeTarget(on, node)
