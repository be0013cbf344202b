import random
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from clearing_register import projections
from clearing_register.adapters import check_format, to_xml
from clearing_register.adapters.reports.xsd import build_schema
from clearing_register.adapters.testing import Scenario
from support.messages import HOUSES, TYPES, file_of, header, prepare, receive, rows_of, text_of

AWKWARD = [
    *"<>&'\"-_/|;=+@%{}\\. 0AzЯµ№\xad\0\x85\ufffe😀",
    *("", "]]>", "&amp;", "{0}", "//", "KBE25", "0.01", "9" * 20, "000", "Y", "N", "U", "D", "8P", "OWN1", "ALFAK"),
]


def assert_well_formed(answer):
    rows = rows_of(answer)
    assert answer.filename.startswith(("ANSWER_", "REJECTED_", "GENERIC_ERROR_"))
    assert answer.filename.isprintable()
    assert not set(answer.filename) & set("/\\:")
    assert len(answer.filename.encode()) <= 255
    assert min(set(answer.content) - set(b"\t\r\n")) >= 0x20
    assert all(len(result.description.split(";")) == len(result.codes) for result in answer.results)
    if answer.filename.startswith("ANSWER_"):
        first, second, *lines = rows
        assert (len(first), len(second)) == (7, 8)
        assert first[5:] == [str(len(lines)), str(sum(result.accepted for result in answer.results))]
        assert len({len(line) for line in lines}) <= 1


@cache
def schema(code):
    return etree.XMLSchema(etree.fromstring(build_schema(code)))


def assert_reports_are_valid(scenario):
    for name in ("clr20", "clr21", "clr22", "clr76", "clr82", "clr99"):
        report = getattr(projections, name)(scenario.register, "ALFAK", scenario.today)
        schema(report.code).assertValid(etree.fromstring(to_xml(report)))


def test_any_bytes_under_any_name_and_addresses_get_an_answer():
    starts = st.sampled_from([b"", b"PK\x03\x04", b"\xff\xfe", b"\xef\xbb\xbf", file_of("CLIENTS", count=1)[:-2]])
    names = st.none() | st.text(st.characters(exclude_categories=()))
    with Scenario() as scenario:

        @settings(max_examples=100)
        @given(starts, st.binary(), names, names, names)
        def check(start, rest, filename, sender, recipient):
            assert_well_formed(receive(scenario, start + rest, filename, sender=sender, recipient=recipient))

        check()


@pytest.mark.parametrize("rulebook", HOUSES)
def test_a_damaged_copy_of_a_sound_file_gets_an_answer(rulebook):
    chance = random.Random(1)
    with Scenario(rulebook=rulebook) as scenario:
        lines = prepare(scenario)
        for number, kind in enumerate(TYPES * 25):
            data = bytearray(file_of(kind, lines[kind], number=f"M{number}", recipient=HOUSES[rulebook]))
            for _ in range(chance.randint(1, 3)):
                at = chance.randrange(len(data))
                data[at : at + chance.randint(0, 2)] = chance.choice([b"", b"\t", b"\n", b'"', chance.randbytes(1)])
            assert_well_formed(receive(scenario, data))
            assert_well_formed(check_format(data, rulebook=rulebook, language="RU"))
        assert_reports_are_valid(scenario)


@pytest.mark.parametrize("rulebook", HOUSES)
@pytest.mark.parametrize("kind", [kind for kind in TYPES if kind.startswith(("TCA_R", "TCA_C", "ACC", "CL", "TR"))])
def test_whatever_is_accepted_yields_valid_reports(kind, rulebook):
    chance, accepted = random.Random(kind), 0
    with Scenario(rulebook=rulebook) as scenario:
        sound = prepare(scenario)[kind]
        size = 1 if kind == "CLIENT_ONLINE" else 100
        for number in range(20 if size == 1 else 2):
            lines = [altered(kind, sound, chance) for _ in range(size)]
            top = header(kind, size, number=f"M{number}", recipient=HOUSES[rulebook])
            answer = receive(scenario, text_of(top, *lines).encode())
            assert_well_formed(answer)
            accepted += sum(result.accepted for result in answer.results)
        assert accepted
        assert_reports_are_valid(scenario.next_day())


def altered(kind, sound, chance):
    """The sound line under a fresh key, so that many can be accepted, with one field replaced or added to."""
    line, fresh = list(sound), f"{chance.randrange(10**6):06}"
    key = {"TCA_REGISTER": 3, "ACC_WITHDRAW_USD": 3, "ACC_WITHDRAW_RUB": 1, "CLIENTS": 0, "CLIENT_BOOKING": 0}
    if (at := key.get(kind, 4 if kind in ("CLAIM_WITHDRAW", "TRANSFER_SETTLE") else None)) is not None:
        line[at] = line[at][:-6] + fresh
    at, piece = chance.randrange(len(line)), chance.choice(AWKWARD)
    line[at] = chance.choice([piece, line[at], line[at] + piece, piece * chance.choice([12, 20, 32, 64, 70, 105, 512])])
    return line if any(cell.strip(' "') for cell in line) else sound
