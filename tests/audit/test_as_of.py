"""`as_of` shows every kind of state as it was at a moment, whatever came later."""

import datetime as dt
from dataclasses import FrozenInstanceError
from decimal import Decimal

import pytest

from clearing_register.adapters import open_register, to_xml
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import Balance, commands
from clearing_register.projections import clr20, clr82
from support.audit_story import ACCOUNT, astana, claim, fund, open_account, open_tca, person

TUESDAY = dt.date(2026, 3, 3)


def around(scenario, moment):
    """The register a microsecond before a moment and at it, looked at from a month later."""
    scenario.at("2026-04-01 12:00")
    return scenario.register.as_of(astana(moment) - dt.timedelta.resolution), scenario.register.as_of(astana(moment))


def test_a_member_exists_from_the_moment_of_its_admission(its):
    its.at("15:00").admit("BETAK")

    before, after = around(its, "2026-03-02 15:00")

    assert ([m.member for m in before.members()], before.member("BETAK")) == (["ALFAK"], None)
    assert [m.member for m in after.members()] == ["ALFAK", "BETAK"]
    assert (before.can_trade("BETAK", "BETAK"), after.can_trade("BETAK", "BETAK")) == (False, True)


def test_a_member_has_the_details_and_the_status_of_the_moment(its):
    its.at("15:00").execute(commands.UpdateMember(member="ALFAK", name="Renamed Firm"))
    its.execute(commands.SetDefaultFundObligation(member="ALFAK", currency="USD", amount=500))
    its.execute(commands.SuspendMember(member="ALFAK"))

    before, after = (state.member("ALFAK") for state in around(its, "2026-03-02 15:00"))

    assert (before.name, before.status, before.default_fund_obligations) == ("Example Firm ALFAK", "active", {})
    assert (after.name, after.status, after.default_fund_obligations) == ("Renamed Firm", "suspended", {"USD": 500})


def test_a_tca_is_absent_then_inactive_then_active_then_deleted(its):
    open_tca(its.at("15:00"), pays_fees=False)
    its.at("2026-03-04 15:00").accept("TCA_DELETE", tca="OWN1")

    def statuses(moment):
        return [[tca.status for tca in state.tcas("ALFAK")] for state in around(its, moment)]

    assert statuses("2026-03-02 15:00") == [[], ["inactive"]]
    assert statuses("2026-03-03 00:00") == [["inactive"], ["active"]]
    assert statuses("2026-03-04 15:00") == [["active"], ["deleted"]]


def test_a_correction_is_shown_as_pending_until_it_is_due(its):
    open_tca(its)
    its.at("15:00").accept("TCA_CORRECTION", tca="OWN1", pays_fees=False)

    untouched, pending = (state.tca("ALFAK", "OWN1") for state in around(its, "2026-03-02 15:00"))
    last_instant, due = (state.tca("ALFAK", "own1") for state in around(its, "2026-03-03 00:00"))

    assert (untouched.terms.pays_fees, untouched.pending_terms, untouched.pending_from) == (True, None, None)
    assert (pending.terms.pays_fees, pending.pending_terms.pays_fees, pending.pending_from) == (True, False, TUESDAY)
    assert last_instant == pending
    assert (due.terms.pays_fees, due.pending_terms, due.pending_from) == (False, None, None)


def test_accounts_have_the_links_and_default_signs_of_the_moment(its):
    open_tca(its)
    open_account(its, default=True)
    newer = open_account(its.at("15:00"), "1002", default=True)
    its.accept("ACC_WITHDRAW_TCA", account=ACCOUNT, tca="OWN1", operation="A")
    its.at("16:00").accept("ACC_WITHDRAW_DELETE", account=ACCOUNT)

    before, after = around(its, "2026-03-02 15:00")

    assert [(a.account, a.default_in, a.tcas) for a in before.accounts("ALFAK")] == [(ACCOUNT, ("USD",), ())]
    assert [(a.account, a.default_in, a.tcas) for a in after.accounts("ALFAK")] == [
        (ACCOUNT, (), ("OWN1",)),
        (newer, ("USD",), ()),
    ]
    live, deleted = (state.account("ALFAK", ACCOUNT) for state in around(its, "2026-03-02 16:00"))
    assert (live.details.account_number, deleted) == ("1001", None)


def test_an_order_is_pending_and_reserves_its_amount_until_it_is_settled(its):
    fund(its)
    number = claim(its.at("15:00"), 300)
    its.at("16:00").execute(commands.SettleWithdrawal(member="ALFAK", document_no=number))

    absent, placed = around(its, "2026-03-02 15:00")
    waiting, settled = around(its, "2026-03-02 16:00")

    assert (absent.order("ALFAK", number), absent.balance("ALFAK", "OWN1", "USD")) == (None, Balance(1000))
    assert placed.pending_orders() == waiting.pending_orders() == [waiting.order("ALFAK", number)]
    assert waiting.balance("ALFAK", "OWN1", "USD") == Balance(1000, reserved=300)
    [order] = settled.orders("ALFAK")
    assert (order.status, order.placed_at, order.ended_at) == ("settled", placed.moment, settled.moment)
    assert (settled.pending_orders(), settled.balance("ALFAK", "OWN1", "USD")) == ([], Balance(700))


def test_pending_orders_are_listed_by_member_in_the_order_they_were_placed(its):
    its.admit("BETAK")
    fund(its)
    fund(its, sender="BETAK")
    theirs, ours = claim(its, 1, sender="BETAK"), [claim(its, 1) for _ in range(8)]

    assert [order.document_no for order in its.state.pending_orders()] == [*ours, theirs]
    assert [order.document_no for order in its.state.pending_orders("BETAK")] == [theirs]


def test_balances_and_limits_are_those_of_the_moment(its):
    fund(its)
    its.accept("QUANTITY_26", tca="OWN1", currency="USD", amount=70)
    its.at("15:00").accept("QUANTITY_26", tca="OWN1", currency="USD", amount=0)
    its.accept("REPO_LIMIT", tca="OWN1", isin="KZ0000000005", quantity=9)
    its.deposit("OWN1", "0.01", "EUR")
    its.execute(commands.SetBlockedCollateral(member="ALFAK", tca="OWN1", currency="USD", amount=50))

    before, after = around(its, "2026-03-02 15:00")

    assert [(limit.asset, limit.quantity) for limit in before.limits("ALFAK")] == [("USD", 70)]
    assert [(limit.asset, limit.quantity) for limit in after.limits("ALFAK")] == [("KZ0000000005", 9), ("USD", 0)]
    assert {cash.currency: cash.balance.available for cash in before.balances("ALFAK")} == {"USD": 1000}
    assert {c.currency: c.balance.available for c in after.balances("ALFAK")} == {"EUR": Decimal("0.01"), "USD": 950}


def test_a_transfer_between_members_is_executed_for_both_at_one_moment(its):
    its.admit("BETAK")
    fund(its)
    fund(its, sender="BETAK")
    money = {"tca": "OWN1", "currency": "USD", "amount": 5}
    its.execute(commands.RequestMemberTransfer(member="ALFAK", recipient="BETAK", recipient_tca="OWN1", **money))
    its.at("15:00").execute(commands.AcceptMemberTransfer(member="BETAK", sender="ALFAK", sender_tca="OWN1", **money))

    assert [
        (state.transfers("ALFAK")[0].status, *(state.balance(m, "OWN1", "USD").total for m in ("ALFAK", "BETAK")))
        for state in around(its, "2026-03-02 15:00")
    ] == [("pending", 1000, 1000), ("executed", 995, 1005)]


def test_a_booked_code_is_shown_with_the_day_from_which_the_risk_gateway_sees_it(its):
    its.at("2026-03-06 15:00").accept("CLIENT_BOOKING", short_code="Bk1")
    its.at("16:00").accept("CLIENT_ONLINE", person("BK1", operation="K"))
    its.execute(commands.ConfirmClientDocuments(member="ALFAK", short_codes=["BK1"]))

    before, after = around(its, "2026-03-06 15:00")

    assert list(before.short_codes("ALFAK")) == []
    [booked] = after.short_codes("ALFAK")
    assert (booked.short_code, booked.status, booked.visible_from) == ("Bk1", "booked", dt.date(2026, 3, 9))
    assert [s.short_code("ALFAK", "bk1").status for s in around(its, "2026-03-06 16:00")] == ["booked", "registered"]
    assert [state.can_trade("ALFAK", "BK1") for state in around(its, "2026-03-09 00:00")] == [False, True]


def test_a_client_has_the_identity_and_the_rights_of_the_moment(its):
    old = its.accept("CLIENTS", person("C1"))
    its.execute(commands.ConfirmClientDocuments(member="ALFAK", short_codes=["C1"]))
    new = its.at("2026-03-04 15:00").accept("CLIENTS", person("C1", "N0000002", "U"))

    assert [state.can_cross_trade("ALFAK", "C1") for state in around(its, "2026-03-03 00:00")] == [True, False]
    before, after = (state.short_code("ALFAK", "C1") for state in around(its, "2026-03-04 15:00"))
    assert (before.client_code, before.can_trade, after.client_code, after.can_trade) == (old, True, new, False)


def test_the_calendar_is_as_it_then_stood(its):
    its.at("15:00").execute(commands.SetTradingDay(day=TUESDAY, open=False))

    assert [(state.calendar(), state.is_trading_day(TUESDAY)) for state in around(its, "2026-03-02 15:00")] == [
        ({}, True),
        ({TUESDAY: False}, False),
    ]


def test_a_report_can_be_built_for_a_moment(its):
    open_tca(its.at("15:00"))

    before, after = (clr20(its.register, "ALFAK", state.moment) for state in around(its, "2026-03-02 15:00"))

    assert (b"OWN1" in to_xml(before), b"OWN1" in to_xml(after)) == (False, True)


def test_before_the_first_entry_the_register_is_empty(its):
    fund(its)

    state = its.register.as_of(astana("1999-01-01 00:00"))

    assert (state.members(), state.tcas("ALFAK"), state.pending_orders(), state.calendar()) == ([], [], [], {})


def test_a_future_moment_shows_what_is_already_due_by_then(its):
    open_tca(its)

    assert its.register.as_of(astana("2026-03-03 00:00")).tca("ALFAK", "OWN1").status == "active"


def test_a_moment_may_be_in_any_zone_but_not_in_none(its):
    assert its.register.as_of(dt.datetime(2026, 3, 2, 4, 59, 59, tzinfo=dt.UTC)).member("ALFAK") is None
    assert its.register.as_of(dt.datetime(2026, 3, 2, 5, tzinfo=dt.UTC)).member("ALFAK").status == "active"
    with pytest.raises(ValueError, match="no time zone"):
        its.register.as_of(its.now.replace(tzinfo=None))


def test_a_view_is_read_only(its):
    with pytest.raises(FrozenInstanceError):
        its.state.member("ALFAK").name = "Another"


def test_a_state_does_not_see_what_another_writer_commits_after_it_was_taken(store):
    with Scenario(store=store) as writer, open_register(store) as reader:
        fund(writer)
        state = reader.as_of()

        claim(writer, 300)
        writer.admit("BETAK")

        assert (len(state.members()), state.pending_orders(), state.balances("ALFAK")[0].balance.reserved) == (1, [], 0)
        assert len(reader.as_of().pending_orders()) == 1


def test_a_long_list_and_a_long_report_are_one_cut_while_another_writer_commits(store):
    codes = [f"C{n:04}" for n in range(2100)]  # more than one page of rows
    with Scenario(store=store) as writer, open_register(store) as reader:
        for batch in (codes[:2000], codes[2000:]):
            writer.accept("CLIENTS", *(person(code, f"N{code}") for code in batch))
        views, report = reader.as_of().short_codes("ALFAK"), clr82(reader, "ALFAK")
        expected, rows = list(report.rows), iter(report.rows)
        first_view, first_rows = next(views), [next(rows), next(rows)]

        writer.accept("CLIENTS", {"short_code": codes[-1], "operation": "D"}, person("Z1"))

        assert [(view.short_code, view.status) for view in (first_view, *views)] == [(c, "registered") for c in codes]
        assert [*first_rows, *rows] == expected != list(clr82(reader, "ALFAK").rows)


def test_a_day_or_an_impossible_year_is_not_a_moment(its):
    with pytest.raises(TypeError, match="not a moment"):
        its.register.as_of(its.today)
    with pytest.raises(ValueError, match="outside the years"):
        its.register.as_of(its.now.replace(year=9999))
