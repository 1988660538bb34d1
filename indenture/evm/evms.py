"""The EVMs by name. Each is imported only when it is started."""

from collections.abc import Callable
from importlib.util import find_spec

from indenture.support.diagnostics import MissingToolError

from .evm import Evm

EVMS = ("eth-tester", "revm", "py-evm")


def fastest_evm() -> str:
    return "revm" if find_spec("pyrevm") else "py-evm"


def evm_class(name: str) -> Callable[..., Evm]:
    """It takes the number of accounts and the time to start at; the fast ones, also a transaction's `gas`."""
    if name == "eth-tester":
        from .tester import TesterEvm

        return TesterEvm
    if name == "py-evm":
        from .pyevm import PyEvm

        return PyEvm
    if not find_spec("pyrevm"):
        raise MissingToolError("pyrevm is not installed. Run `pip install pyrevm`, or choose another engine with --on.")
    from .revm import RevmEvm

    return RevmEvm
