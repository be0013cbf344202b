"""What a close must still send: the days that were missed, and the packages that are no longer true."""

import datetime as dt
from collections.abc import Iterator
from itertools import zip_longest

from ...domain.events import DayClosed, ReportsIssued, StatementIssued
from ...domain.journal.cut import Cut, read_log
from ...domain.journal.entries import HOUSE
from ...domain.lookups.closes import first_unstated_day
from ...domain.lookups.issues import EVENING_ARCHIVE, archives_of
from ...domain.lookups.member_list import member_identifiers
from ...domain.values.clock import DAY, end_of
from .basis import Basis, Others
from .catalogue import reports_in
from .movements import has_postings

_IN_NO_REPORT = {DayClosed.topic, ReportsIssued.topic, StatementIssued.topic}


def missed_days(cut: Cut, closing: dt.date) -> Iterator[dt.date]:
    """Those between a member's last statement and the day being closed in which it had a package or a posting."""
    day = first_unstated_day(cut, closing)
    while day < closing:
        if archives_of(cut, day) or has_postings(cut.until(end_of(day)), cut.until(end_of(day - DAY))):
            yield day
        day += DAY


def is_outdated(issued: ReportsIssued, final: Basis) -> bool:
    """It is if a correction of the clock has moved it, or if the day's rows are not those of the log at its issue."""
    if any(each.first_entry <= issued.entry < each.entry for each in final.latest.corrections):
        return True
    if issued.moment >= final.moment:  # such an issue has fixed what the day shows
        return False
    position = issued.position or final.latest.at_entry(issued.entry).position
    last_position, last_moment = final.others.shared(_last_change)
    if last_position <= position and last_moment <= issued.moment:
        return False
    then = final.as_it_stood(position, issued.moment)
    return any(old != new for old, new in zip_longest(_rows(then), _rows(final)))


def _rows(basis: Basis) -> Iterator[object]:
    """A row that extends a released tuple keeps its further fields outside it."""
    for report, _ in reports_in(EVENING_ARCHIVE, basis):
        yield from ((report.code, row, getattr(row, "__dict__", None)) for row in report.rows)


def _last_change(others: Others) -> tuple[int, dt.datetime]:
    """The last position, and the last moment, of an entry in any journal that a report of the day might show."""
    cuts = [_before_its_records(others.cut(journal)) for journal in (HOUSE, *member_identifiers(others.latest_house))]
    return max(cut.position for cut in cuts), max(cut.reached for cut in cuts if cut.reached)


def _before_its_records(cut: Cut) -> Cut:
    while cut.head and cut.head.rows == 2:  # one event and its source
        [event] = read_log(cut.recorder, cut.position - 3, cut.position - 2)
        if event.topic not in _IN_NO_REPORT:
            break
        cut = cut.at_entry(cut.entry - 1)
    return cut
