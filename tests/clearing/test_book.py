"""The house's book, and the sides that have no opposite."""

import datetime as dt
from decimal import Decimal, localcontext

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import ASTANA, commands
from clearing_register.domain.register import internals
from clearing_register.projections import house_book, unmatched
from clearing_register.projections.market import matching
from clearing_register.projections.reports import sorting
from support.audit_story import claim, open_account
from support.having import Having
from support.market import FRI, MON, THU, TUE, WED, Market

REPO = {"rate": 0, "second_due": FRI}


@pytest.fixture
def market(market):
    """BETAK and GAMAK trade too, each on its own OWN1."""
    for member in ("BETAK", "GAMAK"):
        market.on(TUE).scenario.admit(member)
        market.do("RegisterTca", member=member, tca="OWN1", type="p", pays_fees=True)
    return market.on(WED)


def accept(market, member, side, trade_no=1, **more):
    terms = market.terms(side, member=member, trade_no=trade_no, **more)
    market.house("AcceptRepo" if "rate" in terms else "AcceptAgreement", **terms)


def both(market, trade_no=1, **terms):
    """ALFAK buys from BETAK: ten shares for 100 dollars, unless the terms say otherwise."""
    accept(market, "ALFAK", "B", trade_no, **terms)
    accept(market, "BETAK", "S", trade_no, **terms)


def fund(market):
    market.deposit(1000)
    market.hold(100, member="BETAK")


def post(market, side, operation, amount, **more):
    fields = {"tca": "OWN1", "currency": "USD", "side": side, "operation": operation, "amount": amount}
    return market.do("PostEntry", reference=market.reference(), **fields | more)


def book(market, *day, **since):
    """Every book must add up, in both ways."""
    built = house_book(market.register, *day, **since)
    for row in built.rows:
        assert row.opening + row.paid_in - row.paid_out + row.settled - row.fees + row.other == row.closing
        assert row.own + row.clients + row.default_fund - row.debts == row.closing
    return built


def alone(market, *day):
    return [view.member for view in unmatched(market.register, *day)]


def test_a_house_with_no_members_has_an_empty_book_that_balances(scenario_store):
    with Scenario(member=None, store=scenario_store) as scenario:
        assert house_book(scenario.register) == Having(rows=(), balanced=True)
        assert list(unmatched(scenario.register)) == []


def test_the_book_is_out_of_balance_until_both_sides_are_accepted_and_again_until_both_are_settled(market):
    fund(market)
    accept(market, "ALFAK", "B", clearing_fee=1)
    assert book(market).rows == (Having(asset="USD", open="-100.00"), Having(asset="ACME", open=10))
    assert not book(market).balanced
    accept(market, "BETAK", "S")
    assert book(market).balanced
    market.settle()
    assert book(market).rows == (Having(settled="-100.00", open="100.00", fees="1.00"), Having(settled=10, open=-10))
    assert not book(market).balanced
    market.settle(member="BETAK")
    assert book(market).rows == (
        Having(paid_in="1000.00", settled="0.00", fees="1.00", closing="999.00", open="0.00"),
        Having(paid_in=100, settled=0, fees=0, closing=100, open=0),
    )
    assert book(market).balanced


def test_an_older_imbalance_shows_only_with_an_earlier_since(market):
    fund(market)
    accept(market, "ALFAK", "B")
    market.on(WED, "23:59:59.999999").settle()
    market.on(THU, "00:00").deposit(1)
    assert book(market) == Having(since=THU, day=THU, balanced=True)
    assert book(market).rows[0] == Having(opening="900.00", paid_in="1.00", settled="0.00")
    assert book(market, since=WED) == Having(since=WED, day=THU, balanced=False)
    assert book(market, WED).rows[0] == Having(paid_in="1000.00", settled="-100.00", closing="900.00")
    assert book(market, dt.datetime(2026, 3, 4, 23, 59, tzinfo=ASTANA)).rows[0] == Having(
        settled="0.00", open="-100.00"
    )
    assert book(market, since=dt.date.min).rows == book(market, since=MON).rows
    assert book(market, dt.date(2020, 1, 1)).rows == ()


def test_a_future_day_or_a_period_that_ends_before_it_starts_is_an_error(market):
    for read in (house_book, unmatched):
        with pytest.raises(ValueError, match="in the future"):
            read(market.register, THU)
    with pytest.raises(ValueError, match="since is 2026-03-04, which is after the day shown, 2026-03-03"):
        house_book(market.register, TUE, since=WED)


def test_each_posting_counts_once_by_its_operation_and_only_a_sessions_are_settled(market):
    market.deposit(1000)
    market.do("DepositDefaultFund", currency="USD", amount=200, reference="F")
    open_account(market.scenario)
    market.do("SettleWithdrawal", document_no=claim(market.scenario, "30"))
    claim(market.scenario, "7")  # only reserved
    market.do("ChargeFee", reference="FEE", operation=33, currency="USD", amount=12)
    post(market, "credit", 10, 4)
    post(market, "credit", 5, 50)
    market.do("ReverseEntry", document_no=post(market, "debit", 13, 9), reason="A mistake")
    market.hold(5, operation=28)
    market.hold(2, side="debit")
    assert book(market).rows == (
        Having(paid_in="1200.00", paid_out="30.00", fees="8.00", other="50.00", settled="0.00"),
        Having(paid_in=0, paid_out=2, other=5, settled=0),
    )


def reverse(market, number):
    return market.do("ReverseEntry", document_no=number, reason="A mistake")


def test_a_reversal_comes_off_the_figure_that_it_undoes_even_on_a_later_day(market):
    market.deposit(600)
    reverse(market, post(market, "credit", 1, 14000))
    fund = market.do("DepositDefaultFund", currency="USD", amount=200, reference="F")
    debit = post(market, "debit", 1, 30)
    assert book(market).rows == (Having(paid_in="800.00", paid_out="30.00"),)
    reverse(market.on(THU), fund)
    reverse(market, debit)
    assert book(market).rows == (Having(paid_in="-200.00", paid_out="-30.00"),)
    assert book(market, since=WED).rows == (Having(paid_in="600.00", paid_out="0.00"),)
    assert book(market, WED).rows == (Having(paid_in="800.00", paid_out="30.00"),)


def test_a_payment_sent_back_is_paid_in_and_a_typed_purpose_makes_no_reversal(market):
    reverse(market, wrong := post(market, "credit", 1, 5))
    market.deposit(100)
    open_account(market.scenario)
    market.do("SettleWithdrawal", document_no=(order := claim(market.scenario, "30")))
    market.do("ReturnWithdrawal", document_no=order, reason="The account is closed")
    post(market, "debit", 1, 5, purpose=f"Reversal of {wrong}: A mistake")
    assert book(market).rows == (Having(paid_in="130.00", paid_out="35.00"),)


def test_the_closing_figure_is_split_by_whose_it_is_and_a_former_member_still_counts(market):
    market.do("OpenTca", type="e", tca="EXTRA")
    market.do("OpenTca", type="x", tca="GUEST")
    market.do("RegisterTca", tca="TRUST", type="m", pays_fees=False)
    for tca, amount in {"OWN1": 1, "EXTRA": 2, "CL1": 4, "GUEST": 8, "TRUST": 16}.items():
        market.deposit(amount, tca)
    market.do("DepositDefaultFund", currency="USD", amount=32, reference="F")
    post(market, "debit", 9, 64, member="BETAK", debt_type="BANK")
    market.do("TerminateMember", member="BETAK")
    assert book(market.on(THU)).rows == (
        Having(own="3.00", clients="28.00", default_fund="32.00", debts="64.00", opening="-1.00", closing="-1.00"),
    )


def test_an_asset_has_a_row_while_it_is_held_moved_or_open_and_cash_comes_first(market):
    market.hold(1)
    market.hold(1, side="debit")
    market.deposit("0.40", currency="JPY")
    post(market, "debit", 9, "0.40", currency="JPY")
    both(market, security="NEWCO", due=FRI)
    market.cancel(market.trade(security="BOND", trade_no=2))
    assert [row.asset for row in book(market).rows] == ["JPY", "USD", "ACME", "NEWCO"]
    assert book(market).rows[0] == Having(paid_in="0.40", other="-0.40")
    assert [row.asset for row in book(market.on(THU)).rows] == ["USD", "NEWCO"]


def test_sums_stay_exact_in_a_narrow_decimal_context(market):
    market.hold("12345678.12345678")
    market.hold("0.00000001", member="BETAK")
    post(market, "debit", 33, "1234567.89", debt_type="CLEARING")
    accept(market, "ALFAK", "B", quantity="1000000.00000001", price=1)
    accept(market, "BETAK", "S", quantity="1000000", price=1)
    with localcontext(prec=3):
        dollars, shares = house_book(market.register).rows
        assert alone(market) == ["ALFAK", "BETAK"]
    assert dollars == Having(fees="1234567.89", debts="1234567.89")
    assert (shares.closing, shares.open) == (Decimal("12345678.12345679"), Decimal("0.00000001"))


def test_the_present_includes_a_journal_that_is_a_little_ahead_of_the_clock(market):
    market.on(WED, "12:00:05").deposit(1)
    assert book(market.on(WED, "12:00")).rows == (Having(closing="1.00"),)
    assert book(market.on(WED, "11:59:59")).rows == ()
    market.on(THU)  # or verify would report the clock


def test_the_book_reads_no_agreement_and_nothing_of_earlier_days(its, monkeypatch):
    market, read = Market(its), []
    recorder = internals(market.register).store.recorder
    for name in ("select_streams", "select_last", "select_range", "select_log"):

        def counted(*arguments, select=getattr(recorder, name)):  # noqa: B008
            read.extend(rows := select(*arguments))
            return rows

        monkeypatch.setattr(recorder, name, counted)

    def rows_read(days, agreements):
        for _ in range(days):
            today = its.next_trading_day("12:00").today
            market.register.execute_all(commands.AcceptAgreement(**market.terms(due=today)) for _ in range(agreements))
            market.settle()
        read.clear()
        assert not book(market).balanced
        # The roster of open tranches is restated now and then, and a moment is found by bisection.
        return len([row for row in read if row.stream_id.split("/")[1] not in ("roster", "journal")])

    market.deposit(100_000)
    assert rows_read(days=2, agreements=1) == rows_read(days=5, agreements=20)


# Opposites


@pytest.mark.parametrize(
    "differs",
    [
        {"trade_no": 2},
        {"side": "B"},
        {"traded_at": dt.datetime(2026, 3, 3, 23, 59, 59, tzinfo=ASTANA)},
        {"security": "NEWCO"},
        {"quantity": 20, "price": 5},
        {"currency": "EUR", "amount": 100, "second_amount": 100},
        {"pool": "D"},
        {"due": THU},
        {"amount": "100.01", "second_amount": 100},
        {"second_due": THU},
        {"second_amount": "100.01"},
    ],
    ids=lambda differs: next(iter(differs)),
)
def test_sides_that_differ_in_one_term_are_both_unmatched(market, differs):
    accept(market, "ALFAK", "B", **REPO)
    accept(market, "BETAK", **{"side": "S"} | REPO | differs)
    assert alone(market) == ["ALFAK", "BETAK"]


def test_an_outright_trade_is_no_opposite_of_a_repo(market):
    accept(market, "ALFAK", "B", **REPO)
    accept(market, "BETAK", "S")
    assert list(unmatched(market.register)) == [market.state.agreement("ALFAK", 1, "B"), Having(member="BETAK")]


def test_an_opposite_may_be_the_same_members_and_differ_in_what_is_not_delivered_or_paid(market):
    accept(market, "ALFAK", "B", clearing_fee=1, tca="CL1", client="ANN")
    accept(
        market, "ALFAK", "S", quantity="10.0", price=11, amount=100, traded_at=dt.datetime(2026, 3, 4, tzinfo=ASTANA)
    )
    assert alone(market) == []


def test_a_cancelled_side_is_neither_listed_nor_an_opposite(market):
    both(market, due=FRI)
    both(market, trade_no=2, due=FRI)
    market.on(THU).do("CancelAgreement", member="BETAK", trade_no=1, side="S", reason="Entered twice")
    assert (alone(market, WED), alone(market)) == ([], ["ALFAK"])


def test_a_side_is_listed_through_the_day_that_it_is_performed(market):
    fund(market)
    accept(market, "ALFAK", "B")
    market.settle()
    market.on(THU)
    assert [alone(market, day) for day in (TUE, WED, THU)] == [[], ["ALFAK"], []]


def test_an_opposite_may_have_been_performed_earlier_that_day_or_on_an_earlier_day(market):
    fund(market)
    both(market)
    market.settle()
    assert (alone(market), alone(market.on(THU))) == ([], [])


@pytest.mark.parametrize("settled", [[], ["BETAK"], ["BETAK", "GAMAK"]])
def test_an_opposite_serves_one_agreement_and_first_the_one_that_was_settled_with_it(market, settled):
    fund(market)
    both(market)
    accept(market, "GAMAK", "B")
    for member in settled:
        market.settle(member=member, allow_debt=True)
    expected = ["ALFAK"] if "GAMAK" in settled else ["GAMAK"]
    assert (alone(market), alone(market.on(THU))) == (expected, expected)


def test_trades_sorted_on_disk_and_read_in_many_batches_give_the_same_sides(market, monkeypatch):
    for number in range(20, 0, -1):
        accept(market, "ALFAK", "B", number, **REPO)
        if number % 3:
            accept(market, "BETAK", "S", number, **REPO)
    monkeypatch.setattr(sorting, "IN_MEMORY", 7)
    monkeypatch.setattr(matching, "TRADES_AT_A_TIME", 4)
    sides = unmatched(market.register)
    accept(market, "BETAK", "S", 18, **REPO)  # after the cut
    assert [view.trade_no for view in sides] == [3, 6, 9, 12, 15, 18]
