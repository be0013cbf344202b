"""A member's week, and the archives that it gives."""

import zipfile

import pytest

from clearing_register.adapters import issue_packages
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import Rejected, commands
from clearing_register.domain.register import internals
from clearing_register.projections import clr76, verify
from support.market import FRI, MON, NEXT_TUE, THU, TUE, WED, Market
from support.report_xml import parsed

ALWAYS = ["CLR20", "CLR21", "CLR76", "CLR82", "CLR99"]


def issued(market, folder, day=None, **options):
    """The archive's name, and the reports in it, each valid against its XSD."""
    [package] = issue_packages(market.register, folder, day, "ALFAK", **options)
    with zipfile.ZipFile(package.path) as archive:
        roots = [parsed(archive.read(name)) for name in archive.namelist()]
    return package.path.name, sorted(root.find("REPORT/DOC_INFO").get("ReportCode") for root in roots)


@pytest.mark.parametrize("language", ["EN", "RU"])
def test_a_members_week(its, tmp_path, language):
    market = Market(its)
    market.deposit(1000)
    market.deposit(6000, currency="KZT")
    market.hold(30, "CL1")
    market.trade("S", 100, 10, WED, tca="CL1", client="ANN", exchange_fee=1, clearing_fee=2)
    market.trade("B", 10, 500, WED, security="USD/KZT", currency="KZT")
    market.trade("B", 20, 10, TUE, second_due=NEXT_TUE, rate="3.65")
    market.settle()
    assert [(net.tca, net.shortage) for net in market.on(WED).do("DetermineObligations") if net.shortage] == [
        ("CL1", 70)
    ]
    with pytest.raises(Rejected, match="CL1 is short of 70 ACME"):
        market.settle()
    market.trade("B", 70, 10, WED, tca="CL1", client="ANN", type=2)
    market.settle()
    market.on(THU).act("DIVIDEND_PAYMENT", per_security=1, currency="USD")
    market.on(FRI).settle()
    market.on(NEXT_TUE).settle()

    balances = {(view.tca, view.currency): str(view.balance.total) for view in market.state.balances("ALFAK")}
    assert balances == {("CL1", "USD"): "300.00", ("OWN1", "KZT"): "1000.00", ("OWN1", "USD"): "987.14"}
    assert (market.state.holdings("ALFAK"), market.obligations(), verify(its.register).problems) == ([], [], ())
    trade_side = {
        MON: [],
        TUE: ["CLR06", "CLR06C", "CLR13", "CLR15", "CLR23", "CLR23C"],
        WED: ["CLR06", "CLR06C", "CLR13", "CLR23", "CLR23C"],
        THU: ["CLR06", "CLR23", "CLR98", "CLR98A"],
        FRI: ["CLR06", "CLR13", "CLR23", "CLR98"],
    }
    for day, reports in trade_side.items():
        assert issued(market, tmp_path, day, language=language)[1] == sorted(ALWAYS + reports)


def test_a_member_that_never_traded_gets_no_report_of_fees_until_one_is_charged(market, tmp_path):
    market.deposit(5)
    market.do("PostEntry", tca="OWN1", currency="USD", side="debit", amount=1, operation=36, reference="E")
    assert issued(market, tmp_path)[1] == ALWAYS
    market.do("ChargeFee", reference="F", operation=36, currency="USD", amount=1)
    assert issued(market, tmp_path)[1] == ["CLR15", *ALWAYS]


def test_each_archive_has_its_own_corrections(market, tmp_path):
    assert [issued(market, tmp_path, archive=archive) for archive in (1, 0, 1, 2, 0)] == [
        ("CLR20260303_1.zip", ["CLR14"]),
        ("CLR20260303_0.zip", ["CLR98A"]),
        ("CLR20260303_1_CORRECTION.zip", ["CLR14"]),
        ("CLR20260303_2.zip", ALWAYS),
        ("CLR20260303_0_CORRECTION.zip", ["CLR98A"]),
    ]
    with pytest.raises(ValueError, match="no archive 3"):
        issued(market, tmp_path, archive=3)


def test_record_numbers_run_on_through_the_volumes(market, tmp_path):
    for _ in range(5):
        market.trade()
    [package] = issue_packages(market.register, tmp_path, rows_per_volume=2)
    with zipfile.ZipFile(package.path) as archive:
        numbers = {n[-8:-4]: parsed(archive.read(n)).xpath("//@RecNo") for n in archive.namelist() if "_CLR06_" in n}
    assert numbers == {"3001": ["1", "2"], "3002": ["3", "4"], "3003": ["5"]}


@pytest.mark.parametrize(("limit", "zip64"), [(zipfile.ZIP64_LIMIT, False), (100, True)])
def test_zip64_is_written_only_when_needed(market, tmp_path, monkeypatch, limit, zip64):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", limit)
    [package] = issue_packages(market.register, tmp_path)
    with zipfile.ZipFile(package.path) as archive:
        assert {entry.extract_version >= zipfile.ZIP64_VERSION for entry in archive.infolist()} == {zip64}
        assert archive.testzip() is None


def contribute(scenario, member, amount):
    reference = f"F{scenario.state.position}"
    scenario.execute(commands.DepositDefaultFund(member=member, currency="USD", amount=amount, reference=reference))


def test_an_issued_days_share_does_not_move_when_another_members_entry_lands_late(its, tmp_path):
    def share():
        return [str(row.share) for row in clr76(its.register, "ALFAK", MON).rows]

    its.admit("BETAK")
    contribute(its, "ALFAK", 100)
    issue_packages(its.at("20:00").register, tmp_path, member="ALFAK")
    contribute(its.at("21:00"), "BETAK", 100)
    issue_packages(its.next_day().register, tmp_path, MON, "ALFAK")
    assert share() == ["0.50000000"]  # the day had not ended at its first issue

    contribute(its.at(f"{MON} 23:59:59"), "BETAK", 200)
    issue_packages(its.next_day("09:00").register, tmp_path, MON, "ALFAK")
    assert share() == ["0.50000000"]


def test_a_package_for_all_reads_in_proportion_to_the_members(tmp_path, monkeypatch):
    def reads(members):
        with Scenario(member=None) as scenario:
            for member in (f"M{n}K" for n in range(members)):
                scenario.admit(member)
                contribute(scenario, member, 1)
            recorder, calls = internals(scenario.register).store.recorder, []
            select = recorder.select_last
            monkeypatch.setattr(recorder, "select_last", lambda *arguments: calls.append(1) or select(*arguments))
            issue_packages(scenario.register, tmp_path / str(members))
            return len(calls)

    two, four, six = map(reads, (2, 4, 6))
    assert six - four == four - two
