"""What happens to withdrawal accounts, in plain words."""

from ....domain import events
from .told import Told


def of_account(event: events.Event) -> Told | None:
    match event:
        case events.AccountRegistered():
            text = f"registered in {event.currency}{' as DEFAULT' if event.default else ''}"
        case events.AccountMovedIn():
            text = f"moved in, in {event.currency}"
            text += f", first registered on {event.registered_on}" if event.registered_on else ""
        case events.DefaultSignLost():
            text = f"lost the DEFAULT sign in {event.currency} to a newer account"
        case events.AccountLinked():
            text = f"linked to TCA {event.tca}"
        case events.AccountUnlinked():
            text = f"unlinked from TCA {event.tca}"
        case events.AccountDeleted():
            text = "deleted"
        case _:
            return None
    return Told("account", event.account, f"Account {event.account} {text}")
