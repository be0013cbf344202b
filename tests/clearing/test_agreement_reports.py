"""CLR06 and CLR23, and their variants by client."""

import datetime as dt

import pytest

from clearing_register.domain import ASTANA, commands
from clearing_register.domain.register import internals
from clearing_register.projections import clr06, clr06c, clr13, clr15, clr23, clr23c, clr98, clr99
from clearing_register.projections.reports import sorting
from support.having import Having
from support.market import FRI, NEXT_TUE, THU, TUE, WED

MOVES = ("DebitBeg", "CreditBeg", "DebitIntraday", "CreditIntraday", "PosExecDebit", "PosExecCredit", "Debit", "Credit")


def moves(zero="0.00", **figures):
    """A row of CLR23 or CLR23C in which every other figure is zero."""
    return Having(**dict.fromkeys(MOVES, zero) | figures)


def test_clr06_has_what_was_performed_that_day_and_what_is_open(market):
    market.deposit(1000)
    market.trade(trade_no=1, due=TUE)
    market.cancel(market.trade(trade_no=2))
    market.trade(trade_no=3, due=FRI)
    market.on(WED).trade(trade_no=4)
    market.on(WED, "17:30").settle()
    market.trade(trade_no=5)
    assert market.rows("clr06") == [
        Having(RecNo=1, TradeNo=1, InfType=1, ClearingTime="17:30:00", SettleDate=WED, DueDate=TUE, TradeDate=TUE),
        Having(RecNo=2, TradeNo=4, InfType=2, ClearingTime="17:30:00", SettleDate=WED, DueDate=WED, TradeDate=WED),
        Having(RecNo=3, TradeNo=5, InfType=3, ClearingTime=None, SettleDate=WED, DueDate=WED, TradeDate=WED),
        Having(RecNo=4, TradeNo=3, InfType=3, ClearingTime=None, SettleDate=FRI, DueDate=FRI, TradeDate=TUE),
    ]
    assert market.on(THU).rows("clr06") == [Having(TradeNo=5), Having(TradeNo=3)]


def test_a_repo_is_two_rows_with_its_fees_on_the_first_and_only_on_the_day_of_acceptance(market):
    market.trade(
        "S", 1000, "150.25", TUE, second_due=NEXT_TUE, rate="5.5", exchange_fee=1, clearing_fee=2, licence_fee=3
    )
    first, second = market.rows("clr06")
    repo = Having(Price2="150.40848", RepoPeriod=7, RepoRate="5.5", TradeModeId=3, TradeInstrumentType=4)
    no_fees = Having(ExchComm=None, ClrComm=None, LicComm=None)
    assert [first, second] == [repo, repo]
    assert first == Having(RepoPart=1, BuySell="S", Price="150.25", Amount="150250.00")
    assert second == Having(RepoPart=2, BuySell="B", Price="150.40848", Amount="150408.48")
    assert [first, second] == [Having(ExchComm="1.00", ClrComm="2.00", LicComm="3.00"), no_fees]
    assert market.on(WED).rows("clr06") == [no_fees, no_fees]


def test_every_attribute_that_the_platform_gives_is_shown(market):
    given = {
        "TradeNoExtra": ("extra_no", 11),
        "PrimaryOrderID": ("order_no", 12),
        "OrderID": ("order_id", 13),
        "Comment": ("comment", "<Срочно> & 'so' \"on\" {x}"),
        "TradePlace": ("venue", 2000),
        "TradePlaceName": ("venue_name", "Example Exchange"),
        "SettleCode": ("settle_code", "Y1"),
        "TradePeriod": ("trade_period", 2),
        "TradeType": ("trade_type", "N"),
        "TradeModeId": ("trade_mode", 2),
        "TradeInstrumentType": ("instrument_type", 9),
        "Decimals": ("decimals", 0),
        "CPFirmId": ("counterparty", "BETAK"),
        "CPFirmShortName": ("counterparty_name", "Beta Example"),
        "FineDebit": ("fine_debit", "1.5"),
        "FineCredit": ("fine_credit", "0"),
        "StampDuty": ("stamp_duty", "0.00000001"),
        "StampDutyPrice": ("stamp_duty_price", "100"),
        "AccInt": ("accrued_interest", "4.00"),
        "Type": ("type", 2),
        "ClientCode": ("client", "Ann"),
    }
    market.house("RegisterSecurity", security="GOV", name="Gov", price_type="PERC", face_value=100, category=201)
    traded_at = dt.datetime(2026, 3, 2, 19, 0, 1, tzinfo=dt.UTC)
    market.trade(security="GOV", traded_at=traded_at, payment_details="Account 1", **dict(given.values()))
    expected = {name: str(value) for name, (_, value) in given.items()} | {"ClientDetails": "NANN", "CCPCode": "ITSCP"}
    expected |= {"TradeDate": str(TUE), "TradeTime": "00:00:01", "SecurityType": "201", "SecCurrencyId": "USD"}
    assert len(market.rows("clr06", **expected, PaymentDetails="Account 1", PriceCurrencyId="USD")) == 1
    [by_client] = market.rows("clr06c", **expected)
    assert "PriceCurrencyId" not in by_client


def test_every_level_is_written_even_one_with_no_attribute(market):
    market.trade(tca="CL1", client="ANN")
    levels = {
        "clr06": "CURRENCY/INFTYPE/CLEARINGTYPE/SESSION/SETTLEDATE/BOARD/SECURITY/RECORDS",
        "clr06c": "CLIENT/CURRENCY/INFTYPE/CLEARINGTYPE/SESSION/SETTLEDATE/BOARD/SECURITY/RECORDS",
        "clr23": "SETTLE/SETTLEDATE/POSTYPES[@PosType='S']/GROUP/RECORDS",
        "clr23c": "CLIENT/SETTLEDATE/POSTYPES[@PosType='S']/RECORDS",
    }
    assert [len(market.xml(report).findall(f"REPORT/FIRM/{path}")) for report, path in levels.items()] == [1] * 4


def test_clr06c_shows_a_client_as_it_was_at_acceptance_and_clr23c_as_it_is(market):
    market.trade(trade_no=1, client="BOB")
    market.trade(trade_no=2, client="ANN")
    market.trade(trade_no=3)
    market.scenario.accept("CLIENTS", short_code="ANN", operation="U", type="7A", identification="N2", country="398")
    market.trade(trade_no=4, client="ann")
    assert market.rows("clr06c") == [
        Having(RecNo=1, ClientCode="Ann", ClientDetails="N2", TradeNo=4),
        Having(RecNo=2, ClientCode="Ann", ClientDetails="NANN", TradeNo=2),
        Having(RecNo=3, ClientCode="BOB", ClientDetails="NBOB", TradeNo=1),
    ]
    assert market.rows("clr23c", PosType="S") == [
        Having(ClientCode="Ann", ClientDetails="N2", Credit=20),
        Having(ClientCode="BOB", ClientDetails="NBOB", Credit=10),
    ]


@pytest.mark.parametrize(
    ("terms", "in_clr06", "in_clr06c"),
    [
        ({"currency": "KZT", "amount": 50500}, "100.00", "50500.00"),
        ({"amount": 99}, "100.00", "100.00"),
        ({"security": "EURO", "amount": 1130, "accrued_interest": 30}, "1000.00", "1100.00"),
        ({"security": "EURO", "currency": "EUR", "amount": 1130, "accrued_interest": 30}, "1000.00", "1000.00"),
    ],
)
def test_clr06c_has_the_value_in_the_settlement_currency(market, terms, in_clr06, in_clr06c):
    bond = {"security": "EURO", "name": "Euro bond", "price_type": "PERC", "face_value": 1000}
    market.house("RegisterSecurity", **bond, face_currency="EUR")
    market.trade(client="ANN", **terms)
    market.on(WED).house("RegisterSecurity", **bond, face_currency="USD")  # the terms at acceptance count
    assert (market.rows("clr06"), market.rows("clr06c")) == ([Having(Value=in_clr06)], [Having(Value=in_clr06c)])


def test_clr23c_does_not_give_a_performed_agreement_to_whoever_has_its_short_code_next(market):
    market.deposit(100)
    market.trade(due=TUE, client="ANN")
    market.settle()
    market.scenario.accept("CLIENTS", short_code="ANN", operation="U", type="7", identification="TIN7", country="398")
    assert market.rows("clr23c", PosType="S") == [Having(ClientDetails="NANN", PosExecCredit=10)]


@pytest.mark.parametrize("report", ["clr23", "clr23c"])
def test_a_day_opens_where_the_last_closed_and_a_cancellation_counts_on_the_other_side(market, report):
    market.deposit(100)
    market.trade("B", 10, 10, THU, client="ANN")
    sold = market.trade("S", 3, 10, THU, client="ANN", pool="A")
    assert market.rows(report, PosType="C") == [moves(DebitIntraday="100.00", CreditIntraday="30.00", Debit="70.00")]
    market.on(WED).cancel(sold)
    assert market.rows(report, PosType="C") == [moves(DebitBeg="70.00", DebitIntraday="30.00", Debit="100.00")]
    market.on(THU).settle()
    assert market.rows(report) == [
        moves(DebitBeg="100.00", PosExecDebit="100.00"),
        moves(zero=0, CreditBeg=10, PosExecCredit=10),
    ]
    assert market.on(FRI).rows(report) == []


def test_a_net_of_zero_has_a_row_only_on_the_day_that_it_moves(market):
    for side in "BS":
        market.trade(side, due=FRI)
    assert (len(market.rows("clr23")), market.on(WED).rows("clr23"), len(market.rows("clr06"))) == (2, [], 2)


def test_clr23c_has_a_clients_fee_after_its_agreement_is_performed(market):
    market.deposit(100, "CL1")
    market.trade(due=TUE, tca="CL1", client="ANN", pool="D", exchange_fee=1, clearing_fee=2)
    market.settle(pool="D")
    assert market.on(WED).rows("clr23c") == [
        Having(ClientCode="Ann", DataType="FEE", SettleDate=TUE, DebitBeg="3.00", Debit="3.00")
    ]


def test_a_moment_shows_the_day_so_far(market):
    market.deposit(100)
    market.trade(due=TUE)
    market.on(TUE, "17:00").settle()
    before = dt.datetime(2026, 3, 3, 16, 59, 59, tzinfo=ASTANA)
    assert market.rows("clr06", before) == [Having(InfType=3)]
    assert market.rows("clr06", TUE) == [Having(InfType=2)]


def test_rows_sorted_on_disk_are_those_sorted_in_memory(market, monkeypatch):
    mixed = [market.terms(security=("ACME", "NEWCO")[n % 2], client=("ANN", "BOB", None)[n % 3]) for n in range(24)]
    market.register.execute_all(commands.AcceptAgreement(**terms) for terms in reversed(mixed))
    reports = [report(market.register, "ALFAK") for report in (clr06, clr06c, clr23c)]
    in_memory = [list(report.rows) for report in reports]
    monkeypatch.setattr(sorting, "IN_MEMORY", 4)
    assert [list(report.rows) for report in reports] == in_memory
    assert [(row.security, row.trade_no) for row in in_memory[0]] == sorted(
        (t["security"], t["trade_no"]) for t in mixed
    )


def test_neither_a_report_nor_a_command_reads_the_past(market, monkeypatch):
    recorder, read = internals(market.register).store.recorder, []
    for name in ("select_streams", "select_last", "select_range", "select_log"):

        def counted(*arguments, select=getattr(recorder, name)):  # noqa: B008
            read.extend(rows := select(*arguments))
            return rows

        monkeypatch.setattr(recorder, name, counted)

    def a_days_reads(agreements_before):
        for _ in range(agreements_before):
            market.trade(due=market.scenario.today, client="ANN", clearing_fee=1)
        market.settle()
        market.scenario.next_trading_day("12:00")
        read.clear()
        market.trade(due=market.scenario.today, client="ANN", clearing_fee=1)
        market.settle()
        for report in (clr06, clr06c, clr13, clr15, clr23, clr23c, clr98, clr99):
            list(report(market.register, "ALFAK").rows)
        # The roster of open tranches is restated now and then, and a moment is found by bisection.
        return len([row for row in read if row[1].split("/")[1] not in ("roster", "journal")])

    market.deposit(100_000)
    market.hold(1)
    assert a_days_reads(1) == a_days_reads(40)
