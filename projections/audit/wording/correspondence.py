"""What happens to letters, attachments and paper applications, in plain words."""

from ....domain import events
from .told import Told


def of_correspondence(event: events.Event) -> Told | None:
    match event:
        case events.CorrespondenceReceived():
            text = f"received: {event.kind.replace('_', ' ')}"
        case events.CorrespondenceHandled():
            text = f"handled: {event.remark}" if event.remark else "handled"
        case _:
            return None
    return Told("file", event.number, f"Correspondence {event.number} {text}")
