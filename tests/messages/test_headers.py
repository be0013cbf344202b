import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands
from support.messages import booking, codes_of, file_of, header, prepare, receive, rows_of, text_of

LINE = booking("B1")


@pytest.fixture
def desk():
    with Scenario() as scenario:
        yield scenario


@pytest.mark.parametrize(
    ("cause", "fields", "lines"),
    [
        *(("BAD_DATE", {"date": date}, [LINE]) for date in ("", "30.02.26", "2/3/26", "26-03-02", "02.03.026")),
        ("FUTURE_DATE", {"date": "03.03.26"}, [LINE]),
        *(("BAD_MESSAGE_NUMBER", {"number": number}, [LINE]) for number in ("", "-", "m1", "M 1", "1" * 13)),
        *(("UNKNOWN_SENDER", {"sender": sender}, [LINE]) for sender in ("", "BETAK", "ALFAK/TCA")),
        *(("WRONG_RECIPIENT", {"recipient": recipient}, [LINE]) for recipient in ("", "MFBIK")),
        *(("WRONG_LINE_COUNT", {"count": count}, [LINE]) for count in ("", "0", "2", "1.0", "-1")),
        ("NO_LINES", {"count": 0}, []),
        ("NO_LINES", {"count": 1}, []),
        ("EMPTY_LINE", {"count": 2}, [LINE, [], booking("B2")]),
        ("EMPTY_LINE", {"count": 3}, [LINE, booking(" "), booking("B2")]),
    ],
)
def test_a_header_fault_gets_two_header_lines_applies_nothing_and_leaves_the_number_free(desk, cause, fields, lines):
    data = file_of("CLIENT_BOOKING", *lines, **fields)
    answer = receive(desk, data)
    first, second = rows_of(answer)
    assert answer.filename.startswith("ANSWER_CLIENT_BOOKING_")
    assert first[4:] == ["ANSWER_CLIENT_BOOKING", "0", "0"]
    assert second[:6] == data.decode("cp1251").split("\r\n")[0].split("\t")
    assert len(second) == 8
    assert codes_of(answer) == [[cause]]
    assert answer.results[0].line is None
    assert receive(desk, file_of("CLIENT_BOOKING", LINE)).accepted


def test_the_faults_of_a_header_are_reported_together(desk):
    answer = receive(desk, file_of("CLIENT_BOOKING", LINE, date="x", number="y", sender="Z", recipient="Z", count=9))
    assert rows_of(answer)[1][6] == "141;144;146;147;145"
    assert len(rows_of(answer)[1][7].split(";")) == 5


@pytest.mark.parametrize(
    "fields", [{"number": "A" * 12}, {"date": "02.03.2026"}, {"date": "29.02.24"}, {"count": "01"}]
)
def test_a_header_at_the_edge_of_its_format_is_accepted(desk, fields):
    assert receive(desk, file_of("CLIENT_BOOKING", LINE, **fields)).accepted


def test_a_date_stops_being_in_the_future_at_midnight_in_astana(desk):
    data = file_of("CLIENT_BOOKING", LINE, date="03.03.26")
    assert codes_of(receive(desk.at("23:59:59"), data)) == [["FUTURE_DATE"]]
    assert receive(desk.next_day(), data).accepted


def test_only_a_message_that_moves_money_is_too_old_after_seven_days(desk):
    stale = set()
    for kind, line in prepare(desk).items():
        if codes_of(receive(desk, file_of(kind, line, date="22.02.26"))) == [["STALE_DATE"]]:
            stale.add(kind)
        assert receive(desk, file_of(kind, line, date="23.02.26", number="M2")).results[0].line == 2
    assert stale == {"CLAIM_WITHDRAW", "GUARANTEE_WITHDRAW", "TRANSFER_SETTLE"}


def test_the_sender_is_the_edms_code_and_field_1_of_a_tca_is_the_identifier(desk):
    desk.execute(commands.UpdateMember(member="ALFAK", edms_code="ALFAEDM"))
    own, other = ([member, "CCPSD", "", "OWN1", "p", "Y", *[""] * 7] for member in ("ALFAK", "ALFAEDM"))
    assert codes_of(receive(desk, file_of("TCA_REGISTER", own))) == [["UNKNOWN_SENDER"]]
    answer = receive(desk, file_of("TCA_REGISTER", other, own, sender="ALFAEDM"))
    assert codes_of(answer) == [["WRONG_MEMBER"], ["OK"]]
    assert rows_of(answer)[0][3] == "ALFAEDM"


def test_the_spb_register_is_addressed_as_mfbik(spb):
    assert codes_of(receive(spb, file_of("CLIENT_BOOKING", LINE))) == [["WRONG_RECIPIENT"]]
    assert receive(spb, file_of("CLIENT_BOOKING", LINE, recipient="MFBIK")).accepted


@pytest.mark.parametrize(
    ("cause", "text"),
    [
        ("FILE_EMPTY", ""),
        ("FILE_EMPTY", " \r\n\t\r\n"),
        ("NO_HEADER", "Dear colleagues"),
        ("NO_HEADER", text_of(header("CLIENT_BOOKING")[:5], LINE)),
        ("NO_HEADER", text_of([*header("CLIENT_BOOKING"), ""], LINE)),
        ("UNKNOWN_DOCUMENT_TYPE", text_of(header("LETTER"), LINE)),
    ],
)
def test_a_file_without_a_header_of_a_known_type_gets_a_generic_error(desk, cause, text):
    answer = receive(desk, text.encode(), "note.txt")
    assert (answer.filename, codes_of(answer)) == ("GENERIC_ERROR_note.txt", [[cause]])


@pytest.mark.parametrize(
    ("field", "value", "cause"),
    [
        (2, "М1", "CYRILLIC_NOT_ALLOWED"),
        (3, "АLFAK", "CYRILLIC_NOT_ALLOWED"),
        (4, "ITſCP", "FOREIGN_CHARACTER"),
        (5, "СLIENT_BOOKING", "CYRILLIC_NOT_ALLOWED"),
        (5, "CLıENT_BOOKING", "FOREIGN_CHARACTER"),
    ],
)
def test_a_look_alike_letter_in_the_header_is_pointed_out(desk, field, value, cause):
    top = header("CLIENT_BOOKING")
    top[field - 1] = value
    answer = receive(desk, text_of(top, LINE).encode())
    assert cause in codes_of(answer)[0]
    assert f"Header field {field}: Character " in answer.results[0].description
