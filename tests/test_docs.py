"""The examples in the README and the manual are run.

A block with `title="NAME"` is saved as that file. A `python` block is executed. In a `console` block, a line after `$ `
is run, and must print the lines below it, if there are any; `...` stands for anything.
"""

import re
import shlex

import pytest

from indenture.cli import main
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w+)(?: title="(.+)")?\n((?s:.*?))^```$', re.MULTILINE)
WITH_EXAMPLES = [page for page in PAGES if re.search("^```(console|python)", page.read_text("utf-8"), re.MULTILINE)]


def run_transcript(transcript, capsys):
    for entry in re.split(r"^\$ ", transcript, flags=re.MULTILINE)[1:]:
        command, _, expected = entry.partition("\n")
        program, *arguments = shlex.split(command, comments=True)
        assert program == "indenture"
        assert main(arguments) == int(command.partition("# exits with ")[2] or 0), command
        printed = "".join(capsys.readouterr())
        pattern = ".*".join(re.escape(part.strip("\n")) for part in expected.strip().split("..."))
        assert not expected or re.fullmatch(pattern, printed.strip("\n"), re.DOTALL), printed


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples_run_as_shown(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for kind, title, content in BLOCK.findall(page.read_text("utf-8")):
        if title:
            (tmp_path / title).write_text(content, "utf-8")
        elif kind == "console":
            run_transcript(content, capsys)
        elif kind == "python":
            exec(content, {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([\w/.]+\.md)?(?:#([\w-]+))?\)", page.read_text("utf-8")):
        target = (page.parent / path if path else page).read_text("utf-8")
        headings = [heading.lower().replace(" ", "-") for heading in re.findall(r"^#+ (.*)", target, re.MULTILINE)]
        assert not anchor or anchor in headings
