"""The agreement parts of a member's day."""

from collections.abc import Iterator

from ....domain.events.clearing.obligations import ListedPart
from ....domain.journal.cut import Cut
from ....domain.lookups.listings import CLIENTS_FEES, ENTITLEMENTS, listed_in
from ....domain.lookups.tranches import open_tranches
from ....domain.model.clearing.tranche import Tranche


def parts_of_the_day(cut: Cut, midnight: Cut) -> Iterator[tuple[Tranche, ListedPart]]:
    """Each part that is open or was performed since midnight, and some that are cancelled, with its tranche."""
    for tranche in open_tranches(cut, since=midnight):
        if tranche.is_open or tranche.settled:
            parts = listed_in(cut, tranche.number)
            yield from ((tranche, part) for part in parts if part.under not in (CLIENTS_FEES, ENTITLEMENTS))
