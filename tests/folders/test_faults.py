"""Bad files, failing stores and folders, second servers and kills."""

import datetime as dt
import errno
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from decimal import Decimal
from pathlib import Path

import support
from clearing_register.adapters import Gateway, compose, open_register
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import ResultCode, commands
from clearing_register.projections import verify
from support.exchange import Exchange, new_tca, outcomes, tcas
from support.killed_servers import MONDAY


def test_a_bad_file_is_answered_and_does_not_stop_the_queue(house, exchange):
    exchange.drop("letter.txt", b"Dear Sirs,\r\n")
    with exchange.drop("huge.txt", b"").open("wb") as file:
        file.truncate(2**30)
    exchange.drop("good.txt", new_tca(house, "OWN1"))

    codes = [record.answer.results[0].codes[0] for record in exchange.serve(house.register)]

    assert codes == [ResultCode.NO_HEADER, ResultCode.FILE_TOO_LARGE, ResultCode.OK]


def test_an_unreadable_file_is_left_and_does_not_stop_the_queue(house, exchange, monkeypatch):
    locked, open_path = exchange.drop("1.txt", new_tca(house, "OWN1")), Path.open
    exchange.drop("2.txt", new_tca(house, "OWN2"))

    def open_unless_locked(path, *arguments, **options):  # no file mode would stop root
        if path == locked:
            raise PermissionError(errno.EACCES, "Permission denied")
        return open_path(path, *arguments, **options)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", open_unless_locked)
        assert outcomes(exchange.serve(house.register)) == [("1.txt", "skipped"), ("2.txt", "answered")]
    assert outcomes(exchange.serve(house.register)) == [("1.txt", "answered")]


def test_a_file_on_which_the_veto_hook_raises_is_left_and_does_not_stop_the_queue(exchange):
    with Scenario(veto=lambda command: {"OWN2": None}[command.tca]) as house:
        exchange.drop("1.txt", new_tca(house, "OWN1"))
        exchange.drop("2.txt", new_tca(house, "OWN2"))

        assert outcomes(exchange.serve(house.register)) == [("1.txt", "skipped"), ("2.txt", "answered")]
        assert (tcas(house), exchange.waiting()) == (["OWN2"], ["1.txt"])


def test_a_locked_store_leaves_the_file_waiting_and_later_files_behind_it(exchange, tmp_path):
    store = tmp_path / "register.db"
    with Scenario(store=store) as house, open_register(store, timeout=0.01) as register:
        house.admit("BETAK")
        exchange.drop("1.txt", new_tca(house, "OWN1"))
        exchange.drop("2.txt", new_tca(house, "OWN1", "BETAK"), "BETAK@REGISTER")
        with closing(sqlite3.connect(store)) as other:
            other.execute("BEGIN IMMEDIATE")
            assert outcomes(exchange.serve(register)) == [("1.txt", "failed"), ("2.txt", "waiting")]
        assert (exchange.answers(), exchange.waiting()) == ({}, ["1.txt", "2.txt"])

        assert [record.answer.accepted for record in exchange.serve(register)] == [True, True]


def test_a_clock_that_ran_backwards_leaves_the_file_waiting(house, exchange):
    exchange.drop("1.txt", new_tca(house, "OWN1"))
    exchange.drop("2.txt", new_tca(house, "OWN2"))

    assert outcomes(exchange.serve(house.at("09:00").register)) == [("1.txt", "failed"), ("2.txt", "waiting")]
    assert exchange.answers() == {}
    assert [record.answer.accepted for record in exchange.serve(house.at("10:00").register)] == [True, True]


def test_a_link_in_the_outbox_is_not_followed_and_holds_up_only_its_firm(house, exchange, tmp_path):
    house.admit("BETAK")
    for folder in (elsewhere := tmp_path / "elsewhere", exchange.outbox):
        folder.mkdir()
    (exchange.outbox / "ALFAK@REGISTER").symlink_to(elsewhere)
    exchange.drop("1.txt", new_tca(house, "OWN1"))
    exchange.drop("2.txt", house.message("CLIENT_BOOKING", short_code="C1"), "ALFAK@BOOKING")
    exchange.drop("3.txt", new_tca(house, "OWN1", "BETAK"), "BETAK@REGISTER")

    assert [record.outcome for record in exchange.serve(house.register)] == ["failed", "waiting", "answered"]
    assert (list(elsewhere.iterdir()), tcas(house)) == ([], [])


def test_an_inbox_that_has_gone_is_reported(house, exchange):
    server = exchange.server(house.register)
    exchange.inbox.rmdir()

    assert outcomes(server.run_once()) == [("in", "failed")]


def test_a_file_replaced_while_it_is_answered_is_not_archived_unread(exchange):
    replacements = []

    def replace_the_file(_):
        if replacements:
            exchange.drop("1.txt", replacements.pop())

    with Scenario(veto=replace_the_file) as house:
        exchange.drop("1.txt", new_tca(house, "OWN1"))
        replacements.append(new_tca(house, "OWN2"))
        exchange.serve(house.register)
        exchange.serve(house.register)

        assert (tcas(house), len(exchange.answers())) == (["OWN1", "OWN2"], 2)


def test_two_servers_on_one_inbox_answer_each_file_once_and_in_order(store, exchange):
    with Scenario(store=store) as house, open_register(store) as second:
        names = [f"{number:02}.txt" for number in range(12)]
        for number, name in enumerate(names):
            exchange.drop(name, new_tca(house, f"T{number}").replace(b"ITSCP", b"OTHER", number % 2))

        with ThreadPoolExecutor() as pool:
            records = [record for served in pool.map(exchange.serve, [house.register, second]) for record in served]

        assert sorted(outcomes(records)) == [(name, "answered") for name in names]
        answer_numbers = [content.split(b"\t")[1].decode() for _, content in sorted(exchange.answers().items())]
        assert answer_numbers == [f"A{entry}" for entry in range(2, 14)]
        assert len(exchange.archived()) == len(names)


def test_killed_before_any_step_and_restarted_it_gives_each_file_one_verdict_and_applies_none_twice(tmp_path):
    tuesday = MONDAY + dt.timedelta(minutes=2)
    transfer = {"from_tca": "OWN1", "to_tca": "OWN2", "currency": "USD", "amount": "10"}  # no application ID guards it
    messages = {
        "1.txt": compose("TRANSFER_SETTLE", [transfer, transfer], member="ALFAK", number="1", day=MONDAY),
        "2.txt": compose("TRANSFER_SETTLE", [transfer], member="ALFAK", number="2", day=tuesday),  # early on Monday
    }
    (tmp_path / "messages").mkdir()
    for name, data in messages.items():
        (tmp_path / "messages" / name).write_bytes(data)
    with open_register(tmp_path / "register.db", sandbox=True, clock=lambda: MONDAY) as register:
        register.execute(commands.RegisterMember(member="ALFAK", name="Example", identification="TIN990140000001"))
        lines = [{"tca": tca, "type": "p", "pays_fees": True} for tca in ("OWN1", "OWN2")]
        Gateway(register).receive(compose("TCA_REGISTER", lines, member="ALFAK", number="1", day=MONDAY))
        register.execute(commands.DepositFunds(member="ALFAK", tca="OWN1", currency="USD", amount=100, reference="1"))

    tests = Path(support.__file__).parent.parent
    subprocess.run([sys.executable, "-m", "support.killed_servers", tmp_path], cwd=tests, check=True, timeout=120)

    moved = set()
    for run in tmp_path.glob("[0-9]*"):
        exchange = Exchange(run)
        collected = exchange.collect()
        with open_register(run / "register.db", clock=lambda: tuesday) as register:
            assert {record.outcome for record in exchange.serve(register)} <= {"answered"}
            verdicts = sorted({*collected.items(), *exchange.answers().items()})
            assert [name for name, _ in verdicts] == [f"ALFAK@REGISTER/ANSWER_TRANSFER_SETTLE_{n}" for n in messages]

            accepted = sum(int(content.split(b"\r\n")[0].split(b"\t")[-1]) for _, content in verdicts)
            assert register.as_of().balance("ALFAK", "OWN2", "USD").total == Decimal(10) * accepted
            assert verify(register).problems == ()
            moved.add(accepted)
        assert (exchange.waiting(), exchange.archived()) == ([], sorted(messages.items()))
    assert moved == {2, 3}  # kills fell both after and before the early file's refusal
