import pytest

from clearing_register.adapters import Gateway
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import ClockError, StorageError
from support.messages import ACCOUNT, booking, codes_of, file_of, prepare, receive

CLAIM = ["OWN1", ACCOUNT, "USD", "100.00", "", "", ""]
DATA = file_of("CLAIM_WITHDRAW", CLAIM, CLAIM)


def reserved(scenario):
    return scenario.state.balance("ALFAK", "OWN1", "USD").reserved - 1  # less the order that `prepare` leaves


def test_a_redelivery_however_late_or_resaved_gets_the_stored_answer_and_stores_nothing(its):
    prepare(its)
    first, position = receive(its, DATA), its.state.position
    its.at("2027-01-11 10:00")
    resaved = DATA.decode().replace("\r\n", "\n").replace("02.03.26", "02.03.2026").encode("utf-16")
    assert receive(its, DATA) == receive(its, resaved) == Gateway(its.register, "RU").receive(DATA) == first
    assert (its.state.position, reserved(its)) == (position, 200)


def test_a_redelivery_repeats_a_refusal_although_the_line_would_now_pass(its):
    first = receive(its, DATA)
    prepare(its)
    assert receive(its, DATA) == first
    assert (codes_of(first), reserved(its)) == ([["UNKNOWN_TCA"]] * 2, 0)


def test_a_used_number_with_other_lines_is_refused(its):
    prepare(its)
    first = receive(its, DATA)
    assert codes_of(receive(its, file_of("CLAIM_WITHDRAW", CLAIM))) == [["NUMBER_REUSED"]]
    assert (receive(its, DATA), reserved(its)) == (first, 200)


def test_a_number_belongs_to_one_member_type_and_date(its):
    its.admit("BETAK")
    assert receive(its, file_of("CLIENT_BOOKING", booking("B1"))).accepted
    assert receive(its, file_of("CLIENT_BOOKING", booking("B2"), sender="BETAK")).accepted
    assert receive(its, file_of("CLIENT_BOOKING", booking("B3"), date="01.03.26")).accepted
    assert receive(its, file_of("CLIENTS", ["B1", "D", *[""] * 10])).accepted


@pytest.mark.parametrize(
    "data",
    [DATA, b"no header", file_of("TCA_DELETE", ["X"], sender="NOBODY")],
    ids=["applied", "unreadable", "unknown sender"],
)
def test_a_file_is_kept_with_its_answer_in_one_transaction(its, data):
    prepare(its)
    position = its.state.position
    answer = receive(its, data, "in.txt")
    *_, kept, seal = events = [event for _, event in its.register.events(position)]
    assert (kept.content, kept.answer, kept.answer_filename) == (data, answer.content, answer.filename)
    assert ({event.entry for event in events}, seal.rows) == ({seal.entry}, len(events) - 1)


def test_a_failure_on_a_later_line_stores_neither_the_earlier_lines_nor_an_answer(scenario_store):
    failing = {"B149"}

    def veto(command):
        if command.short_code in failing:
            raise StorageError("The depository's database is down.")

    data = file_of("CLIENT_BOOKING", *(booking(f"B{number}") for number in range(150)))
    with Scenario(store=scenario_store, veto=veto) as scenario:
        position = scenario.state.position
        with pytest.raises(StorageError):
            receive(scenario, data)
        assert scenario.state.position == position
        failing.clear()
        assert receive(scenario, data).accepted


def test_a_clock_that_ran_backwards_is_an_error_and_not_an_answer(its):
    data = file_of("CLIENT_BOOKING", booking("B1"))
    with pytest.raises(ClockError):
        receive(its.at("09:59:54"), data)
    assert receive(its.at("09:59:55"), data).accepted


@pytest.mark.parametrize(("first", "again"), [("23.02.26", "02.03.26"), ("02.03.26", "01.03.26")])
def test_a_message_sent_again_on_the_day_under_another_date_pays_once(its, first, again):
    prepare(its)
    assert receive(its, file_of("CLAIM_WITHDRAW", CLAIM, date=first)).accepted

    resent = receive(its.at("23:59:59"), file_of("CLAIM_WITHDRAW", CLAIM, date=again))

    assert (codes_of(resent), reserved(its)) == ([["NUMBER_REUSED"]], 100)
    assert "under another date" in resent.results[0].description
    assert receive(its, file_of("CLAIM_WITHDRAW", CLAIM, date=again, number="M2")).accepted
    assert receive(its.next_day(), file_of("CLAIM_WITHDRAW", CLAIM, date="03.03.26")).accepted


@pytest.mark.parametrize("first", ["22.02.26", "02.03.25"])
def test_so_is_one_applied_once_however_old_its_first_date(its, first):
    assert receive(its, file_of("CLIENT_BOOKING", booking("B1"), date=first)).accepted
    assert receive(its, file_of("CLIENT_BOOKING", booking("B2"), date="01.01.26")).accepted

    for again in ("02.03.26", "02.01.26"):
        assert codes_of(receive(its, file_of("CLIENT_BOOKING", booking("B1"), date=again))) == [["NUMBER_REUSED"]]
    assert codes_of(receive(its.next_day(), file_of("CLIENT_BOOKING", booking("B1")))) == [["SHORT_CODE_BOOKED"]]
