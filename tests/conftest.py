import pytest
from hypothesis import HealthCheck, settings

from support.anvil import Proxy, running_anvil
from support.drafts import Drafts
from support.parties import Desk

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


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
