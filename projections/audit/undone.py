"""Checking a reversal or a return against the document that it undoes, which is read back from the store."""

from ...domain.events.cash import EntryReversed
from ...domain.events.order import WithdrawalOrdered, WithdrawalReturned, WithdrawalSettled
from ...domain.journal.cut import Cut
from ...domain.journal.recorder import CutLost, Reader, Unreachable
from ...domain.lookups.postings import reversible_posting
from ...domain.model.withdrawal_order import WithdrawalOrder
from ...domain.values.errors import StorageError


def undoes_what_it_says(stored: Reader, event: EntryReversed | WithdrawalReturned) -> bool:
    try:
        cut = Cut.latest(stored, event.journal)
        return _is_sound_reversal(cut, event) if isinstance(event, EntryReversed) else _is_sound_return(cut, event)
    except (CutLost, Unreachable):
        raise
    except (StorageError, ValueError):
        return False  # the earlier rows are damaged


def _is_sound_reversal(cut: Cut, event: EntryReversed) -> bool:
    found = reversible_posting(cut, event.document_no)
    if found is None:
        return False
    posted = found.posted
    return (posted.tca, posted.currency, posted.amount) == (event.tca, event.currency, event.amount)


def _is_sound_return(cut: Cut, event: WithdrawalReturned) -> bool:
    match list(cut.events(WithdrawalOrder, event.document_no)):
        case [WithdrawalOrdered() as ordered, *_, WithdrawalSettled(), WithdrawalReturned()]:
            return (ordered.currency, ordered.amount) == (event.currency, event.amount)
        case _:
            return False
