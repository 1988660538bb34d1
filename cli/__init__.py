"""The `indenture` command. It reads arguments and prints results; `api` does the work."""

from .entry import main

__all__ = ["main"]
