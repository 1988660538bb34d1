"""The examples in the README and the manual are run.

A block with `title="NAME"` is saved as that file. A `python` block is executed. In a `console` block, a line after `$ `
is run, and must print the lines below it, if there are any; `...` stands for anything. A page that names anvil's
usual URL gets a fresh anvil in its place.
"""

import json
import os
import re
import shlex
import subprocess

import pytest

from indenture.cli import main
from indenture.evm.solc_search import find_compiler
from support import ROOT
from support.tools import foundry

USUAL_NODE = "http://127.0.0.1:8545"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+)")?\n((?s:.*?))^```$', re.MULTILINE)
WITH_EXAMPLES = [page for page in PAGES if re.search("^```(console|python)", page.read_text("utf-8"), re.MULTILINE)]


def run_command(program, arguments, capsys):
    if program == "indenture":
        return main(arguments), "".join(capsys.readouterr())
    offline = {"FOUNDRY_SOLC": str(find_compiler().path), "FOUNDRY_OFFLINE": "true", "NO_PROXY": "127.0.0.1"}
    done = subprocess.run([foundry(program), *arguments], env=os.environ | offline, capture_output=True, text=True)
    return done.returncode, done.stdout + done.stderr * bool(done.returncode)


def run_transcript(transcript, capsys):
    for entry in re.split(r"^\$ ", transcript, flags=re.MULTILINE)[1:]:
        command, _, expected = entry.partition("\n")
        program, *arguments = shlex.split(command, comments=True)
        code, printed = run_command(program, arguments, capsys)
        assert code == int(command.partition("# exits with ")[2] or 0), printed
        pattern = ".*".join(re.escape(part.strip("\n")) for part in expected.strip().split("..."))
        assert not expected or re.fullmatch(pattern, printed.strip("\n"), re.DOTALL), printed


@pytest.mark.toolchain
@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples_run_as_shown(page, tmp_path, monkeypatch, capsys, request):
    monkeypatch.chdir(tmp_path)
    text = page.read_text("utf-8")
    if USUAL_NODE in text:
        text = text.replace(USUAL_NODE, request.getfixturevalue("anvil").url)
    for kind, title, content in BLOCK.findall(text):
        if title:
            (tmp_path / title).write_text(content, "utf-8")
        elif kind == "console":
            run_transcript(content, capsys)
        elif kind == "python":
            exec(content, {})
    for forged in tmp_path.glob("out/*.sol/*.json"):
        built = json.loads((tmp_path / "src" / forged.name).read_text())
        assert json.loads(forged.read_text())["bytecode"]["object"] == built["bytecode"]


def anchor_of(heading):
    """The anchor that GitHub gives a heading: lower case, without punctuation, and with hyphens for spaces."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([\w/.]+\.md)?(?:#([\w-]+))?\)", page.read_text("utf-8")):
        target = (page.parent / path if path else page).read_text("utf-8")
        headings = [anchor_of(heading) for heading in re.findall(r"^#+ (.*)", target, re.MULTILINE)]
        assert not anchor or anchor in headings
