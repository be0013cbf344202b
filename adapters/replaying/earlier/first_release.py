"""What release 1.0.0 did otherwise than 1.1.0. Its changes were too many to list, so they are excused broadly.

Other result codes excuse their line and the rest of the file. So do other lines read from a file, bank details that
lose their grouping, and a fraction of a yen. Another payee is never excused, and nor is a line by itself that every
release refuses. The events of a line that this release accepted and the next refuses cannot be checked.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

from ....domain import ResultCode
from ....domain.journal.cut import stream_id
from ....domain.journal.entries import MessageNoted
from ....domain.journal.mapper import encode
from ....domain.journal.recorder import StoredRow
from ....domain.journal.roster import RosterNoted
from ....domain.journal.unsaved import NO_POSITION
from ....domain.lookups.order_index import PENDING_ROSTER
from ..comparing import ACCEPTED, BANK_DETAILS, Changed, Mismatch, OtherFact, OtherVerdict

NAME = "1.0.0"
"""The release whose entries do not name it."""

# Every release has refused these, so none can have accepted such a line.
_STANDING_REFUSALS = {
    ResultCode.DUPLICATE_APPLICATION,
    ResultCode.DUPLICATE_REFERENCE,
    ResultCode.INSUFFICIENT_FUNDS,
    ResultCode.UNKNOWN_TCA,
}
_WAYS_OF_WRITING = re.compile(r"IBAN|[\s./:\N{SOFT HYPHEN}-]")
_ENDLESS = 2**62


def assumed_lookups(journals: Iterable[str]) -> dict[str, StoredRow]:
    """Rows to show a transaction in place of look-ups that this release did not keep.

    Finding no index of orders, each transaction of the first release would build one from all the orders before it.
    It is shown one that never runs empty, with no client's order or started payment, as that release counted none.
    So replay misses there a client changed under a pending order, and started payments that together exceed a balance.
    """
    ids = [stream_id(journal, RosterNoted, PENDING_ROSTER) for journal in journals]
    notes = (RosterNoted(originator_id=id, originator_version=1, size=_ENDLESS, since=1, stale=0) for id in ids)
    return {note.originator_id: encode(note).at(NO_POSITION) for note in notes}


def broadly_explained(found: Sequence[Mismatch], anything_may_differ: bool) -> Iterator[bool]:
    """For each mismatch of one transaction, whether some release might have stored it."""
    anything_may_differ = anything_may_differ or any(map(_is_known_change, found))
    for mismatch in found:
        if isinstance(mismatch, OtherVerdict):
            if mismatch.recorded != ACCEPTED or mismatch.replayed[0] not in _STANDING_REFUSALS:
                anything_may_differ = True  # the later lines now find other numbers and balances
            yield anything_may_differ
        else:  # no release reads another payee in the same request
            yield anything_may_differ and all(_is_respelled(*change) for change in _changed_details(mismatch))


def _is_known_change(mismatch: Mismatch) -> bool:
    """Since the first release, some files give other lines, bank details lose their grouping, and yen are whole."""
    if not isinstance(mismatch, OtherFact) or mismatch.recorded is None:
        return False
    if mismatch.kind == MessageNoted.__name__:
        return list(mismatch.changes) == ["digest"]
    if details := _changed_details(mismatch):
        return all(_is_respelled(*change) for change in details)
    values = mismatch.recorded.values
    amount = values.get("amount")
    return values.get("currency") == "JPY" and isinstance(amount, Decimal) and amount != amount.to_integral_value()


def _changed_details(mismatch: OtherFact) -> list[Changed]:
    if mismatch.recorded is None or mismatch.replayed is None:
        return []
    return [change for path, change in mismatch.changes.items() if path.startswith(BANK_DETAILS)]


def _is_respelled(old: object, new: object) -> bool:
    return _WAYS_OF_WRITING.sub("", str(old)) == _WAYS_OF_WRITING.sub("", str(new))
