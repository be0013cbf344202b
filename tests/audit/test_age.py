"""A day's questions read no more of an old register than of a young one."""

import zlib

import pytest

from clearing_register.adapters import Gateway
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands
from clearing_register.domain.register import internals
from clearing_register.domain.values.clock import start_of
from clearing_register.projections import clr15, diff, history
from support.audit_story import ACCOUNT, claim, fund, person


def a_day(its):
    its.next_trading_day("10:00").accept("CLIENTS", person(f"C{its.today:%j}", f"N0000{its.today:%j}"))
    its.accept("QUANTITY_26", tca="OWN1", currency="USD", amount=its.today.day)
    fee = {"tca": "OWN1", "currency": "USD", "amount": 1, "side": "debit", "operation": 36, "reference": "F"}
    posted = its.execute(commands.PostEntry(member="ALFAK", **fee))
    its.execute(commands.ReverseEntry(member="ALFAK", document_no=posted, reason="Waived"))
    its.trade(tca="OWN1", side="B", security="ACME", quantity=1, price=1)
    its.execute(commands.SettleObligations(member="ALFAK"))
    its.execute(commands.SettleWithdrawal(member="ALFAK", document_no=(order := claim(its, 1))))
    return order


def test_the_rows_that_a_days_questions_read_do_not_grow(monkeypatch):
    with Scenario() as its:
        fund(its)
        register, read = its.register, []
        recorder = type(internals(register).store.recorder)
        for name in ("select_streams", "select_last", "select_range", "select_log"):

            def counted(*arguments, select=getattr(recorder, name)):  # noqa: B008
                read.extend(rows := select(*arguments))
                return rows

            monkeypatch.setattr(recorder, name, counted)

        def rows_read(answer):
            read.clear()
            assert list(answer())
            # A roster is restated now and then, and a moment is found by bisection.
            return len([row for row in read if row.stream_id.split("/")[1] not in ("roster", "journal")])

        def after(days):
            order = [a_day(its) for _ in range(days)][-1]
            return [
                rows_read(lambda: history(register, "ALFAK", order=order)),
                rows_read(lambda: history(register, since=its.today)),
                rows_read(lambda: diff(register, start_of(its.today))),
                rows_read(lambda: clr15(register, "ALFAK").rows),
            ]

        assert after(7) == after(10)


@pytest.mark.parametrize("asked", [{"account": ACCOUNT}, {"short_code": "C1"}, {"tca": "OWN1"}, {"actor": "ALFAK"}])
def test_history_unpacks_no_file(asked, monkeypatch):
    with Scenario() as its:
        fund(its)
        its.send("CLIENTS", person("C1"), person("C1"))
        Gateway(its.register).receive(b"%PDF-1.4", "LETTER_1.pdf", "ALFAK@REGISTER")
        expected = list(history(its.register, "ALFAK", **asked))
        monkeypatch.delattr(zlib, "decompress")

        assert list(history(its.register, "ALFAK", **asked)) == expected != []


def test_a_long_stream_is_read_right_at_every_position(its):
    fund(its)
    deposit = {"member": "ALFAK", "tca": "OWN1", "currency": "USD", "amount": 1}
    its.register.execute_all(commands.DepositFunds(**deposit, reference=f"R{n}") for n in range(70))
    log, id = internals(its.register).store.recorder.pinned(), "ALFAK/cash/OWN1/USD"
    stream = log.select_streams([id], log.last_position())

    for upto in range(log.last_position() + 1):
        then = [row for row in stream if row.position <= upto]
        assert log.select_last([id, "ALFAK/cash/NONE/USD"], upto) == then[-1:]
        assert log.select_range((id, 3), f"{id} ", upto, 50) == then[3:53]
