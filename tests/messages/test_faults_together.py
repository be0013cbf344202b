"""A line's faults of format are reported together, and nothing sound is blamed with them."""

import pytest

from clearing_register.adapters import check_format
from support.messages import codes_of, file_of


@pytest.mark.parametrize(
    ("kind", "line", "causes"),
    [
        ("CLIENTS", "C 1|A|8P|FUND1|-|||||||", ["BAD_FORMAT"]),
        ("CLIENTS", "C1|A|7|XYZ|999|||||||", ["BAD_IDENTIFICATION", "UNKNOWN_COUNTRY"]),
        ("CLIENTS", "C1|A|7|XYZ|KZ|||||||", ["BAD_IDENTIFICATION", "COUNTRY_IN_LETTERS"]),
        ("CLIENTS", "C1|A|7||398|||||||", ["MISSING"]),
        ("CLAIM_WITHDRAW", "OWN1|X|USD|1,5||KBE15 за|", ["DECIMAL_COMMA", "PURPOSE_NOT_LATIN"]),
        ("CLAIM_WITHDRAW", "OWN1|X|usd|1.5||KBE15 за|", ["PURPOSE_NOT_LATIN"]),
        ("CLAIM_WITHDRAW", "OWN1|X|rub|1,5||KBE15 за|", ["DECIMAL_COMMA"]),
        ("CLAIM_WITHDRAW", "OWN1|X|RUB|1.5||KBE15 возврат €|", ["OK"]),
    ],
)
def test_each_fault_is_named_once(kind, line, causes):
    assert codes_of(check_format(file_of(kind, line.split("|")))) == [causes]
