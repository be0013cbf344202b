"""The check that a write still stands on the rows that it was decided on."""

from collections.abc import Callable, Sequence

from eventsourcing.persistence import IntegrityError

from ...domain.journal.recorder import Heads, StoredRow


def require_stored(heads: Heads, select_at: Callable[[list[int]], Sequence[StoredRow]]) -> None:
    """`select_at` reads the rows at some positions. An entry's state ends with the hash of its whole journal.

    That a written journal has no later entry needs no check, because its next version would be taken.
    """
    expected = {head for head in heads.values() if head}
    if expected and set(select_at([head.position for head in expected])) != expected:
        raise IntegrityError("An entry that this write was decided on is no longer in the store.")
