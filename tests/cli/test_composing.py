"""`compose` reads a CSV as people save it, or says why it cannot, and `template` starts one."""

import csv
import io
from pathlib import Path

import docx
import pytest

from clearing_register.adapters.messages.types import message_types

COMPOSE = "compose CLAIM_WITHDRAW claims.csv --member ALFAK --number 7 --day 2026-03-02"
NAMES = ["tca", "account", "currency", "amount", "application_id", "purpose"]
ROWS = [
    ["+OWN1", "BANK_001", "RUB", "100.50", "007", 'KBE15 "Возврат"; да,'],
    ["-OWN2", "BANK_002", "USD", "7", "", ""],
]
MESSAGE = (
    "02.03.26\t7\tALFAK\tITSCP\tCLAIM_WITHDRAW\t2\r\n"
    '+OWN1\tBANK_001\tRUB\t100.50\t007\tKBE15 "Возврат"; да,\t\r\n'
    "-OWN2\tBANK_002\tUSD\t7\t\t\t\r\n\r\n"
).encode("cp1251")


def saved(rows=(NAMES, *ROWS), encoding="utf-8", before="", **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return (before + text.getvalue()).encode(encoding)


def plain(*lines):
    return "\n".join(["tca,account,currency,amount,application_id", *lines]).encode()


SAME = {
    "utf-8": saved(),
    "utf-8 with a mark": saved(encoding="utf-8-sig"),
    "utf-16 with tabs": saved(encoding="utf-16", delimiter="\t"),
    "windows-1251 with semicolons": saved(encoding="cp1251", delimiter=";"),
    "a sep line": saved(encoding="utf-8-sig", before="sep=;\r\n", delimiter=";"),
    "a sep line with a rare separator": saved(before='"sep=^"\n', delimiter="^"),
    "line feeds": saved(lineterminator="\n"),
    "carriage returns": saved(lineterminator="\r"),
    "no last line end": saved().rstrip(),
    "every cell quoted": saved(quoting=csv.QUOTE_ALL, delimiter=";"),
    "a title": saved(before="Withdrawals, March\r\n\r\n"),
    "a padded title": saved(before="Amount;;;;;\r\n", delimiter=";"),
    "blank rows": saved([[], NAMES, [""] * 6, ROWS[0], [], ROWS[1], [" "] * 6]),
    "empty columns": saved([["", *row, ""] for row in (NAMES, *ROWS)]),
    "another order": saved([row[::-1] for row in (NAMES, *ROWS)]),
    "names in words": saved([[name.replace("_", " ").title() for name in NAMES], *ROWS]),
    "spaces around values": saved([[f" {cell}\xa0" for cell in row] for row in (NAMES, *ROWS)]),
}
UNREADABLE = {
    "an empty file": (b"", "No line names the columns"),
    "no names": (saved(ROWS), "No line names the columns"),
    "no rows": (plain(), "no row follows"),
    "an unknown column": (b"tca,ammount\nA,1", "Line 1: there is no column 'ammount'"),
    "a column of the member's own": (b"tca,notes\nA,1", "name it with --ignore"),
    "a column twice": (b"tca,amount,Amount\nA,1,2", "Line 1: the column amount is there twice"),
    "a value under no name": (b"tca,,amount\nA,5,1", "Line 2: '5' is in column 2"),
    "a bare decimal comma": (plain("A,B,USD,100,50,"), "Line 2 has 6 cell(s)"),
    "a dropped separator": (plain("A,B,USD,1,", "", "A,B,USD,1"), "Line 4 has 4 cell(s)"),
    "a row above the names": (b"A,B,USD,1,\n" + plain("A,B,USD,2,"), "Line 1 looks like data"),
    "two files joined": (plain("A,B,USD,1,\n") + plain("A,B,USD,2,"), "Line 3 repeats"),
    "an open quotation mark": (plain('A,B,USD,1,"X', "A,B,USD,2,Y"), "Line 2 is not CSV"),
    "a line end in a cell": (plain('A,B,USD,1,"X\nY"'), "Line 2: Column application_id"),
    "a letter that a message lacks": (plain("A,B,USD,1,Ә"), "Line 2: Column application_id"),
    "a long number rounded": (plain("A,B,USD,1,1.23457E+19"), "Line 2, column application_id: a spreadsheet"),
    "a formula's error": (plain("A,B,USD,1,#NAME?"), "Line 2, column application_id: a spreadsheet"),
    "a DOS code page": (saved(encoding="cp866"), "CSV UTF-8"),
    "KOI8": (saved(encoding="koi8-r"), "CSV UTF-8"),
    "a western code page": ("tca,purpose\nA,KBE15 Société".encode("cp1252"), "Line 2"),
    "utf-16 with no mark": (saved(encoding="utf-16-le"), "CSV UTF-8"),
    "mixed encodings": (saved() + saved(ROWS, "cp1251"), "line 2 has text in UTF-8, and line 4"),
    "a damaged workbook": (b"PK\x03\x04 and so on", "not an .xlsx workbook"),
    "a password": (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "without the password"),
    "an old workbook": (b"\xd0\xcf\x11\xe0 and so on", "CSV UTF-8"),
}


@pytest.mark.parametrize("form", SAME)
def test_a_csv_gives_the_same_message_however_it_was_saved(cli, form):
    Path("claims.csv").write_bytes(SAME[form])
    run = cli.ok(COMPOSE)
    assert run.raw == MESSAGE
    assert run.err == ("Line 1 was taken for a title and left out.\n" if "title" in form else "")


@pytest.mark.parametrize("form", UNREADABLE)
def test_a_csv_that_could_be_misread_is_an_error_that_says_where(cli, form):
    content, expected = UNREADABLE[form]
    Path("claims.csv").write_bytes(content)
    assert expected in cli.cannot(COMPOSE)


def test_a_bad_value_is_refused_under_its_line_in_the_csv_and_nothing_is_written(cli):
    Path("claims.csv").write_bytes(b"sep=;\nMarch\ntca;account;currency;amount\nA;B;USD;1\n\nA;B;USD;100,500\n")
    run = cli(f"{COMPOSE} --output message.txt")
    assert run.code == 1
    assert "Line 6 (" in run.err
    assert "DECIMAL_COMMA): Field 4 (amount)" in run.err
    assert not Path("message.txt").exists()


@pytest.mark.parametrize("delimiter", ",;\t|")
def test_a_decimal_comma_is_read_only_in_a_number(cli, delimiter):
    rows = [NAMES, ["A", "B", "USD", "25\xa0000,50", "1,5", "KBE15 1 000"]]
    Path("claims.csv").write_bytes(saved(rows, "cp1251", delimiter=delimiter))
    assert b"\t25000.50\t1,5\tKBE15 1 000\t" in cli.ok(COMPOSE).raw


def claims(count, short, ending="\n"):
    """Rows down to line `count`, where those on the `short` lines lack their empty last cell."""
    rows = (f"A,B,USD,{line}" + ("" if line in short else ",") for line in range(2, count + 1))
    Path("claims.csv").write_bytes(plain(*rows) + ending.encode())


@pytest.mark.parametrize(("count", "short"), [(17, [17]), (40, range(17, 33)), (40, range(17, 41))])
def test_a_block_of_sixteen_lines_may_lack_its_empty_last_cells(cli, count, short):
    claims(count, short=[])
    whole = cli.ok(COMPOSE).raw
    claims(count, short)
    assert cli.ok(COMPOSE).raw == whole


@pytest.mark.parametrize(
    ("count", "short", "ending"),
    [
        (16, range(2, 17), "\n"),
        (17, [16, 17], "\n"),
        (40, range(17, 32), "\n"),
        (40, range(17, 34), "\n"),
        (17, [17], ""),
    ],
)
def test_any_other_short_row_may_have_lost_a_separator_or_its_end(cli, count, short, ending):
    claims(count, short, ending)
    assert "has 4 cell(s), but the line of names has 5" in cli.cannot(COMPOSE)


def test_a_block_is_of_rows_however_many_lines_a_note_takes(cli):
    rows = [[*NAMES[:4], "notes"], [*ROWS[1][:4], "two\nlines"], *[[*ROWS[1][:4], ""]] * 14, ROWS[1][:4]]
    Path("claims.csv").write_bytes(saved(rows))
    assert b"CLAIM_WITHDRAW\t16\r\n" in cli.ok(f"{COMPOSE} --ignore notes").raw


def test_a_column_of_the_members_own_is_ignored_only_when_named(cli):
    rows = [["My notes", *NAMES, "Итого"], *(["#N/A", *row, "1"] for row in ROWS), [*[""] * 7, "2"]]
    Path("claims.csv").write_bytes(saved(rows))
    assert "no column 'Итого'" in cli.cannot(f"{COMPOSE} --ignore 'my notes'")
    assert cli.ok(f"{COMPOSE} --ignore 'my notes' --ignore итого").raw == MESSAGE


@pytest.mark.parametrize(
    ("number", "warned"), [("4400123456789010", True), ("4400123456789012", False), ("440012345678900", False)]
)
def test_a_number_that_looks_rounded_to_15_digits_gets_a_warning(cli, number, warned):
    Path("claims.csv").write_bytes(plain(f"A,B,USD,1,{number}"))
    assert ("Line 2, column application_id" in cli.ok(COMPOSE).err) == warned


def test_the_file_being_read_is_never_overwritten(cli):
    Path("claims.csv").write_bytes(saved())
    assert "being read" in cli.cannot(f"{COMPOSE} --output", str(Path("claims.csv").resolve()))
    assert Path("claims.csv").read_bytes() == saved()


def test_a_bad_message_number_is_refused(cli):
    Path("claims.csv").write_bytes(saved())
    run = cli(COMPOSE.replace("--number 7", "--number no.7"))
    assert (run.code, run.raw) == (1, b"")
    assert "BAD_MESSAGE_NUMBER" in run.err


def test_a_csv_has_no_more_rows_than_its_message_type_allows(cli):
    line = "compose CLIENT_BOOKING codes.csv --member ALFAK --number 1"
    Path("codes.csv").write_text(codes := "short_code\n" + "".join(f"C{n}\n" for n in range(2000)))
    assert b"CLIENT_BOOKING\t2000\r\n" in cli.ok(line).raw
    Path("codes.csv").write_text(codes + "ONEMORE")
    assert "Line 2002" in cli.cannot(line)


def test_the_header_is_dated_today_in_astana_and_carries_the_edms_code(cli):
    Path("old.csv").write_text("tca\nOWN1")
    run = cli.ok("compose tca_delete old.csv --member ALFAK --number 1 --edms-code ALFA01 --now 2026-03-02T19:00Z")
    assert run.raw.startswith(b"03.03.26\t1\tALFA01\tITSCP\tTCA_DELETE\t1\r\n")


def test_a_filled_template_becomes_a_message_that_is_accepted(house):
    assert "pays_fees              required" in house.ok("template TCA_REGISTER --output tcas.csv").err
    with Path("tcas.csv").open("a") as file:
        file.write(",OWN1,p,Y,,,,,\n")
    house.ok("compose TCA_REGISTER tcas.csv --member ALFAK --number 1 --output TCA_REGISTER_1.txt")
    house.ok("submit TCA_REGISTER_1.txt")
    assert "may have been filled in" in house.cannot("template TCA_REGISTER --output tcas.csv")


@pytest.mark.parametrize("name", message_types("spb"))
def test_a_template_lacks_no_column_that_must_be_typed(cli, name):
    names = cli.ok(f"template {name} --rulebook spb").out.strip().split(",")
    Path("filled.csv").write_bytes(saved([names, ["?"] * len(names)]))
    run = cli(f"compose {name} filled.csv --member ALFAK --number 1 --rulebook spb")
    assert run.code != 2
    assert "MISSING" not in run.err


def test_a_template_follows_the_stores_rulebook(cli):
    cli.ok("init --rulebook spb --store spb.db")
    assert cli.ok("template CLIENTS --store spb.db").out.endswith(",investment_account,name\r\n")
    assert cli.ok("template CLIENTS").out.endswith(",cross_trades\r\n")


def test_a_word_form_has_a_table_for_the_header_and_for_each_line(cli):
    cli.ok("template CANCEL_WITHDRAW --lines 2 --output form.docx")
    assert len(docx.Document("form.docx").tables) == 3


@pytest.mark.parametrize(
    "line",
    [
        "TCA_DELETE --output a.xls",
        "TCA_DELETE --format csv --output a.xlsx",
        "TCA_DELETE --format xlsx --output a.docx",
        "FEE_TIMING --output a.csv",
    ],
)
def test_a_template_is_never_written_under_another_formats_ending(cli, line):
    cli.cannot(f"template {line}")
    assert list(Path().iterdir()) == []


def test_a_paper_form_comes_with_the_name_to_send_it_under(cli):
    assert "between TCA of Clearing Members" in cli.ok("template member_transfer --lines 6 --output form.docx").err
    assert len(docx.Document("form.docx").tables[0].rows) == 7
