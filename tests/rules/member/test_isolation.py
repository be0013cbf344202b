"""No member can see, use or probe another's TCA, account, client or order."""

import pytest

from clearing_register.domain import commands
from support.lifecycles import (
    BROKER,
    USD_ACCOUNT,
    account,
    broker,
    cash,
    claim,
    client,
    confirmed,
    correction,
    deletion,
    fund,
    in_memory,
    link,
    tca,
    transfer,
)


@pytest.fixture
def its(its):
    its.admit("BETAK")
    return its


def test_naming_what_another_member_has_gets_the_same_answer_as_naming_nothing(its):
    its.accept("TCA_REGISTER", tca("MINE"), sender="BETAK")
    its.deposit("MINE", "10", member="BETAK")
    mine = its.accept("ACC_WITHDRAW_USD", account("9"), sender="BETAK")
    probes = [
        ("UNKNOWN_TCA", "TCA_REGISTER", tca("NEW", commission_tca="OWN1")),
        ("UNKNOWN_TCA", "TCA_CORRECTION", correction("OWN1")),
        ("UNKNOWN_TCA", "TCA_DELETE", {"tca": "OWN2"}),
        ("UNKNOWN_TCA", "ACC_WITHDRAW_TCA", link(mine, "OWN1")),
        ("UNKNOWN_TCA", "CLAIM_WITHDRAW", claim("1", account=mine)),
        ("UNKNOWN_TCA", "TRANSFER_SETTLE", transfer("1", to_tca="MINE")),
        ("UNKNOWN_TCA", "TRANSFER_SETTLE", transfer("1", from_tca="MINE")),
        ("UNKNOWN_ACCOUNT", "CLAIM_WITHDRAW", claim("1", tca="MINE")),
        ("UNKNOWN_ACCOUNT", "ACC_WITHDRAW_DELETE", {"account": USD_ACCOUNT}),
        ("UNKNOWN_CLIENT", "TCA_REGISTER", tca("NEW", client="BRK")),
        ("UNKNOWN_CLIENT", "CLIENTS", deletion("BRK")),
        ("SHORT_CODE_NOT_BOOKED", "CLIENT_ONLINE", client("HELD", "K")),
        ("INTERMEDIARY_NOT_CONFIRMED", "CLIENTS", client("SUB", type="22", identification=f"{BROKER}/N1/398")),
    ]
    before = [its.refuse(*probe, sender="BETAK") for probe in probes]

    fund(its)
    confirmed(its, broker("BRK"))
    its.accept("CLIENT_BOOKING", short_code="HELD")

    assert [its.refuse(*probe, sender="BETAK") for probe in probes] == before


@in_memory
def test_an_order_can_be_ended_only_under_its_own_member(its):
    fund(its)
    order = its.accept("CLAIM_WITHDRAW", claim("10"))

    its.refuse("UNKNOWN_DOCUMENT", "CANCEL_WITHDRAW", document_no=order, sender="BETAK")
    its.refuse_command("UNKNOWN_DOCUMENT", commands.SettleWithdrawal(member="BETAK", document_no=order))

    assert its.state.order("BETAK", order) is None
    assert cash(its) == (1000, 10, 990)


def test_two_members_may_use_the_same_codes_and_ids_and_get_different_document_numbers(its):
    numbers = set()
    for member, amount in [("ALFAK", "10"), ("BETAK", "20")]:
        its.accept("TCA_REGISTER", tca("OWN1"), sender=member)
        its.accept("ACC_WITHDRAW_USD", account(default=True), sender=member)
        its.execute(commands.DepositFunds(member=member, tca="OWN1", currency="USD", amount=100, reference="IN-1"))
        numbers.add(its.accept("CLAIM_WITHDRAW", claim(amount, application_id="W-1"), sender=member))

    assert len(numbers) == 2
    assert (cash(its, member="ALFAK"), cash(its, member="BETAK")) == ((100, 10, 90), (100, 20, 80))
    assert its.state.account("ALFAK", USD_ACCOUNT).default_in == ("USD",)


@in_memory
def test_a_client_confirmed_with_one_member_is_new_to_another(its):
    confirmed(its, client("CL1"))

    its.accept("CLIENTS", client("CL1"), sender="BETAK")

    found = its.state.short_code("BETAK", "CL1")
    assert (found.confirmed, found.first_trading_day) == (False, its.today)


def test_a_member_whose_identifier_begins_anothers_sees_only_its_own(its):
    its.admit("AK")
    its.admit("AKK")
    its.accept("TCA_REGISTER", tca("OWN1"), sender="AKK")
    its.accept("CLIENTS", client("CL1"), sender="AKK")

    assert (its.state.tcas("AK"), list(its.state.short_codes("AK"))) == ([], [])


@in_memory
def test_one_members_suspension_does_not_touch_another(its):
    its.execute(commands.SuspendMember(member="BETAK"))

    assert its.state.can_trade("ALFAK", "ALFAK")
