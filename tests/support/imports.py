"""The product's modules, and what each imports."""

import ast
from functools import cache
from importlib.util import resolve_name
from typing import NamedTuple

from support import ROOT


class Import(NamedTuple):
    module: str  # The product's module that is imported, by its full name.
    line: int
    is_for_types: bool  # It stands under `if TYPE_CHECKING`, and never runs.


@cache
def product_files():
    """Every file that is installed, without following the links in `indenture/`."""
    folders = [path.parent for path in ROOT.glob("*/__init__.py")]
    files = [path for folder in folders for path in folder.rglob("*") if path.is_file()]
    skipped = {"node_modules", "__pycache__"}
    return sorted(path for path in files if not skipped & set(path.parts) and path.resolve() == path)


@cache
def modules():
    """The path of each module, by its full name."""
    found = {}
    for path in product_files():
        if path.suffix == ".py":
            parts = path.relative_to(ROOT).with_suffix("").parts
            name = "indenture." + ".".join(parts).removeprefix("indenture.")
            found[name.removesuffix(".__init__")] = path
    return found


@cache
def tree_of(name):
    return ast.parse(modules()[name].read_text(encoding="utf-8"))


@cache
def imports_of(name):
    """Those of the product's own modules, wherever in the file they stand."""
    package = name if modules()[name].name == "__init__.py" else name.rpartition(".")[0]
    for_types = set()
    found = []
    for node in ast.walk(tree_of(name)):
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            for_types.update(node.body)
        for module in _modules_named(node, package):
            if module in modules():
                found.append(Import(module, node.lineno, node in for_types))
    return found


def _modules_named(node, package):
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if not isinstance(node, ast.ImportFrom):
        return []
    base = resolve_name("." * node.level + (node.module or ""), package)
    submodules = [f"{base}.{alias.name}" for alias in node.names]
    return [name if name in modules() else base for name in submodules]
