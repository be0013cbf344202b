import pytest
from hypothesis import settings

from clearing_register.adapters.testing import Scenario
from support.postgres import Server

pytest.register_assert_rewrite("support.released")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def postgres():
    with Server(fsync="off") as server:
        yield server


@pytest.fixture(params=["sqlite", "postgres"])
def store(request, tmp_path):
    """Where a new store can be made, which several processes can share: once in each database."""
    if request.param == "sqlite":
        return str(tmp_path / "register.db")
    return request.getfixturevalue("postgres").new_store()


@pytest.fixture(params=["sqlite", "postgres"])
def scenario_store(request):
    return ":memory:" if request.param == "sqlite" else request.getfixturevalue("postgres").new_store()


@pytest.fixture
def its(scenario_store):
    """An ITS register with the member ALFAK, on Monday 2 March 2026 at 10:00: once in each database."""
    with Scenario(store=scenario_store) as scenario:
        yield scenario


@pytest.fixture
def spb(scenario_store):
    """The same under the SPB rulebook, where ALFAK is a foreign entity."""
    with Scenario(rulebook="spb", store=scenario_store) as scenario:
        yield scenario
