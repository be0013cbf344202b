"""Each event in plain words, with the thing that it is about and the time that it took effect."""

from ....domain.events import Event
from . import accounts, clearing, clients, correspondence, funds, house, members, tcas
from .told import Told

# By the second part of an event's topic.
_TELLERS = {
    "member": members.of_member,
    "reports": members.of_member,
    "tca": tcas.of_tca,
    "account": accounts.of_account,
    "client": clients.of_client,
    "order": funds.of_order,
    "cash": funds.of_cash,
    "replacement": funds.of_cash,
    "transfer": funds.of_transfer,
    "calendar": house.of_house,
    "clock": house.of_house,
    "house": house.of_house,
    "correspondence": correspondence.of_correspondence,
    "security": clearing.of_security,
    "valuation": clearing.of_security,
    "action": clearing.of_security,
    "agreement": clearing.of_agreement,
    "tranche": clearing.of_obligations,
    "session": clearing.of_obligations,
    "fee": clearing.of_obligations,
}


def tell(event: Event) -> Told | None:
    """None for what only keeps the register's own books: look-ups, sources and journal entries."""
    teller = _TELLERS.get(event.topic.split(".")[1])
    return teller(event) if teller else None
