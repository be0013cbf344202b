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
        case _:
            return None
