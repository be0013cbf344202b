"""Finding a posting of the platform's by its document number, which names the journal entry that holds it.

Each such posting starts with a `ReferenceNoted`, so it needs no look-up of its own, in a store of any age.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, cast

from ..events.cash import CashPosted, ReferenceNoted
from ..journal.aggregate import hashed
from ..journal.books import Books
from ..journal.cut import Cut, read_log
from ..journal.recorder import PAGE_ROWS, StoredRow
from ..values.documents import is_document_of, place_of

REVERSIBLE = ("deposit", "entry", "fee")
"""The kinds of reference whose postings can be reversed."""


class ReversiblePosting(NamedTuple):
    reference: ReferenceNoted
    posted: CashPosted


def key_of_reference(kind: str, reference: str) -> str:
    return f"{kind}/{hashed(reference)}"


def reference_key(noted: ReferenceNoted) -> str:
    return str(noted.originator_id).partition(f"/{noted.stream}/")[2]  # a damaged row may have any id


def reference_kind(noted: ReferenceNoted) -> str:
    return reference_key(noted).partition("/")[0]


def reversible_posting(cut: Cut, document_no: str) -> ReversiblePosting | None:
    """The deposit, entry or withheld fee with this number, if there is one."""
    reference = None
    for row in _rows_around(cut, document_no):
        if row.topic not in (ReferenceNoted.topic, CashPosted.topic):
            continue
        event = cast("ReferenceNoted | CashPosted", cut.decode(row))
        if event.document_no != document_no:
            continue
        if isinstance(event, ReferenceNoted):
            reference = event
        elif reference and reference_kind(reference) in REVERSIBLE:
            return ReversiblePosting(reference, event)
    return None


def _rows_around(cut: Cut, document_no: str) -> Iterable[StoredRow]:
    if not is_document_of(cut.journal, document_no):
        return ()
    place = place_of(document_no)
    if place.entry <= cut.entry:
        return _stored_rows_around(cut.at_entry(place.entry), place.serial)
    return cut.unsaved_rows() if isinstance(cut, Books) else ()


def _stored_rows_around(cut: Cut, serial: int) -> Iterator[StoredRow]:
    """A batch may be very long. Its references are in the order of their numbers, so this bisects to about a page."""
    assert cut.head is not None
    low, high = cut.position - 1 - cut.head.rows, cut.position
    while high - low > PAGE_ROWS:
        middle = (low + high) // 2
        probe = next((row for row in read_log(cut.recorder, middle, high) if row.topic == ReferenceNoted.topic), None)
        if probe and _serial_of(cut, probe) <= serial:
            low = probe.position - 1
        else:
            high = middle
    return read_log(cut.recorder, low, min(high + PAGE_ROWS, cut.position))  # the posting follows its reference


def _serial_of(cut: Cut, row: StoredRow) -> int:
    return place_of(cast("ReferenceNoted", cut.decode(row)).document_no).serial
