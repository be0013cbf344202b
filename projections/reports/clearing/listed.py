"""The agreements in a member's tranches. This is the only way by which a projection finds agreements."""

import datetime as dt
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ....domain.journal.cut import Cut
from ....domain.model.clearing.tranche import Tranche, open_tranches
from ....domain.model.lookups.nets import CLIENTS_FEES, ENTITLEMENTS, listings


class Listing(NamedTuple):
    """What some agreements of a tranche share. `name` is the asset delivered, `CLIENTS_FEES` or `ENTITLEMENTS`."""

    tranche: Tranche
    name: str
    entry: int
    security: str
    security_version: int
    currency: str
    traded_on: dt.date


class ListedPart(NamedTuple):
    listing: Listing
    trade_no: int
    side: str
    part: int
    client: str | None
    client_details: str | None


def listed_in(cut: Cut, tranches: Iterable[Tranche], only: str | None = None) -> Iterator[ListedPart]:
    """All that joined the tranches, or `only` the lists of one name. Cancelled agreements are among them."""
    for tranche in tranches:
        for name, note in listings(cut, tranche.number, only):
            listing = Listing(
                tranche, name, note.entry, note.security, note.security_version, note.currency, note.traded_on
            )
            for trade_no, side, part, client, client_details in note.agreements:
                yield ListedPart(listing, trade_no, side, part, client, client_details)


def parts_of_the_day(cut: Cut, midnight: Cut) -> Iterator[ListedPart]:
    """Each agreement part that is open or was performed since midnight, and some that are cancelled."""
    tranches = (each for each in open_tranches(cut, since=midnight) if each.is_open or each.settled)
    return (each for each in listed_in(cut, tranches) if each.listing.name not in (CLIENTS_FEES, ENTITLEMENTS))
