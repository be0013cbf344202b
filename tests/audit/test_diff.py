"""`diff` lists the fields that differ between two moments."""

import datetime as dt
from dataclasses import astuple

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import Rejected, commands
from clearing_register.projections import diff
from support.audit_story import ACCOUNT, astana, claim, fund, long_story, open_tca, person


def differences(scenario, start, end=None, member=None):
    found = diff(scenario.register, astana(start), end and astana(end), member)
    return [astuple(difference) for difference in found]


def test_only_the_fields_that_changed_are_listed(its):
    fund(its)
    number = claim(its, 300)
    its.at("15:00").execute(commands.SettleWithdrawal(member="ALFAK", document_no=number))
    its.accept("ACC_WITHDRAW_TCA", account=ACCOUNT, tca="OWN1", operation="A")

    assert differences(its, "2026-03-02 14:59:59") == [
        ("ALFAK", "balance", "OWN1/USD", "total", 1000, 700),
        ("ALFAK", "balance", "OWN1/USD", "reserved", 300, 0),
        ("ALFAK", "account", ACCOUNT, "tcas", (), ("OWN1",)),
        ("ALFAK", "order", number, "status", "pending", "settled"),
        ("ALFAK", "order", number, "ended_at", None, its.now),
    ]
    assert differences(its, "2026-03-02 15:00") == differences(its, "2026-03-02 10:00", "2026-03-02 14:59:59") == []


def test_what_merely_fell_due_is_a_difference(its):
    open_tca(its)
    its.accept("TCA_CORRECTION", tca="OWN1", pays_fees=False)
    its.next_day()

    assert {field: values for _, _, _, field, *values in differences(its, "2026-03-02 23:59:59")} == {
        "status": ["inactive", "active"],
        "terms.pays_fees": [True, False],
        "charged_for_fees": [True, False],
        "pending_terms.pays_fees": [False, None],
        "pending_terms.sales_instead_of_repo": [False, None],
        "pending_from": [dt.date(2026, 3, 3), None],
    }


def test_what_appears_or_goes_is_none_on_the_other_side(its):
    its.accept("CLIENTS", person("c1"), person("C_1", "N0000002"))
    its.accept("CLIENT_BOOKING", short_code="C10")
    its.at("15:00").accept("CLIENTS", {"short_code": "C10", "operation": "D"}, person("ca", "N0000003"))

    found = differences(its, "2026-03-02 14:00")

    assert {key for _, _, key, *_ in found} == {"C10", "CA"}
    assert [(key, *values) for _, _, key, field, *values in found if field == "status"] == [
        ("C10", "booked", None),
        ("CA", None, "registered"),
    ]


def test_a_change_that_was_undone_is_no_difference(its):
    its.at("11:00").execute(commands.SuspendMember(member="ALFAK"))
    its.at("12:00").execute(commands.ResumeMember(member="ALFAK"))

    assert differences(its, "2026-03-02 10:00") == []


def test_one_members_differences_leave_out_other_members_and_the_calendar(its):
    its.admit("BETAK")
    its.at("15:00").execute(commands.UpdateMember(member="BETAK", name="Renamed"))
    its.execute(commands.SetTradingDay(day=dt.date(2026, 3, 9), open=False))
    renamed = ("BETAK", "member", "BETAK", "name", "Example Firm BETAK", "Renamed")

    assert differences(its, "2026-03-02 10:00") == [renamed, ("house", "calendar", "2026-03-09", "open", True, False)]
    assert differences(its, "2026-03-02 10:00", member="BETAK") == [renamed]
    assert differences(its, "2026-03-02 10:00", member="ALFAK") == []
    with pytest.raises(Rejected, match="GAMAK"):
        diff(its.register, its.now, member="GAMAK")


def test_every_kind_of_state_is_compared_and_the_moments_may_come_in_either_order(tmp_path):
    with Scenario() as its:
        long_story(its, tmp_path)
        forwards = differences(its, "2026-03-01 00:00", "2026-03-04 10:00")
        backwards = differences(its, "2026-03-04 10:00", "2026-03-01 00:00")

    subjects = {"member", "tca", "limit", "balance", "account", "order", "transfer", "short_code", "calendar"}
    assert {difference[1] for difference in forwards} == subjects
    assert backwards == [(*what, after, before) for *what, before, after in forwards]
