"""Under `pytest --quick`, a test that reaches for solc, anvil or npm fails, whether or not the tool is installed."""

import os
import shlex
import tempfile
from pathlib import Path

import pytest

# The folder of the stand-ins for the tools. It is set only under `--quick`.
STAND_INS = "INDENTURE_TEST_STAND_INS"


def advice(tool):
    return f"This test needs {tool}, which `make quick` does not have. Mark it with @pytest.mark.toolchain."


def refuse_if_quick(tool):
    if STAND_INS in os.environ:
        pytest.fail(advice(tool), pytrace=False)


class ToolchainGuard:
    """A plugin that replaces each tool with a script that notes the call, so that child processes are caught too."""

    def __init__(self, cache):
        self.scratch = tempfile.TemporaryDirectory()
        folder = Path(self.scratch.name)
        self.calls = folder / "calls"
        for tool in ("solc", "npm", "node"):
            (folder / tool).write_text(f"#!/bin/sh\necho {tool} >> {shlex.quote(str(self.calls))}\nexit 1\n")
            (folder / tool).chmod(0o755)

        self.patch = pytest.MonkeyPatch()
        self.patch.setenv(STAND_INS, str(folder))
        self.patch.setenv("PATH", str(folder), prepend=os.pathsep)
        # A named compiler is run even when its output is cached, and no other is looked for when it fails.
        self.patch.setenv("INDENTURE_SOLC", str(folder / "solc"))
        # The user's cache may have the studio's page, which would hide the need for npm.
        self.patch.setenv("INDENTURE_CACHE", str(cache))
        self.patch.setattr("solcx.install_solc", lambda *_, **__: refuse_if_quick("solc"))

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(self):
        report = yield
        if self.calls.exists():
            report.outcome = "failed"
            report.longrepr = advice(self.calls.read_text().split()[0])
            self.calls.unlink()
        return report

    def pytest_unconfigure(self):
        self.patch.undo()
        self.scratch.cleanup()
