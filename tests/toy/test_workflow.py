"""A fifth language is one folder: `workflow/` is copied into `frontend/` of a copy of the package, and nothing else."""

import compileall
import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support import ROOT
from support.imports import product_files
from support.studio import running_studio

TEXT = """# A paper's way to print.
parties Author, Editor
while moves < limit
Author submit: Draft -> Review
Editor revise: Review -> Draft
Editor accept: Review -> Published
"""
SCENARIO = """agree limit = 2
Author: submit
Author: accept
expect rejected
Editor: accept
expect state Published
"""
EACH_COMMAND = """
import shlex, sys
from indenture.cli import main
for line in sys.argv[1:]:
    assert main(shlex.split(line)) == 0, line
    print(end=chr(0))
"""


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    """A folder for `PYTHONPATH`, with the package as a wheel lays it out, and the toy in it."""
    folder = tmp_path_factory.mktemp("installation")
    for file in product_files():
        name = file.relative_to(ROOT).as_posix().removeprefix("indenture/")
        copy = folder / "indenture" / name
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(file, copy)
    shutil.copytree(Path(__file__).with_name("workflow"), folder / "indenture" / "frontend" / "workflow")
    # Once, since a command would compile all that it imports each time where Python is told to write no bytecode.
    compileall.compile_dir(folder, quiet=1)
    return folder


@pytest.fixture
def python(installation, tmp_path):
    """Runs Python with that copy beside `paper.flow`."""
    (tmp_path / "paper.flow").write_text(TEXT, "utf-8")
    (tmp_path / "paper.scenario").write_text(SCENARIO, "utf-8")
    environment = os.environ | {"PYTHONPATH": str(installation), "INDENTURE_TRACEBACK": "1"}

    def run(*arguments, exits=0):
        command = [sys.executable, "-P", *arguments]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, encoding="utf-8")
        assert done.returncode == exits, done.stdout + done.stderr
        return done

    return run


@pytest.fixture
def indenture(python):
    """Runs a command, and gives what it prints, as data after `--json`."""

    def run(line, exits=0):
        done = python("-m", "indenture", *shlex.split(line), exits=exits)
        return json.loads(done.stdout) if "--json" in line else done.stdout + done.stderr

    return run


@pytest.fixture
def in_one_process(python):
    """Runs commands that must succeed, and gives what each prints. They share the slow import of web3."""
    return lambda *lines: python("-c", EACH_COMMAND, *lines).stdout.split("\0")[:-1]


def test_check(indenture, tmp_path):
    assert indenture("check paper.flow") == "paper.flow: no errors and no warnings\n"
    (tmp_path / "paper.flow").write_text(TEXT + "Reader praise: Published -> Famous\n", "utf-8")
    [error] = indenture("check paper.flow --json", exits=1)["diagnostics"]
    assert (error["line"], error["message"]) == (7, "`Reader` is not a party")


def test_run_on_the_simulator(indenture):
    printed = indenture("run paper.flow paper.scenario")
    assert "rejected: Author may not call `accept`" in printed
    assert printed.endswith("The contract ends in state Published.\n")


def test_a_deal_gives_the_term_that_the_guard_uses(indenture, tmp_path):
    (tmp_path / "paper.toml").write_text("[terms]\nlimit = 1\n", "utf-8")
    (tmp_path / "paper.scenario").write_text("agree\nAuthor: submit\nEditor: accept\nexpect rejected\n", "utf-8")
    run = indenture("run paper.flow paper.scenario --deal paper.toml --json")
    assert [step["status"] for step in run["steps"]] == ["ok", "ok", "rejected"]
    assert "moves < limit" in run["steps"][-1]["reason"]


@pytest.mark.toolchain
def test_run_on_an_evm(indenture):
    run = indenture("run paper.flow paper.scenario --on py-evm --json")
    assert (run["engine"], run["result"]) == ("py-evm", {"stage": "Published", "moves": 2})


@pytest.mark.toolchain
def test_build(indenture, tmp_path):
    assert indenture("build paper.flow --json")["code_size"] > 0
    assert "Editor accept: Review -> Published" in (tmp_path / "build" / "Workflow.sol").read_text("utf-8")


@pytest.mark.toolchain
def test_verify_asks_the_toys_own_semantics(indenture, installation):
    verified = indenture("verify paper.flow --runs 8 --seed 0 --json")
    assert (verified["equivalent"], verified["runs"], verified["judged_steps"]) == (True, 8, verified["steps"])

    lowering = installation / "indenture" / "frontend" / "workflow" / "lowering.py"
    sound = lowering.read_text("utf-8")
    lowering.write_text(sound.replace("callers=(move.party,)", 'callers=("Author", "Editor")'), "utf-8")
    try:
        assert "source and the simulator differ" in indenture("verify paper.flow --runs 8 --seed 0", exits=1)
    finally:
        lowering.write_text(sound, "utf-8")


@pytest.mark.toolchain
def test_audit(indenture, tmp_path):
    indenture("audit paper.flow --runs 4")
    report = (tmp_path / "audit" / "report.html").read_text("utf-8")
    assert "a workflow" in report
    assert "<svg" in report
    assert [name for name in ("Stipula", "eFLINT", "L4 ", "deed") if name in report] == []
    indenture("audit --check audit")


@pytest.mark.toolchain
def test_deploy_and_status(in_one_process, anvil, tmp_path):
    author, editor = anvil.accounts[:2]
    deal = f'[parties]\nAuthor = "{author}"\nEditor = "{editor}"\n[terms]\nlimit = 2\n'
    (tmp_path / "paper.toml").write_text(deal, "utf-8")
    record = f"paper.deployment.json --rpc {anvil.url}"
    _, _, called, as_json, status, history = in_one_process(
        f"deploy paper.flow --deal paper.toml --as Author --rpc {anvil.url}",
        f"agree {record} --as Editor",
        f"call {record} 'Author: submit'",
        f"status {record} --json",
        f"status {record}",
        f"history {record}",
    )
    assert "The contract is in state Review." in called
    assert json.loads(as_json)["result"] == {"stage": "Review", "moves": 1}
    assert [action["step"] for action in json.loads(as_json)["actions"]] == ["Editor: revise", "Editor: accept"]
    assert "The state is Review." in status
    assert "Author: submit" in history


@pytest.mark.toolchain
def test_the_studios_play(installation, tmp_path):
    with running_studio(tmp_path, PYTHONPATH=str(installation)) as studio:
        assert studio.ask("GET", "start")["extensions"][".flow"] == "workflow"
        played = studio.job("play", TEXT, language="workflow", steps=["agree limit = 2", "Author: submit"])["result"]
    assert played["headline"] == "The contract is in state Review."
    assert [offer["parts"][0] for offer in played["offers"]] == ["Editor: revise", "Editor: accept", "wait "]
    assert ["Fields", ["moves = 1", "limit = 2"]] in played["sections"]
    assert "Published" in played["picture"]
