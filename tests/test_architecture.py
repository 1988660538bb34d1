"""The rules of `docs/architecture.md`: which folder may import which."""

import pytest

from support.imports import imports_of, modules

# Each folder imports only from the rows above it.
ROWS = [
    "support",
    "ir",
    "contracts",
    "frontend",
    "simulator",
    "codegen",
    "analysis",
    "evm",
    "driver",
    "runner",
    "verify",
    "deploy",
    "audit",
    "api",
    "studio",
    "cli",
]
# The three meanings must share no code, or a fault in it would show on both sides and be missed.
FORBIDDEN = {
    "simulator": {"frontend"},
    "codegen": {"frontend", "simulator"},
    "evm": {"simulator", "analysis"},
}


def folder_of(module):
    """None for the package itself and its `__main__`."""
    parts = module.split(".")
    return parts[1] if len(parts) > 1 and parts[1] != "__main__" else None


def test_every_folder_has_a_row():
    assert {folder_of(name) for name in modules()} == {None, *ROWS}


@pytest.mark.parametrize("folder", ROWS)
def test_a_folder_imports_only_from_above(folder):
    allowed = {None, *ROWS[: ROWS.index(folder) + 1]} - FORBIDDEN.get(folder, set())
    wrong = [
        f"{name}:{each.line} imports {each.module}"
        for name in modules()
        if folder_of(name) == folder
        for each in imports_of(name)
        if folder_of(each.module) not in allowed
    ]
    assert wrong == []
