"""The rules of `docs/architecture.md`: which folder may import which, and that only a language knows itself."""

import ast
import re
from graphlib import CycleError, TopologicalSorter

import pytest

from indenture.frontend.interface.language import languages
from support import ROOT
from support.imports import imports_of, modules, product_files, tree_of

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


def test_no_imports_form_a_cycle():
    """An import inside a function counts too, since it only hides the cycle."""
    graph = {name: {each.module for each in imports_of(name) if not each.is_for_types} - {name} for name in modules()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as cycle:
        pytest.fail(" is imported by ".join(cycle.args[1]))


def test_the_facade_is_small():
    lines = [len(path.read_text("utf-8").splitlines()) for name, path in modules().items() if folder_of(name) == "api"]
    assert 0 < sum(lines) < 700


# A language is one folder.

NAMES = [language.name for language in languages()]
EXTENSIONS = [extension for language in languages() for extension in language.extensions]
NAMES_A_LANGUAGE = re.compile(
    "|".join([*(rf"(?<![a-z0-9]){name}(?![a-z0-9])" for name in NAMES), *(rf"\{each}\b" for each in EXTENSIONS)]),
    re.IGNORECASE,
)
# The released functions of `indenture.api` that only one language has, and the module that holds nothing else.
FACADE = "indenture.api.eflint"
DELEGATES = {"explain", "search", "emit_clingo"}


def language_of(module):
    parts = module.split(".")
    return parts[2] if parts[1:2] == ["frontend"] and parts[2:3] and parts[2] in NAMES else None


def shared_modules():
    return [name for name in modules() if language_of(name) is None]


def test_only_a_language_imports_its_own_modules():
    wrong = [
        f"{name}:{each.line} imports {each.module}"
        for name in modules()
        for each in imports_of(name)
        if language_of(each.module) not in (None, language_of(name)) and name != FACADE
    ]
    assert wrong == []


def test_a_delegate_has_no_logic():
    delegates = [node for node in tree_of(FACADE).body if isinstance(node, ast.FunctionDef | ast.ClassDef)]
    assert {each.name for each in delegates} == DELEGATES
    for delegate in delegates:
        assert [type(each) for each in delegate.body] == [ast.Expr, ast.Return]


def knowledge_in(tree):
    """The lines that name a language in code, or look into the `result` that a language has made."""
    docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
    lines = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and node not in docstrings:
            word = str(node.value)
        else:
            word = getattr(node, "id", None) or getattr(node, "attr", None) or getattr(node, "name", None) or ""
        if NAMES_A_LANGUAGE.search(re.sub(r"(?<=[a-z0-9])(?=[A-Z][a-z])", " ", word)) or looks_into_a_result(node):
            lines.add(node.lineno)
    return sorted(lines)


def looks_into_a_result(node):
    if isinstance(node, ast.Subscript):
        return is_a_result(node.value)
    if isinstance(node, ast.Compare) and isinstance(node.ops[0], ast.In | ast.NotIn):
        return is_a_result(node.comparators[0])
    return isinstance(node, ast.Attribute) and node.attr in ("get", "keys") and is_a_result(node.value)


def is_a_result(node):
    if isinstance(node, ast.Call):
        node = node.func
    return isinstance(node, ast.Attribute) and node.attr == "result"


@pytest.mark.parametrize(
    "line",
    [
        'is_norms = language == "eflint"',
        'printer = {"l4": show}[name]',
        'path.endswith(".deed")',
        'title = f"{name}, a Stipula contract"',
        "isinstance(module, StipulaModule)",
        'found = "queries" in run.result',
        'run.result.get("traces")',
        'module.result(seen, ())["traces"]',
    ],
)
def test_knowledge_of_a_language_is_noticed(line):
    assert knowledge_in(ast.parse(line)) == [1]


def test_no_shared_code_names_a_language_or_reads_its_result():
    assert [f"{name}:{line}" for name in shared_modules() for line in knowledge_in(tree_of(name))] == []


def test_no_shared_template_or_page_names_a_language():
    own_folders = [ROOT / "contracts", *(ROOT / "frontend" / name for name in NAMES)]
    files = [path for path in product_files() if path.suffix != ".py" and not set(own_folders) & set(path.parents)]
    assert {path.suffix for path in files} >= {".j2", ".ts"}
    assert [path.name for path in files if NAMES_A_LANGUAGE.search(path.read_text("utf-8", "replace"))] == []
