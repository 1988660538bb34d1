"""The wheel has every file, and works outside the checkout."""

import json
import os
import site
import subprocess
import sys
import zipfile

import pytest

from indenture.studio.bundle import ASSETS
from support import ROOT
from support.studio import running_studio

FOLDERS = [path.parent for path in ROOT.glob("*/__init__.py")]


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, ROOT / "scripts" / "make_wheel.py", folder], check=True)
    [path] = folder.iterdir()
    return zipfile.ZipFile(path)


@pytest.fixture
def installed(wheel, tmp_path):
    """Python finds it before the checkout."""
    wheel.extractall(tmp_path / "installed")
    return os.pathsep.join([str(tmp_path / "installed"), *site.getsitepackages()])


def test_the_wheel_has_every_file_and_claims_no_other_name(wheel):
    files = (path for folder in FOLDERS for path in folder.rglob("*") if path.is_file() and path.suffix != ".pyc")
    names = (path.relative_to(ROOT).as_posix() for path in files if "node_modules" not in path.parts)
    own = {f"indenture/{name.removeprefix('indenture/')}" for name in names}
    built = {f"indenture/studio/page/built/{name}" for name in ("index.html", *ASSETS)}
    assert {name for name in wheel.namelist() if ".dist-info/" not in name} == own | built


def test_the_wheel_has_the_licence_of_each_package_in_the_page(wheel):
    notices = wheel.read("indenture/studio/page/built/licences.txt").decode().split("\n----\n")
    pinned = json.loads((ROOT / "indenture" / "studio" / "page" / "package.json").read_text())["dependencies"]
    assert {tuple(each.split()[:2]) for each in notices} <= set(pinned.items())
    assert len(notices) > 8 and all("Permission is hereby granted" in each for each in notices)


def test_the_wheels_studio_needs_no_npm(installed, tmp_path):
    with running_studio(tmp_path, PYTHONPATH=installed, PATH="", INDENTURE_CACHE=str(tmp_path / "cache")) as studio:
        assert studio.send("GET", "/studio.js")[0] == 200
        assert studio.job("play", "Fact a.", steps=["+a(X)."])["result"]["sections"] == [["Facts", ["a(X)"]]]


def test_the_wheel_runs_an_example_on_chain(installed, tmp_path):
    # Without `site`, Python does not see the editable install of the checkout.
    environment = {**os.environ, "PYTHONPATH": installed}
    for arguments in ("examples rental", "run rental.stipula rental.scenario --on eth-tester --json"):
        command = [sys.executable, "-S", "-m", "indenture.cli", *arguments.split()]
        done = subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True)
    assert json.loads(done.stdout)["result"]["state"] == "Closed"
