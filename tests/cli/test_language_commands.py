"""A language's own commands and `--emit` forms reach the command line without being named there."""

import json
import subprocess
import sys

import pytest

# It reads eFLINT's texts under another name, so that it needs no parser of its own.
LANGUAGE = """
from dataclasses import replace
from indenture.frontend.interface.commands import Command, Commands, EmitForm, Flag
from indenture.frontend.eflint import LANGUAGE as BASE

def count(console, file, word, at_least, any_case):
    text = file.load()[0].contract.source.text
    found = text.lower().count(word.lower()) if any_case else text.count(word)
    console.report({"found": found, "in": file.language_name(), **file.options}, text=f"{found} found")
    return found >= at_least

flags = (Flag("at-least", "The fewest.", int, "N", 1), Flag("any-case", "Ignore case.", bool))
COMMANDS = Commands(
    (Command(NAME, "Count a word.", count, ("word",), flags),),
    (EmitForm("shout", "an outcry", lambda file: file.load()[0].contract.source.text.upper()),),
)
LANGUAGE = replace(BASE, name="tally", title="Tally", extensions=(".tally",), commands=lambda: COMMANDS)
"""
MAIN = """
import sys
from indenture import frontend
frontend.__path__.append("languages")
from indenture.cli import main
sys.exit(main())
"""


@pytest.fixture
def indenture(tmp_path):
    (tmp_path / "languages/tally").mkdir(parents=True)
    (tmp_path / "a.tally").write_text("Bool is-open. Bool is-Open.")

    def indenture(*arguments, name="count"):
        (tmp_path / "languages/tally/__init__.py").write_text(f"NAME = {name!r}\n{LANGUAGE}")
        command = [sys.executable, "-B", "-c", MAIN, *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    return indenture


def test_a_command_gets_its_file_arguments_flags_and_console(indenture):
    done = indenture("count", "a.tally", "-open", "--any-case", "--option", "limit=5", "--json")
    assert (done.returncode, json.loads(done.stdout)) == (0, {"found": 2, "in": "tally", "limit": "5"})
    failed = indenture("count", "a.tally", "-open", "--at-least", "2")
    assert (failed.returncode, failed.stdout) == (1, "1 found\n")


def test_an_emit_form_is_offered_and_printed(indenture):
    help = " ".join(indenture("build", "--help").stdout.split())
    assert "--emit [ir|clingo|shout] Print the IR, or eFLINT as a logic program, or Tally as an outcry" in help
    assert indenture("build", "a.tally", "--emit", "shout").stdout == "BOOL IS-OPEN. BOOL IS-OPEN.\n"


def test_a_language_cannot_replace_a_command(indenture):
    refused = indenture("deploy", "a.tally", "x", name="deploy")
    assert refused.returncode != 0
    assert "Tally declares `deploy`, which the command line has already" in refused.stderr


def test_a_command_that_starts_imports_none_of_the_work_of_another():
    code = "import sys, indenture.cli.entry; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "indenture.frontend.eflint.commands" in loaded
    assert not {"indenture.frontend.eflint.file", "indenture.frontend.eflint.terms", "prompt_toolkit"} & set(loaded)
