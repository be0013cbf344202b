"""A suspended member can neither trade nor register, but can take its money out."""

import pytest

from clearing_register.domain import MemberStatus, commands
from support.lifecycles import (
    account,
    claim,
    client,
    confirmed,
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

SUSPEND = commands.SuspendMember(member="ALFAK")
RESUME = commands.ResumeMember(member="ALFAK")


@pytest.fixture
def its(its):
    fund(its)
    confirmed(its, client("CL1"))
    return its


def standing(its):
    state = its.state
    return state.member("ALFAK").status, state.can_trade("ALFAK", "ALFAK"), state.can_trade("ALFAK", "CL1")


def test_neither_a_suspended_member_nor_its_clients_can_trade_until_it_is_resumed(its):
    its.execute(SUSPEND)
    assert standing(its) == (MemberStatus.SUSPENDED, False, False)

    its.execute(RESUME)
    assert standing(its) == (MemberStatus.ACTIVE, True, True)


@in_memory
def test_a_suspended_member_cannot_register_tcas_clients_or_bookings(its):
    its.accept("CLIENT_BOOKING", short_code="HELD")
    messages = {
        "TCA_REGISTER": tca("NEW"),
        "CLIENTS": client("CL2"),
        "CLIENT_BOOKING": {"short_code": "CL3"},
        "CLIENT_ONLINE": client("HELD", "K"),
    }

    its.execute(SUSPEND)
    for kind, line in messages.items():
        its.refuse("MEMBER_SUSPENDED", kind, line)

    its.execute(RESUME)
    for kind, line in messages.items():
        its.accept(kind, line)


@in_memory
def test_a_suspended_member_can_still_withdraw(its):
    contribute(its)
    its.execute(SUSPEND)

    code = its.accept("ACC_WITHDRAW_USD", account("2002"))
    its.accept("ACC_WITHDRAW_DELETE", account=its.accept("ACC_WITHDRAW_RUB", rouble_account()))
    its.accept("ACC_WITHDRAW_TCA", link(code, "OWN1"))
    its.accept("CANCEL_WITHDRAW", document_no=its.accept("GUARANTEE_WITHDRAW", fund_claim("1")))
    its.accept("CLAIM_WITHDRAW", claim("1", account=code))


@in_memory
def test_a_suspended_member_can_still_keep_what_it_has_in_order(its):
    its.execute(SUSPEND)

    its.accept("TRANSFER_SETTLE", transfer("1000"))
    its.accept("TCA_CORRECTION", correction("OWN2", pays_fees=True))
    its.accept("QUANTITY_26", tca="OWN2", currency="USD", amount="1")
    its.accept("TCA_DELETE", tca="OWN1")
    its.accept("CLIENTS", client("CL1", "U", identification="N9"), deletion("CL1"))


@in_memory
def test_a_member_is_suspended_once_and_resumed_once(its):
    its.refuse_command("MEMBER_NOT_SUSPENDED", RESUME)
    its.execute(SUSPEND)
    its.refuse_command("MEMBER_SUSPENDED", SUSPEND)


@in_memory
def test_resuming_a_member_does_not_resume_a_suspended_client(its):
    its.execute(SUSPEND)
    its.execute(commands.SuspendClient(member="ALFAK", short_code="CL1"))

    its.execute(RESUME)

    assert standing(its) == (MemberStatus.ACTIVE, True, False)
