import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands
from support.messages import TYPES, booking, codes_of, file_of, receive

BOOKING = file_of("CLIENT_BOOKING", booking("B1"))
SERVICES = {"CLIENT_BOOKING": {"BOOKING"}, "CLIENT_ONLINE": {"ONLINE"}, "CLIENTS": {"REGISTER", "CLIENT"}}


@pytest.fixture
def desk():
    with Scenario() as scenario:
        yield scenario


@pytest.mark.parametrize("kind", TYPES)
def test_a_message_is_taken_only_from_and_at_the_service_of_its_type(desk, kind):
    for service in ("REGISTER", "CLIENT", "BOOKING", "ONLINE", "REPORT"):
        answer = receive(desk, file_of(kind, ["X"]), sender=f"ALFAK@{service}", recipient=f"ITSCP@{service}")
        if service in SERVICES.get(kind, {"REGISTER"}):
            assert answer.filename == f"ANSWER_{kind}_M1.txt"
        else:
            assert answer.filename == f"REJECTED_{kind}_M1.txt"
            assert codes_of(answer) == [["WRONG_SENDER_ADDRESS", "WRONG_RECIPIENT_ADDRESS"]]


@pytest.mark.parametrize(
    ("cause", "envelope"),
    [
        ("WRONG_SENDER_ADDRESS", {"sender": "BETAK@BOOKING"}),
        ("WRONG_SENDER_ADDRESS", {"sender": "ALFAK"}),
        ("WRONG_SENDER_ADDRESS", {"sender": ""}),
        ("WRONG_RECIPIENT_ADDRESS", {"recipient": "MFBIK@BOOKING"}),
        ("WRONG_FILE_PREFIX", {"filename": "CLIENTS_1.txt"}),
        ("WRONG_FILE_PREFIX", {"filename": "in/transfer_settl_1.txt"}),
    ],
)
def test_a_misaddressed_file_applies_nothing_and_never_gets_the_stored_answer(desk, cause, envelope):
    desk.admit("BETAK")
    assert codes_of(receive(desk, BOOKING, **envelope)) == [[cause]]
    assert desk.state.short_code("ALFAK", "B1") is None
    assert receive(desk, BOOKING, sender="alfak@booking").accepted
    again = receive(desk, BOOKING, **envelope)
    assert (again.filename[:9], codes_of(again)) == ("REJECTED_", [[cause]])


def test_an_address_may_carry_the_identifier_until_another_member_takes_it_as_its_edms_code(desk):
    desk.execute(commands.UpdateMember(member="ALFAK", edms_code="ALFAEDM"))
    data = file_of("CLIENT_BOOKING", booking("B1"), sender="ALFAEDM")
    assert receive(desk, data, sender="ALFAEDM@BOOKING").accepted
    assert receive(desk, data, sender="ALFAK@BOOKING").accepted
    desk.admit("BETAK", edms_code="ALFAK")
    assert codes_of(receive(desk, data, sender="ALFAK@BOOKING")) == [["WRONG_SENDER_ADDRESS"]]


@pytest.mark.parametrize(
    ("incoming", "rest"),
    [
        ("CLIENT_BOOKING_march 2.txt", "march 2.txt"),
        ("client_booking_заявка.txt", "заявка.txt"),
        ("CLIENT_BOOKING_7.DOCX", "7.txt"),
        ("CLIENT_BOOKING_7.csv", "7.txt"),
        ("CLIENT_BOOKING_7", "7.txt"),
        ("CLIENT_BOOKING_02.03.26", "02.03.26.txt"),
        ("other.txt", "other.txt"),
        ("CLIENT_BOOKING_.txt", "M1.txt"),
        (None, "M1.txt"),
        ("../../etc/CLIENT_BOOKING_7.txt", "7.txt"),
        ("C:\\out\\..\\CLIENT_BOOKING_7.txt", "7.txt"),
        ("CLIENT_BOOKING_/..", "M1.txt"),
        ("CLIENT_BOOKING_a:b*\0\n\udcff.txt", "a_b___я.txt"),
        ("CLIENT_BOOKING_\ud800.txt", "_.txt"),
        ("CLIENT_BOOKING_" + "я" * 500, "я" * 88 + ".txt"),
    ],
)
def test_an_answer_is_named_after_the_base_name_or_else_the_message_number(desk, incoming, rest):
    assert receive(desk, BOOKING, incoming).filename == f"ANSWER_CLIENT_BOOKING_{rest}"


@pytest.mark.parametrize("prefix", ["TRANSFER_SETTL_", "TRANSFER_SETTLE_"])
def test_a_transfer_has_two_prefixes(desk, prefix):
    assert receive(desk, file_of("TRANSFER_SETTLE", ["X"]), f"{prefix}7.txt").filename == "ANSWER_TRANSFER_SETTLE_7.txt"


def test_a_bad_message_number_never_reaches_the_file_name(desk):
    assert receive(desk, file_of("TCA_DELETE", ["X"], number="../x")).filename == "ANSWER_TCA_DELETE_A2.txt"
