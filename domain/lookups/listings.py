"""Which agreements are in a tranche. Each journal entry lists those that it brought, and cancelled ones stay listed."""

from collections.abc import Iterable, Iterator
from typing import cast

from ..events.clearing.obligations import AgreementsNoted, ListedPart, ListingNoted, NetNoted
from ..journal.aggregate import Event
from ..journal.cut import Cut
from ..model.clearing.tranche import AGREEMENTS, CORPORATE_ACTION
from .nets import NetKey

# What a part is listed under, if not the asset that it delivers. No asset's code is in lower case.
CLIENTS_FEES, ENTITLEMENTS = "fees", "entitlements"


def listing_key(tranche: int, entry: int) -> str:
    return f"{tranche}/entry-{entry}"


def listed_in(cut: Cut, tranche: int) -> Iterator[ListedPart]:
    for row in cut.rows_under(ListingNoted, f"{tranche}/"):
        yield from parts_in(cut.decode(row))


def delivering(cut: Cut, tranche: int, asset: str) -> Iterator[ListedPart]:
    """The parts that deliver an asset."""
    return _behind(cut, NetKey(tranche, AGREEMENTS, asset), asset)


def entitled_to(cut: Cut, tranche: int, security: str) -> Iterator[ListedPart]:
    """The parts on which an action gave a security apart, among others that got an entitlement in the same entries."""
    return _behind(cut, NetKey(tranche, CORPORATE_ACTION, security), ENTITLEMENTS)


def _behind(cut: Cut, net: NetKey, under: str) -> Iterator[ListedPart]:
    """Each part changed its net, so only the entries that did are read."""
    entries = dict.fromkeys(each.entry for each in cut.events(NetNoted, str(net)))
    keys = [f"{net.tranche}/{under}", *(listing_key(net.tranche, entry) for entry in entries)] if entries else []
    for key in keys:
        for listing in cut.events(ListingNoted, key):
            yield from (part for part in parts_in(listing) if part.under == under)


def parts_in(listing: Event) -> Iterable[ListedPart]:
    """Release 1.1.0 had a stream for each thing that parts are listed under."""
    if isinstance(listing, ListingNoted):
        return listing.parts
    old = cast("AgreementsNoted", listing)
    under = old.originator_id.split("/", 3)[-1]
    shared = old.security, old.security_version, old.currency, old.traded_on
    return (ListedPart(under, *own, *shared) for own in old.agreements)
