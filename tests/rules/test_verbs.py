"""Each aggregate's verbs refuse by themselves, with no command or handler to ask a guard for them."""

from contextlib import contextmanager
from decimal import Decimal

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import BankDetails, Rejected, TcaTerms, commands
from clearing_register.domain.journal.entries import HOUSE
from clearing_register.domain.lookups.account_ties import AccountLookUps
from clearing_register.domain.lookups.agreement_ties import AgreementLookUps
from clearing_register.domain.lookups.client_ties import ClientLookUps
from clearing_register.domain.lookups.member_list import MemberLookUps
from clearing_register.domain.lookups.order_ties import OrderLookUps
from clearing_register.domain.lookups.tca_ties import TcaLookUps
from clearing_register.domain.model.clearing.agreement import Agreement, agreement_key
from clearing_register.domain.model.clearing.trade import Fees, Trade
from clearing_register.domain.model.member import Member
from clearing_register.domain.model.short_code import Client, ShortCode
from clearing_register.domain.model.tca import Tca, TcaKind
from clearing_register.domain.model.withdrawal_account import Payee, account_named
from clearing_register.domain.model.withdrawal_order import Payout, WithdrawalOrder
from clearing_register.domain.register import internals
from clearing_register.domain.services.termination import terminate
from support.lifecycles import USD_ACCOUNT, fund, march


@pytest.fixture
def books():
    """ALFAK's books, open on Tuesday 3 March. OWN1 holds 100 USD, and there is one account."""
    with Scenario() as its:
        fund(its, "100")
        its.execute(commands.RegisterSecurity(security="ACME", name="Acme Example"))
        its.next_trading_day()
        yield internals(its.register).store.open(["ALFAK", HOUSE])


@pytest.fixture
def refused(books):
    @contextmanager
    def expecting(code):
        recorded = len(books.now.events)
        with pytest.raises(Rejected) as caught:
            yield
        assert caught.value.code.name == code
        assert len(books.now.events) == recorded

    return expecting


def new_tca(books, code, **terms):
    tca = books.load(Tca, code)
    tca.register(books.now, TcaKind("p"), TcaTerms(**terms), TcaLookUps(books))
    return tca


def new_client(books, code, passport="N1000001"):
    client = books.load(ShortCode, code)
    client.register(books.now, Client(code, "7A", passport, "398"), ClientLookUps(books))
    return client


def new_order(books, amount=10, currency="USD", client=None):
    tca, account = books.load(Tca, "OWN1"), account_named(books, USD_ACCOUNT)
    payout = Payout("collateral", tca, account, currency, Decimal(amount), client=client)
    return WithdrawalOrder.place(books.now, payout, OrderLookUps(books))


def new_agreement(books, tca="OWN1", due=4):
    figures = {"price": Decimal(10), "quantity": Decimal(1), "currency": "USD", "fees": Fees()}
    trade = Trade(
        trade_no=1,
        side="B",
        tca=tca,
        security="ACME",
        due=march(due),
        pool="C",
        trade_mode=1,
        instrument_type=3,
        **figures,
    )
    agreement = books.load(Agreement, agreement_key(1, "B"))
    agreement.accept(books.now, trade, AgreementLookUps(books))
    return agreement


def test_a_tca_that_holds_money_is_not_deleted(books, refused):
    with refused("TCA_HAS_FUNDS"):
        books.load(Tca, "OWN1").delete(books.now, TcaLookUps(books))


def test_a_tca_stays_for_as_long_as_it_pays_anothers_commission(books, refused):
    spare, payer = new_tca(books, "SPARE"), new_tca(books, "PAYER")
    spare.delete(books.now, TcaLookUps(books))
    other = new_tca(books, "OTHER", commission_tca="PAYER")
    with refused("TCA_PAYS_COMMISSION"):
        payer.delete(books.now, TcaLookUps(books))
    other.delete(books.now, TcaLookUps(books))
    payer.delete(books.now, TcaLookUps(books))
    with refused("TCA_DELETED"):
        payer.correct(books.now, TcaTerms(), TcaLookUps(books))


def test_a_tca_names_only_a_client_whose_documents_are_confirmed(books, refused):
    new_client(books, "ANN")
    with refused("DOCUMENTS_NOT_CONFIRMED"):
        new_tca(books, "CL1", client="ANN")


def test_an_account_stays_while_an_order_to_it_is_pending(books, refused):
    order, account = new_order(books), account_named(books, USD_ACCOUNT)
    with refused("ACCOUNT_HAS_PENDING_ORDER"):
        account.delete(books.now, AccountLookUps(books))
    order.fail(books.now, "Declined", OrderLookUps(books))
    account.delete(books.now, AccountLookUps(books))
    with refused("UNKNOWN_ACCOUNT"):
        account.link(books.now, books.load(Tca, "OWN1"))


def test_a_new_default_account_takes_the_sign_from_the_old(books):
    first, second = (account_named(books, f"EXMPKZKA_{number}") for number in "12")
    for account, number in (first, "1"), (second, "2"):
        details = BankDetails("EXMPKZKA", number, recipient_name="Example Firm", recipient_address="1 Sample Street")
        account.register(books.now, Payee(f"EXMPKZKA_{number}", details, "EUR", default=True), AccountLookUps(books))
    assert (first.default_in, second.default_in) == ((), ("EUR",))


def test_a_short_code_in_use_is_not_booked(books, refused):
    with_client = new_client(books, "ANN")
    with refused("CLIENT_EXISTS"):
        with_client.book(books.now, "ANN", ClientLookUps(books))


def test_a_further_code_of_one_person_waits_for_the_next_trading_day(books):
    first, further = new_client(books, "ANN"), new_client(books, "ANN2")
    assert (first.first_day, further.first_day) == (march(3), march(4))


def test_a_client_with_a_pending_order_is_not_deleted(books, refused):
    client = new_client(books, "ANN")
    new_order(books, client="ANN")
    with refused("CLIENT_BOUND"):
        client.delete(books.now, "ANN", ClientLookUps(books))


def test_an_order_needs_available_funds_and_an_account_in_its_currency(books, refused):
    with refused("INSUFFICIENT_FUNDS"):
        new_order(books, "100.01")
    with refused("WRONG_ACCOUNT_CURRENCY"):
        new_order(books, currency="EUR")
    assert new_order(books, 100).key == f"ALFAK-{books.now.entry}-1"


def test_an_order_ends_once_and_comes_back_once_after_it_is_settled(books, refused):
    order, ties = new_order(books), OrderLookUps(books)
    with refused("ORDER_NOT_SETTLED"):
        order.take_back(books.now, "Sent back", None, ties)
    order.settle(books.now, ties)
    with refused("ORDER_SETTLED"):
        order.settle(books.now, ties)
    with refused("ORDER_SETTLED"):
        order.fail(books.now, "Declined", ties)
    order.take_back(books.now, "Sent back", None, ties)
    with refused("ORDER_RETURNED"):
        order.take_back(books.now, "Sent back", None, ties)


def test_a_member_is_admitted_once_and_terminated_once(books, refused):
    member = books.load(Member)
    with refused("MEMBER_EXISTS"):
        member.register(books.now, member.details, MemberLookUps(books))
    [left] = terminate(books).stayed
    assert (left.tca, left.amount, left.reason) == ("OWN1", 100, "no_account")
    with refused("MEMBER_TERMINATED"):
        member.terminate(books.now)


def test_an_agreement_needs_an_active_tca_a_trading_day_and_a_new_number(books, refused):
    new_tca(books, "NEW")
    with refused("TCA_NOT_ACTIVE"):
        new_agreement(books, tca="NEW")
    with refused("NOT_A_TRADING_DAY"):
        new_agreement(books, due=7)
    agreement = new_agreement(books)
    with refused("AGREEMENT_EXISTS"):
        new_agreement(books)
    agreement.cancel(books.now, "Entered twice", AgreementLookUps(books))
    with refused("AGREEMENT_CANCELLED"):
        agreement.cancel(books.now, "Entered twice", AgreementLookUps(books))
