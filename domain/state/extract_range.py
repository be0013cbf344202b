"""Which of its own entries a member can be given: where an extract starts, and what it may not hold."""

import datetime as dt
from typing import cast

from ..commands import AcceptMemberTransfer
from ..events import EntrySealed, ReportsIssued
from ..journal.cut import Cut
from ..journal.entries import HOUSE, Source, executed_by
from ..lookups.closes import standing_statement
from ..values.clock import YEARS, day_of


def first_day(cut: Cut, day: dt.date) -> dt.date:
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


def names_others(cut: Cut, entry: EntrySealed) -> bool:
    """But for the other party to a transfer, whom the member knows."""
    others = set(entry.joint or ()) - {HOUSE}
    for executed in executed_by(cut.note_at(Source, entry.entry)) if others else ():
        if executed.command == AcceptMemberTransfer.__name__:
            others -= {executed.arguments.get("member"), executed.arguments.get("sender")}
    return bool(others)
