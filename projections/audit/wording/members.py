"""What happens to members, in plain words."""

from ....domain import events
from ....domain.events import MemberDetails
from .told import Told, listed


def of_member(event: events.Event) -> Told | None:
    due = None
    match event:
        case events.MemberRegistered():
            text = f"Member registered: {_details(event.details)}"
        case events.MemberMovedIn():
            text = f"Member moved in from a former register, which admitted it on {event.registered_on}"
        case events.MemberUpdated():
            text = f"Member updated: {_details(event.details)}"
        case events.MemberSuspended():
            text, due = "Member suspended", event.effective
        case events.MemberResumed():
            text = "Member resumed"
        case events.MemberTerminated():
            text = "Membership terminated"
        case events.FeeTimingChosen():
            text = f"Trading fees are charged on the {'settlement' if event.on_settlement_date else 'trade'} date"
        case events.InvoicedFeesChosen():
            text = f"Fee items invoiced in {event.currency}: {', '.join(map(str, event.items)) or 'none'}"
        case events.ReportsIssued():
            text = f"Reports for {event.day} issued as {event.archive}, SHA-256 {event.archive_digest}"
        case _:
            return None
    return Told("member", event.journal, text, due)


def _details(details: MemberDetails) -> str:
    return listed(
        details.name,
        details.identity.identification,
        details.identity.country and f"country {details.identity.country}",
        details.credit_institution and "a credit institution",
        f"EDMS code {details.edms_code}",
        f"language {details.language}",
        details.booking_cap is not None and f"at most {details.booking_cap} booked codes",
    )
