"""What may be paid, when a payment may start, and a payment that comes back."""

import pytest

from clearing_register.adapters.timeline.page import timeline_html
from clearing_register.domain import commands
from clearing_register.projections import clr99, verify
from clearing_register.projections.audit.timeline import timeline
from support.lifecycles import (
    account,
    amounts,
    block,
    cash,
    charge,
    claim,
    contribute,
    failure,
    fund,
    fund_claim,
    in_memory,
    outcomes,
    rouble_account,
    settlement,
)
from support.treasury import post


def start(document_no):
    return commands.StartPayment(member="ALFAK", document_no=document_no)


def coming_back(document_no, **fields):
    return commands.ReturnWithdrawal(member="ALFAK", document_no=document_no, reason="Account closed", **fields)


def paid(its, amount="60", **fields):
    number = its.accept("CLAIM_WITHDRAW", claim(amount, **fields))
    its.execute(settlement(number))
    return number


@pytest.fixture(autouse=True)
def funded(its):
    fund(its, "100")


def test_a_payment_starts_only_while_the_balance_covers_it_and_those_already_started(its):
    first, second = (its.accept("CLAIM_WITHDRAW", claim(amount)) for amount in ("60", "40"))
    charge(its, "0.01")
    its.execute(start(first))

    its.refuse_command("ORDER_NOT_COVERED", start(second))
    its.deposit("OWN1", "0.01")
    block(its, "100")
    its.execute(start(second))


@in_memory
@pytest.mark.parametrize(("ending", "covered"), [(failure, True), (settlement, False)])
def test_a_started_payment_that_fails_no_longer_needs_its_cover(its, ending, covered):
    first, second, third = (its.accept("CLAIM_WITHDRAW", claim(amount)) for amount in ("60", "30", "10"))
    charge(its, "30")
    its.execute(start(first))
    its.execute(ending(first))

    if covered:
        its.execute(start(second))
    else:
        its.refuse_command("ORDER_NOT_COVERED", start(second))
    its.execute(start(third))


@in_memory
def test_starting_again_is_harmless_even_once_the_cover_has_gone(its):
    number = its.accept("CLAIM_WITHDRAW", claim("100"))
    its.execute(start(number))
    started = its.state.order("ALFAK", number)
    charge(its, "100")

    its.next_day().execute(start(number))

    assert its.state.order("ALFAK", number) == started


def test_a_returned_payment_is_credited_under_a_new_document_that_names_the_order(its):
    order, settled_at = paid(its, application_id="W1"), its.now

    number = its.next_day().execute(coming_back(order))

    view = its.state.order("ALFAK", order)
    assert (view.status, view.reason) == ("returned", "Account closed")
    assert (view.ended_at, view.returned_at) == (settled_at, its.now)
    [position] = clr99(its.register, "ALFAK").rows
    [row] = position.postings
    assert (position.opening, row.credit, position.closing) == (40, 60, 100)
    assert (row.operation, row.document_no, row.reference) == (1, number, "W1")
    assert row.purpose == f"Return of {order}: Account closed"
    [lane] = timeline(its.register, "ALFAK", order=order).lanes
    assert [span.state for span in lane.spans] == ["pending", "settled", "returned"]
    assert "returned by the bank" in timeline_html(its.register, "ALFAK")
    assert verify(its.register).problems == ()


@in_memory
def test_only_a_settled_order_comes_back_and_only_once(its):
    pending, failed, returned = (its.accept("CLAIM_WITHDRAW", claim("1")) for _ in range(3))
    its.register.execute_all([failure(failed), settlement(returned), coming_back(returned)])

    its.refuse_command("ORDER_NOT_SETTLED", coming_back(pending))
    its.refuse_command("ORDER_FAILED", coming_back(failed))
    its.refuse_command("UNKNOWN_DOCUMENT", coming_back("ALFAK-99-1"))
    for command in (coming_back(returned), settlement(returned), start(returned)):
        its.refuse_command("ORDER_RETURNED", command)
    assert (cash(its), verify(its.register).problems) == (amounts("100", "1", "99"), ())


@in_memory
def test_default_fund_money_comes_back_to_the_fund(its):
    contribute(its, "500")
    order = its.accept("GUARANTEE_WITHDRAW", fund_claim("200"))
    its.execute(settlement(order))

    its.execute(coming_back(order))

    position = next(row for row in clr99(its.register, "ALFAK").rows if row.default_fund)
    assert (position.closing, position.postings[-1].operation) == (500, 18)


@in_memory
def test_another_tca_takes_a_returned_payment_only_if_the_orders_own_is_deleted(its):
    order = paid(its, "100")
    its.refuse_command("CONTROL_MISMATCH", coming_back(order, tca="OWN2"))
    its.accept("TCA_DELETE", tca="OWN1")

    assert its.refuse_command("TCA_DELETED", coming_back(order)).field == "tca"
    its.execute(coming_back(order, tca="OWN2"))

    assert (cash(its, "OWN2")[0], verify(its.register).problems) == (100, ())


@in_memory
def test_an_order_in_yen_is_whole(its):
    its.accept("ACC_WITHDRAW_USD", account(currency="JPY"))
    its.deposit("OWN1", "500.50", "JPY")
    its.execute(commands.DepositDefaultFund(member="ALFAK", currency="JPY", amount=500, reference="F1"))

    for kind, line in (("CLAIM_WITHDRAW", claim), ("GUARANTEE_WITHDRAW", fund_claim)):
        answer = its.send(kind, *(line(amount, currency="JPY") for amount in ("100.50", "100.01", "100.00")))
        assert outcomes(answer) == ["AMOUNT_NOT_WHOLE", "AMOUNT_NOT_WHOLE", "OK"]


@in_memory
@pytest.mark.parametrize(("held", "ordered", "left"), [("500.99", ["500.00"], ["0.99"]), ("0.50", [], ["0.50"])])
def test_termination_orders_whole_yen_and_leaves_the_fraction(its, held, ordered, left):
    its.accept("ACC_WITHDRAW_USD", account("2002", currency="JPY", default=True))
    its.deposit("OWN2", held, "JPY")

    outcome = its.execute(commands.TerminateMember(member="ALFAK"))

    assert [str(order.amount) for order in outcome.ordered] == ordered
    assert [str(stayed.amount) for stayed in outcome.stayed if stayed.currency == "JPY"] == left


@in_memory
def test_an_order_to_a_correspondent_account_names_the_final_payee(its):
    ordinary = its.accept("ACC_WITHDRAW_RUB", rouble_account())
    correspondent = its.accept("ACC_WITHDRAW_RUB", rouble_account(account_number="0" * 20))
    its.deposit("OWN1", "100", "RUB")

    its.refuse("FINAL_PAYEE_MISSING", "CLAIM_WITHDRAW", claim("1", currency="RUB", account=correspondent))
    its.accept("CLAIM_WITHDRAW", claim("1", currency="RUB", account=correspondent, purpose="KBE24 Образец"))
    its.accept("CLAIM_WITHDRAW", claim("1", currency="RUB", account=ordinary))


@in_memory
@pytest.mark.parametrize(
    ("kind", "line", "tca"),
    [("CLAIM_WITHDRAW", claim("1"), "OWN1"), ("GUARANTEE_WITHDRAW", fund_claim("1"), "ALFAK.GF")],
)
def test_a_former_member_withdraws_nothing_from_a_tca_with_a_debt_or_open_obligations(its, kind, line, tca):
    contribute(its)
    post(its, "debit", "400", tca=tca, currency="KZT", debt_type="TRADE")
    its.execute(commands.SetOpenObligations(member="ALFAK", tca=tca, open=True))
    its.accept(kind, line)
    its.execute(commands.TerminateMember(member="ALFAK"))

    its.refuse("TCA_HAS_DEBT", kind, line)
    its.deposit(tca, "400", "KZT")
    its.refuse("TCA_HAS_OBLIGATIONS", kind, line)
    its.execute(commands.SetOpenObligations(member="ALFAK", tca=tca, open=False))
    its.accept(kind, line)
