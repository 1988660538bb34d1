"""Wheels and sdists have each file once, and each kind of install works outside the checkout."""

import json
import os
import shutil
import site
import subprocess
import sys
import sysconfig
import tarfile
import venv
import zipfile
from pathlib import Path

import pytest

from indenture.studio.bundle import ASSETS
from support import ROOT
from support.studio import Studio

pytestmark = pytest.mark.install

PACKAGE_FOLDERS = [path.parent.name for path in ROOT.glob("*/__init__.py")]
PAGE = "indenture/studio/page"
# What working in a checkout leaves there.
LEFTOVERS = [
    f"{PAGE}/node_modules/left/index.js",
    f"{PAGE}/node_modules/left/__init__.py",
    f"{PAGE}/package-lock.json",
    "frontend/__pycache__/gone.cpython-311.pyc",
    "frontend/.mypy_cache/cache.json",
    "ir/.DS_Store",
    "ir/__init__.py.orig",
    "build/lib/indenture/removed_long_ago.py",
    "audit/report.html",
]


def run(*command, cwd, **settings):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, **settings)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module", autouse=True)
def no_other_checkout_or_repository():
    """A git hook that runs the tests sets variables that would point git at the developer's repository."""
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name == "PYTHONPATH" or name.startswith("GIT_"):
                patch.delenv(name)
        patch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
        yield


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the working tree, with its uncommitted changes."""
    folder = tmp_path_factory.mktemp("repository")
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.split("\0")[:-1]:
        if (ROOT / name).exists():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name, follow_symlinks=False)
    run("git", "init", cwd=folder)
    run("git", "add", "--all", cwd=folder)
    run("git", "-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "-m", "Test", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def sources(repository):
    """The files of the package, by their paths in the repository. The links are not among them."""
    names = run("git", "ls-files", "-z", *PACKAGE_FOLDERS, cwd=repository).split("\0")[:-1]
    return [name for name in names if (repository / name).is_file()]


def clone(repository, folder, *settings):
    options = [f"--config={setting}" for setting in settings]
    run("git", "clone", *options, repository, folder, cwd=repository)
    return folder


@pytest.fixture(params=["core.symlinks=true", "core.symlinks=false"])
def used_checkout(request, repository, tmp_path):
    """With `core.symlinks=false`, as is usual on Windows, each link is a plain file that holds a path."""
    folder = clone(repository, tmp_path / "checkout", request.param)
    for name in LEFTOVERS:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).touch()
    (folder / "indenture.egg-info").mkdir()
    (folder / "indenture.egg-info" / "SOURCES.txt").write_text("audit/report.html\nindenture/ir/__init__.py\n")
    return folder


def build(kind, checkout, out):
    run(sys.executable, "-P", "-m", "build", f"--{kind}", "--no-isolation", "--outdir", out, cwd=checkout)
    [archive] = out.iterdir()
    return archive


@pytest.fixture(scope="module")
def wheel_with_the_page(repository, tmp_path_factory):
    out = tmp_path_factory.mktemp("dist")
    run(sys.executable, "scripts/make_wheel.py", out, cwd=repository, env=os.environ | {"PYTHONPATH": str(repository)})
    [wheel] = out.iterdir()
    return wheel


def files_of_wheel(path):
    with zipfile.ZipFile(path) as wheel:
        return sorted(name for name in wheel.namelist() if ".dist-info/" not in name)


def installed_names(sources):
    return sorted(f"indenture/{name.removeprefix('indenture/')}" for name in sources)


def test_a_wheel_has_each_file_once_and_no_other(used_checkout, sources, tmp_path):
    assert files_of_wheel(build("wheel", used_checkout, tmp_path / "dist")) == installed_names(sources)


def test_an_sdist_has_each_file_once_and_no_other(used_checkout, sources, tmp_path):
    with tarfile.open(build("sdist", used_checkout, tmp_path / "dist")) as sdist:
        members = [each for each in sdist if not each.isdir() and ".egg-info/" not in each.name]
    assert all(each.isfile() for each in members)
    at_the_top = ["MANIFEST.in", "PKG-INFO", "README.md", "pyproject.toml", "setup.cfg", "setup.py"]
    assert sorted(each.name.partition("/")[2] for each in members) == sorted(sources + at_the_top)


def test_make_wheel_adds_the_built_page(wheel_with_the_page, sources):
    built = [f"{PAGE}/built/{name}" for name in ("index.html", *ASSETS)]
    assert files_of_wheel(wheel_with_the_page) == installed_names(sources + built)


def test_the_wheel_has_the_licence_of_each_package_in_the_page(wheel_with_the_page):
    with zipfile.ZipFile(wheel_with_the_page) as wheel:
        notices = wheel.read(f"{PAGE}/built/licences.txt").decode().split("\n----\n")
    pinned = json.loads((ROOT / PAGE / "package.json").read_text())["dependencies"]
    assert {tuple(each.split()[:2]) for each in notices} <= set(pinned.items())
    assert len(notices) > 8
    assert all("Permission is hereby granted" in each for each in notices)


def test_a_checkout_with_crlf_keeps_the_bytes_of_hashed_files(repository, tmp_path):
    checkout = clone(repository, tmp_path / "checkout", "core.autocrlf=true")
    assert b"\r\n" in (checkout / "README.md").read_bytes()
    names = run("git", "ls-files", "-z", "contracts", "tests/released/files", "*/format-*/*", cwd=repository)
    for name in names.split("\0")[:-1]:
        assert (checkout / name).read_bytes() == (ROOT / name).read_bytes(), name


class Environment:
    """A new virtual environment. It borrows the dependencies of this one, and cannot see the checkout."""

    def __init__(self, folder):
        venv.create(folder / "venv", symlinks=True)
        self.python = folder / "venv" / "bin" / "python"
        self.command = folder / "venv" / "bin" / "indenture"
        self.work = folder / "work"
        self.work.mkdir()
        # Python does not read the .pth files of a folder that is added in this way, so the editable install is unseen.
        packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder / "venv"}))
        (packages / "dependencies.pth").write_text("\n".join(site.getsitepackages()))
        before = subprocess.run([self.python, "-c", "import indenture"], cwd=self.work, capture_output=True, text=True)
        assert "No module named 'indenture'" in before.stderr

    def install(self, *what):
        offline = ["--no-deps", "--no-index", "--no-build-isolation", "--disable-pip-version-check", "--no-cache-dir"]
        run(self.python, "-m", "pip", "install", *offline, "--ignore-installed", "--no-compile", *what, cwd=self.work)

    def assert_runs_on_an_evm(self):
        run(self.command, "examples", "rental", cwd=self.work)
        arguments = ["run", "rental.stipula", "rental.scenario", "--on", "eth-tester", "--json"]
        answer = json.loads(run(self.command, *arguments, cwd=self.work))
        assert answer["result"]["state"] == "Closed"
        assert answer["deploy_gas"] > 0

    def assert_serves_the_studio(self, **variables):
        command = [self.command, "studio", "--port", "0", "--json"]
        with subprocess.Popen(command, cwd=self.work, env=os.environ | variables, stdout=subprocess.PIPE) as process:
            try:
                studio = Studio(process)
                assert studio.send("GET", "/studio.js")[0] == 200
                assert studio.job("play", "Fact a.", steps=["+a(X)."])["result"]["sections"] == [["Facts", ["a(X)"]]]
            finally:
                process.terminate()


@pytest.fixture
def environment(tmp_path):
    return Environment(tmp_path)


def test_an_editable_install(environment, used_checkout):
    environment.install("--editable", used_checkout)
    environment.assert_runs_on_an_evm()
    environment.assert_serves_the_studio()
    (used_checkout / "ir" / "added_later.py").touch()
    run(environment.python, "-c", "import indenture.ir.added_later", cwd=environment.work)


def test_a_wheel_install_whose_studio_needs_no_npm(environment, wheel_with_the_page, tmp_path):
    environment.install(wheel_with_the_page)
    environment.assert_runs_on_an_evm()
    environment.assert_serves_the_studio(PATH="", INDENTURE_CACHE=str(tmp_path / "cache"))


def test_an_sdist_install(environment, repository, tmp_path):
    checkout = clone(repository, tmp_path / "checkout")
    environment.install(build("sdist", checkout, tmp_path / "dist"))
    shutil.rmtree(checkout)
    environment.assert_runs_on_an_evm()
    environment.assert_serves_the_studio()


def test_a_git_install(environment, repository):
    environment.install(f"git+{repository.as_uri()}")
    environment.assert_runs_on_an_evm()
    environment.assert_serves_the_studio()
