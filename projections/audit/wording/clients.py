"""What happens to short codes, in plain words."""

from ....domain import events
from .told import Told, listed


def of_client(event: events.Event) -> Told | None:
    due = None
    match event:
        case events.ShortCodeBooked():
            text, due = "booked", event.first_day
        case events.BookingReleased():
            text = "released from its booking"
        case events.ClientRegistered() | events.ClientUpdated():
            described = listed(
                f"type {event.identity.type}",
                event.identity.identification,
                event.identity.country and f"country {event.identity.country}",
                event.name,
                "cross trades allowed" if event.cross_trades else "no cross trades",
                event.investment_account and "investment account",
                "documents confirmed" if event.confirmed else "documents not confirmed",
                f"first trading day {event.first_day}",
            )
            text = f"{'registered' if isinstance(event, events.ClientRegistered) else 'updated'}: {described}"
        case events.ClientMovedIn():
            text = f"moved in, first registered on {event.registered_on}"
        case events.ClientDocumentsConfirmed():
            text = "had its documents confirmed"
        case events.ClientSuspended():
            text = "suspended"
        case events.ClientResumed():
            text = "resumed"
        case events.ClientDeleted():
            text = "deleted"
        case _:
            return None
    return Told("short_code", event.short_code, f"Short code {event.short_code} {text}", due)
