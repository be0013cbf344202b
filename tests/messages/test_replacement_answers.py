"""A currency replacement as it is keyed in from the member's paper, and the answer that goes back."""

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands
from support.treasury import open_tca, total

FORM = {"member": "ALFAK", "tca": "OWN1", "from_currency": "USD", "amount": "10", "to_currency": "KZT"}


def replacement(**fields):
    return commands.ReplaceCurrency(**FORM | {"rate": "500", "commission": "0"} | fields)


@pytest.fixture
def funded():
    with Scenario() as scenario:
        open_tca(scenario)
        scenario.deposit("OWN1", "100")
        yield scenario


def test_a_replacement_into_yen_credits_and_charges_whole_yen(funded):
    up = funded.execute(replacement(amount="1", to_currency="JPY", rate="150.5", commission="0.5"))
    down = funded.execute(replacement(amount="1", to_currency="JPY", rate="150.499", commission="0.499"))
    assert (up.credited, up.commission, down.credited, down.commission) == (151, 1, 150, 0)
    assert total(funded, currency="JPY") == "300.00"
    funded.refuse_command("NOTHING_TO_CREDIT", replacement(amount="1", to_currency="JPY", rate="0.49"))
