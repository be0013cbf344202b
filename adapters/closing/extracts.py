"""An extract: one member's journal alone, in the shape of an export."""

import datetime as dt
from collections.abc import Iterator
from itertools import count
from typing import IO, cast

from ...domain import Register
from ...domain.commands import AcceptMemberTransfer
from ...domain.events import EntrySealed, ReportsIssued
from ...domain.journal.cut import Cut, read_log
from ...domain.journal.entries import HOUSE, Source, executed_by
from ...domain.journal.recorder import StoredRow
from ...domain.lookups.closes import standing_statement
from ...domain.model.member import Member
from ...domain.register import internals
from ...domain.values.clock import DAY, YEARS, day_of, end_of, in_utc
from ...projections.audit.chains import head_of
from ...projections.audit.verification import Progress
from ..storage.opening import Location
from ..storage.row_lines import OPENING, write_rows


def export_journal(register: Register, member: str, file: Location | IO[bytes], *, since: dt.date | None = None) -> int:
    """Write a member's journal to a path or a binary file, and return the number of rows. It names no other member.

    It starts at the midnight before `since`, or at the member's admission. An entry of an earlier release may name
    others, and a range that holds one raises ValueError. The extract of an encrypted store is in clear.
    """
    return write_extract(register, member, file, since, None)


def write_extract(
    register: Register, member: str, file: Location | IO[bytes], since: dt.date | None, progress: Progress | None
) -> int:
    cut = Cut.latest(internals(register).store.recorder.pinned(), member)
    if member == HOUSE:
        raise ValueError("An extract is one member's. The house's journal is in the export of the whole log.")
    cut.load(Member).require_registered()
    since = since and _first_day(cut, day_of(in_utc(since)) if isinstance(since, dt.datetime) else since)
    start = cut.until(end_of(since - DAY)) if since else cut.at_entry(0)
    total, naming = 0, None
    for row in cut.rows(EntrySealed, after=start.entry):
        entry = cast("EntrySealed", cut.decode(row))
        total, naming = total + entry.rows + 1, entry if _names_others(cut, entry) else naming
    if naming:
        named_on = day_of(naming.timestamp)
        serving = next(day for n in count(1) if _first_day(cut, day := named_on + n * DAY) > named_on)
        raise ValueError(
            f"Entry {naming.entry} of {member} was written by an earlier release, and names other members. "
            f"Nothing was written. The first since that leaves it out is {serving}."
        )
    where = {"member": member, "since": since and str(since), "after": str(head_of(start)) if start.entry else None}
    rows = (row._replace(position=number) for number, row in enumerate(_rows_after(cut, start.entry), 1))
    return write_rows(file, OPENING | where, rows, total, progress)


def _first_day(cut: Cut, day: dt.date) -> dt.date:
    """That day, or an earlier one on which a clock that was ahead issued a package that a later statement lists."""
    if day.year not in YEARS[1:]:
        raise ValueError(f"since is {day}. Give a day from {YEARS[1]} to {YEARS[-1]}.")
    rows = cut.at_entry(cut.corrections[-1].entry).rows_under(ReportsIssued) if cut.corrections else ()
    issues = (cast("ReportsIssued", cut.decode(row)) for row in rows)
    early = [(day_of(each.timestamp), each.day) for each in issues if day_of(each.timestamp) < each.day]
    for issued_on, stated in sorted(early, reverse=True):
        if issued_on < day <= stated and standing_statement(cut, stated):
            day = issued_on
    return day


def _names_others(cut: Cut, entry: EntrySealed) -> bool:
    """But for the other party to a transfer, whom the member knows."""
    others = set(entry.joint or ()) - {HOUSE}
    for executed in executed_by(cut.note_at(Source, entry.entry)) if others else ():
        if executed.command == AcceptMemberTransfer.__name__:
            others -= {executed.arguments.get("member"), executed.arguments.get("sender")}
    return bool(others)


def _rows_after(cut: Cut, first: int) -> Iterator[StoredRow]:
    for row in cut.rows(EntrySealed, after=first):
        entry = cast("EntrySealed", cut.decode(row))
        yield from read_log(cut.recorder, row.position - entry.rows - 1, row.position - 1)
        yield row
