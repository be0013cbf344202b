"""When fees are charged, and which are invoiced instead of withheld."""

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands
from support.treasury import entry, fault_of, open_tca, post, total

OPERATIONS_OF_ITEM = {1: [32], 2: [33], 3: [31], 4: [17], 5: [25], 6: [36], 7: [52], 8: [42, 43, 50, 51, 53], 9: [46]}


def invoicing(*items, currency="USD"):
    return commands.ChooseInvoicedFees(member="ALFAK", items=items, currency=currency)


def test_a_member_may_move_its_trading_fees_to_the_settlement_date_and_back(its):
    assert not its.state.member("ALFAK").fees_on_settlement_date
    its.execute(commands.ChooseFeeTiming(member="ALFAK"))
    assert its.state.member("ALFAK").fees_on_settlement_date
    its.execute(commands.ChooseFeeTiming(member="ALFAK", on_settlement_date=False))
    assert not its.state.member("ALFAK").fees_on_settlement_date


@pytest.mark.parametrize(("item", "operations"), OPERATIONS_OF_ITEM.items())
def test_a_fee_is_withheld_unless_its_item_is_invoiced(item, operations):
    with Scenario() as scenario:
        open_tca(scenario)
        scenario.deposit("OWN1", len(operations))
        scenario.execute(invoicing(item))
        for operation in operations:
            scenario.refuse_command("FEE_IS_INVOICED", entry(scenario, "debit", "1", operation=operation))
        scenario.execute(invoicing(*set(range(1, 11)) - {item}))
        for operation in operations:
            post(scenario, "debit", "1", operation=operation)
        assert total(scenario) == "0.00"


def test_refunds_and_fees_that_are_not_on_the_form_are_always_posted(its):
    open_tca(its)
    its.execute(invoicing(*range(1, 11)))
    post(its, "credit", "5", operation=32)
    post(its, "debit", "2", operation=11)
    assert total(its) == "3.00"


def test_a_new_choice_replaces_the_last_and_may_be_empty(its):
    its.execute(invoicing(3, 1, 3, currency="EUR"))
    member = its.state.member("ALFAK")
    assert (member.invoiced_fees, member.invoice_currency) == ((1, 3), "EUR")
    its.execute(invoicing())
    assert its.state.member("ALFAK").invoiced_fees == ()


def test_the_depositorys_charges_cannot_be_invoiced_in_tenge(its):
    its.refuse_command("NO_INVOICE_IN_TENGE", invoicing(8, 9, currency="KZT"))
    its.execute(invoicing(8, 10, currency="KZT"))
    assert its.state.member("ALFAK").invoiced_fees == (8, 10)


@pytest.mark.parametrize("item", [0, 11])
def test_the_form_has_ten_items(item):
    assert fault_of(invoicing, item) == ("BAD_FORMAT", "items")
