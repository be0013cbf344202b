"""Which file is taken when, and where it and its answer go."""

import os
from threading import Event

import pytest

from clearing_register.adapters import Gateway
from clearing_register.adapters.folders import FolderGateway
from clearing_register.domain import ResultCode
from support.exchange import new_tca, outcomes, tcas


def test_a_file_is_applied_answered_to_its_sender_and_archived(house, exchange):
    data = new_tca(house, "OWN1")
    exchange.drop("TCA_REGISTER_1.txt", data)

    [record] = exchange.serve(house.register)

    assert tcas(house) == ["OWN1"]
    assert exchange.answers() == {"ALFAK@REGISTER/ANSWER_TCA_REGISTER_1.txt": record.answer.content}
    assert record.answer_path.read_bytes() == record.answer.content
    assert (exchange.waiting(), exchange.archived()) == ([], [("TCA_REGISTER_1.txt", data)])
    assert exchange.serve(house.register) == []


def test_files_are_taken_in_order_of_arrival_across_folders(house, exchange):
    activation = house.message("CLIENT_ONLINE", short_code="C1", type="7A", identification="N1", country="398")
    exchange.drop("z.txt", house.message("CLIENT_BOOKING", short_code="C1"), "ALFAK@BOOKING")
    exchange.drop("y.txt", new_tca(house, "OWN1"))
    exchange.drop("x.txt", activation, "ALFAK@ONLINE")
    exchange.drop("w.txt", house.message("TCA_DELETE", tca="OWN1"))

    records = exchange.serve(house.register)

    assert [record.path.stem for record in records] == ["z", "y", "x", "w"]
    assert all(record.answer.accepted for record in records)


def test_an_old_modification_time_does_not_jump_the_queue(house, exchange):
    exchange.drop("first.txt", new_tca(house, "OWN1"))
    os.utime(exchange.drop("copied.txt", new_tca(house, "OWN2")), (0, 0))

    assert [record.path.stem for record in exchange.serve(house.register)] == ["first", "copied"]


@pytest.mark.parametrize("folder", ["BETAK@REGISTER", "ALFAK@BOOKING", "ALFAK", "misc"])
def test_a_file_in_the_folder_of_another_address_is_rejected_to_that_folder(house, exchange, folder):
    house.admit("BETAK")
    exchange.drop("1.txt", new_tca(house, "OWN1"), folder)

    [record] = exchange.serve(house.register)

    assert record.answer.results[0].codes == (ResultCode.WRONG_SENDER_ADDRESS,)
    assert list(exchange.answers()) == [f"{folder}/REJECTED_1.txt"]
    assert tcas(house) == []


def test_a_name_used_again_overwrites_neither_the_answer_nor_the_archive(house, exchange):
    messages = [new_tca(house, "OWN1"), new_tca(house, "OWN2")]
    for data in messages:
        exchange.drop("1.txt", data)
        exchange.serve(house.register)

    assert len(set(exchange.answers().values())) == 2
    assert exchange.archived() == sorted(("1.txt", data) for data in messages)


def test_a_redelivered_file_is_archived_again_but_neither_applied_nor_answered_twice(house, exchange):
    data = new_tca(house, "OWN1")
    for _ in range(2):
        exchange.drop("1.txt", data)
        assert exchange.serve(house.register)[0].answer.accepted

    assert (len(exchange.answers()), len(exchange.archived())) == (1, 2)


def test_a_refused_file_that_is_sent_again_is_decided_afresh(house, exchange):
    data = new_tca(house, "OWN1", "BETAK")
    exchange.drop("1.txt", data, "BETAK@REGISTER")
    assert exchange.serve(house.register)[0].answer.results[0].codes == (ResultCode.UNKNOWN_SENDER,)

    house.admit("BETAK")
    exchange.drop("1.txt", data, "BETAK@REGISTER")
    assert exchange.serve(house.register)[0].answer.accepted


def test_a_file_in_the_root_of_the_inbox_is_reported_and_not_applied(house, exchange):
    path = exchange.drop("1.txt", new_tca(house, "OWN1"), sender="")

    [record] = exchange.serve(house.register)

    assert (record.path, record.outcome) == (path, "skipped")
    assert "ALFAK@REGISTER" in record.reason
    assert path.exists()
    assert tcas(house) == []


def test_links_pipes_and_inner_folders_are_reported_and_not_read(house, exchange, tmp_path):
    (elsewhere := tmp_path / "elsewhere").mkdir()
    (elsewhere / "1.txt").write_bytes(new_tca(house, "LINKED"))
    folder = exchange.drop("good.txt", new_tca(house, "OWN1")).parent
    (folder / "link.txt").symlink_to(elsewhere / "1.txt")
    (folder / "inner").mkdir()
    os.mkfifo(folder / "pipe")
    (exchange.inbox / "ALFAK@CLIENT").symlink_to(elsewhere)

    skipped = [record.path.name for record in exchange.serve(house.register) if record.outcome == "skipped"]

    assert skipped == ["ALFAK@CLIENT", "inner", "link.txt", "pipe"]
    assert tcas(house) == ["OWN1"]
    assert (elsewhere / "1.txt").exists()


@pytest.mark.parametrize("name", ["a\\..\\..\\b.txt", "a\nb\x1b[2J", "я" * 127, "x" * 255, "-rf", "a[1]*?", "CON", " "])
def test_a_file_of_any_name_is_answered_inside_its_senders_folder(house, exchange, name):
    exchange.drop(name, data := new_tca(house, "OWN1"))

    [record] = exchange.serve(house.register)

    assert record.answer.accepted
    assert record.answer_path.parent == exchange.outbox / "ALFAK@REGISTER"
    assert exchange.archived() == [(name, data)]


def test_the_inbox_must_exist_and_be_apart_from_the_outbox(house, tmp_path):
    (tmp_path / "in").mkdir()
    for inbox, outbox in [("missing", "out"), ("in", "in"), ("in", "in/out"), ("in", ".")]:
        with pytest.raises(ValueError, match="inbox"):
            FolderGateway(Gateway(house.register), tmp_path / inbox, tmp_path / outbox)


def test_a_running_server_takes_later_files_and_reports_a_stray_once(house, exchange):
    exchange.drop("stray.txt", b"", sender="")
    running = exchange.server(house.register).run_forever(interval=0, stop=(stop := Event()))
    assert outcomes([next(running)]) == [("stray.txt", "skipped")]

    for code in ("OWN1", "OWN2"):
        exchange.drop(code, new_tca(house, code))
        assert next(record for record in running if record.outcome != "waiting").path.name == code

    stop.set()
    assert list(running) == []
