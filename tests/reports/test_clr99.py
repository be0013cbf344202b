import decimal

from hypothesis import given, settings
from hypothesis import strategies as st

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands
from clearing_register.projections import clr99
from support.report_xml import attributes, values, xml
from support.treasury import block, claim, confirmed_client, contribute, open_account, open_tca, post

SUMS = "OpeningBalance", "CreditSum", "DebitSum", "ClosingBalance"


def test_a_position_shows_its_balances_its_debts_and_each_entry_of_the_day(its):
    confirmed_client(its, "Cl1")
    open_tca(its)
    its.deposit("OWN1", "100")
    fee = {"operation": 11, "reference": "R" * 64, "client": "CL1", "purpose": "Сбор за март", "debt_type": "CLEARING"}
    number = post(its.next_day("15:30:45.5"), "debit", "120.50", **fee)
    root = xml(clr99, its)
    assert attributes(root, "FIRM/SETTLE") == [{"ClrAccCode": "OWN1", "GuaranteeFund": "N"}]
    assert attributes(root, "SETTLE/POSTYPES") == [{"PosType": "C"}]
    assert attributes(root, "POSTYPES/GROUP") == [{"BankAccCode": "ALFAK_OWN1_USD"}]
    assert attributes(root, "GROUP/RECORDS") == [
        {
            "CurrencyId": "USD",
            "CurrencyName": "US dollar",
            "OpeningBalance": "100.00",
            "ClosingBalance": "-20.50",
            "OpeningDebtsSum": "0.00",
            "DebtsSum": "20.50",
            "DebitSum": "120.50",
            "CreditSum": "0.00",
        }
    ]
    assert attributes(root, "RECORDS/ENTRY") == [
        {
            "OperationCode": "11",
            "Purpose": "Сбор за март",
            "OperationTime": "15:30:45",
            "DocNo": number,
            "CustomerNo": "R" * 64,
            "Debit": "120.50",
            "Credit": "0.00",
            "ClientCode": "Cl1",
        }
    ]


def test_a_quiet_day_carries_the_balance_and_the_debt_over_with_no_entries(its):
    open_tca(its)
    post(its, "debit", "5", debt_type="BANK")
    root = xml(clr99, its.next_day())
    assert values(root, "RECORDS", *SUMS) == [("-5.00", "0.00", "0.00", "-5.00")]
    assert values(root, "RECORDS", "OpeningDebtsSum", "DebtsSum") == [("5.00", "5.00")]
    assert attributes(root, "ENTRY") == []


def test_the_day_turns_at_midnight_in_astana(its):
    open_tca(its)
    monday = its.today
    its.at("23:59:59.999999").deposit("OWN1", "1")
    its.next_day().deposit("OWN1", "2")
    assert values(xml(clr99, its, monday), "RECORDS", *SUMS) == [("0.00", "1.00", "0.00", "1.00")]
    assert values(xml(clr99, its), "RECORDS", *SUMS) == [("1.00", "2.00", "0.00", "3.00")]


def test_reservations_and_blocks_are_no_entries_and_a_withdrawal_is_one_when_paid(its):
    confirmed_client(its)
    open_tca(its)
    its.deposit("OWN1", "100")
    account = open_account(its.next_day())
    order = claim(its, account, "30", application_id="APP1", purpose="KBE25", client="CL1")
    its.accept("CANCEL_WITHDRAW", document_no=claim(its, account, "5"))
    block(its, "10")
    assert attributes(xml(clr99, its), "ENTRY") == []
    its.execute(commands.SettleWithdrawal(member="ALFAK", document_no=order))
    names = "OperationCode", "DocNo", "CustomerNo", "Purpose", "ClientCode", "Debit"
    assert values(xml(clr99, its), "ENTRY", *names) == [("1", order, "APP1", "KBE25", "CL1", "30.00")]


def test_the_registers_own_operations_have_their_codes(its):
    open_tca(its)
    open_tca(its, "OWN2")
    contribute(its, "50")
    order = its.accept("GUARANTEE_WITHDRAW", account=open_account(its), currency="USD", amount="20")
    its.execute(commands.SettleWithdrawal(member="ALFAK", document_no=order))
    its.deposit("OWN1", "100")
    its.accept("TRANSFER_SETTLE", from_tca="OWN1", to_tca="OWN2", currency="USD", amount="10")
    form = {"from_currency": "USD", "to_currency": "KZT", "amount": "1", "rate": "500", "commission": "3"}
    its.execute(commands.ReplaceCurrency(member="ALFAK", tca="OWN1", **form))
    root = xml(clr99, its)
    assert values(root, "SETTLE", "ClrAccCode", "GuaranteeFund") == [("ALFAK.GF", "Y"), ("OWN1", "N"), ("OWN2", "N")]
    groups = root.iterfind(".//GROUP")
    assert {g.get("BankAccCode"): values(g, "ENTRY", "OperationCode", "Credit", "Debit") for g in groups} == {
        "ALFAK_ALFAK.GF_USD": [("18", "50.00", "0.00"), ("18", "0.00", "20.00")],
        "ALFAK_OWN1_KZT": [("23", "500.00", "0.00"), ("25", "0.00", "3.00")],
        "ALFAK_OWN1_USD": [("1", "100.00", "0.00"), ("2", "0.00", "10.00"), ("23", "0.00", "1.00")],
        "ALFAK_OWN2_USD": [("2", "10.00", "0.00")],
    }


def test_the_largest_sums_are_written_in_full_under_a_narrow_decimal_context(its):
    open_tca(its)
    post(its, "debit", "99999999999999999999.99", debt_type="TRADE")
    post(its, "credit", "0.01")
    with decimal.localcontext(prec=5):
        root = xml(clr99, its)
    assert values(root, "RECORDS", *SUMS) == [("0.00", "0.01", "99999999999999999999.99", "-99999999999999999999.98")]


postings = st.tuples(st.sampled_from(["debit", "credit"]), st.decimals("0.01", "1000", places=2))


@settings(max_examples=20)
@given(st.lists(st.lists(postings, max_size=4), min_size=2, max_size=4))
def test_every_day_adds_up_and_opens_where_the_last_closed(days):
    with Scenario() as scenario:
        open_tca(scenario)
        scenario.deposit("OWN1", "500")
        dates = []
        for entries in days:
            dates.append(scenario.next_day().today)
            for side, amount in entries:
                post(scenario, side, amount, debt_type="TRADE")
        closed = 500
        for date, entries in zip(dates, days, strict=True):
            (row,) = clr99(scenario.register, "ALFAK", date).rows
            assert row.credits == sum(amount for side, amount in entries if side == "credit")
            assert row.debits == sum(amount for side, amount in entries if side == "debit")
            assert (row.opening, row.closing) == (closed, closed + row.credits - row.debits)
            closed = row.closing
