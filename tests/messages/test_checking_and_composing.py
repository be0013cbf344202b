import datetime as dt
from decimal import Decimal

import pytest

from clearing_register.adapters import Gateway, check_format, compose
from clearing_register.adapters.testing import Scenario
from support.messages import HOUSES, booking, codes_of, file_of, prepare, rows_of


def composed(kind, *lines, **options):
    return compose(kind, lines, member="ALFAK", number="M1", day=dt.date(2026, 3, 2), **options)


@pytest.mark.parametrize("data", [file_of("CLIENT_BOOKING", booking("B1"), booking("B1")), b"no header"])
def test_a_check_gives_the_answer_of_a_delivery_and_stores_nothing(its, data):
    gateway, position = Gateway(its.register), its.state.position
    checked = gateway.check(data)
    assert its.state.position == position
    assert gateway.receive(data) == checked


@pytest.mark.parametrize("rulebook", HOUSES)
def test_a_sound_line_of_each_type_passes_the_format_check_without_a_register(rulebook):
    with Scenario(rulebook=rulebook) as scenario:
        lines = prepare(scenario)
    for kind, line in lines.items():
        answer = check_format(file_of(kind, line, recipient=HOUSES[rulebook]), rulebook=rulebook)
        assert [(result.accepted, result.assigned) for result in answer.results] == [(True, None)]


@pytest.mark.parametrize(
    ("cause", "data", "filename"),
    [
        ("WRONG_LINE_COUNT", file_of("TCA_DELETE", ["OWN1"], count=2), None),
        ("UNKNOWN_SENDER", file_of("TCA_DELETE", ["OWN1"], sender=""), None),
        ("UNKNOWN_SENDER", file_of("TCA_DELETE", ["OWN1"], sender="ALFAKEDM"), None),
        ("WRONG_FILE_PREFIX", file_of("TCA_DELETE", ["OWN1"]), "CLIENTS_1.txt"),
        ("UNKNOWN_CLIENT_TYPE", file_of("CLIENTS", ["C1", "A", "9", "N1", "398", *[""] * 7]), None),
    ],
)
def test_the_format_check_finds_what_any_register_would_refuse(cause, data, filename):
    assert codes_of(check_format(data, filename)) == [[cause]]


def test_compose_writes_the_header_the_count_and_the_columns_that_can_hold_one_value():
    data = composed(
        "tca_register",
        {"tca": "OWN1", "type": "p", "pays_fees": True, "separate": False},
        {"tca": "OWN2", "type": "c", "pays_fees": False, "client": None, "separate": True},
        sender="ALFAEDM",
        rulebook="spb",
    )
    assert data == (
        b"02.03.26\tM1\tALFAEDM\tMFBIK\tTCA_REGISTER\t2\r\n"
        b"ALFAK\tCCPSD\t\tOWN1\tp\tY\t\t\t\t\t\t\t\r\n"
        b"ALFAK\tCCPSD\t\tOWN2\tc\tN\t\t\t\tY\t\t\t\r\n\r\n"
    )


def test_compose_writes_a_decimal_in_full():
    assert b"\t1000\r\n" in composed("QUANTITY_26", {"amount": Decimal("1E+3")})


@pytest.mark.parametrize("name", ['"Пример"', '"А" и "Б"', '""', 'АО "Пример"'])
def test_a_composed_value_is_read_back_whole(name):
    assert rows_of(check_format(composed("ACC_WITHDRAW_RUB", {"bank_name": name})))[2][0] == name


@pytest.mark.parametrize(
    ("kind", "line", "error"),
    [
        ("LETTER", {}, "no message type 'LETTER'. Use one of: TCA_REGISTER"),
        ("TCA_DELETE", {"code": "X"}, "no column 'code'. Its columns are: tca"),
        ("TCA_DELETE", {"tca": "A\tB"}, r"Column tca: .* U\+0009"),
        ("TCA_DELETE", {"tca": "Қ"}, r"Column tca: .* U\+049A"),
        ("QUANTITY_26", {"amount": 0.1}, "Column amount: give text, a Decimal"),
    ],
)
def test_compose_refuses_what_a_message_cannot_hold(kind, line, error):
    with pytest.raises(ValueError, match=error):
        composed(kind, line)
