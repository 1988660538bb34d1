"""The wheel has every file, and works outside the checkout."""

import json
import os
import shutil
import site
import subprocess
import sys
import zipfile

import pytest

from support import ROOT

FOLDERS = [path.parent for path in ROOT.glob("*/__init__.py")]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from a copy, so that no stale build folder can supply a file."""
    copy = tmp_path_factory.mktemp("source")
    for folder in FOLDERS:
        shutil.copytree(folder, copy / folder.name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, copy)
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation"], cwd=copy, check=True, capture_output=True
    )
    [path] = (copy / "dist").iterdir()
    return zipfile.ZipFile(path)


def test_the_wheel_has_every_file_and_claims_no_other_name(wheel):
    files = (path for folder in FOLDERS for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc")
    packed = {name for name in wheel.namelist() if ".dist-info/" not in name}
    assert packed == {f"indenture/{path.relative_to(ROOT).as_posix()}" for path in files}


def test_the_wheel_runs_an_example_on_chain(wheel, tmp_path):
    wheel.extractall(tmp_path / "installed")
    # Without `site`, Python does not see the editable install of the checkout.
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join([str(tmp_path / "installed"), *site.getsitepackages()])}
    for arguments in ("examples rental", "run rental.stipula rental.scenario --on eth-tester --json"):
        command = [sys.executable, "-S", "-m", "indenture.cli", *arguments.split()]
        done = subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True)
    assert json.loads(done.stdout)["result"]["state"] == "Closed"
