import pytest
from hypothesis import HealthCheck, settings

from support.drafts import Drafts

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
