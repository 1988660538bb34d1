"""What `make test` installs from npm, and the test contracts that are compiled against it."""

import posixpath
import re
from functools import cache
from pathlib import Path

from indenture.evm.solc import compile_standard_input, standard_input
from support import ROOT
from support.quick import refuse_if_quick

MODULES = ROOT / "tests" / "tools" / "node_modules"


def foundry(name):
    refuse_if_quick(name)
    found = sorted(MODULES.glob(f"@foundry-rs/{name}-*/bin/{name}*"))
    assert found, f"{name} is not installed; run `make test`"
    return found[0]


def _with_imports(name, sources):
    path = Path(__file__).with_name(name) if "/" not in name else MODULES / name
    sources[name] = {"content": (text := path.read_text("utf-8"))}
    for imported in re.findall(r'^import .*"(.+)";', text, re.MULTILINE):
        imported = posixpath.normpath(posixpath.join(name, "..", imported)) if imported[0] == "." else imported
        if imported not in sources:
            _with_imports(imported, sources)
    return sources


@cache
def compiled(name):
    """The ABI and creation code of a contract in this folder."""
    refuse_if_quick("solc")
    file = next(each for each in Path(__file__).parent.glob("*.sol") if f"contract {name} " in each.read_text())
    output = compile_standard_input(standard_input("", "") | {"sources": _with_imports(file.name, {})})
    assert "contracts" in output, output["errors"]
    contract = output["contracts"][file.name][name]
    return contract["abi"], contract["evm"]["bytecode"]["object"]
