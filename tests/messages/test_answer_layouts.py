import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import ResultCode
from support.messages import HOUSES, TYPES, codes_of, file_of, prepare, receive, rows_of

# A number is that field of the request, or empty if it has none. R is the two result fields, + what was assigned.
LAYOUTS = {
    "TCA_REGISTER": "1 2 3 4 5 6 7 8 9 10 11 12 R 13",
    "TCA_CORRECTION": "1 2 3 4 5 6 R 7",
    "TCA_DELETE": "1 R",
    "ACC_WITHDRAW_USD": "1 2 3 4 5 6 7 R + 8 9",
    "ACC_WITHDRAW_RUB": "1 2 3 4 5 6 7 R + 8",
    "ACC_WITHDRAW_TCA": "1 2 3 R",
    "ACC_WITHDRAW_DELETE": "1 R",
    "CLAIM_WITHDRAW": "1 2 3 4 5 6 R + 7",
    "GUARANTEE_WITHDRAW": "1 2 3 4 R +",
    "CANCEL_WITHDRAW": "1 2 3 4 R",
    "TRANSFER_SETTLE": "1 2 3 4 5 R + 6 7",
    "QUANTITY_26": "1 2 3 R",
    "REPO_LIMIT": "1 2 3 R",
    "CLIENT_BOOKING": "1 2 3 4 5 R",
    "CLIENTS": "1 2 3 4 5 6 7 8 9 10 11 12 R + 13",
    "CLIENT_ONLINE": "1 2 3 4 5 6 7 8 9 10 11 12 R + 13",
}
ASSIGNED = {
    "ACC_WITHDRAW_USD": "EXMPKZKA_777",
    "ACC_WITHDRAW_RUB": "044500001_40702810000000000001",
    "CLAIM_WITHDRAW": "ALFAK-10-1",
    "GUARANTEE_WITHDRAW": "ALFAK-10-1",
    "TRANSFER_SETTLE": "ALFAK-10-1",
    "CLIENTS": "ALFAK_TIN280452546891_N0000002_7A_036",
    "CLIENT_ONLINE": "ALFAK_TIN280452546891_N0000003_7A_036",
}


def laid_out(kind, cells, code, description, assigned=""):
    parts = {"R": [code, description], "+": [assigned]}
    return [cell for part in LAYOUTS[kind].split() for cell in parts.get(part) or [[*cells, ""][int(part) - 1]]]


@pytest.mark.parametrize("rulebook", HOUSES)
@pytest.mark.parametrize("kind", TYPES)
def test_an_accepted_line_is_answered_in_the_column_order_of_its_type(kind, rulebook):
    house = HOUSES[rulebook]
    with Scenario(rulebook=rulebook) as scenario:
        line = prepare(scenario)[kind]
        answer = receive(scenario, file_of(kind, line, recipient=house, date="01.03.26"))
    assert rows_of(answer) == [
        ["02.03.26", "A10", house, "ALFAK", f"ANSWER_{kind}", "1", "1"],
        ["01.03.26", "M1", "ALFAK", house, kind, "1", "0", "OK"],
        laid_out(kind, line, "0", "OK", ASSIGNED.get(kind)),
    ]
    (result,) = answer.results
    assert (result.line, result.accepted, result.assigned) == (2, True, ASSIGNED.get(kind))


@pytest.mark.parametrize("rulebook", HOUSES)
def test_a_refused_line_keeps_the_full_width_whatever_the_width_of_the_request(rulebook):
    with Scenario(rulebook=rulebook) as scenario:
        for kind, line in prepare(scenario).items():
            width = len(line)
            for count in {width - 1, width, width + 1} - {0}:
                cells = [f"Я{number}" for number in range(1, count + 1)]
                answer = receive(scenario, file_of(kind, cells, number=f"M{count}", recipient=HOUSES[rulebook]))
                (result,) = answer.results
                codes = ";".join(str(code.value) for code in result.codes)
                assert rows_of(answer)[2] == laid_out(kind, [*cells, ""][:width], codes, result.description)
                assert (result.codes == (ResultCode.WRONG_FIELD_COUNT,)) == (count != width)
                assert not result.accepted


def test_an_answer_is_windows_1251_with_tabs_and_ends_with_one_empty_line(its):
    answer = receive(its, "02.03.26\tM1\tALFAK\tITSCP\tTCA_DELETE\t1\nЖ".encode())
    assert answer.content == (
        b"02.03.26\tA2\tITSCP\tALFAK\tANSWER_TCA_DELETE\t1\t0\r\n"
        b"02.03.26\tM1\tALFAK\tITSCP\tTCA_DELETE\t1\t0\tOK\r\n"
        b"\xc6\t206\tField 1 (tca): Character 1, '\xc6', is Cyrillic. Retype the value in Latin letters\r\n\r\n"
    )


def test_fields_are_echoed_trimmed_and_unquoted_with_their_case_and_dashes(its):
    line = [' "cl1" ', "a", "7a", "n0000001", "398", "-", "", "", "", "", "y", " - "]
    answer = receive(its, file_of("CLIENTS", line))
    assert rows_of(answer)[2][:14] == ["cl1", "a", "7a", "n0000001", "398", "-", "", "", "", "", "y", "-", "0", "OK"]


def test_lines_apply_in_order_and_a_refused_one_stops_no_other(its):
    lines = [["B1", "", "", "", ""], ["B1", "", "", "", ""], ["B2"], ["B3", "", "", "", ""]]
    answer = receive(its, file_of("CLIENT_BOOKING", *lines))
    assert codes_of(answer) == [["OK"], ["SHORT_CODE_BOOKED"], ["WRONG_FIELD_COUNT"], ["OK"]]
    assert [result.line for result in answer.results] == [2, 3, 4, 5]
    assert rows_of(answer)[0][5:] == ["4", "2"]
    assert not answer.accepted
    assert [code for code in ("B1", "B2", "B3") if its.state.short_code("ALFAK", code)] == ["B1", "B3"]


def test_a_line_sees_an_accepted_line_however_far_above_it(its):
    lines = [[f"B{number}", "", "", "", ""] for number in (*range(250), 0)]
    assert codes_of(receive(its, file_of("CLIENT_BOOKING", *lines)))[-2:] == [["OK"], ["SHORT_CODE_BOOKED"]]
