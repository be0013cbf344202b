import datetime as dt

import pytest

from clearing_register.adapters import to_xml
from clearing_register.domain import Rejected, ResultCode, commands
from clearing_register.projections import clr20, clr82, clr99
from support.report_xml import REPORTS, values, xml
from support.treasury import contribute, open_account, open_tca

MONDAY = dt.date(2026, 3, 2)


def all_rows(scenario, when=None):
    return [list(report(scenario.register, "ALFAK", when).rows) for report in REPORTS]


def change_everything(scenario):
    scenario.execute(commands.UpdateMember(member="ALFAK", name="Renamed", identification="REG2"))
    scenario.accept("CLIENTS", short_code="CL1", operation="U", type="7A", identification="N2", country="860")
    open_tca(scenario, "OWN2")
    open_account(scenario, "2")
    scenario.deposit("OWN1", "2", "KZT")
    contribute(scenario, "1")


def test_a_past_day_gives_the_same_reports_whatever_was_recorded_later(busy):
    rows = all_rows(busy.at("23:59:59"))
    busy.next_day()
    documents = [to_xml(report(busy.register, "ALFAK", MONDAY)) for report in REPORTS]
    change_everything(busy)
    assert all(now != then for now, then in zip(all_rows(busy), rows, strict=True))
    assert all_rows(busy, MONDAY) == rows
    assert [to_xml(report(busy.register, "ALFAK", MONDAY)) for report in REPORTS] == documents


def test_a_moment_shows_what_was_recorded_up_to_and_including_it(busy):
    before = all_rows(busy)
    change_everything(busy.at("15:00"))
    moment, after = busy.now, all_rows(busy)
    busy.next_day()
    assert all_rows(busy, moment - dt.timedelta(microseconds=1)) == before
    assert all_rows(busy, moment) == after != before


def test_a_moment_in_another_zone_belongs_to_its_astana_day(busy_in_memory):
    register = busy_in_memory.next_day("12:00").register
    midnight = dt.datetime(2026, 3, 2, 19, tzinfo=dt.UTC)
    assert clr20(register, "ALFAK", midnight - dt.timedelta(seconds=1)).day == MONDAY
    assert clr20(register, "ALFAK", midnight).day == dt.date(2026, 3, 3)


def test_todays_date_means_now(busy_in_memory):
    report = clr99(busy_in_memory.at("11:15").register, "ALFAK", MONDAY)
    assert (report.moment, report) == (busy_in_memory.now, clr99(busy_in_memory.register, "ALFAK"))


def test_a_report_keeps_to_its_cut_however_late_its_rows_are_read(busy):
    rows, reports = all_rows(busy), [report(busy.register, "ALFAK") for report in REPORTS]
    change_everything(busy)
    assert [list(report.rows) for report in reports] == rows
    assert [list(report.rows) for report in reports] == rows


@pytest.mark.parametrize("report", REPORTS)
def test_the_future_has_no_report(busy_in_memory, report):
    for when in (dt.date(2026, 3, 3), dt.date.max, busy_in_memory.now + dt.timedelta(seconds=1)):
        with pytest.raises(ValueError, match="in the future: in Astana it is now 2026-03-02 10:00:00"):
            report(busy_in_memory.register, "ALFAK", when)


def test_a_moment_needs_a_time_zone(busy_in_memory):
    with pytest.raises(ValueError, match="no time zone"):
        clr20(busy_in_memory.register, "ALFAK", busy_in_memory.now.replace(tzinfo=None))


def test_a_weekend_has_reports_too(busy):
    root = xml(clr20, busy.at("2026-03-09 10:00"), dt.date(2026, 3, 8))
    assert values(root, "DOC_INFO", "Weekday") + values(root, "CLEARING_ACC", "ClrAccCode")[1:] == ["Sunday", "OWN1"]


def test_a_day_before_the_members_admission_has_no_rows(busy):
    assert all_rows(busy, dt.date(2026, 3, 1)) == [[]] * 6


def test_an_unknown_member_has_no_report(its):
    with pytest.raises(Rejected) as refusal:
        clr82(its.register, "NONEK")
    assert refusal.value.code is ResultCode.UNKNOWN_MEMBER


def test_a_member_sees_nothing_of_another(busy):
    busy.admit("ALFK")
    rows = [list(report(busy.register, "ALFK").rows) for report in REPORTS]
    assert [len(each) for each in rows] == [0, 0, 0, 0, 1, 0]
