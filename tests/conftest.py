from collections import defaultdict

import pytest
from hypothesis import HealthCheck, settings

from support.anvil import Proxy, running_anvil
from support.drafts import Drafts
from support.parties import Desk
from support.quick import ToolchainGuard

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

EVMS = ("eth-tester", "py-evm", "revm")
NOT_QUICK = ("toolchain", "long", "browser", "install")


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Run only the tests that need no compiler, chain or browser.")


def pytest_configure(config):
    if config.getoption("quick"):
        config.pluginmanager.register(ToolchainGuard(config.cache.mkdir("indenture")))


def is_on_a_chain(item):
    """True if the test uses anvil, as `desk` and `proxy` do, or has the name of an EVM as a parameter."""
    if "anvil" in item.fixturenames:
        return True
    parameters = item.callspec.params.values() if hasattr(item, "callspec") else []
    return any(isinstance(value, str) and value in EVMS for value in parameters)


def mark_the_rest_of_sweeps(items):
    """Leave a sample of each sweep's cases, evenly spread, to `make test`. The others are for `make test-long`.

    A sweep is a test with parameters, or a whole file. If only some of its cases need the toolchain, those are the slow
    ones, and all the others stay.
    """
    sweeps = defaultdict(list)
    for item in items:
        if mark := item.get_closest_marker("sweep"):
            sweeps[id(mark)].append(item)
    for cases in sweeps.values():
        slow = [case for case in cases if case.get_closest_marker("toolchain")] or cases
        size = slow[0].get_closest_marker("sweep").kwargs["sample"]
        sample = {index * len(slow) // size for index in range(size)}
        for index, case in enumerate(slow):
            if index not in sample:
                case.add_marker(pytest.mark.long)


@pytest.hookimpl(tryfirst=True)  # Before `-m` selects by marker.
def pytest_collection_modifyitems(config, items):
    for item in items:
        if is_on_a_chain(item):
            item.add_marker(pytest.mark.toolchain)
    mark_the_rest_of_sweeps(items)
    if config.getoption("quick"):
        left_out = {item for item in items if any(item.get_closest_marker(name) for name in NOT_QUICK)}
        config.hook.pytest_deselected(items=list(left_out))
        items[:] = [item for item in items if item not in left_out]


@pytest.fixture
def drafts(tmp_path):
    return Drafts(tmp_path)


@pytest.fixture(params=["sim", "eth-tester"])
def engine(request):
    return request.param


@pytest.fixture(autouse=True)
def no_key_or_node_of_the_developer(monkeypatch):
    for name in ("INDENTURE_PRIVATE_KEY", "INDENTURE_KEYSTORE_PASSWORD", "INDENTURE_RPC"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def anvil(request, tmp_path_factory):
    """A test can give it flags, by indirect parametrisation."""
    with running_anvil(tmp_path_factory.mktemp("anvil"), *getattr(request, "param", "").split()) as node:
        yield node


@pytest.fixture
def proxy(anvil):
    server = Proxy(anvil)
    yield server
    server.stop()


@pytest.fixture
def desk(anvil, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return Desk(anvil, monkeypatch, capsys)
