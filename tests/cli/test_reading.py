"""`show`, `report` and `package`."""

import csv
import datetime as dt
import io
import json
import zipfile
from pathlib import Path

import pytest

from clearing_register.adapters import open_register, to_xml
from clearing_register.domain import ASTANA
from clearing_register.projections import clr99

DEPOSIT = "deposit-funds --member ALFAK --tca OWN1 --currency USD"


def records(run):
    return list(csv.DictReader(io.StringIO(run.out)))


@pytest.fixture
def busy(funded):
    """Something of every kind."""
    funded.ok(
        "submit",
        funded.claims(100),
        funded.message("CLIENTS", "Cl1|A|7A|N0000001|398|||||||"),
        funded.message("QUANTITY_26", "OWN1|USD|50"),
        funded.message("TCA_CORRECTION", "OWN1|N|||||"),
    )
    for line in (
        "set-trading-day --day 2026-03-23 --no-open",
        "deposit-default-fund --member ALFAK --currency USD --amount 5 --reference FUND",
        "request-member-transfer --member ALFAK --tca OWN1 --currency USD --amount 1 --recipient BK --recipient-tca B",
        "post-entry --member ALFAK --tca OWN1 --currency EUR --side debit --amount 3 --operation 36 --reference FEE"
        " --debt-type CLEARING",
    ):
        funded.ok(line)
    return funded


def test_every_view_and_report_comes_as_a_table_as_csv_and_as_json(busy):
    for line, value in {
        "show members": "Alfa Example",
        "show tcas": "2026-03-03",
        "show limits": "50.00",
        "show balances": "900.00",
        "show accounts": "1 Example Street",
        "show orders": "pending",
        "show pending-orders": "ALFAK-5-1",
        "show transfers": "BK",
        "show short-codes": "Cl1",
        "show calendar": "2026-03-23",
        "show store": "its",
        "report CLR20 --member ALFAK": "ALFAK_OWN1_EUR",
        "report CLR21 --member ALFAK": "EXMPKZKA_100200300",
        "report CLR22 --member ALFAK": "CLEARING",
        "report CLR76 --member ALFAK": "5.00",
        "report clr82 --member ALFAK": "N0000001",
        "report CLR99 --member ALFAK": "FIRST",
    }.items():
        assert value in busy.ok(line).out
        assert any(value in row.values() for row in records(busy.ok(f"{line} --format csv")))
        assert f'"{value}"' in json.dumps(busy.ok(f"{line} --json").json)


def test_a_pending_correction_and_a_debt_are_shown(busy):
    (tca,) = records(busy.ok("show tcas --code own1 --format csv"))
    assert (tca["terms.pays_fees"], tca["pending_terms.pays_fees"], tca["pending_from"]) == ("Y", "N", "2026-03-03")
    assert "CLEARING 3.00" in busy.ok("show balances --code OWN1").out
    assert [code["short_code"] for code in busy.ok("show short-codes --code CL1 --json").json] == ["Cl1"]
    assert busy.ok("show short-codes --code CL --json").json == []


@pytest.mark.parametrize(
    ("at", "total"),
    [("2026-03-02 14:59:59", "1000.00"), ("2026-03-02 15:00", "1005.00"), ("2026-03-02", "1005.00")],
)
def test_a_view_or_a_report_shows_a_moment_or_the_end_of_a_day(funded, at, total):
    funded.now = "2026-03-02 15:00"
    funded.ok(f"{DEPOSIT} --amount 5 --reference SECOND")
    funded.now = "2026-03-03 00:00"
    funded.ok(f"{DEPOSIT} --amount 70 --reference THIRD")
    assert funded.ok("show balances --json --at", at).json[0]["balance"]["total"] == total
    assert funded.ok("report CLR99 --member ALFAK --json --at", at).json["rows"][0]["closing"] == total


def test_all_members_are_shown_unless_one_is_named_and_an_unknown_one_is_an_error(house):
    house.ok("register-member --member BETAK --name Beta --identification TIN180340021792 --country 398")
    assert [view["member"] for view in house.ok("show members --json").json] == ["ALFAK", "BETAK"]
    assert [view["member"] for view in house.ok("show members --member BETAK --json").json] == ["BETAK"]
    assert "no member 'BETAC'" in house.cannot("show pending-orders --member BETAC")
    assert "no member 'BETAK' at 2026-03-01" in house.cannot("show tcas --member BETAK --at 2026-03-01")


def test_the_xml_is_the_librarys_own(funded):
    now = dt.datetime(2026, 3, 2, 10, tzinfo=ASTANA)
    with open_register("register.db", clock=lambda: now) as register:
        expected = to_xml(clr99(register, "ALFAK", language="RU"))
    assert funded.ok("report CLR99 --member ALFAK --language RU --format xml").raw == expected


@pytest.mark.parametrize(
    ("options", "start"),
    [
        ("out.XML", b"<?xml"),
        ("out.json", b'{"code": "CLR20"'),
        ("out.csv", b"\xef\xbb\xbftca,status"),
        ("out.txt", b"tca   status"),
        ("out.txt --format xml", b"<?xml"),
    ],
)
def test_the_ending_of_the_output_chooses_the_format_unless_one_is_given(funded, options, start):
    assert funded.ok(f"report CLR20 --member ALFAK --output {options}").out == ""
    assert Path(options.split()[0]).read_bytes().startswith(start)


def test_a_flat_report_has_a_line_for_each_inner_row(funded):
    funded.ok(f"{DEPOSIT} --amount 5 --reference SECOND")
    rows = records(funded.ok("report CLR99 --member ALFAK --format csv"))
    assert [(row["closing"], row["postings.credit"]) for row in rows] == [("1005.00", "1000.00"), ("1005.00", "5.00")]


def test_a_long_table_keeps_a_column_that_is_filled_only_near_its_end(house):
    house.ok("submit", house.message("CLIENT_BOOKING", *(f"C{n}||||" for n in range(1001))))
    house.ok("submit", house.message("CLIENTS", "LAST|A|7A|N0000001|398|||||||"))
    lines = house.ok("show short-codes").out.splitlines()
    assert len(lines) == 1003
    assert "ALFAK_TIN180340021791_N0000001_7A_398" in lines[-1]


def test_a_second_package_for_a_day_is_its_correction(funded):
    path = funded.ok("package --outbox reports").out.strip()
    assert Path(path) == Path("reports/ALFAK/CLR20260302_2.zip")
    with zipfile.ZipFile(path) as archive:
        assert "ALFAK_CLR20_2026-03-02_1001.xml" in archive.namelist()
    funded.now = "2026-03-03 09:00"
    (again,) = funded.ok("package --outbox reports --member ALFAK --day 2026-03-02 --actor Evening --json").json
    assert (again["issue"], Path(again["path"]).name) == (2, "CLR20260302_2_CORRECTION.zip")
    assert funded.ok("history --member ALFAK --json").json[-1]["cause"]["actor"] == "Evening"


def test_show_takes_a_position_in_the_log_where_one_moment_holds_several_entries(funded):
    before = funded.rows()
    funded.ok("deposit-funds --member ALFAK --tca OWN1 --currency USD --amount 5 --reference SECOND")
    shown = [funded.ok(f"show balances --json --position {row}").json for row in (before, before + 1)]
    assert [view["balance"]["total"] for [view] in shown] == ["1000.00", "1005.00"]
    assert "no position" in funded.cannot(f"show balances --position {funded.rows() + 1}")
    assert "not both" in funded.cannot("show balances --position 1 --at 2026-03-02")


def test_show_transfers_says_which_it_lists(funded):
    assert "only transfers between members" in funded.ok("show transfers").err


def test_no_foreign_letter_folds_into_a_code(house):
    house.ok("submit", house.tcas("OWNS"))
    assert [len(house.ok(f"show tcas --json --code {code}").json) for code in ("owns", "own\u017f")] == [1, 0]
