"""The reference meaning of the IR. Read `arithmetic`, `expressions`, `statements` and `machine`, in that order."""

from .machine import Simulator

__all__ = ["Simulator"]
