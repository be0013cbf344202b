import pytest

from clearing_register.adapters.testing import Scenario
from support.exchange import Exchange


@pytest.fixture
def exchange(tmp_path):
    return Exchange(tmp_path)


@pytest.fixture
def house():
    """Its frozen clock is never past a file's arrival, so every file is a recent one."""
    with Scenario("2025-03-03 10:00") as scenario:
        yield scenario
