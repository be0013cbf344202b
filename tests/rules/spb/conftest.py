import pytest

from clearing_register.adapters.testing import Scenario
from support.spb_clients import admit_brokers, admit_members


@pytest.fixture
def members():
    """An in-memory SPB register with the foreign member ALFAK and the Russian member RUSK."""
    with Scenario(rulebook="spb") as scenario:
        admit_members(scenario)
        yield scenario


@pytest.fixture
def brokers(members):
    """The same, where each member has a confirmed Russian broker and a confirmed foreign one."""
    admit_brokers(members)
    return members
