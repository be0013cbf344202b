"""Ranges that tile the log give together exactly what the whole gives."""

from itertools import pairwise

import pytest

from clearing_register.adapters import open_register, replay
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands
from clearing_register.domain.register import internals
from support.audit_story import fund, short_story
from support.tampering import Table, is_entry


def misdated(rows):
    """Every transaction but the first then differs."""
    return [row if is_entry(row) else row._replace(state=row.state.replace(b"T05:00:00", b"T05:00:01")) for row in rows]


DAMAGE = {
    "none more": lambda rows: rows,
    "entries unreadable": lambda rows: [r._replace(state=b"?") if is_entry(r) and r.position % 2 else r for r in rows],
    "rows removed": lambda rows: [row for row in rows if row.position % 7],
    "tail cut off": lambda rows: rows[:-1],
}


@pytest.fixture
def story(tmp_path):
    """With transactions of one, two and three journals."""
    with Scenario(store=tmp_path / "r.db") as its:
        short_story(its)
        its.at("2026-03-09 10:00").admit("BETAK")
        fund(its, sender="BETAK")
        cash = {"tca": "OWN1", "currency": "USD", "amount": 1}
        deposits = [
            commands.DepositFunds(member=m, **cash, reference=f"R{n}") for n in range(9) for m in ("ALFAK", "BETAK")
        ]
        its.register.execute_all([*deposits, commands.RegisterSecurity(security="ACME", name="Acme")])
        its.deposit("OWN1", 2)
    return tmp_path / "r.db"


@pytest.mark.parametrize("damage", DAMAGE)
def test_ranges_of_any_length_give_the_whole_result_once(story, damage):
    table = Table(str(story))
    table.write(DAMAGE[damage]([table.original[0], *misdated(table.original[1:])]))
    table.close()
    with open_register(story) as register:
        whole, end = list(replay(register)), internals(register).store.recorder.last_position()
        assert len({found.position for found in whole}) >= 5
        for step in (1, 10):
            ranges = pairwise([*range(0, end, step), end + 5])
            assert [found for after, upto in ranges for found in replay(register, after=after, upto=upto)] == whole


def test_a_range_has_the_transactions_that_end_in_it_and_counts_its_own_rows(its):
    fund(its)
    start = its.state.position
    its.admit("BETAK")
    end = its.state.position
    its.deposit("OWN1", 1)

    def steps(after, upto):
        seen = []
        assert list(replay(its.register, lambda *step: seen.append(step), after=after, upto=upto)) == []
        return seen

    assert steps(start, end) == [(end - start, end - start)]
    assert steps(end - 1, end + 1) == [(1, 2)]
    assert steps(start, end - 1) == steps(end, end) == steps(its.state.position, None) == []


class Counted:
    """A log that keeps every row that is read from it."""

    def __init__(self, log, rows):
        self._log, self._rows, self.last_position = log, rows, log.last_position

    def __getattr__(self, select):
        def counted(*arguments):
            found = getattr(self._log, select)(*arguments)
            self._rows += found
            return found

        return counted


def test_a_range_reads_as_much_of_a_long_log_as_of_a_short_one(monkeypatch):
    def rows_read(others):
        with Scenario() as its:
            fund(its)
            positions = []
            for _ in range(2 * others):
                its.deposit("OWN1", 1)
                positions.append(its.state.position)
            rows = []
            counted = Counted(internals(its.register).store.recorder.pinned(), rows)
            monkeypatch.setattr(internals(its.register).store.recorder, "pinned", lambda: counted)
            assert list(replay(its.register, after=positions[others - 1], upto=positions[others])) == []
            return len(rows)

    assert 0 < rows_read(10) == rows_read(60)


@pytest.mark.parametrize(
    ("bounds", "error"),
    [({"after": -1}, "no position -1"), ({"after": 999}, "no position 999"), ({"after": 3, "upto": 2}, "ends at 2")],
)
def test_a_range_that_the_log_cannot_have_is_refused(bounds, error):
    with Scenario() as its, pytest.raises(ValueError, match=error):
        list(replay(its.register, **bounds))
