"""A correction of the clock: what the entries that were ahead made due falls due as if they were made at it."""

import datetime as dt

from ..events.clearing.obligations import AgreementsNoted, ListingNoted, TrancheOpened
from ..events.client import ClientRegistered, ClientUpdated, ShortCodeBooked
from ..events.member import MemberSuspended
from ..events.tca import TcaCorrected, TcaRegistered
from ..journal.aggregate import Event
from ..journal.books import Books
from ..journal.corrections import ClockCorrected, derived_anew
from ..model.calendar import current_trading_day, next_trading_day
from ..model.tca import COMMISSION_CUT_OFF
from ..values.clock import DAY, day_of, time_of
from ..values.errors import Rejected
from ..values.results import ResultCode
from .closing import reopen_if_closed

Fields = dict[str, object]


def correct_clock(books: Books, reason: str) -> None:
    last = books.last(ClockCorrected)
    just_corrected = last is not None and last.entry == books.now.entry
    if just_corrected or books.reached is None or books.reached <= books.now.moment:
        raise Rejected(ResultCode.CLOCK_NOT_AHEAD, "journal", journal=books.journal)
    reopen_if_closed(books)
    books.note(
        "",
        ClockCorrected,
        first_entry=books.until(books.now.moment).entry + 1,
        reason=reason,
        trading_day=current_trading_day(books),
        next_trading_day=next_trading_day(books),
    )


@derived_anew.register
def _activation(event: TcaRegistered, correction: ClockCorrected) -> Fields:
    today, waited = day_of(correction.timestamp), event.active_from > day_of(event.timestamp)
    return {"active_from": today + DAY if waited else min(event.active_from, today)}


@derived_anew.register
def _new_terms(_event: TcaCorrected, correction: ClockCorrected) -> Fields:
    at_once = time_of(correction.timestamp) < COMMISSION_CUT_OFF
    return {"effective": day_of(correction.timestamp) + DAY, "commission_at_once": at_once}


@derived_anew.register
def _booking(_event: ShortCodeBooked, correction: ClockCorrected) -> Fields:
    return {"first_day": correction.next_trading_day}


@derived_anew.register
def _registration(event: ClientRegistered, correction: ClockCorrected) -> Fields:
    return {
        "registered_on": min(event.registered_on, day_of(correction.timestamp)),
        "first_day": _now_or_next(event.first_day, event, correction),
        "grace_day": min(event.grace_day, correction.trading_day),
    }


@derived_anew.register
def _update(event: ClientUpdated, correction: ClockCorrected) -> Fields:
    """Its first day was derived from the day of registration, which a sound clock may have given."""
    if event.first_day == correction.next_trading_day != day_of(event.timestamp):
        return {}
    return {"first_day": _now_or_next(event.first_day, event, correction)}


@derived_anew.register
def _suspension(event: MemberSuspended, correction: ClockCorrected) -> Fields:
    return {"effective": _now_or_next(event.effective, event, correction)}


@derived_anew.register
def _fees_of_the_day(event: TrancheOpened, correction: ClockCorrected) -> Fields:
    """Any other due date is the platform's word, and not the clock's."""
    return {"due": day_of(correction.timestamp)} if event.due_on_acceptance else {}


@derived_anew.register
def _days_of_trades(event: ListingNoted, correction: ClockCorrected) -> Fields:
    today = day_of(correction.timestamp)
    return {"parts": tuple(each._replace(traded_on=min(each.traded_on, today)) for each in event.parts)}


@derived_anew.register
def _day_of_trade(event: AgreementsNoted, correction: ClockCorrected) -> Fields:
    return {"traded_on": min(event.traded_on, day_of(correction.timestamp))}


def _now_or_next(due: dt.date, event: Event, correction: ClockCorrected) -> dt.date:
    """What was due at once still is, and what waited now waits for the trading day after the correction.

    A day in the past, as of a thing that was moved in, did not come from the clock and stays.
    """
    return correction.next_trading_day if due > day_of(event.timestamp) else min(due, day_of(correction.timestamp))
