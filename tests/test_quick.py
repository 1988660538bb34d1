"""`pytest --quick` leaves out the tests on a chain, and fails a test that needs a tool and is not marked."""

import os
import shutil
import subprocess
import sys
from xml.etree import ElementTree

from support import ROOT

SAMPLES = """
import subprocess, sys
import pytest
from indenture import api
from support.drafts import stipula
from support.tools import foundry

CONTRACT = stipula("@S A : f { } => @S")

def test_on_each_engine(engine): pass

def test_with_a_node(desk): pass

@pytest.mark.toolchain
def test_marked(): pass

def test_that_hides_the_failure(drafts):
    with pytest.raises(api.MissingToolError):
        drafts.build(CONTRACT)

def test_npm_in_a_child():
    subprocess.run([sys.executable, "-c", "import os; os.system('npm --version')"])

def test_foundry():
    foundry("forge")

def test_after_the_failures(): pass
"""


def test_what_is_left_out_and_what_is_refused(tmp_path):
    shutil.copy(ROOT / "tests" / "conftest.py", tmp_path)
    (tmp_path / "test_samples.py").write_text(SAMPLES)
    settings = ["-o", f"pythonpath='{ROOT / 'tests'}'", "-o", "markers=toolchain", "--junit-xml=report.xml"]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""}
    subprocess.run([sys.executable, "-m", "pytest", "--quick", *settings], cwd=tmp_path, env=environment)

    cases = ElementTree.parse(tmp_path / "report.xml").iter("testcase")
    failures = {case.get("name"): case.findtext("failure") for case in cases}
    advice = "This test needs {}, which `make quick` does not have. Mark it with @pytest.mark.toolchain."
    assert failures == {
        "test_on_each_engine[sim]": None,
        "test_that_hides_the_failure": advice.format("solc"),
        "test_npm_in_a_child": advice.format("npm"),
        "test_foundry": advice.format("forge"),
        "test_after_the_failures": None,
    }
