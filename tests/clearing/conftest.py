from contextlib import contextmanager

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import Rejected
from clearing_register.projections import verify
from support.market import REPO, THU, Market


@pytest.fixture
def market():
    """Whatever the test does, the log must verify afterwards. The model test and the week use both databases."""
    with Scenario() as scenario:
        yield Market(scenario)
        assert verify(scenario.register).problems == ()


@pytest.fixture
def refused(market):
    """A block that must be refused with a code, for a field, and change nothing."""

    @contextmanager
    def expecting(code, field=None):
        before = market.state.position
        with pytest.raises(Rejected) as caught:
            yield caught
        assert (caught.value.code.name, caught.value.field) == (code, field)
        assert caught.value.faults[0].text("RU") != caught.value.faults[0].text("EN")
        assert market.state.position == before

    return expecting


@pytest.fixture
def lent(market):
    """On Tuesday the member bought 100 in a repo. It is Thursday, and Wednesday was the record date."""
    market.deposit(2000)
    market.trade("B", 100, 10, trade_no=1, client="ANN", otc_no="OTC-1", special_type="LONG_LAST", **REPO)
    market.settle()
    return market.on(THU)
