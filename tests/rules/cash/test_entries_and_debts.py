import decimal

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands
from support.treasury import (
    available,
    block,
    claim,
    confirmed_client,
    debts,
    entry,
    fault_of,
    open_account,
    open_tca,
    post,
    total,
)


@pytest.fixture
def funded(its):
    open_tca(its)
    its.deposit("OWN1", "100")
    return its


def test_entries_credit_and_debit_a_cash_register(funded):
    numbers = {post(funded, "credit", "0.10"), post(funded, "debit", "30")}
    assert (total(funded), len(numbers)) == ("70.10", 2)


def test_a_debit_may_empty_a_register_but_goes_below_zero_only_as_a_named_debt(funded):
    funded.refuse_command("DEBT_TYPE_MISSING", entry(funded, "debit", "100.01"))
    post(funded, "debit", "100", debt_type="TRADE")
    assert (total(funded), debts(funded)) == ("0.00", [])


def test_only_the_shortfall_becomes_a_debt(funded):
    post(funded, "debit", "130", debt_type="TRADE")
    assert (total(funded), debts(funded)) == ("-30.00", [("TRADE", "30.00")])


def test_debts_add_up_by_type_and_any_credit_repays_the_oldest_type_first(funded):
    for amount, debt_type in (("110", "TRADE"), ("20", "BANK"), ("5", "TRADE")):
        post(funded, "debit", amount, debt_type=debt_type)
    assert debts(funded) == [("TRADE", "15.00"), ("BANK", "20.00")]
    funded.deposit("OWN1", "16")
    assert debts(funded) == [("BANK", "19.00")]
    post(funded, "credit", "20")
    assert (total(funded), debts(funded)) == ("1.00", [])


def test_a_debt_stays_in_its_own_currency(funded):
    post(funded, "debit", "7", currency="KZT", debt_type="CLEARING")
    assert (total(funded), total(funded, currency="KZT")) == ("100.00", "-7.00")


def test_a_member_can_take_nothing_from_a_register_in_debt_nor_delete_its_tca(funded):
    post(funded, "debit", "101", debt_type="BANK")
    order = {"tca": "OWN1", "account": open_account(funded), "currency": "USD", "amount": "0.01"}
    assert "has 0.00 USD available" in funded.refuse("INSUFFICIENT_FUNDS", "CLAIM_WITHDRAW", order).description
    funded.refuse("TCA_HAS_DEBT", "TCA_DELETE", tca="OWN1")


def test_a_debit_ignores_reservations_and_blocks_and_a_payment_then_leaves_a_debt_to_the_house(funded):
    order = claim(funded, open_account(funded), "60")
    block(funded, "40")
    post(funded, "debit", "70")
    assert (total(funded), available(funded)) == ("30.00", -70)
    funded.execute(commands.SettleWithdrawal(member="ALFAK", document_no=order))
    assert debts(funded) == [("CLEARING", "30.00")]


def test_a_reference_is_posted_once_and_a_refused_entry_does_not_use_it_up(funded):
    funded.refuse_command("DEBT_TYPE_MISSING", entry(funded, "debit", "500", reference="FEE1"))
    number = post(funded, "debit", "5", reference="FEE1")
    assert number in str(funded.refuse_command("DUPLICATE_REFERENCE", entry(funded, "credit", "9", reference="FEE1")))
    assert total(funded) == "95.00"


def test_entries_and_deposits_have_references_of_their_own(funded):
    funded.execute(commands.DepositFunds(member="ALFAK", tca="OWN1", currency="USD", amount="1", reference="R1"))
    post(funded, "credit", "1", reference="R1")
    assert total(funded) == "102.00"


def test_an_entry_needs_a_live_tca_and_a_registered_client(funded):
    open_tca(funded, "OLD1")
    funded.accept("TCA_DELETE", tca="OLD1")
    funded.refuse_command("TCA_DELETED", entry(funded, "credit", "1", tca="OLD1"))
    funded.refuse_command("UNKNOWN_TCA", entry(funded, "credit", "1", tca="NONE"))
    funded.refuse_command("UNKNOWN_CLIENT", entry(funded, "credit", "1", client="NOBODY"))


def test_an_entry_on_a_separate_clients_tca_names_no_other_client(its):
    confirmed_client(its, "CL1")
    confirmed_client(its, "CL2")
    open_tca(its, type="c", client="CL1", separate_client=True)
    its.refuse_command("SEPARATE_CLIENT_FIXED", entry(its, "credit", "1", client="CL2"))
    post(its, "credit", "1", client="cl1")
    assert total(its) == "1.00"


def test_sums_stay_exact_under_a_hosts_narrow_decimal_context(its):
    open_tca(its)
    with decimal.localcontext(prec=5):
        post(its, "debit", "99999999999999999999.99", debt_type="TRADE")
        post(its, "credit", "0.01")
    assert debts(its) == [("TRADE", "99999999999999999999.98")]


def test_an_entry_has_one_of_the_operation_codes_of_clr99():
    with Scenario() as scenario:
        for code in (1, 2, 5, *range(8, 15), *range(16, 26), *range(28, 54)):
            assert entry(scenario, "credit", "1", operation=code).operation == code
        for code in (0, 3, 4, 6, 7, 15, 26, 27, 54, "5", True):
            assert fault_of(entry, scenario, "credit", "1", operation=code) == ("BAD_FORMAT", "operation")


@pytest.mark.parametrize(
    ("side", "amount", "fields", "fault"),
    [
        ("debit", "0", {}, ("NOT_POSITIVE", "amount")),
        ("debit", "-1", {}, ("NOT_POSITIVE", "amount")),
        ("debit", "1.001", {}, ("TOO_MANY_DECIMALS", "amount")),
        ("debit", 1.5, {}, ("BAD_FORMAT", "amount")),
        ("both", "1", {}, ("BAD_FORMAT", "side")),
        ("debit", "1", {"debt_type": "TAX"}, ("BAD_FORMAT", "debt_type")),
        ("debit", "1", {"currency": "CNY"}, ("BAD_FORMAT", "currency")),
        ("debit", "1", {"purpose": "two\nlines"}, ("CONTROL_CHARACTER", "purpose")),
    ],
)
def test_a_malformed_entry_names_its_field(side, amount, fields, fault):
    with Scenario() as scenario:
        assert fault_of(entry, scenario, side, amount, **fields) == fault
