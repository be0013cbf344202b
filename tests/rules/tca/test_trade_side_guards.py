"""What agreements, holdings, fees and margin calls mean for a TCA, a client and the end of membership."""

import pytest

from clearing_register.domain import SecuritiesLeft, commands
from clearing_register.projections import verify
from support.lifecycles import account, broker, cash, claim, client, deletion, fund, in_memory, march

ALFAK = {"member": "ALFAK"}
TRADE = {**ALFAK, "trade_no": 1, "side": "B"}


@pytest.fixture(autouse=True)
def market(its):
    fund(its, "100")
    its.accept("CLIENTS", client("ANN"))
    its.execute(commands.RegisterSecurity(security="ACME", name="Example Share"))
    its.next_day("12:00")


def buy(its, tca):
    terms = {"security": "ACME", "price": "10", "quantity": 1, "currency": "USD", "due": march(4)}
    its.execute(commands.AcceptAgreement(**TRADE, **terms, tca=tca, client="ANN"))


def hold(its, tca):
    credit = {"security": "ACME", "side": "credit", "quantity": 9, "reference": "S1"}
    return its.execute(commands.PostSecurities(**ALFAK, **credit, tca=tca))


def fee(**fields):
    return commands.ChargeFee(**ALFAK, reference="FEE1", operation=36, currency="USD", amount=7, **fields)


def reversal(document_no):
    return commands.ReverseEntry(**ALFAK, document_no=document_no, reason="Wrong")


def test_an_open_obligation_keeps_its_tca_and_binds_its_client(its):
    buy(its, "OWN2")

    its.refuse("TCA_HAS_OBLIGATIONS", "TCA_DELETE", tca="OWN2")
    its.refuse("CLIENT_BOUND", "CLIENTS", deletion("ANN"))
    its.refuse("CLIENT_IDENTITY_FIXED", "CLIENTS", broker("ANN", "U"))
    its.execute(commands.CancelAgreement(**TRADE, reason="Mistrade"))
    its.accept("TCA_DELETE", tca="OWN2")
    its.accept("CLIENTS", deletion("ANN"))


@in_memory
def test_deletion_withdraws_the_securities_unless_margin_is_called(its):
    hold(its, "OWN2")
    its.execute(commands.SetMarginCall(**ALFAK, tca="OWN2", amount="0.01"))
    its.refuse("TCA_HAS_MARGIN_CALL", "TCA_DELETE", tca="OWN2")
    assert its.state.holding("ALFAK", "OWN2", "ACME") == 9
    its.execute(commands.SetMarginCall(**ALFAK, tca="OWN2", amount=0))

    its.accept("TCA_DELETE", tca="OWN2")

    assert (its.state.holding("ALFAK", "OWN2", "ACME"), verify(its.register).problems) == (0, ())


@in_memory
def test_termination_holds_the_funds_of_an_obliged_tca_and_lists_the_securities(its):
    its.accept("ACC_WITHDRAW_USD", account("2002", default=True))
    buy(its, "OWN1")
    hold(its, "OWN2")

    outcome = its.execute(commands.TerminateMember(**ALFAK))

    assert (outcome.ordered, [left.reason for left in outcome.stayed]) == ((), ["open_obligations"])
    assert outcome.securities == (SecuritiesLeft("OWN2", "ACME", 9),)
    its.refuse("TCA_HAS_OBLIGATIONS", "CLAIM_WITHDRAW", claim("1"))


@in_memory
def test_a_withheld_fee_can_be_reversed_but_not_an_unwithheld_one_securities_or_a_session(its):
    its.execute(reversal(its.execute(fee(tca="OWN1"))))
    assert cash(its)[0] == 100
    unwithheld, securities = its.execute(fee()), hold(its, "OWN2")  # no TCA pays fees
    buy(its, "OWN1")
    before = its.state.position
    its.next_day("12:00").execute(commands.SettleObligations(**ALFAK))
    [session] = {e.document_no for _, e in its.register.events(before) if e.topic == "clearing.cash.posted"}

    for number in (unwithheld, securities, session):
        its.refuse_command("NOT_REVERSIBLE", reversal(number))
    assert verify(its.register).problems == ()
