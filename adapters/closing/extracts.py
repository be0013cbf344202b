"""An extract: one member's journal alone, in the shape of an export."""

import datetime as dt
from collections.abc import Iterator
from itertools import count
from typing import IO, cast

from ...domain import Register
from ...domain.events import EntrySealed
from ...domain.journal.cut import Cut, read_log
from ...domain.journal.entries import HOUSE
from ...domain.journal.recorder import StoredRow
from ...domain.model.member import Member
from ...domain.register import internals
from ...domain.state.extract_range import first_day, names_others
from ...domain.values.clock import DAY, day_of, end_of, in_utc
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
    since = since and first_day(cut, day_of(in_utc(since)) if isinstance(since, dt.datetime) else since)
    start = cut.until(end_of(since - DAY)) if since else cut.at_entry(0)
    total, naming = 0, None
    for row in cut.rows(EntrySealed, after=start.entry):
        entry = cast("EntrySealed", cut.decode(row))
        total, naming = total + entry.rows + 1, entry if names_others(cut, entry) else naming
    if naming:
        named_on = day_of(naming.timestamp)
        serving = next(day for n in count(1) if first_day(cut, day := named_on + n * DAY) > named_on)
        raise ValueError(
            f"Entry {naming.entry} of {member} was written by an earlier release, and names other members. "
            f"Nothing was written. The first since that leaves it out is {serving}."
        )
    where = {"member": member, "since": since and str(since), "after": str(head_of(start)) if start.entry else None}
    rows = (row._replace(position=number) for number, row in enumerate(_rows_after(cut, start.entry), 1))
    return write_rows(file, OPENING | where, rows, total, progress)


def _rows_after(cut: Cut, first: int) -> Iterator[StoredRow]:
    for row in cut.rows(EntrySealed, after=first):
        entry = cast("EntrySealed", cut.decode(row))
        yield from read_log(cut.recorder, row.position - entry.rows - 1, row.position - 1)
        yield row
