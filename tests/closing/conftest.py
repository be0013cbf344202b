import pytest

from clearing_register.adapters.testing import Scenario
from support.closing import WED, open_market


@pytest.fixture
def market():
    """Two members that have traded, on Tuesday at noon."""
    with Scenario() as its:
        yield open_market(its)


@pytest.fixture
def night(market):
    return market.at(f"{WED} 00:05")


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"
