"""A member comes from a former register in one batch, with its dates, codes and balances."""

import datetime as dt

import pytest

from clearing_register.adapters import issue_packages
from clearing_register.adapters.messages.types import message_types
from clearing_register.domain import Debt, Rejected, commands
from clearing_register.projections import clr20, clr21, clr22, clr76, clr82, clr99, history, verify
from support.lifecycles import BROKER, account, claim, in_memory, march, rouble_account, tca

OLDK = {"member": "OLDK"}
ADMITTED, LATER = dt.date(2019, 4, 1), dt.date(2021, 6, 15)


def member(registered_on=ADMITTED, **fields):
    firm = {"name": "Example Old Firm", "identification": "TIN990140000009", "country": "398"}
    return commands.MoveInMember(**OLDK | firm | fields, registered_on=registered_on)


def client(short_code, registered_on=LATER, **fields):
    person = {"type": "7A", "identification": "N0000001", "country": "398"}
    return commands.MoveInClient(**OLDK | person | fields, short_code=short_code, registered_on=registered_on)


def moved_tca(code="OWN1", registered_on=LATER, **fields):
    return commands.MoveInTca(**OLDK | tca(code) | fields, registered_on=registered_on)


def moved_account(code="ACC-0007", **fields):
    return commands.MoveInSwiftAccount(**OLDK | account() | fields, account=code)


def balance(amount, tca="OWN1", currency="USD", **fields):
    return commands.MoveInBalance(**OLDK | fields, tca=tca, currency=currency, amount=amount)


def everything():
    return [
        member(),
        client("Ivan"),
        client("IVAN2"),
        client("BRK", type="7", identification=BROKER),
        client("TIER2", type="22", identification=f"{BROKER}/N0000002/860"),
        client("NEW", identification="N0000003", confirmed=False),
        moved_tca(pays_fees=True),
        moved_tca("SEP", type="c", client="IVAN", separate_client=True, commission_tca="OWN1"),
        moved_tca("OLDK.GF", type="g"),
        moved_account(registered_on=LATER),
        commands.MoveInRoubleAccount(**OLDK, **rouble_account(), account="ACC-0008", default=True),
        commands.LinkAccount(**OLDK, account="ACC-0007", tca="OWN1"),
        balance("1000"),
        balance("-30", currency="KZT", debt_type="TRADE"),
        balance("-5", currency="KZT", debt_type="BANK"),
        balance("500", "OLDK.GF"),
        commands.RegisterSecurity(security="ACME", name="Example Share"),
        commands.PostSecurities(**OLDK, tca="SEP", security="ACME", side="credit", quantity=9, reference="OPENING"),
    ]


def refusal(its, *batch):
    before = its.state.position
    with pytest.raises(Rejected) as refused:
        its.register.execute_all(batch)
    assert (refused.value.index, its.state.position) == (len(batch) - 1, before)
    return refused.value.code.name


def assert_dates_kept_and_usable(its):
    state = its.state
    assert state.member("OLDK").registered_on == ADMITTED
    assert {(view.status, view.registered_on) for view in state.tcas("OLDK")} == {("active", LATER)}
    assert {view.registered_on for view in state.short_codes("OLDK")} == {LATER}
    assert [view.short_code for view in state.short_codes("OLDK") if not view.can_trade] == ["NEW"]
    assert not state.can_cross_trade("OLDK", "IVAN")


def test_what_is_moved_in_keeps_its_dates_and_is_usable_at_once(its):
    its.register.execute_all(everything())

    assert_dates_kept_and_usable(its)
    assert its.state.holding("OLDK", "SEP", "ACME") == 9
    assert its.register.live().can_trade("OLDK", "IVAN2")
    assert its.state.balance("OLDK", "OWN1", "KZT").debts == (Debt("TRADE", 30), Debt("BANK", 5))
    its.accept("CLAIM_WITHDRAW", claim("1000", account="acc-0007"), sender="OLDK")
    its.accept("GUARANTEE_WITHDRAW", account="ACC-0007", currency="USD", amount="500", sender="OLDK")
    assert verify(its.register).problems == ()


@in_memory
def test_a_move_under_a_clock_that_was_ahead_keeps_its_dates_when_the_clock_is_corrected(its):
    its.at("2027-03-02 10:00").register.execute_all(everything())

    its.at("2026-03-03 10:00").execute(commands.CorrectClock(journal="OLDK", reason="A year ahead"))

    assert_dates_kept_and_usable(its)


@in_memory
def test_what_was_registered_today_in_the_former_register_does_not_wait_either(its):
    its.register.execute_all([member(its.today), moved_tca(registered_on=its.today), client("C1", its.today)])

    assert (its.state.tca("OLDK", "OWN1").status, its.state.can_trade("OLDK", "C1")) == ("active", True)


@in_memory
def test_the_reports_start_on_the_day_of_the_move_and_add_up(its, tmp_path):
    its.next_day("10:00").register.execute_all(everything())
    its.next_day()

    for report in (clr20, clr21, clr22, clr76, clr82, clr99):
        assert list(report(its.register, "OLDK", march(2)).rows) == []
    assert [package.member for package in issue_packages(its.register, tmp_path, march(2))] == ["ALFAK"]
    sums = [(row.opening, row.credits, row.debits, row.closing) for row in clr99(its.register, "OLDK", march(3)).rows]
    assert sums == [(0, 500, 0, 500), (0, 0, 35, -35), (0, 1000, 0, 1000), (0, 9, 0, 9)]
    assert [row.opening for row in clr99(its.register, "OLDK").rows] == [500, -35, 1000, 9]
    assert {(row.status, row.registered_on) for row in clr20(its.register, "OLDK", march(3)).rows} == {("A", LATER)}
    assert {row.registered_on for row in clr82(its.register, "OLDK", march(3)).rows} == {ADMITTED, LATER}


@in_memory
def test_history_says_what_was_moved_in_and_when(its):
    its.register.execute_all([member(), client("C1"), moved_tca(), moved_account(registered_on=LATER), balance("7")])

    moved = [change for change in history(its.register, "OLDK") if "moved in" in change.text]

    assert [change.text for change in moved] == [
        "Member moved in from a former register, which admitted it on 2019-04-01",
        "Short code C1 moved in, first registered on 2021-06-15",
        "TCA OWN1 moved in, first registered on 2021-06-15",
        "Account ACC-0007 moved in, in USD, first registered on 2021-06-15",
        "TCA OWN1 credited 7.00 USD (operation 1, document OLDK-1-1), leaving 7.00: Opening balance, moved in",
    ]
    assert {change.recorded_at for change in moved} == {its.now}


@in_memory
def test_nothing_is_backdated_for_a_member_that_is_already_here(its):
    its.register.execute_all([member(), moved_tca()])
    ordinary = commands.RegisterMember(member="NEWK", name="Example New Firm", identification="TIN1")

    assert refusal(its, member()) == refusal(its, member(member="ALFAK")) == "MEMBER_EXISTS"
    for command in everything()[1:]:
        if type(command).__name__.startswith("MoveIn"):
            assert refusal(its, command) == "NOT_MOVING_IN"
    assert refusal(its, ordinary, client("C1", member="NEWK")) == "NOT_MOVING_IN"
    assert refusal(its, member(member="NEWK"), client("C1", member="ALFAK")) == "NOT_MOVING_IN"


def test_no_message_moves_anything_in():
    carried = {c for book in ("its", "spb") for kind in message_types(book).values() for c in kind.commands.values()}

    assert commands.RegisterTca in carried
    assert [kind for kind in carried if kind.__name__.startswith("MoveIn")] == []


@in_memory
def test_a_bank_account_under_its_former_code_is_not_registered_a_second_time(its):
    assert refusal(its, member(), moved_account(), moved_account("ACC-0009")) == "ACCOUNT_EXISTS"
    another = moved_account(account_number="2002", currency="EUR")
    assert refusal(its, member(), moved_account(), another) == "ACCOUNT_DETAILS_DIFFER"
    its.register.execute_all([member(), moved_account(), moved_account(currency="KZT")])

    assert "ACC-0007" in its.refuse("ACCOUNT_EXISTS", "ACC_WITHDRAW_USD", account(), sender="OLDK").description
    assert its.accept("ACC_WITHDRAW_USD", account(currency="EUR"), sender="OLDK") == "ACC-0007"


@in_memory
def test_a_slip_refuses_the_whole_move(its):
    start, tomorrow = [member(), moved_tca()], march(3)
    slips = {
        "BAD_ORIGINAL_DAY": [
            [client("C1", tomorrow)],
            [moved_tca("T2", tomorrow)],
            [moved_tca("T2", dt.date(1899, 12, 31))],
            [moved_account(registered_on=tomorrow)],
            [member(tomorrow, member="NEWK")],
        ],
        "BALANCE_ALREADY_OPENED": [
            [balance("5"), balance("5")],
            [balance("5"), balance("-5", debt_type="BANK")],
            [balance("-5", debt_type="BANK"), balance("5")],
            [balance("-5", debt_type="BANK"), balance("-5", debt_type="BANK")],
        ],
        "DEBT_TYPE_MISSING": [[balance("-5")]],
        "MUST_BE_BLANK": [[balance("5", debt_type="BANK")]],
        "BAD_FORMAT": [[moved_tca("FUND", type="g")], [moved_tca("OLDK.GF")]],
        "HOUSE_TCA_HAS_NO_TERMS": [[moved_tca("EXTRA", type="e", pays_fees=True)]],
        "TCA_EXISTS": [[moved_tca()]],
        "CLIENT_EXISTS": [[client("C1"), client("c1")]],
    }

    for code, batches in slips.items():
        assert [refusal(its, *start, *batch) for batch in batches] == [code] * len(batches)
