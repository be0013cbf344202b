"""Every message line has a typed command, under the same rules."""

from decimal import Decimal

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import Rejected, ResultCode, commands
from support.lifecycles import (
    USD_ACCOUNT,
    account,
    cash,
    claim,
    client,
    contribute,
    correction,
    deletion,
    fund,
    fund_claim,
    in_memory,
    link,
    rouble_account,
    tca,
    transfer,
)

SPARE = "EXMPKZKA_2002"
ISIN = "KZ0000000005"

# fmt: off
LINES = [
    ("TCA_REGISTER", commands.RegisterTca, tca("NEW"), {"tca": "OWN1"}, "TCA_EXISTS"),
    ("TCA_CORRECTION", commands.CorrectTca, correction("OWN1", pays_fees=True), {"client": "CL1"},
     "DOCUMENTS_NOT_CONFIRMED"),
    ("TCA_DELETE", commands.DeleteTca, {"tca": "OWN2"}, {"tca": "OWN1"}, "TCA_HAS_PENDING_ORDER"),
    ("ACC_WITHDRAW_USD", commands.RegisterSwiftAccount, account("3"), {"recipient_address": None}, "ADDRESS_MISSING"),
    ("ACC_WITHDRAW_RUB", commands.RegisterRoubleAccount, rouble_account(), {"recipient_inn": "0000000019"},
     "BAD_CHECK_DIGITS"),
    ("ACC_WITHDRAW_TCA", commands.LinkAccount, link(SPARE, "OWN1"), {"tca": "OWN2"}, "LINK_EXISTS"),
    ("ACC_WITHDRAW_TCA", commands.UnlinkAccount, link(SPARE, "OWN2", "D"), {"tca": "OWN1"}, "UNKNOWN_LINK"),
    ("ACC_WITHDRAW_DELETE", commands.DeleteAccount, {"account": SPARE}, {"account": USD_ACCOUNT},
     "ACCOUNT_HAS_PENDING_ORDER"),
    ("CLAIM_WITHDRAW", commands.WithdrawCollateral, claim("5"), {"application_id": "W-1"}, "DUPLICATE_APPLICATION"),
    ("GUARANTEE_WITHDRAW", commands.WithdrawDefaultFund, fund_claim("5"), {"amount": "501"}, "INSUFFICIENT_FUNDS"),
    ("CANCEL_WITHDRAW", commands.CancelWithdrawal, {"document_no": "ALFAK-5-1"}, {"amount": "2"}, "CONTROL_MISMATCH"),
    ("TRANSFER_SETTLE", commands.TransferFunds, transfer("5"), {"currency": "EUR"}, "BAD_FORMAT"),
    ("QUANTITY_26", commands.SetFundsLimit, {"tca": "OWN1", "currency": "USD", "amount": "5"}, {"amount": "-5"},
     "NEGATIVE"),
    ("REPO_LIMIT", commands.SetRepoLimit, {"tca": "OWN1", "isin": ISIN, "quantity": "5"}, {"tca": "NONE"},
     "UNKNOWN_TCA"),
    ("CLIENTS", commands.RegisterClient, client("CL2"), {"type": "7"}, "BAD_IDENTIFICATION"),
    ("CLIENTS", commands.UpdateClient, client("CL1", "U", country="860"), {"short_code": "CL2"}, "UNKNOWN_CLIENT"),
    ("CLIENTS", commands.DeleteClient, deletion("CL1"), {"short_code": "ALFAK"}, "OWN_SHORT_CODE"),
    ("CLIENT_BOOKING", commands.BookShortCode, {"short_code": "CL2"}, {"short_code": "CL1"}, "CLIENT_EXISTS"),
    ("CLIENT_ONLINE", commands.ActivateClient, client("HELD", "K"), {"short_code": "CL2"}, "SHORT_CODE_NOT_BOOKED"),
]
# fmt: on
NAMES = [row[1].__name__ for row in LINES]


def prepare(its):
    fund(its)
    assert its.accept("CLAIM_WITHDRAW", claim("1", application_id="W-1")) == "ALFAK-5-1"
    contribute(its, "500")
    its.accept("ACC_WITHDRAW_TCA", link(its.accept("ACC_WITHDRAW_USD", account("2002")), "OWN2"))
    its.accept("CLIENTS", client("CL1"))
    its.accept("CLIENT_BOOKING", short_code="HELD")


def everything(its):
    state = its.state
    views = (state.tcas, state.limits, state.balances, state.accounts, state.orders, state.short_codes)
    return [list(view("ALFAK")) for view in views]


def execute(its, command, line):
    return its.execute(command(member="ALFAK", **{name: line[name] for name in line.keys() - {"operation"}}))


@pytest.mark.parametrize(("kind", "command", "line", "fault", "refusal"), LINES, ids=NAMES)
def test_a_command_does_and_refuses_what_its_message_line_does(kind, command, line, fault, refusal):
    with Scenario() as its:
        prepare(its)
        before = everything(its)
        assigned, after = its.accept(kind, line), everything(its)
        assert after != before

    with Scenario() as its:
        prepare(its)
        with pytest.raises(Rejected) as raised:
            execute(its, command, line | fault)
        assert raised.value.code.name == refusal
        assert (execute(its, command, line), everything(its)) == (assigned, after)


@pytest.mark.parametrize(("kind", "line", "fault", "refusal"), [(row[0], *row[2:]) for row in LINES], ids=NAMES)
def test_a_refused_line_changes_nothing(kind, line, fault, refusal):
    with Scenario() as its:
        prepare(its)
        before = everything(its)

        its.refuse(refusal, kind, line | fault)

        assert everything(its) == before


def test_a_refused_command_records_nothing(its):
    fund(its)
    position = its.state.position

    its.refuse_command("INSUFFICIENT_FUNDS", commands.WithdrawCollateral(member="ALFAK", **claim("1000.01")))

    assert its.state.position == position


@in_memory
def test_a_command_and_a_message_share_their_application_ids(its):
    fund(its)
    its.execute(commands.WithdrawCollateral(member="ALFAK", **claim("10", application_id="W-1")))

    its.refuse("DUPLICATE_APPLICATION", "CLAIM_WITHDRAW", claim("10", application_id="W-1"))

    assert cash(its) == (1000, 10, 990)


def test_a_command_with_bad_fields_cannot_be_built_and_names_each_of_them():
    with pytest.raises(Rejected) as raised:
        commands.RegisterTca(member="ALFAK", tca="own 1", type="p", colour="red")

    assert {(fault.field, fault.code) for fault in raised.value.faults} == {
        ("tca", ResultCode.BAD_FORMAT),
        ("pays_fees", ResultCode.MISSING),
        ("colour", ResultCode.UNKNOWN_FIELD),
    }


@pytest.mark.parametrize("amount", [Decimal("-5"), 0.1])
def test_a_command_copied_round_its_checks_is_checked_when_it_is_executed(its, amount):
    fund(its, "1000")
    deposit = commands.DepositFunds(member="ALFAK", tca="OWN1", currency="USD", amount=5, reference="COPY")
    with pytest.raises(Rejected) as refused:
        its.execute(deposit.model_copy(update={"amount": amount}))
    assert refused.value.field == "amount"
