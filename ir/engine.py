"""What the simulator and every EVM have in common."""

from collections.abc import Mapping
from typing import Protocol

from .observations import Observation, Outcome, Refusal
from .steps import Step
from .values import Row, Value

# The most gas that one transaction may have (EIP-7825). Every EVM here enforces it, and the generated code keeps to it.
TRANSACTION_GAS = 2**24
NEEDS_MORE_GAS = f"the step needs more than the 2^24 ({TRANSACTION_GAS:,}) gas of one transaction"


class EngineFault(Exception):
    """A contract on an EVM did what the simulator never does, such as run out of gas or revert for no known reason."""


class Engine(Protocol):
    """One life of one contract."""

    @property
    def deploy_gas(self) -> int | None:
        """None on the simulator, and before the agreement."""

    def take(self, step: Step) -> Outcome: ...

    def observe(self) -> Observation: ...

    def title(self) -> Mapping[str, int]:
        """That one part of the observation, which costs far less than the whole."""

    def rows(self, relation: str) -> tuple[Row, ...]: ...

    def variable(self, name: str) -> Value: ...

    def ask(self, query: str, arguments: Row) -> Value | Refusal: ...
