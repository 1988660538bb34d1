"""Each folder imports only from the rows above it."""

import ast

import pytest

from support import ROOT

ROWS = [
    "host",
    "ir",
    "contracts",
    "frontend",
    "simulator",
    "analysis",
    "codegen",
    "chain",
    "verify",
    "audit",
    "api",
    "studio",
    "cli",
]
# The two meanings must share no code, or a fault in it would show on both sides and be missed.
FORBIDDEN = {
    "simulator": {"frontend"},
    "codegen": {"frontend", "simulator", "analysis"},
    "chain": {"simulator", "analysis"},
}


def imported_folders(path):
    depth = len(path.relative_to(ROOT).parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level == depth:
            yield from [node.module.split(".")[0]] if node.module else [alias.name for alias in node.names]
        elif isinstance(node, ast.Import | ast.ImportFrom):
            assert not ast.unparse(node).startswith(("import indenture", "from indenture")), "use a relative import"


def test_every_folder_has_a_row():
    assert {path.parent.name for path in ROOT.glob("*/__init__.py")} == set(ROWS)


@pytest.mark.parametrize("folder", ROWS)
def test_a_folder_imports_only_from_above(folder):
    allowed = set(ROWS[: ROWS.index(folder)]) - FORBIDDEN.get(folder, set())
    assert {other for path in (ROOT / folder).rglob("*.py") for other in imported_folders(path)} <= allowed
