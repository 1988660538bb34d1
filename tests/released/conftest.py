from pathlib import Path

import pytest

from indenture import api
from released.commands import Commands
from released.pins import IS_RECORDING, Pins


@pytest.fixture
def pins():
    """Opens a file of pins by its name."""
    return lambda name: Pins(name, IS_RECORDING)


@pytest.fixture
def commands(pins, tmp_path, monkeypatch, capsys):
    """Copies an example, if one is given, to an empty folder, and gives the commands to run there."""
    monkeypatch.chdir(tmp_path)

    def start(area, example=None):
        if example is None:
            return Commands(pins(area), capsys)
        name = Path(example).stem
        api.copy_example(name)
        return Commands(pins(f"{area}/{name}"), capsys)

    return start
