"""Which agreements are in a tranche. Each journal entry lists those that it brought, and cancelled ones stay listed."""

from collections.abc import Iterable, Iterator
from typing import cast

from ..events.clearing.obligations import AgreementsNoted, ListedPart, ListingNoted, NetNoted
from ..journal.aggregate import Event
from ..journal.cut import Cut
from ..model.clearing.tranche import AGREEMENTS
from .nets import NetKey

# What a part is listed under, if not the asset that it delivers. No asset's code is in lower case.
CLIENTS_FEES, ENTITLEMENTS = "fees", "entitlements"


def listing_key(tranche: int, entry: int) -> str:
    return f"{tranche}/entry-{entry}"


def listed_in(cut: Cut, tranche: int) -> Iterator[ListedPart]:
    for row in cut.rows_under(ListingNoted, f"{tranche}/"):
        yield from parts_in(cut.decode(row))


def delivering(cut: Cut, tranche: int, asset: str) -> Iterator[ListedPart]:
    """The parts that deliver an asset. Each changed that asset's net, so only the entries that did are read."""
    entries = dict.fromkeys(net.entry for net in cut.events(NetNoted, str(NetKey(tranche, AGREEMENTS, asset))))
    keys = [f"{tranche}/{asset}", *(listing_key(tranche, entry) for entry in entries)] if entries else []
    for key in keys:
        for listing in cut.events(ListingNoted, key):
            yield from (part for part in parts_in(listing) if part.under == asset)


def parts_in(listing: Event) -> Iterable[ListedPart]:
    """Release 1.1.0 had a stream for each thing that parts are listed under."""
    if isinstance(listing, ListingNoted):
        return listing.parts
    old = cast("AgreementsNoted", listing)
    under = old.originator_id.split("/", 3)[-1]
    shared = old.security, old.security_version, old.currency, old.traded_on
    return (ListedPart(under, *own, *shared) for own in old.agreements)
