"""The first release kept no look-ups over orders. Its stores give the same answers before and after they are built."""

import shutil
from decimal import Decimal

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands, events
from clearing_register.domain.journal.aggregate import hashed
from clearing_register.domain.lookups.order_index import pending_orders_to
from clearing_register.domain.model.cash_register import cash_register_of
from clearing_register.domain.model.withdrawal_account import account_named
from clearing_register.domain.model.withdrawal_order import WithdrawalOrder
from clearing_register.projections import verify
from support.lifecycles import USD_ACCOUNT, charge, claim, client, deletion, failure, fund, in_memory
from support.promises import FIXTURES
from support.released import as_released


def released_order(its, amount, client=None, started=False, failed=False):
    def record(books):
        books.transaction.upkeeps = {}
        order, cash = books.create(WithdrawalOrder, books.next_document_no()), cash_register_of(books, "OWN1", "USD")
        where = {"tca": "OWN1", "account": USD_ACCOUNT, "details": account_named(books, USD_ACCOUNT).details}
        what = {"kind": "collateral", "currency": "USD", "amount": Decimal(amount), "client": client}
        order.record(books.now, events.WithdrawalOrdered, document_no=order.key, **where, **what)
        cash.reserve(books.now, Decimal(amount), order.key)
        if started:
            order.record(books.now, events.PaymentStarted, document_no=order.key)
        if failed:
            order.record(books.now, events.WithdrawalFailed, document_no=order.key, reason="Declined")
            cash.release(books.now, Decimal(amount), order.key)
        else:
            books.note(hashed(USD_ACCOUNT), events.PendingOrdersNoted, count=pending_orders_to(books, USD_ACCOUNT) + 1)
        return order.key

    return as_released(its, record)


def start(document_no):
    return commands.StartPayment(member="ALFAK", document_no=document_no)


def numbers(orders):
    return [order.document_no for order in orders]


@in_memory
@pytest.mark.parametrize("first_change", ["none", "placing", "starting", "ending"])
def test_the_guards_and_lists_know_the_orders_of_a_released_store(its, first_change):
    fund(its, "100")
    its.accept("CLIENTS", client("C1"), client("C2"))
    ended = released_order(its, "5", client="C2", failed=True)
    started, waiting = released_order(its, "60", started=True), released_order(its, "30", client="C1")
    small = released_order(its, "1")
    placed, pending = [ended, started, waiting, small], [started, waiting, small]
    if first_change == "placing":
        placed.append(its.accept("CLAIM_WITHDRAW", claim("1")))
        pending.append(placed[-1])
    elif first_change == "starting":
        its.execute(start(small))
    elif first_change == "ending":
        its.execute(failure(pending.pop()))
    charge(its, "10.01")

    its.refuse_command("ORDER_NOT_COVERED", start(waiting))
    its.refuse("CLIENT_BOUND", "CLIENTS", deletion("C1"))
    its.accept("CLIENTS", deletion("C2"))
    assert numbers(its.state.pending_orders()) == pending
    assert numbers(its.state.pending_orders(after=started, limit=1)) == [waiting]
    assert numbers(its.state.orders("ALFAK", after=ended, limit=9)) == placed[1:]

    its.execute(failure(started))
    its.execute(start(waiting))
    its.execute(failure(waiting))
    its.accept("CLIENTS", deletion("C1"))
    assert numbers(its.state.pending_orders()) == pending[2:]


def test_every_deposit_entry_and_payment_of_the_format_1_store_can_be_undone(tmp_path):
    store = shutil.copy(FIXTURES / "format-1" / "register.db", tmp_path)
    with Scenario("2026-03-05 09:00", store=store) as old:
        log = [event for _, event in old.register.events()]
        posting_commands = ("DepositFunds", "DepositDefaultFund", "PostEntry")
        postings = [e for e in log if isinstance(e, events.CommandExecuted) and e.command in posting_commands]
        payments = [e for e in log if isinstance(e, events.WithdrawalSettled)]
        assert {posting.command for posting in postings} == set(posting_commands)
        assert payments

        for posting in postings:
            old.execute(commands.ReverseEntry(member=posting.journal, document_no=posting.result, reason="Wrong"))
        for payment in payments:
            old.execute(
                commands.ReturnWithdrawal(member=payment.journal, document_no=payment.document_no, reason="Back")
            )
            assert old.state.order(payment.journal, payment.document_no).status == "returned"

        assert verify(old.register).problems == ()
