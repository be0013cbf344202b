"""Letters, attachments and paper applications, as `as_of` shows them."""

from dataclasses import dataclass

from ..journal.aggregate import in_capitals
from ..journal.entries import HOUSE
from ..lookups.member_list import member_identifiers
from ..lookups.unhandled import unhandled_numbers
from ..model.correspondence import Correspondence, CorrespondenceKind, journal_of
from ..values.clock import Instant
from .part import StatePart


@dataclass(frozen=True, slots=True)
class CorrespondenceView:
    """A letter, an attachment or a paper application. `stored_file` fetches it by `journal` and `entry`.

    `journal` is the member, or `house` if the sender is unknown. `handled_at` is when it was first marked handled.
    """

    number: str
    journal: str
    entry: int
    kind: CorrespondenceKind
    filename: str
    sender: str | None
    received_at: Instant
    handled_at: Instant | None
    remark: str | None


class Letters(StatePart):
    def unhandled_correspondence(self, member: str | None = None) -> list[CorrespondenceView]:
        """What waits for the staff, oldest first: from one member, from unknown senders (`house`), or from all."""
        journals = [member] if member else [HOUSE, *member_identifiers(self._as_of.latest(HOUSE))]
        cuts = map(self._as_of.cut, journals)
        views = [_view(cut.load(Correspondence, number)) for cut in cuts for number in unhandled_numbers(cut)]
        return sorted(views, key=lambda view: view.received_at)

    def correspondence(self, number: str) -> CorrespondenceView | None:
        """One piece of correspondence, handled or not, by the number on its receipt."""
        number = in_capitals(number)
        found = self._as_of.cut(journal_of(number)).load(Correspondence, number)
        return _view(found) if found.version else None


def _view(piece: Correspondence) -> CorrespondenceView:
    received = piece.received
    return CorrespondenceView(
        number=received.number,
        journal=received.journal,
        entry=received.entry,
        kind=CorrespondenceKind(received.kind),
        filename=received.filename,
        sender=received.sender,
        received_at=received.timestamp,
        handled_at=piece.handled_at,
        remark=piece.remark,
    )
