"""What happens to the house, in plain words."""

from ....domain import events
from .told import Told


def of_house(event: events.Event) -> Told | None:
    match event:
        case events.TradingDaySet():
            text = f"{event.day} is {'a' if event.open else 'not a'} trading day"
            return Told("calendar", event.day.isoformat(), text, event.day)
        case events.MemberListed():
            return Told("member", event.member, f"Member {event.member} admitted")
        case events.ClockCorrected():
            entries = f"entries {event.first_entry} to {event.entry - 1}"
            return Told(
                "member", event.journal, f"Clock corrected, so that {entries} count as made now: {event.reason}"
            )
        case _:
            return None
