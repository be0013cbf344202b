"""What `close_day` sends each member."""

import datetime as dt
import hashlib
import shutil
import subprocess

import pytest

from clearing_register.adapters import Gateway, close_day, issue_packages, replay, verify_statements
from clearing_register.domain import ClockError, Rejected, commands
from clearing_register.projections import verify
from clearing_register.projections.reports import outdated
from support.closing import FRI, MON, NEXT_MON, SAT, THU, TUE, WED, correct, extract, is_sound, sent
from support.promises import FIXTURES
from support.released import opened_copy

STATEMENTS = ["ALFAK/STATEMENT_20260303.txt", "BETAK/STATEMENT_20260303.txt"]


def corrected_for(its, out):
    closing = close_day(its.at(f"{WED} 00:05").register, out, TUE)
    assert all(package.issue == 2 for package in closing.packages)
    return [package.member for package in closing.packages]


def test_each_member_admitted_by_that_day_gets_a_package_and_a_statement(night, out):
    night.admit("GAMAK")
    steps = []
    closing = close_day(night.register, out, TUE, actor="night job", progress=lambda *step: steps.append(step))

    assert sent(closing) == sorted([*STATEMENTS, "ALFAK/CLR20260303_2.zip", "BETAK/CLR20260303_2.zip"])
    assert (closing.day, closing.heads, steps[-1]) == (TUE, verify(night.register).heads, (3, 3))
    *_, before, last = (event for _, event in night.register.events() if event.originator_id == "ALFAK/journal/")
    digest = hashlib.sha256((out / "ALFAK/CLR20260303_2.zip").read_bytes()).hexdigest()
    assert (out / STATEMENTS[0]).read_bytes().decode("ascii") == (
        "# clearing-register statement 1\n# member ALFAK\n# day 2026-03-03\n"
        f"# head ALFAK:{before.entry}:{before.hash}\n{digest}  CLR20260303_2.zip\n"
    )
    assert (last.actor, is_sound(night.register)) == ("night job", True)


@pytest.mark.parametrize(
    ("arguments", "error"), [({"day": WED}, Rejected), ({"day": TUE, "language": "KK"}, ValueError)]
)
def test_a_wrong_request_closes_and_writes_nothing(night, out, arguments, error):
    with pytest.raises(error):
        close_day(night.register, out, **arguments)
    assert (night.state.closed_through(), out.exists()) == (None, False)


def test_a_statement_lists_each_original_and_its_latest_correction_for_sha256sum(market, out):
    for archive in (0, 1, 1, 1, 2):
        issue_packages(market.at(market.now + dt.timedelta(minutes=1)).register, out, archive=archive)
    close_day(market.at(f"{WED} 00:05").register, out, TUE)
    tool = [shutil.which("sha256sum")] if shutil.which("sha256sum") else ["shasum", "-a", "256"]
    checked = subprocess.run([*tool, "-c", "STATEMENT_20260303.txt"], cwd=out / "ALFAK", capture_output=True, text=True)
    names = ["0", "1", "1_CORRECTION", "2"]
    assert (checked.returncode, checked.stdout.splitlines()) == (0, [f"CLR20260303_{name}.zip: OK" for name in names])


def test_a_package_that_is_still_true_is_neither_sent_nor_built_again(market, out, monkeypatch):
    issue_packages(market.at("19:00").register, out)
    issue_packages(market.at("20:00").register, out, archive=0)
    market.at(f"{WED} 00:01").deposit("OWN1", 5)
    monkeypatch.delattr(outdated, "reports_in")
    assert sent(close_day(market.at("00:05").register, out, TUE)) == STATEMENTS


@pytest.mark.parametrize("time", ["19:00", "23:59:59.999999"])
def test_a_posting_after_the_package_reaches_its_member_in_a_correction(market, out, time):
    issue_packages(market.at("19:00").register, out)
    market.at(time).deposit("OWN1", 5)
    assert corrected_for(market, out) == ["ALFAK"]


def test_a_letter_and_a_refused_line_cause_no_correction(market, out):
    issue_packages(market.at("19:00").register, out, language="RU")
    Gateway(market.at("21:00").register).receive(b"%PDF-1.4 %%EOF", "LETTER_1.pdf", "ALFAK@REGISTER")
    market.refuse("TCA_EXISTS", "TCA_REGISTER", tca="OWN1", type="p", pays_fees=True)
    assert corrected_for(market, out) == []


def test_a_change_in_another_journal_corrects_the_package_that_shows_it(market, out):
    fund = {"currency": "USD", "amount": 100, "reference": "GF"}
    market.execute(commands.DepositDefaultFund(member="ALFAK", **fund))
    market.admit("GAMAK")
    issue_packages(market.at("19:00").register, out)
    market.at("21:00").execute(commands.DepositDefaultFund(member="BETAK", **fund))  # which halves ALFAK's share
    assert corrected_for(market, out) == ["ALFAK", "BETAK"]


def test_a_change_outside_a_rows_tuple_counts(market, out):
    market.deposit_securities("OWN1", 1, "EXMP")
    issue_packages(market.at("19:00").register, out)
    market.execute(commands.RegisterSecurity(security="EXMP", name="Example Share EXMP", isin="US0000000002"))
    assert corrected_for(market, out) == ["ALFAK"]


def test_a_package_that_a_correction_of_the_clock_has_moved_is_corrected(market, out):
    issue_packages(market.at("23:00").register, out)
    correct(market.at("19:00"), "BETAK")
    assert corrected_for(market, out) == ["BETAK"]


def test_an_archive_that_is_corrected_after_the_close_gets_a_corrected_statement(night, out):
    close_day(night.register, out, TUE)
    issue_packages(night.at("09:00").register, out, TUE, "BETAK")
    assert sent(close_day(night.register, out, TUE)) == ["BETAK/STATEMENT_20260303_CORRECTION.txt"]
    assert sent(close_day(night.register, out, TUE)) == []
    assert verify_statements(*(out / "BETAK").iterdir(), extract(night.register, out / "own", "BETAK")).ok


def test_missed_days_are_served_first_if_they_had_a_package_or_a_posting(night, out):
    close_day(night.register, out, TUE)
    issue_packages(night.at(f"{THU} 19:00").register, out, member="BETAK", archive=1)
    night.at(f"{FRI} 10:00").accept("TCA_REGISTER", tca="OWN2", type="p", pays_fees=False)
    night.deposit_securities("OWN1", 1, "ACME", member="BETAK")
    night.at(f"{SAT} 23:59:59").deposit("OWN1", 5)

    closing = close_day(night.at("2026-03-10 00:05").register, out, NEXT_MON)
    days = [("ALFAK", SAT), ("ALFAK", NEXT_MON), ("BETAK", THU), ("BETAK", FRI), ("BETAK", NEXT_MON)]
    assert [(package.member, package.day) for package in closing.packages] == days
    assert list(closing.statements) == [out / member / f"STATEMENT_{day:%Y%m%d}.txt" for member, day in days]


def test_a_first_statement_looks_back_no_further_than_its_own_day_and_a_later_one_any_distance(night, out):
    assert {package.day for package in close_day(night.register, out, MON).packages} == {MON}
    night.admit("GAMAK")
    night.execute(commands.DepositDefaultFund(member="GAMAK", currency="USD", amount=1, reference="GF"))
    late = dt.date(2026, 5, 4)
    served = [(each.member, each.day) for each in close_day(night.at("2026-05-05 00:05").register, out, late).packages]
    assert served == [("ALFAK", TUE), ("ALFAK", late), ("BETAK", TUE), ("BETAK", late), ("GAMAK", late)]


def test_by_address_the_folders_are_named_as_the_exchange_knows_them(night, out):
    night.execute(commands.UpdateMember(member="BETAK", edms_code="BETA2"))
    issue_packages(night.register, out, TUE, archive=1, by_address=True)
    close_day(night.register, out, TUE, by_address=True)
    names = ["CLR20260303_1.zip", "CLR20260303_2.zip", "STATEMENT_20260303.txt"]
    found = {folder.name: sorted(path.name for path in folder.iterdir()) for folder in out.iterdir()}
    assert found == {"ALFAK@REPORT": names, "BETA2@REPORT": names}


def test_one_members_wrong_clock_holds_up_no_other_once_the_day_is_closed(night, out):
    night.execute(commands.CloseDay(day=TUE))
    night.at(f"{FRI} 10:00").deposit("OWN1", 1)
    with pytest.raises(ClockError, match="ALFAK"):
        close_day(night.at(f"{WED} 00:10").register, out, TUE)
    assert sorted(path.name for path in out.glob("*/*")) == ["CLR20260303_2.zip", "STATEMENT_20260303.txt"]
    correct(night, "ALFAK")
    assert sent(close_day(night.register, out, TUE)) == ["ALFAK/CLR20260303_2.zip", STATEMENTS[0]]


def test_with_no_day_all_packages_are_of_the_day_on_the_registers_own_clock(market, out):
    market.at(f"{WED} 00:00:01").deposit("OWN1", 1)
    assert [package.day for package in issue_packages(market.at(f"{TUE} 23:59:58").register, out)] == [TUE, TUE]


@pytest.fixture
def form(request):
    return request


@pytest.mark.parametrize(
    ("release", "form"),
    [("format-1", "sqlite"), ("release-1.1", "encrypted"), ("release-1.2", "sqlite"), ("release-1.2", "postgres")],
    indirect=["form"],
)
def test_a_store_of_each_earlier_release_closes_gives_statements_and_replays(form, tmp_path, out, release):
    with opened_copy(FIXTURES / release, form, tmp_path, "2026-03-21 00:05") as register:
        closing, members = close_day(register, out, dt.date(2026, 3, 20)), register.as_of().members()
        assert len(closing.statements) == len(members) > 0
        for member in (each.member for each in members):
            own = extract(register, tmp_path / "own", member, since=closing.day)
            assert len(verify_statements(own, *(out / member).iterdir()).heads) == 1
        assert verify(register, [*closing.heads]).ok
        assert verify(register, (FIXTURES / release / "heads.txt").read_text().split()).ok
        assert [each for each in replay(register) if not each.may_be_changed_rule] == []
