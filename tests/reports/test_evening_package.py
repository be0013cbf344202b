import datetime as dt
import hashlib
import zipfile

import pytest

from clearing_register.adapters import issue_packages, to_xml
from clearing_register.domain import ClockError, Rejected, StorageError, commands, events
from clearing_register.projections import clr82
from support.report_xml import REPORTS, parsed, values

MONDAY = dt.date(2026, 3, 2)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def issue(scenario, folder, day=None, member="ALFAK", **options):
    (package,) = issue_packages(scenario.register, folder, day, member, **options)
    return package


def contents(package):
    with zipfile.ZipFile(package.path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def recorded(scenario):
    return [event for _, event in scenario.register.events() if isinstance(event, events.ReportsIssued)]


def files_in(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def digest(content):
    return hashlib.sha256(content).hexdigest()


def test_one_archive_holds_the_days_six_reports_under_their_specified_names(busy, out):
    package = issue(busy.next_day(), out, MONDAY)
    assert files_in(out) == ["ALFAK/CLR20260302_2.zip"]
    assert (package.member, package.day, package.issue) == ("ALFAK", MONDAY, 1)
    assert contents(package) == {
        f"ALFAK_{report.__name__.upper()}_2026-03-02_1001.xml": to_xml(report(busy.register, "ALFAK", MONDAY))
        for report in REPORTS
    }


def test_clr22_is_left_out_when_there_is_no_debt_and_other_empty_reports_are_not(its, out):
    assert [name.split("_")[1] for name in issue(its, out).files] == ["CLR20", "CLR21", "CLR76", "CLR82", "CLR99"]


def test_under_spb_rules_the_clients_are_in_mfb82(spb, out):
    assert "ALFAK_MFB82_2026-03-02_1001.xml" in contents(issue(spb, out))


def test_the_journal_records_the_moment_shown_the_digests_and_who_issued(busy, out):
    package = issue(busy.at("20:00"), out, actor="night desk")
    (event,) = recorded(busy)
    assert (event.journal, event.day, event.issue, event.moment) == ("ALFAK", MONDAY, 1, busy.now)
    assert (event.archive, event.archive_digest) == (package.path.name, digest(package.path.read_bytes()))
    assert event.files == package.files == {name: digest(content) for name, content in contents(package).items()}
    assert list(busy.register.events())[-1].event.actor == "night desk"


def test_nothing_can_afterwards_be_recorded_before_an_issue(busy, out):
    issue(busy.next_day("00:10"), out, MONDAY)
    with pytest.raises(ClockError):
        busy.at("2026-03-02 23:59").deposit("OWN1", "1")


def test_any_later_issue_for_a_day_is_its_correction_and_the_first_stays(busy, out):
    first = issue(busy.at("20:00"), out)
    original = first.path.read_bytes()
    busy.at("21:00").deposit("OWN1", "1")
    second, third, tuesday = issue(busy, out), issue(busy.next_day(), out, MONDAY), issue(busy, out)
    assert [each.issue for each in (second, third, tuesday)] == [2, 3, 1]
    assert files_in(out / "ALFAK") == ["CLR20260302_2.zip", "CLR20260302_2_CORRECTION.zip", "CLR20260303_2.zip"]
    assert first.path.read_bytes() == original
    assert digest(third.path.read_bytes()) == recorded(busy)[2].archive_digest
    correction = parsed(contents(third)["ALFAK_CLR99_2026-03-02_1001.xml"])
    assert values(correction, "RECORDS", "ClosingBalance")[-1] == "101.00"


def test_it_is_the_journal_and_not_the_folder_that_knows_of_an_earlier_issue(busy_in_memory, tmp_path):
    issue(busy_in_memory, tmp_path / "one")
    assert issue(busy_in_memory, tmp_path / "other").path.name == "CLR20260302_2_CORRECTION.zip"


@pytest.mark.parametrize(("limit", "sizes"), [(12, [12]), (11, [11, 1]), (4, [4, 4, 4]), (1, [1] * 12)])
def test_a_report_above_the_row_limit_is_split_into_numbered_volumes(busy_in_memory, out, limit, sizes):
    person = {"operation": "A", "type": "7A", "country": "398"}
    busy_in_memory.accept("CLIENTS", *({"short_code": f"P{n}", "identification": n, **person} for n in range(10)))
    files = contents(issue(busy_in_memory, out, rows_per_volume=limit))
    volumes = {name: parsed(content) for name, content in files.items() if "CLR82" in name}
    count, roots = len(sizes), volumes.values()

    assert list(volumes) == [f"ALFAK_CLR82_2026-03-02_{count}{n + 1:03}.xml" for n in range(count)]
    codes = [values(root, "RECORDS", "ClientCode") for root in roots]
    assert [len(each) for each in codes] == sizes
    whole = clr82(busy_in_memory.register, "ALFAK").rows
    assert [code for each in codes for code in each] == [row.short_code for row in whole]
    assert [values(root, "DOC_INFO", "Volume", "VolumeTotal") for root in roots] == [
        [(str(n + 1), str(count))] for n in range(count)
    ]
    assert len({values(root, "DOC_INFO", "ReportNumber")[0] for root in roots}) == 1
    assert len({values(root, "DOC_REQUISITES", "DOC_NO")[0] for root in roots}) == count


def test_a_tca_that_spans_volumes_opens_again_in_each(busy_in_memory, out):
    files = contents(issue(busy_in_memory, out, rows_per_volume=2))
    roots = [parsed(content) for name, content in files.items() if "CLR99" in name]
    assert [values(root, "SETTLE", "ClrAccCode") for root in roots] == [["ALFAK.GF", "OWN1"], ["OWN1"]]


def test_a_report_has_at_most_999_volumes(busy_in_memory, out):
    person = {"operation": "A", "type": "7A", "country": "398"}
    busy_in_memory.accept("CLIENTS", *({"short_code": f"P{n}", "identification": n, **person} for n in range(998)))
    with pytest.raises(ValueError, match="CLR82 would need 1000 volumes"):
        issue(busy_in_memory, out, rows_per_volume=1)
    assert (files_in(out), recorded(busy_in_memory)) == ([], [])


def test_every_member_admitted_by_that_day_gets_an_archive_in_its_own_language(its, out):
    its.admit("BETAK", language="RU")
    its.execute(commands.TerminateMember(member="BETAK"))
    its.next_day().admit("LATEK")
    packages = issue_packages(its.register, out, MONDAY)
    assert files_in(out) == ["ALFAK/CLR20260302_2.zip", "BETAK/CLR20260302_2.zip"]
    for package, language in zip((*packages, issue(its, out, language="RU")), ("EN", "RU", "RU"), strict=True):
        assert {values(parsed(xml), "DOC_INFO", "ReportLang")[0] for xml in contents(package).values()} == {language}


@pytest.mark.parametrize(
    ("arguments", "error", "words"),
    [
        ({"day": dt.date(2026, 3, 3)}, ValueError, "in the future"),
        ({"rows_per_volume": 0}, ValueError, "at least 1"),
        ({"language": "KZ"}, ValueError, "EN or RU"),
        ({"member": "../ALFAK"}, Rejected, "not registered"),
        ({"member": ""}, Rejected, "not registered"),
    ],
)
def test_a_wrong_request_writes_and_records_nothing(busy_in_memory, tmp_path, arguments, error, words):
    with pytest.raises(error, match=words):
        issue_packages(busy_in_memory.register, tmp_path / "out", **arguments)
    assert (list(tmp_path.iterdir()), recorded(busy_in_memory)) == ([], [])


def test_a_folder_that_cannot_be_made_leaves_the_day_unissued(busy_in_memory, out):
    out.write_text("a file in the way")
    with pytest.raises(NotADirectoryError):
        issue(busy_in_memory, out)
    assert recorded(busy_in_memory) == []


def deposit_while_building(scenario, monkeypatch, times):
    """Another writer gets in after the reports are built and before their issue is recorded."""
    execute, left = scenario.register.execute, iter(range(times))

    def overtaken(command, *arguments):
        if (n := next(left, None)) is not None:
            execute(commands.DepositFunds(member="ALFAK", tca="OWN1", currency="USD", amount=1, reference=f"LATE{n}"))
        return execute(command, *arguments)

    monkeypatch.setattr(scenario.register, "execute", overtaken)


def test_reports_are_built_again_if_an_entry_that_they_should_show_overtakes_them(busy, out, monkeypatch):
    deposit_while_building(busy, monkeypatch, times=1)
    package = issue(busy, out)
    root = parsed(contents(package)["ALFAK_CLR99_2026-03-02_1001.xml"])
    assert (package.issue, values(root, "RECORDS", "ClosingBalance")[-1]) == (1, "101.00")
    assert files_in(out) == ["ALFAK/CLR20260302_2.zip"]


def test_a_journal_that_keeps_overtaking_gets_an_error_and_no_archive(busy_in_memory, out, monkeypatch):
    deposit_while_building(busy_in_memory, monkeypatch, times=100)
    with pytest.raises(StorageError, match="kept changing"):
        issue(busy_in_memory, out)
    assert (files_in(out), recorded(busy_in_memory)) == ([], [])


def test_todays_entries_do_not_disturb_the_issue_of_a_past_day(busy_in_memory, out, monkeypatch):
    deposit_while_building(busy_in_memory.next_day(), monkeypatch, times=100)
    assert issue(busy_in_memory, out, MONDAY).issue == 1
