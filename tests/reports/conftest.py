import pytest

from clearing_register.adapters.testing import Scenario
from support.report_xml import fill


@pytest.fixture
def busy(its):
    """A member with rows in all six reports: once in each database."""
    return fill(its)


@pytest.fixture
def busy_in_memory():
    with Scenario() as scenario:
        yield fill(scenario)
