"""`template` writes a workbook, and `compose` reads one or names the cell that it cannot trust."""

import datetime as dt
import sys

import openpyxl
import pytest

NAMES = ["tca", "account", "currency", "amount", "application_id"]
CLAIM = ["OWN1", "BANK_001", "USD", "100.50", "007"]


def compose(kind="CLAIM_WITHDRAW"):
    return f"compose {kind} book.xlsx --member ALFAK --number 7 --day 2026-03-02"


def save(*rows, edit=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    edit(book.active)
    book.save("book.xlsx")


def lines_of(run):
    return [line.split("\t") for line in run.out.splitlines()[1:-1]]


def test_a_template_has_text_columns_with_their_explanations_and_is_read_once_filled(cli):
    cli.ok("template CLAIM_WITHDRAW --output book.xlsx")
    book = openpyxl.load_workbook("book.xlsx")
    sheet, guide = book.worksheets
    assert [sheet.column_dimensions[cell.column_letter].number_format for cell in sheet[1]] == ["@"] * 7
    assert [cell.value for cell in guide[2]][:3] == ["tca", "required", "TCA code"]
    assert "no row follows" in cli.cannot(compose())

    sheet.append(CLAIM)
    book.save("book.xlsx")
    assert lines_of(cli.ok(compose())) == [[*CLAIM, "", ""]]


@pytest.mark.parametrize(
    ("number", "text"),
    [(100, "100"), (0.1 + 0.2, "0.3"), (9999999999999.99, "9999999999999.99"), (1e12, "1" + "0" * 12)],
)
def test_an_amount_stored_as_a_number_is_read_as_the_sheet_shows_it(cli, number, text):
    save(["March"], [], NAMES, [*CLAIM[:3], number])
    assert lines_of(cli.ok(compose()))[0][3] == text


def test_an_amount_that_is_shown_as_a_percentage_is_refused(cli):
    save(NAMES, [*CLAIM[:3], 0.05], edit=lambda sheet: setattr(sheet["D2"], "number_format", "0%"))
    assert "shows a percentage, but holds 0.05" in cli.cannot(compose())


def test_a_number_that_can_have_lost_nothing_is_read(cli):
    names = ["short_code", "operation", "type", "identification", "country"]
    save(names, ["C1", "A", 7, "TIN555", 398])
    assert lines_of(cli.ok(compose("CLIENTS")))[0][:5] == ["C1", "A", "7", "TIN555", "398"]
    save(names, ["C1", "A", 7, "TIN555", 36])
    assert "column country (cell E2): 36 is stored as a number" in cli.cannot(compose("CLIENTS"))


@pytest.mark.parametrize(
    ("cell", "value", "problem"),
    [
        ("E2", 7, "may have lost leading zeros"),
        ("B2", 40702810600000012345, "or its last digits"),
        ("D2", 10**13, "only 15 digits"),
        ("E2", dt.date(2026, 3, 1), "a date"),
        ("E2", True, "a truth value"),
        ("E2", "#N/A", "turned the value into #N/A"),
        ("E2", "=A2", "no result yet"),
        ("G2", "x", "has no name"),
    ],
)
def test_a_cell_that_may_not_hold_what_was_typed_is_an_error(cli, cell, value, problem):
    save(NAMES, CLAIM, edit=lambda sheet: sheet.__setitem__(cell, value))
    error = cli.cannot(compose())
    assert "Line 2" in error
    assert problem in error


@pytest.mark.parametrize(
    ("edit", "problem"),
    [
        (lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), "Line 3 is hidden"),
        (lambda sheet: sheet.merge_cells("E2:E3"), "(cell E3): the cell is merged"),
        (lambda sheet: sheet.parent.copy_worksheet(sheet), "both name columns"),
        (lambda sheet: sheet.cell(10**6, 1, "x"), "runs on far past its rows"),
    ],
)
def test_a_sheet_that_may_hold_other_rows_than_it_shows_is_an_error(cli, edit, problem):
    save(NAMES, CLAIM, CLAIM, edit=edit)
    assert problem in cli.cannot(compose())


def test_an_ignored_column_may_hold_anything(cli):
    save([*NAMES, "Paid on"], [*CLAIM, dt.date(2026, 3, 1)])
    assert lines_of(cli.ok(f"{compose()} --ignore paid_on")) == [[*CLAIM, "", ""]]


def test_without_the_excel_extra_the_error_names_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    monkeypatch.delitem(sys.modules, "clearing_register.adapters.cli.sheets.workbooks", raising=False)
    assert "[excel] extra" in cli.cannot("template CLIENTS --output book.xlsx")
