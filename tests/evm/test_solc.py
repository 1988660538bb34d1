"""Finding the compiler. Downloads are mocked; everything that compiles is the real solc."""

import json
import os
import shutil
from pathlib import Path

import pytest
import solcx

from indenture import api
from indenture.cli import main
from indenture.evm import solc_js
from indenture.evm.solc_search import find_compiler
from support.drafts import stipula

pytestmark = pytest.mark.toolchain

CONTRACT = stipula("@S A : f { } => @S")


@pytest.fixture(scope="module")
def real_solc():
    return find_compiler().path


@pytest.fixture
def bare(real_solc, tmp_path, monkeypatch):
    """A machine with Node.js, but no npm, no compiler, an empty cache and no network. Returns its PATH."""
    programs = tmp_path / "bin"
    programs.mkdir()
    if node := shutil.which("node"):
        (programs / "node").symlink_to(node)
    monkeypatch.setenv("PATH", str(programs))
    monkeypatch.setenv("INDENTURE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("SOLCX_BINARY_PATH", str(tmp_path))
    monkeypatch.delenv("INDENTURE_SOLC", raising=False)
    monkeypatch.setattr(solcx, "install_solc", no_network)
    return programs


def no_network(_version):
    raise ConnectionError("no route to the download site")


def script(path, body):
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


def test_with_no_compiler_one_message_says_what_to_do(bare, drafts, capsys):
    assert main(["build", str(drafts.write(CONTRACT)), "--out", str(drafts.folder / "out")]) == 3
    announcement, message = capsys.readouterr().err.splitlines()
    assert announcement.startswith("Downloading solc 0.8.39")
    assert message == (
        "error: solc 0.8.39 is not installed: npm is not on the PATH; downloading it failed. "
        "Install Node.js with npm and run this again, "
        "or get solc 0.8.39 and give its path with --solc or INDENTURE_SOLC."
    )
    assert not (drafts.folder / "out").exists()


def test_a_failed_npm_install_leaves_nothing_behind(bare, drafts):
    script(bare / "npm", "exit 1")
    with pytest.raises(api.MissingToolError, match="`npm install solc` failed; downloading it failed"):
        drafts.build(CONTRACT)
    assert [path.name for path in (drafts.folder / "cache").iterdir() if path.name != "parsers"] == []


@pytest.mark.long
def test_a_download_is_the_last_resort_and_is_then_reused(bare, drafts, real_solc, monkeypatch, capsys):
    def download(version):
        script(drafts.folder / f"solc-v{version}", f'exec "{real_solc}" "$@"')

    monkeypatch.setattr(solcx, "install_solc", download)
    assert drafts.build(CONTRACT).code_size > 0
    assert drafts.build(stipula("@S A : g { } => @S")).code_size > 0
    assert capsys.readouterr().err.count("Downloading") == 1


def test_a_solc_on_the_path_is_not_used(bare, drafts):
    script(bare / "solc", f': > "{drafts.folder}/used"; echo "Version: 0.8.39+commit.00000000"')
    with pytest.raises(api.MissingToolError):
        drafts.build(CONTRACT)
    assert not (drafts.folder / "used").exists()


def test_a_named_compiler_is_used_offline(bare, drafts, real_solc, monkeypatch):
    monkeypatch.setenv("INDENTURE_SOLC", str(real_solc))
    assert drafts.build(CONTRACT).bytecode.startswith("0x6")


@pytest.mark.parametrize(
    ("body", "complaint"),
    [
        ('echo "Version: 0.8.20+commit.a1b79de6"', "is solc 0.8.20, and Indenture needs 0.8.39"),
        ("echo hello", "does not run as the Solidity compiler"),
        ("exit 1", "does not run as the Solidity compiler"),
        ('echo "Version: 0.8.39+commit.00000000"', "stopped without an answer"),
    ],
)
def test_a_named_compiler_that_is_wrong_is_refused(bare, drafts, body, complaint):
    with pytest.raises(api.MissingToolError, match=complaint):
        drafts.build(CONTRACT, solc=script(bare / "other", body))


def test_output_is_cached_and_a_damaged_entry_is_not_trusted(bare, drafts, real_solc):
    first = drafts.build(CONTRACT, solc=real_solc)
    assert drafts.build(CONTRACT).bytecode == first.bytecode, "no compiler is needed now"

    [entry] = (drafts.folder / "cache" / "compiled").iterdir()
    entry.write_bytes(entry.read_bytes().replace(first.bytecode[2:20].encode(), b"0" * 18))
    assert drafts.build(CONTRACT, solc=real_solc).bytecode == first.bytecode


def test_a_cache_that_cannot_be_written_only_costs_time(bare, drafts, real_solc, monkeypatch):
    monkeypatch.setenv("INDENTURE_CACHE", os.devnull)
    assert drafts.build(CONTRACT, solc=real_solc).code_size > 0


def test_a_resident_compiler_answers_in_turn_and_restarts(real_solc):
    if Path(real_solc).suffix != ".cjs":
        pytest.skip("a native solc is installed, so solc-js is not")
    resident = solc_js.Resident(real_solc)
    for name in ("One", "Two", "Three"):
        request = {
            "language": "Solidity",
            "sources": {"a.sol": {"content": f"contract {name} {{}} // é"}},
            "settings": {"outputSelection": {"*": {"*": ["abi"]}}},
        }
        assert name in json.dumps(resident.compile(request)["contracts"])
        if name == "Two":
            resident.close()
    resident.close()
