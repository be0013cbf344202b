import unicodedata

import pytest

from clearing_register.adapters import Gateway, check_format
from clearing_register.adapters.testing import Scenario
from support.messages import booking, codes_of, file_of, header, prepare, receive, rows_of, text_of


@pytest.fixture(scope="module")
def lines():
    with Scenario() as scenario:
        return prepare(scenario)


def each_cell(change):
    return lambda rows: text_of(*([change(cell) for cell in row] for row in rows)).encode()


def padded(surplus):
    def save(rows):
        width = max(map(len, rows)) + surplus
        return text_of(*(row + [""] * (width - len(row)) for row in [*rows, []])).encode()

    return save


def without_empty_last_columns(rows):
    """As LibreOffice Calc saves a sheet."""
    width = max(place for row in rows for place, cell in enumerate(row, 1) if cell)
    return text_of(*((row + [""] * width)[:width] for row in rows)).encode()


HARMLESS = {
    "UTF-8": lambda rows: text_of(*rows).encode(),
    "UTF-8 with a mark": lambda rows: text_of(*rows).encode("utf-8-sig"),
    "UTF-16 LE": lambda rows: ("\ufeff" + text_of(*rows)).encode("utf-16-le"),
    "UTF-16 BE": lambda rows: ("\ufeff" + text_of(*rows)).encode("utf-16-be"),
    "LF": lambda rows: text_of(*rows).replace("\r\n", "\n").encode(),
    "CR": lambda rows: text_of(*rows).replace("\r\n", "\r").encode(),
    "LF CR": lambda rows: text_of(*rows).replace("\r\n", "\n\r").encode(),
    "no last line end": lambda rows: text_of(*rows).rstrip("\r\n").encode(),
    "several empty lines": lambda rows: text_of(*rows, [], [" "], []).encode(),
    "empty lines above": lambda rows: text_of([], [" "], ["", "", ""], *rows).encode(),
    "a final Ctrl-Z": lambda rows: text_of(*rows).encode("cp1251") + b"\x1a",
    "Ctrl-Z as the last line end": lambda rows: text_of(*rows).rstrip("\r\n").encode() + b"\x1a",
    "soft hyphens": lambda rows: text_of(*([f"{c[:2]}\xad{c[2:]}" for c in row] for row in rows)).encode("cp1251"),
    "spaces": each_cell(lambda cell: f" {cell}  "),
    "no-break spaces": each_cell(lambda cell: f" {cell}".replace(" ", "\xa0")),
    "separate accents": each_cell(lambda cell: unicodedata.normalize("NFD", cell)),
    "quoted cells": each_cell(lambda cell: '"' + cell.replace('"', '""') + '"'),
    "a sheet's padding": padded(0),
    "a wider sheet's padding": padded(3),
}


@pytest.mark.parametrize("save", HARMLESS.values(), ids=HARMLESS)
def test_a_resaved_file_gets_the_answer_of_the_clean_one(save):
    with Scenario() as scenario:
        gateway = Gateway(scenario.register)
        for kind, line in prepare(scenario).items():
            clean = gateway.check(file_of(kind, line))
            assert clean.accepted
            assert gateway.check(save([header(kind), line])) == clean


@pytest.mark.parametrize(
    ("kind", "filled"), [("TCA_REGISTER", 6), ("TCA_REGISTER", 9), ("CLIENTS", 5), ("ACC_WITHDRAW_RUB", 7)]
)
def test_a_sheet_that_lost_its_empty_last_columns_is_read_as_the_clean_file(lines, kind, filled):
    line = lines[kind][:filled] + [""] * (len(lines[kind]) - filled)
    answer = check_format(without_empty_last_columns([header(kind), line]))
    assert (answer.accepted, answer) == (True, check_format(file_of(kind, line)))


def test_six_fields_where_seven_are_due_may_be_a_dropped_tab_and_the_refusal_says_what_to_type(lines):
    line = lines["CLAIM_WITHDRAW"][:6]
    [result] = check_format(file_of("CLAIM_WITHDRAW", line)).results
    assert (result.codes[0].name, "put - in the last column" in result.description) == ("WRONG_FIELD_COUNT", True)
    assert check_format(file_of("CLAIM_WITHDRAW", [*line, "-"])).accepted


def test_short_lines_of_unequal_widths_are_no_sheet(lines):
    line = lines["TCA_REGISTER"]
    assert codes_of(check_format(file_of("TCA_REGISTER", line[:6], line[:7]))) == [["WRONG_FIELD_COUNT"]] * 2


@pytest.mark.parametrize("date", ["2.3.26", "2.03.2026", "2026-03-02"])
def test_a_date_is_the_same_day_however_it_is_spelled(date):
    with Scenario() as scenario:
        first = receive(scenario, file_of("CLIENT_BOOKING", booking("B1")))
        again = receive(scenario, file_of("CLIENT_BOOKING", booking("B1"), date=date))
    assert (first.redelivered, again.redelivered, again) == (False, True, first)


@pytest.mark.parametrize(
    ("field", "cell", "count", "surplus"),
    [
        *((9, '"1 Example Street\nAstana"', count, surplus) for count in (2, 3) for surplus in (None, 0, 2)),
        (5, '"The ""Example""\r\n\r\nFirm"', 2, None),
        (5, "Example\nFirm", 2, None),
        (9, "1 Example Street\nAstana", 2, None),
    ],
)
def test_a_cell_with_a_line_break_is_named_and_not_blamed_on_the_count(lines, field, cell, count, surplus):
    line = lines["ACC_WITHDRAW_USD"]
    rows = [header("ACC_WITHDRAW_USD", count), line, [*line[: field - 1], cell, *line[field:]]]
    answer = check_format(text_of(*rows).encode() if surplus is None else padded(surplus)(rows))
    assert codes_of(answer) == [["LINE_BREAK_IN_CELL"]]
    assert answer.results[0].description.startswith(f"Line 3, field {field} has a line break")


def test_an_encodings_fault_names_its_lines(lines):
    line, latin = lines["ACC_WITHDRAW_RUB"], ["Bank", *lines["ACC_WITHDRAW_RUB"][1:5], "Example", "7700000016", ""]
    top = text_of(header("ACC_WITHDRAW_RUB", 3), latin).removesuffix("\r\n")
    russian = text_of(line).removesuffix("\r\n")

    def description(data):
        return check_format(data).results[0].description

    mixed = (top + russian).encode("cp1251") + russian.encode()
    assert "line 4 has text in UTF-8, and line 3 has text in another" in description(mixed)
    assert description((top + russian).encode("cp866")).startswith("Line 3 ")
    assert description(top.encode("utf-8-sig") + russian.encode("cp1251")).startswith("Line 3 ")


@pytest.mark.parametrize("data", [file_of("TCA_DELETE", ["OWN1"]), file_of("TCA_DELETE", count=1), b"Dear Sirs"])
def test_an_answer_that_is_sent_back_is_called_one(data):
    assert codes_of(check_format(check_format(data).content)) == [["ANSWER_SENT_BACK"]]


def test_fixed_values_are_read_in_either_case():
    with Scenario() as scenario:
        tca = ["alfak", "ccpsd", "", "OWN1", "P", "y", *[""] * 7]
        account = ["EXMPKZKA", "", "", "7", "Example", "", "usd", "default", "Astana"]
        answer = receive(scenario, file_of("tca_register", tca, sender="alfak", recipient="itscp"))
        assert rows_of(answer)[0][2:] == ["ITSCP", "ALFAK", "ANSWER_TCA_REGISTER", "1", "1"]
        assert receive(scenario, file_of("ACC_WITHDRAW_USD", account)).accepted
        link = receive(scenario, file_of("ACC_WITHDRAW_TCA", ["EXMPKZKA_7", "OWN1", "a"]))
        assert codes_of(link) == [["DEFAULT_TAKES_NO_LINKS"]]


@pytest.mark.parametrize(
    ("cause", "change"),
    [
        *(("WRONG_SEPARATOR", lambda text, by=by: text.replace("\t", by).encode()) for by in ";,| "),
        ("TITLE_ABOVE_HEADER", lambda text: f"Our accounts\r\n{text}".encode()),
        ("TITLE_ABOVE_HEADER", lambda text: f"Our accounts\t\t\t\t\t\r\n{text}".encode()),
        ("TITLE_ABOVE_HEADER", lambda text: f"Ours\r\n{text}".replace("02.03.26", "2026-03-02").encode()),
        ("WRONG_FIELD_COUNT", lambda text: text.replace("\tRUB\t", "\tRUB").encode()),
        ("WRONG_FIELD_COUNT", lambda text: text.replace("DEFAULT", "DEFAULT\t").encode()),
        *(
            ("UNREADABLE_ENCODING", lambda text, encoding=encoding: text.encode(encoding))
            for encoding in ("utf-16-le", "utf-16-be", "cp866", "mac_cyrillic", "gbk")
        ),
        ("UNREADABLE_ENCODING", lambda text: text.encode("utf-16")[:-1]),
        ("UNREADABLE_ENCODING", lambda text: text.encode().replace("Банк".encode(), "Банк".encode("cp1251"))),
    ],
)
def test_a_file_that_would_need_a_guess_is_refused_with_the_cause(lines, cause, change):
    text = text_of(header("ACC_WITHDRAW_RUB"), lines["ACC_WITHDRAW_RUB"])
    assert codes_of(check_format(change(text))) == [[cause]]


@pytest.mark.parametrize("name", ["Банк «Пример» № 1 – Юг", "Київський банк", "Банка Ђорђе", "Bank § 5", "Bank €"])
def test_rare_characters_of_windows_1251_are_not_taken_for_another_encoding(lines, name):
    line = [name, *lines["ACC_WITHDRAW_RUB"][1:5], "Example", "7700000016", ""]
    answer = check_format(file_of("ACC_WITHDRAW_RUB", line))
    assert rows_of(answer)[2][0] == name


def test_a_filled_cell_in_a_sheets_padding_is_not_dropped():
    text = text_of(header("TCA_DELETE", 2), ["OWN1", "", "", "", "", ""], ["OWN2", "", "", "", "", "OWN3"])
    assert codes_of(check_format(text.encode())) == [["OK"], ["WRONG_FIELD_COUNT"]]


@pytest.mark.parametrize(
    ("kind", "field", "value", "cause"),
    [
        *(("CLAIM_WITHDRAW", 4, value, "DECIMAL_COMMA") for value in ("1250,50", "1,250")),
        *(
            ("CLAIM_WITHDRAW", 4, value, "DIGIT_GROUPING")
            for value in ("1,250.50", "1 250.50", "1\xa0250", "1.250,50", "1'250.50", "1.250.000", "1_000")
        ),
        *(("CLAIM_WITHDRAW", 4, value, "EXPONENT") for value in ("1.25E+03", "1e3")),
        *(("CLAIM_WITHDRAW", 4, value, "TOO_MANY_DECIMALS") for value in ("1.255", "1.250")),
        *(("CLAIM_WITHDRAW", 4, value, "BAD_FORMAT") for value in ("NaN", "$5", "(5)", "5.", "1" * 21)),
        ("CLAIM_WITHDRAW", 4, "١٢", "FOREIGN_CHARACTER"),
        ("CLAIM_WITHDRAW", 5, "1.23457E+19", "EXPONENT"),
        ("ACC_WITHDRAW_RUB", 2, "4,07028E+19", "EXPONENT"),
        ("ACC_WITHDRAW_RUB", 2, "40702810000000000001.0", "BAD_FORMAT"),
        ("ACC_WITHDRAW_RUB", 4, "44500001", "BAD_FORMAT"),
        ("CLIENTS", 5, "36", "COUNTRY_LOST_ZEROS"),
        ("CLIENTS", 5, "KZ", "COUNTRY_IN_LETTERS"),
        ("CLIENTS", 5, "398.0", "BAD_FORMAT"),
        ("CLIENTS", 4, "1.23457E+11", "EXPONENT"),
        ("CLIENTS", 1, "СL2", "CYRILLIC_NOT_ALLOWED"),
        ("CLIENTS", 2, "А", "CYRILLIC_NOT_ALLOWED"),
        ("CLIENTS", 3, "7А", "CYRILLIC_NOT_ALLOWED"),
        ("CLIENTS", 4, "Н0000002", "CYRILLIC_NOT_ALLOWED"),
        ("TCA_REGISTER", 5, "р", "CYRILLIC_NOT_ALLOWED"),
        ("TCA_REGISTER", 1, "ALFAК", "CYRILLIC_NOT_ALLOWED"),
        ("ACC_WITHDRAW_USD", 8, "DEFАULT", "CYRILLIC_NOT_ALLOWED"),
        ("ACC_WITHDRAW_RUB", 6, "Қазақ", "FOREIGN_CHARACTER"),
        ("ACC_WITHDRAW_USD", 5, "Exam\u200bple", "FOREIGN_CHARACTER"),
        *(("ACC_WITHDRAW_RUB", 6, f"При{control}мер", "CONTROL_CHARACTER") for control in "\0\x0b\x1b\x7f\x85"),
    ],
)
def test_a_value_that_would_need_a_guess_is_refused_with_its_field(lines, kind, field, value, cause):
    line = [*lines[kind][: field - 1], value, *lines[kind][field:]]
    data = text_of(header(kind), line).encode()
    with Scenario() as scenario:
        for answer in (check_format(data), receive(scenario, data)):
            assert codes_of(answer) == [[cause]]
            assert answer.results[0].description.startswith(f"Field {field} (")


def test_a_character_that_an_answer_cannot_hold_is_echoed_as_a_question_mark():
    answer = check_format(text_of(header("TCA_DELETE"), ["AҚ\x1b😀B"]).encode())
    assert rows_of(answer)[2][0] == "A???B"
