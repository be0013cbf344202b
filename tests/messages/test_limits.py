import hashlib

import pytest

from clearing_register.adapters import check_format
from clearing_register.adapters.testing import Scenario
from support.messages import TYPES, booking, codes_of, file_of, receive

MOST_LINES = {"CLIENTS": 2000, "CLIENT_BOOKING": 2000, "CLIENT_ONLINE": 1}
MOST_BYTES = 16 * 2**20
HEADER = file_of("TCA_DELETE", count=1)[:-2]


@pytest.mark.parametrize("kind", TYPES)
def test_one_line_over_the_limit_of_a_type_refuses_the_message(kind):
    limit = MOST_LINES.get(kind, 10_000)
    answer = check_format(file_of(kind, *[["X"]] * (limit + 1)))
    assert codes_of(answer) == [["TOO_MANY_LINES"]]
    assert f"is {limit}." in answer.results[0].description


@pytest.mark.parametrize("kind", [*MOST_LINES, "TCA_DELETE"])
def test_a_message_at_the_limit_is_answered_line_by_line(kind):
    limit = MOST_LINES.get(kind, 10_000)
    assert check_format(file_of(kind, *[["X"]] * limit)).results[-1].line == limit + 1


def test_a_file_of_16_mib_is_read_and_of_one_byte_more_only_a_digest_is_kept():
    data = file_of("CLIENT_BOOKING", booking("B1")).ljust(MOST_BYTES)
    with Scenario() as scenario:
        answer = receive(scenario, data + b" ", "big.txt")
        assert (answer.filename, codes_of(answer)) == ("GENERIC_ERROR_big.txt", [["FILE_TOO_LARGE"]])
        *_, (_, kept), _ = scenario.register.events()
        assert (kept.content, kept.digest) == (None, hashlib.sha256(data + b" ").hexdigest())
        assert receive(scenario, data).accepted


@pytest.mark.parametrize(
    ("start", "repeated", "cause"),
    [
        (b"", b"x", "NO_HEADER"),
        (b"", b"\t", "NO_HEADER"),
        (b"", b'"', "NO_HEADER"),
        (b"", "\u0301\u0316".encode(), "NO_HEADER"),
        (HEADER, b"\t", "WRONG_FIELD_COUNT"),
        (HEADER, b"\n", "EMPTY_LINE"),
        (HEADER, b"x\n", "TOO_MANY_LINES"),
    ],
    ids=["one line", "tabs", "quotes", "accents", "tabs in a line", "line ends", "lines"],
)
def test_a_file_of_millions_of_one_thing_is_refused(start, repeated, cause):
    data = start + repeated * ((MOST_BYTES - 100) // len(repeated)) + b"x"
    assert codes_of(check_format(data)) == [[cause]]
