"""Which days are closed, and which statements a member has had."""

import datetime as dt
from collections.abc import Iterable
from typing import cast

from ..events.closing import DayClosed, DaysReopened, StatementIssued
from ..journal.aggregate import Event
from ..journal.cut import Cut
from ..journal.entries import EntrySealed
from ..values.clock import DAY, day_of

_DAYS_AT_A_TIME = 16


def closed_through(cut: Cut) -> dt.date | None:
    """Ask the house's journal. That of a member admitted since the last close knows nothing of it."""
    last = cast("DayClosed | DaysReopened | None", cut.last(DayClosed))
    return last.day if isinstance(last, DayClosed) else last and last.closed_through


def closes_in_force(closes: Iterable[Event]) -> list[DayClosed]:
    """Those of a stream's closes that no reopening has voided, the oldest first."""
    standing: list[DayClosed] = []
    for event in closes:
        if isinstance(event, DayClosed):
            standing.append(event)
        elif isinstance(event, DaysReopened):
            standing = [close for close in standing if not _voids(event, close.day)]
    return standing


def last_statement(cut: Cut, day: dt.date) -> StatementIssued | None:
    return cut.last(StatementIssued, day.isoformat())


def next_statement(cut: Cut, day: dt.date) -> int:
    return cut.version_of(StatementIssued, day.isoformat()) + 1


def standing_statement(cut: Cut, day: dt.date) -> StatementIssued | None:
    """A day's last statement, unless the day has been reopened since."""
    statement = last_statement(cut, day)
    if statement and cut.corrections:  # only a correction reopens
        for event in cut.events(DaysReopened):
            if isinstance(event, DaysReopened) and event.entry > statement.entry and _voids(event, day):
                return None
    return statement


def first_unstated_day(cut: Cut, day: dt.date) -> dt.date:
    """The day after the last statement before a day that stands, or else that of the first void one, or that day."""
    admitted_on, first = day_of(cut.note_at(EntrySealed, 1).timestamp), day
    for newest in range(1, (day - admitted_on).days + 1, _DAYS_AT_A_TIME):
        days = [day - back * DAY for back in range(newest, newest + _DAYS_AT_A_TIME)]
        cut.fetch(StatementIssued, [each.isoformat() for each in days])
        for each in days:
            if standing_statement(cut, each):
                return each + DAY
            first = each if last_statement(cut, each) else first
    return first


def _voids(reopening: DaysReopened, day: dt.date) -> bool:
    return reopening.closed_through is None or day > reopening.closed_through
