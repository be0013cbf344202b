"""`compose` and `batch` read a sheet alike: they leave out no row, and send nothing that cannot be seen."""

import datetime as dt
import zipfile
from decimal import Decimal
from pathlib import Path

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.xml.constants import SHEET_MAIN_NS

CLAIMS = [["tca", "account", "currency", "amount", "application_id"], ["OWN1", "BANK_001", "USD", "16.50", "A1"]]
DEPOSITS = [["tca", "member", "currency", "amount", "reference"], ["OWN1", "ALFAK", "USD", "16.50", "A1"]]
TRADE = {"member": "ALFAK", "trade_no": 7, "side": "B", "tca": "OWN1", "security": "EXMP", "price": 10.125}
TRADE |= {"quantity": 8, "currency": "USD", "due": "2026-03-04", "traded_at": "2026-03-03 09:30"}


def as_csv(rows, separator=","):
    Path("sheet").write_text("".join(separator.join(row) + "\n" for row in rows), encoding="utf-8")


def as_workbook(rows, edit=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    edit(book.active)
    book.save("sheet")


def rewrite(old, new):
    """Put into the workbook's XML what openpyxl would not."""
    with zipfile.ZipFile("sheet") as saved:
        parts = {name: saved.read(name) for name in saved.namelist()}
    assert any(old.encode() in xml for xml in parts.values())
    with zipfile.ZipFile("sheet", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as changed:
        for name, xml in parts.items():
            changed.writestr(name, xml.replace(old.encode(), new.encode()))


def after_the_rows(xml):
    rewrite("</sheetData>", f"</sheetData>{xml}")


class Reader:
    """One of the two commands, with a sheet of one row whose amount is in D2."""

    def __init__(self, cli, line, rows):
        self.cli, self.line, self.rows = cli, line, rows
        self.names, self.row = rows

    def amount(self, *options):
        self.run = self.cli.ok(self.line, *options)
        if self.line.startswith("compose"):
            [sent] = self.run.out.splitlines()[1:-1]
            return sent.split("\t")[3]
        [view] = self.cli.ok("show balances --json").json
        return str(Decimal(view["balance"]["total"]) - 1000)

    def error(self):
        return self.cli.cannot(self.line)


@pytest.fixture(params=["compose", "batch"])
def reader(request):
    if request.param == "compose":
        return Reader(request.getfixturevalue("cli"), "compose CLAIM_WITHDRAW sheet --member ALFAK --number 1", CLAIMS)
    return Reader(request.getfixturevalue("funded"), "batch sheet --command deposit-funds", DEPOSITS)


@pytest.mark.parametrize("save", [as_csv, as_workbook])
@pytest.mark.parametrize("title", [["Payments"], ["Amount"], ["Payments", "March"], ["Member", "ALFAK"]])
def test_a_title_is_left_out_and_reported(reader, save, title):
    save([title, *reader.rows])
    assert reader.amount() == "16.50"
    assert "Line 1 was taken for a title" in reader.run.err


@pytest.mark.parametrize(
    ("above", "error"),
    [
        ([["OWN1", "", "USD", "5000"]], "Line 1 looks like data"),
        ([["OWN1", "", "", "5000"]], "Line 1 looks like data"),
        ([["OWN1;ALFAK;USD;5000;A2"]], "Line 1 looks like data"),
        ([["tca", "amount"], ["OWN1", "5000"]], "Line 1 names columns, and so does line 3"),
        ([["tca;amount"], ["OWN1;5000"]], "Line 1 names columns, and so does line 3"),
        ([["tca"], ["OWN1"]], "Line 1 names columns, and so does line 3"),
    ],
)
def test_what_could_be_data_above_the_names_is_refused(reader, above, error):
    as_csv([*above, *reader.rows])
    assert error in reader.error()


def test_a_second_table_under_the_first_is_refused(reader):
    as_csv([*reader.rows, reader.names[:2] + reader.names[3:]])
    assert "Line 1 names columns, and so does line 3" in reader.error()


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("compose TCA_REGISTER", ",OWN1,p,Y,,,,,\n{template}"),
        ("compose TCA_DELETE", "OWN2\ntca\nOWN1\n"),
        ("batch --command suspend-member", "ALFAK\nmember\nBETAK\n"),
        ("batch", "suspend-member,ALFAK\ncommand,member,tca,currency,amount\nresume-member,ALFAK,,,\n"),
    ],
)
def test_a_sparse_row_that_was_sorted_above_the_names_is_refused(house, line, text):
    Path("sheet").write_text(text.format(template=house.ok("template TCA_REGISTER").out + ",OWN2,p,Y,,,,,\n"))
    options = ["--member", "ALFAK", "--number", "1"] if line.startswith("compose") else []
    assert "Line 1 looks like data" in house.cannot(line, "sheet", *options)


@pytest.mark.parametrize(
    ("line", "is_title"),
    [("Accounts, 2 March, 2026", True), (",OWN1,q,Y", False), ("Accounts, of 2 March, in 2026, page 1", False)],
)
def test_three_cells_over_a_wide_sheet_are_a_title_unless_they_are_a_row_with_a_slip(cli, line, is_title):
    Path("sheet").write_text(f"{line}\n{cli.ok('template TCA_REGISTER').out},OWN2,p,Y,,,,,\n")
    run = cli("compose TCA_REGISTER sheet --member ALFAK --number 1")
    assert (run.code, "looks like data" in run.err) == ((0, False) if is_title else (2, True))


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("compose TCA_DELETE", "OWN 2\ntca\nOWN1\n"),
        ("compose TCA_DELETE", "\N{CYRILLIC CAPITAL LETTER O}WN2\ntca\nOWN1\n"),
        ("compose TCA_DELETE", "ÖWN2\ntca\nOWN1\n"),
        ("compose TCA_DELETE", "OWN2_IS_FAR_TOO_LONG\ntca\nOWN1\n"),
        ("batch --command set-trading-day", "2027-13-01,N\nday,open\n2027-03-04,N\n"),
        ("batch --command set-trading-day", "1 March 2027,N\nday,open\n2027-03-04,N\n"),
        ("batch --command set-trading-day", "2027-03-01,closed\nday,open\n2027-03-04,N\n"),
        ("batch", "suspend-membr,ALFAK\ncommand,member\nresume-member,ALFAK\n"),
    ],
)
def test_a_short_row_with_a_slip_is_not_a_title(house, line, text):
    Path("sheet").write_text(text, encoding="utf-8")
    options = ["--member", "ALFAK", "--number", "1"] if line.startswith("compose") else []
    assert "Line 1 looks like data" in house.cannot(line, "sheet", *options)


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("compose TCA_DELETE", "Deletions for March\ntca\nOWN1\n"),
        ("compose TCA_DELETE", "Наурыз айының тізімі\ntca\nOWN1\n"),
        ("compose CLAIM_WITHDRAW", "Төлемдер,March\ntca,account,currency,amount\nOWN1,BANK_001,USD,5\n"),
        ("batch --command set-trading-day", "Days off\nday,open\n2027-03-04,N\n"),
        ("batch --command set-trading-day", "Days off,March 2027\nday,open\n2027-03-04,N\n"),
        ("batch", "Suspend members,March\ncommand,member\nsuspend-member,ALFAK\n"),
    ],
)
def test_a_narrow_sheet_may_have_a_title(house, line, text):
    Path("sheet").write_text(text, encoding="utf-8")
    options = ["--member", "ALFAK", "--number", "1"] if line.startswith("compose") else []
    assert "Line 1 was taken for a title" in house.ok(line, "sheet", *options).err


def test_json_lists_what_was_skipped(funded):
    as_csv([["Deposits", "2 March"], *DEPOSITS])
    skipped = funded.ok("batch sheet --command deposit-funds --json").json["skipped"]
    assert skipped == [{"line": 1, "cells": ["Deposits", "2 March"]}]


@pytest.mark.parametrize("save", [lambda rows: as_csv(rows, ";"), as_workbook])
def test_a_decimal_comma_is_read_unless_it_could_part_thousands(reader, save):
    save([reader.names, [*reader.row[:3], "1,650", "A1"]])
    assert "DECIMAL_COMMA" in reader.cli(reader.line).err
    save([reader.names, [*reader.row[:3], "16,50", "A1"]])
    assert reader.amount() == "16.50"


def test_an_ignored_column_may_be_hidden_and_struck_out(reader):
    def edit(sheet):
        sheet.column_dimensions["F"].hidden, sheet["F2"].font = True, Font(strike=True)

    as_workbook([[*reader.names, "Notes"], [*reader.row, "#N/A"]], edit)
    assert "name it with --ignore" in reader.error()
    assert reader.amount("--ignore", "notes") == "16.50"


def test_a_stray_quotation_mark_does_not_swallow_the_next_row(reader):
    as_csv([[*reader.names, "notes"], [*reader.row, '"'], [*reader.row[:4], "A2", '"']])
    assert "Line 2 has a quotation mark that runs on to line 3" in reader.cli.cannot(reader.line, "--ignore", "notes")


def test_a_note_may_run_over_several_lines(reader):
    as_csv([[*reader.names, "notes"], [*reader.row, '"Rang on the 2nd, 3rd, 4th,\n5th, 6th, 9th, and 10th"']])
    assert reader.amount("--ignore", "notes") == "16.50"


def test_rows_that_go_on_in_another_sheet_are_refused_but_notes_there_are_not(reader):
    def with_a_sheet_of(*rows):
        as_workbook(reader.rows, lambda sheet: list(map(sheet.parent.create_sheet("More").append, rows)))

    with_a_sheet_of(["Continued"], [*reader.row[:4], "A2"])
    assert "Line 2 of the sheet 'More' is a row too" in reader.error()
    with_a_sheet_of(["OWN1"], ["Checked", "by", "the", "night", "desk"])
    assert reader.amount() == "16.50"


def test_a_number_that_looks_rounded_gets_a_warning(reader):
    as_csv([reader.names, [*reader.row[:4], "4400123456789010"]])
    assert "only zeros after its 15th digit" in reader.cli.ok(reader.line).err


PARTLY_STRUCK = CellRichText(TextBlock(InlineFont(strike=True), "1"), "6.50")
UNSEEN = {
    "struck out": (lambda sheet: setattr(sheet["D2"], "font", Font(strike=True)), "(cell D2): the value is struck"),
    "partly struck out": (lambda sheet: sheet.__setitem__("D2", PARTLY_STRUCK), "(cell D2): the value is struck"),
    "a hidden column": (lambda sheet: sheet.column_dimensions.group("C", "E", hidden=True), "C2): the column is hid"),
    "a hidden row": (lambda sheet: setattr(sheet.row_dimensions[2], "hidden", True), "Line 2 is hidden"),
    "merged": (lambda sheet: sheet.merge_cells("D2:E2"), "(cell E2): the cell is merged"),
    "an error as text": (lambda sheet: sheet.__setitem__("E2", "#GETTING_DATA"), "into #GETTING_DATA"),
    "a formula alone": (lambda sheet: sheet.__setitem__("A3", "=A2"), "(cell A3): the formula has no result"),
}


@pytest.mark.parametrize("case", UNSEEN)
def test_a_value_that_is_not_plainly_shown_is_refused(reader, case):
    edit, error = UNSEEN[case]
    as_workbook(reader.rows, edit)
    assert error in reader.error()


def test_a_row_of_no_height_is_hidden(reader):
    as_workbook(reader.rows)
    rewrite('<row r="2"', '<row r="2" ht="0" customHeight="1"')
    assert "Line 2 is hidden" in reader.error()


def test_any_error_cell_is_refused(reader):
    as_workbook([reader.names, [*reader.row[:4], "#N/A"]])
    rewrite("#N/A", "#later")
    assert "turned the value into #later" in reader.error()


@pytest.mark.parametrize("code", ["000B", "000D"])
def test_an_escaped_control_character_is_refused_as_that_character(reader, code):
    as_workbook([reader.names, [*reader.row[:4], f"A_x{code}_1"]])
    run = reader.cli(reader.line)
    assert (run.code != 0, f"U+{code}" in run.err) == (True, True)


def test_text_that_only_looks_like_an_escape_is_kept(cli):
    as_workbook([CLAIMS[0], [*CLAIMS[1][:4], "A_x005F_x000B_1"]])
    assert "\tA_x000B_1\t" in cli.ok("compose CLAIM_WITHDRAW sheet --member ALFAK --number 1").out


@pytest.mark.parametrize(
    "xml",
    [
        '<mergeCells><mergeCell ref="1:1"/></mergeCells>',
        '<mergeCells><mergeCell ref="A4:XFD1048576"/></mergeCells>',
        '<hyperlinks><hyperlink ref="A1:XFD1048576" location="A1"/></hyperlinks>',
    ],
)
def test_a_merge_or_a_link_of_any_size_that_covers_no_value_is_ordinary(reader, xml):
    as_workbook([["March"], *reader.rows])
    after_the_rows(xml)
    assert reader.amount() == "16.50"


def test_a_merge_down_a_whole_column_is_refused(reader):
    as_workbook(reader.rows)
    after_the_rows('<mergeCells><mergeCell ref="E:E"/></mergeCells>')
    assert "(cell E2): the cell is merged" in reader.error()


def test_an_opendocument_spreadsheet_is_refused_by_name(reader):
    with zipfile.ZipFile("sheet", "w") as package:
        package.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    assert "an OpenDocument spreadsheet, .ods" in reader.error()


def test_a_workbook_of_too_many_cells_is_refused_unparsed(reader):
    as_workbook(reader.rows)
    rewrite("</sheetData>", f"<row>{'<c/>' * 3_000_000}</row></sheetData>")
    assert "too large" in reader.error()


@pytest.mark.parametrize(
    ("piece", "times", "error"),
    [
        (",", 16_000_001, "over 16,000,000 cells"),
        (",", 2**20 + 1, "Line 3 has over 1,048,576 characters"),
        ("a,", 16_384, "Line 3 has over 16,384 cells"),
        ("\n", 1_100_000, "over 1,100,000 lines"),
    ],
)
def test_a_csv_is_measured_before_it_is_read(reader, piece, times, error):
    as_csv([*reader.rows, [piece * times]])
    assert error in reader.error()


def test_a_number_of_any_length_gets_a_short_refusal(reader):
    as_csv([reader.names, [*reader.row[:3], "9" * 100_000, "A1"]])
    assert reader.error() == "Error: Line 2, column amount: the number has over 1,000 digits. Correct it.\n"


def test_every_cell_that_cannot_be_read_is_listed_in_one_run(reader):
    as_workbook([reader.names, *([7, *reader.row[1:4], line] for line in range(2, 105))])
    codes, references = reader.error().splitlines()
    assert "(cell A2): 7 is stored as a number" in codes
    assert "(cell E2): 2 is stored as a number" in references
    assert "The same goes for E3, E4, " in references
    assert references.endswith("E102 and 2 more.")


def with_a_result(result, calculated=True):
    """Of the workbook's formula. Like any script, openpyxl asks for a calculation on loading."""
    rewrite("</f><v></v>", f"</f><v>{result}</v>")
    if calculated:
        rewrite('fullCalcOnLoad="1"', "")


@pytest.mark.parametrize("placeholder", ["0", "7"])
def test_a_formula_has_no_result_until_a_spreadsheet_has_calculated_it(reader, placeholder):
    as_workbook([reader.names, [*reader.row[:3], "=66*0.25", "A1"]])
    with_a_result(placeholder, calculated=False)
    assert "(cell D2): the formula has no result" in reader.error()


def test_nor_has_an_array_formula_that_starts_in_an_ignored_column(reader):
    rows = [["notes", *reader.names], [ArrayFormula("A2:B2", "=X2:Y2"), *reader.row]]
    as_workbook(rows)
    assert "(cell B2): the formula has no result" in reader.cli.cannot(reader.line, "--ignore", "notes")


@pytest.mark.parametrize("result", [10250.45 - 10000, 250.45001, 250.44999])
def test_an_error_of_a_thousandth_of_a_cent_is_dropped(reader, result):
    as_workbook([reader.names, [*reader.row[:3], "=10250.45-10000", "A1"]])
    with_a_result(result)
    assert reader.amount() == "250.45"


@pytest.mark.parametrize("number", [250.450011, 250.449989, 250.455])
def test_any_more_is_not_rounded_away(reader, number):
    as_workbook([reader.names, [*reader.row[:3], number, "A1"]])
    assert "TOO_MANY_DECIMALS" in reader.cli(reader.line).err


def shown_as(reader, format):
    rows = [reader.names, [*reader.row[:3], 16.25, "A1"]]
    as_workbook(rows, lambda sheet: setattr(sheet["D2"], "number_format", format))


@pytest.mark.parametrize("format", ['0.00"%"', r"0.00\%", "0.00_%"])
def test_a_percent_sign_that_is_only_text_changes_no_number(reader, format):
    shown_as(reader, format)
    assert reader.amount() == "16.25"


@pytest.mark.parametrize("built_in", [27, 36, 50, 58, 71, 81])
def test_a_date_in_another_countrys_built_in_format_is_no_amount(reader, built_in):
    shown_as(reader, "0.00")
    rewrite('numFmtId="2"', f'numFmtId="{built_in}"')
    assert "into a date" in reader.error()


def test_strict_open_xml_is_read(reader):
    as_workbook(reader.rows)
    rewrite("schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main")
    rewrite("schemas.openxmlformats.org/officeDocument/2006/", "purl.oclc.org/ooxml/officeDocument/")
    assert reader.amount() == "16.50"


def with_shared_strings(rows, used):
    """The workbook refers to the part, but lacks it."""
    as_workbook(rows)
    link = '<Relationship Id="strings" Type="relationships/sharedStrings" Target="sharedStrings.xml"/>'
    rewrite("</Relationships>", f"{link}</Relationships>")
    if used:
        rewrite('t="inlineStr"><is><t>16.50</t></is>', 't="s"><v>0</v>')


def test_shared_strings_may_be_missing_if_no_cell_needs_them(reader):
    with_shared_strings(reader.rows, used=False)
    assert reader.amount() == "16.50"


@pytest.mark.parametrize("name", ["xl/SharedStrings.xml", "xl\\sharedStrings.xml"])
def test_a_part_is_found_however_its_name_is_spelled(reader, name):
    with_shared_strings(reader.rows, used=True)
    assert "damaged" in reader.error()
    with zipfile.ZipFile("sheet", "a") as package:
        package.writestr(name, f'<sst xmlns="{SHEET_MAIN_NS}"><si><t>16.50</t></si></sst>')
    assert reader.amount() == "16.50"


@pytest.fixture
def post(funded):
    """Credits a quantity for each cell."""
    funded.ok("register-security --security EXMP --name 'Example Share'")

    def run(separator, *cells):
        rows = [["member", "tca", "security", "side", "reference", "quantity"]]
        rows += [["ALFAK", "OWN1", "EXMP", "credit", f"R.{number}", cell] for number, cell in enumerate(cells)]
        as_csv(rows, separator) if separator else as_workbook(rows)
        return funded("batch sheet --command post-securities")

    return run


@pytest.mark.parametrize(
    ("separator", "cells", "held"),
    [
        (";", ["99,875", "10,25"], "110.125"),
        (";", ["1.500", "0.125"], "1.625"),
        (";", ["1000,500", "1.5000", "1\u202f000\u2009000"], "1001002"),
        (";", ["1,500", "1 000,500"], "1002"),
        (",", ["1.500", "7"], "8.5"),
        ("\t", ["1.500"], "1.5"),
        (None, ["99,875", "10,25", 1.125], "111.25"),
    ],
)
def test_a_number_is_read_where_its_sheet_leaves_no_doubt(funded, post, separator, cells, held):
    assert post(separator, *cells).code == 0
    [view] = funded.ok("show holdings --json").json
    assert Decimal(view["quantity"]) == Decimal(held)


@pytest.mark.parametrize(
    ("separator", "cells"),
    [
        (";", ["1.500", "10,25"]),
        (";", ["1.500", "7"]),
        (";", ["1,500", "2,750"]),
        ("\t", ["1,500", "10.25"]),
        ("\t", ["1.500", "10.25", "10,25"]),
        (None, ["1.500", "10,25"]),
    ],
)
def test_a_number_that_may_be_thousands_is_refused(post, separator, cells):
    run = post(separator, *cells)
    assert (run.code, "Line 2, column quantity" in run.err) == (2, True)
    assert f"Write 1500 or {cells[0][:-1]}." in run.err


@pytest.mark.parametrize("cell", ["1 00", "10 0000", "1,000.50", "1.000,50"])
def test_other_ways_of_grouping_are_refused(post, cell):
    assert post(";", cell).code == 1


@pytest.fixture
def trade(funded):
    """Runs a workbook of one trade, with some cells changed."""
    funded.now = "2026-03-03 10:00"
    funded.ok("register-security --security EXMP --name 'Example Share'")

    def run(edit=lambda sheet: None, **cells):
        as_workbook([list(TRADE), list((TRADE | cells).values())], edit)
        return funded("batch sheet --command accept-agreement")

    return run


def agreed(cli):
    [view] = cli.ok("show agreements --json").json
    return {"due": view["first"]["due"], "traded_at": view["traded_at"], "amount": view["first"]["amount"]}


@pytest.mark.parametrize(
    ("due", "traded_at"),
    [
        ("04.03.2026", "3.3.2026 9:30"),
        (dt.date(2026, 3, 4), dt.datetime.fromisoformat("2026-03-03 09:30")),
        (dt.datetime.fromisoformat("2026-03-04 00:00"), "03.03.2026 09:30:00"),
    ],
)
@pytest.mark.parametrize("epoch", [1899, 1904])
def test_a_day_or_a_moment_is_typed_day_first_or_is_a_date_cell(funded, trade, due, traded_at, epoch):
    starts = dt.datetime.fromisoformat({1899: "1899-12-30", 1904: "1904-01-01"}[epoch])
    assert trade(lambda sheet: setattr(sheet.parent, "epoch", starts), due=due, traded_at=traded_at).code == 0
    assert agreed(funded) == {"due": "2026-03-04", "traded_at": "2026-03-03T09:30:00+05:00", "amount": "81.00"}


@pytest.mark.parametrize(
    ("cells", "error"),
    [
        ({"due": dt.datetime.fromisoformat("2026-03-04 10:00")}, "line 2, due: "),
        ({"traded_at": dt.date(2026, 3, 3)}, "line 2, traded_at: "),
        ({"due": 46085}, "line 2, due: "),
        ({"price": dt.date(2026, 10, 12)}, "into a date"),
        ({"trade_no": 10**15}, "keeps only 15 digits"),
        ({"price": 12345678.12345678}, "keeps only 15 digits"),
        ({"trade_no": "101.5"}, "line 2, trade_no: "),
        ({"trade_no": "1.000"}, "line 2, trade_no: "),
        ({"tca": 7}, "may have lost leading zeros"),
    ],
)
def test_a_cell_that_does_not_suit_its_field_is_refused(trade, cells, error):
    run = trade(**cells)
    assert (run.code != 0, error in run.err) == (True, True), run.err


@pytest.mark.parametrize("cell", ["101.0", "101,00", 101.0000000001])
def test_a_whole_number_may_have_an_empty_fraction(funded, trade, cell):
    assert trade(trade_no=cell).code == 0
    assert [view["trade_no"] for view in funded.ok("show agreements --json").json] == [101]


def test_dates_may_be_spelled_out_as_in_strict_open_xml(funded, trade):
    moment = dt.datetime.fromisoformat("2026-03-03 09:30")
    assert trade(lambda sheet: setattr(sheet.parent, "iso_dates", True), traded_at=moment, side="?").code == 1
    rewrite(">?<", ">B<")
    rewrite("09:30:00", "09:29:59.999999790452425")
    funded.ok("batch sheet --command accept-agreement")
    assert agreed(funded)["traded_at"] == "2026-03-03T09:30:00+05:00"


def test_the_longest_numbers_that_a_spreadsheet_keeps_are_read(funded, trade):
    assert trade(trade_no=10**15 - 1, price=1234567.12345678, quantity=1).code == 0
    [view] = funded.ok("show agreements --json").json
    assert (view["trade_no"], view["first"]["price"]) == (10**15 - 1, "1234567.12345678")


@pytest.mark.parametrize(
    ("separator", "trade_no", "price", "quantity", "doubtful"),
    [
        (";", "101.0", "10", "1.500", True),
        (";", "101.0", "10,25", "99,875", False),
        ("\t", "101.0", "10", "1.500", False),
        ("\t", "101,0", "10", "1.500", True),
        ("\t", "101,0", "10", "1,500", True),
    ],
)
def test_the_mark_of_a_whole_number_field_settles_no_doubt(funded, separator, trade_no, price, quantity, doubtful):
    names = ["member", "trade_no", "tca", "security", "side", "currency", "due", "price", "quantity"]
    as_csv([names, ["ALFAK", trade_no, "OWN1", "EXMP", "B", "USD", "2026-03-04", price, quantity]], separator)

    assert ("may be thousands" in funded("batch sheet --command accept-agreement").err) is doubtful
