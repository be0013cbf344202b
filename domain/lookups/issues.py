"""The record of the archives that a member was sent. Each archive of a day has its own issues, counted from 1."""

import datetime as dt
from typing import cast

from ..events.issuing import ReportsIssued
from ..journal.cut import Cut

INCOME_ARCHIVE, MORNING_ARCHIVE, EVENING_ARCHIVE = ARCHIVES = (0, 1, 2)


def issue_key(day: dt.date, archive: int) -> str:
    return day.isoformat() if archive == EVENING_ARCHIVE else f"{day}/{archive}"


def last_issue(cut: Cut, day: dt.date, archive: int) -> ReportsIssued | None:
    return cut.last(ReportsIssued, issue_key(day, archive))


def next_issue(cut: Cut, day: dt.date, archive: int) -> int:
    last = last_issue(cut, day, archive)
    return last.issue + 1 if last else 1


def archives_of(cut: Cut, day: dt.date) -> dict[str, str]:
    """By name, the SHA-256 of each of a day's original archives, and of its latest correction."""
    issues = (cast("ReportsIssued", cut.decode(row)) for row in cut.rows_under(ReportsIssued, day.isoformat()))
    return dict(sorted({issued.archive: issued.archive_digest for issued in issues}.items()))


def position_fixed_for(cut: Cut, day: dt.date, moment: dt.datetime, shown_entry: int) -> int | None:
    """How far the first issue that showed a moment read the log, if there is one.

    Another journal can still gain an entry dated before that moment. It must not move what was issued.
    """
    for row in sorted(cut.rows_under(ReportsIssued, day.isoformat())):
        issued = cast("ReportsIssued", cut.decode(row))
        # One that showed a moment after its own was made under a wrong clock, and has since been brought back.
        if issued.entry > shown_entry and moment <= issued.moment <= issued.timestamp:
            return issued.position or row.position
    return None
