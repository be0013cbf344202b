"""A file that is still on its way is left alone, and a finished one is answered in the end."""

import datetime as dt
import os
import time

import pytest

from clearing_register.adapters import blank_form
from clearing_register.domain import ResultCode
from support.exchange import new_tca, outcomes, tcas


def after_arrival(path, seconds):
    return dt.datetime.fromtimestamp(path.stat().st_ctime + seconds, dt.UTC)


@pytest.mark.parametrize("name", [".1.txt", "1.txt.part", "1.TMP", "1.txt.filepart", "~$1.docx", "1.txt~"])
def test_a_file_under_a_temporary_name_waits_to_be_renamed(house, exchange, name):
    path = exchange.drop(name, new_tca(house, "OWN1"))
    assert exchange.serve(house.register, patience=0) == []

    path.rename(path.with_name("1.txt"))
    assert outcomes(exchange.serve(house.register)) == [("1.txt", "answered")]


def test_one_pass_answers_a_complete_file_that_was_just_dropped(house, exchange):
    exchange.drop("1.txt", new_tca(house, "OWN1"))

    assert outcomes(exchange.serve(house.register, settle=0.02)) == [("1.txt", "answered")]


def test_a_file_that_changes_while_it_settles_is_left_for_the_next_pass(house, exchange, monkeypatch):
    path, second = exchange.drop("1.txt", new_tca(house, "OWN1")), new_tca(house, "LONGER")
    with monkeypatch.context() as patch:
        patch.setattr(time, "sleep", lambda _: path.write_bytes(second))
        assert outcomes(exchange.serve(house.register, settle=1)) == [("1.txt", "waiting")]

    exchange.serve(house.register)
    assert tcas(house) == ["LONGER"]


def test_a_file_that_changes_while_it_queues_is_left_for_the_next_pass(house, exchange):
    exchange.drop("1.txt", new_tca(house, "OWN1"))
    exchange.drop("2.txt", new_tca(house, "OWN2"))
    running = exchange.server(house.register).run_once()
    next(running)
    exchange.drop("2.txt", new_tca(house, "OWN3"))

    assert outcomes(running) == [("2.txt", "waiting")]


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8-sig", "utf-16"])
def test_no_beginning_of_a_file_is_answered_before_its_last_line_ends(house, exchange, encoding):
    text = house.message("TCA_DELETE", {"tca": "ЖЖ"}, {"tca": "OWN12"}).decode("cp1251")
    whole = text.removesuffix("\n\r\n").encode(encoding)
    for size in range(len(whole)):
        exchange.drop("1.txt", whole[:size])
        assert outcomes(exchange.serve(house.register)) == [("1.txt", "waiting")], whole[:size]

    exchange.drop("1.txt", whole)
    assert outcomes(exchange.serve(house.register)) == [("1.txt", "answered")]


def test_a_word_form_waits_until_it_is_whole(house, exchange):
    form = blank_form("TCA_DELETE")
    exchange.drop("1.docx", form[:-30])
    assert outcomes(exchange.serve(house.register)) == [("1.docx", "waiting")]

    exchange.drop("1.docx", form)
    assert outcomes(exchange.serve(house.register)) == [("1.docx", "answered")]


def test_a_file_short_of_its_count_is_refused_after_thirty_seconds(house, exchange):
    path = exchange.drop("1.txt", new_tca(house, "OWN1").replace(b"REGISTER\t1", b"REGISTER\t2"))

    house.at(after_arrival(path, 29.99))
    assert outcomes(exchange.serve(house.register)) == [("1.txt", "waiting")]

    house.at(after_arrival(path, 30.01))
    assert exchange.serve(house.register)[0].answer.results[0].codes == (ResultCode.WRONG_LINE_COUNT,)


@pytest.mark.parametrize("data", [b"", b"\r\n", b"02.03", b"\0" * 100, b"PK\x03\x04"])
def test_a_bad_file_that_may_be_unfinished_holds_up_nothing_and_is_answered_in_the_end(house, exchange, data):
    path = exchange.drop("bad.txt", data)
    exchange.drop("good.txt", new_tca(house, "OWN1"))
    assert outcomes(exchange.serve(house.register)) == [("bad.txt", "waiting"), ("good.txt", "answered")]

    house.at(after_arrival(path, 31))
    assert exchange.serve(house.register)[0].answer.filename == "GENERIC_ERROR_bad.txt"


def test_a_file_saved_without_a_last_line_end_keeps_its_place_among_its_firms_files(house, exchange):
    house.admit("BETAK")
    path = exchange.drop("1.txt", new_tca(house, "OWN1").rstrip(b"\r\n"))
    exchange.drop("2.txt", house.message("TCA_DELETE", tca="OWN1"))
    exchange.drop("3.txt", new_tca(house, "OWN1", "BETAK"), "BETAK@REGISTER")
    assert [record.outcome for record in exchange.serve(house.register)] == ["waiting", "waiting", "answered"]

    house.at(after_arrival(path, 31))
    assert [record.answer.accepted for record in exchange.serve(house.register)] == [True, True]


def test_a_file_that_no_ending_could_make_a_message_is_answered_at_once(house, exchange):
    exchange.drop("bad.txt", b"hello")
    assert exchange.serve(house.register)[0].answer.filename == "GENERIC_ERROR_bad.txt"


def test_a_copier_that_sets_an_old_modification_time_first_is_waited_for(house, exchange):
    whole = new_tca(house, "OWN12")
    path = exchange.drop("1.txt", whole.rstrip(b"\r\n"))
    os.utime(path, (0, 0))
    house.at(after_arrival(path, 29.99))
    assert outcomes(exchange.serve(house.register)) == [("1.txt", "waiting")]

    house.at(after_arrival(path, 30.01))
    assert outcomes(exchange.serve(house.register)) == [("1.txt", "answered")]


@pytest.mark.parametrize("name", ["1.txt", "LETTER_1.pdf", "ATTACHMENT_1.txt"])
@pytest.mark.parametrize("written", [b"", b"03.03.25\t1"])
def test_a_file_that_was_given_its_size_before_its_bytes_waits(house, exchange, name, written):
    os.utime(exchange.drop(name, written.ljust(4096, b"\0")), (0, 0))
    assert outcomes(exchange.serve(house.register)) == [(name, "waiting")]


def test_a_letter_waits_until_its_pdf_is_whole_but_an_attachment_is_not_judged_as_a_message(house, exchange):
    exchange.drop("LETTER_1.pdf", b"%PDF-1.7 Dear")
    exchange.drop("ATTACHMENT_1.txt", new_tca(house, "OWN1").rstrip(b"\r\n"))
    assert [record.outcome for record in exchange.serve(house.register)] == ["waiting", "answered"]

    exchange.drop("LETTER_1.pdf", b"%PDF-1.7 Dear Sirs\n%%EOF\n")
    assert exchange.serve(house.register)[0].answer.filename == "RECEIPT_LETTER_1.txt"


def test_a_modification_time_far_in_the_future_does_not_keep_a_file_waiting(house, exchange):
    path = exchange.drop("1.txt", new_tca(house, "OWN1").rstrip(b"\r\n"))
    os.utime(path, (2**32, 2**32))
    house.at(after_arrival(path, 31))
    assert outcomes(exchange.serve(house.register)) == [("1.txt", "answered")]


def test_an_application_with_a_windows_1251_name_waits_until_it_is_whole(house, exchange):
    name = os.fsdecode("Заявление на замену валюты денежных средств.pdf".encode("cp1251"))
    exchange.drop(name, b"%PDF-1.7 Dear")
    assert outcomes(exchange.serve(house.register)) == [(name, "waiting")]

    exchange.drop(name, b"%PDF-1.7 Dear Sirs\n%%EOF\n")
    assert outcomes(exchange.serve(house.register)) == [(name, "answered")]
