"""The `indenture` command. It reads arguments and prints results; `api` does the work."""

import gc

__all__ = ["main", "run"]


def main(argv: list[str] | None = None) -> int:
    from .entry import answer

    return answer(argv)


def run() -> int:
    """As a process of its own. What it imports is never garbage, and at its end the system frees all that is left."""
    gc.disable()
    from .entry import answer

    gc.freeze()
    gc.enable()
    code = answer(None)
    gc.freeze()
    return code
