"""Reading the log as it once ended, in either database."""

from collections.abc import Sequence
from copy import copy
from typing import Self

from ...domain.journal.recorder import CutLost, StoredRow
from .ids import storable

SHORT_WALK = 8  # rows of a stream, which a database passes over faster than it bisects them


class Pinning:
    """The pin is the log's last row. That is an entry with a random nonce, so a log that has it has all before it."""

    _pin: StoredRow | None = None

    def pinned(self) -> Self:
        pinned = copy(self)  # which shares the connections
        pinned._pin = self._select_last_row()
        return pinned

    def last_position(self) -> int:
        return self._pin.position if self._pin else self._select_end()

    def select_last(self, ids: Sequence[str], upto: int) -> list[StoredRow]:
        """Nearly every read is of the present. Only a stream that has gone on since `upto` is bisected."""
        rows, upto = self._select_newest(storable(ids)), self._within_pin(upto)
        if gone_on := [row.stream_id for row in rows if row.position > upto]:
            return [row for row in rows if row.position <= upto] + self._select_last_by(gone_on, upto)
        return rows

    def _select_newest(self, ids: Sequence[str]) -> list[StoredRow]:
        raise NotImplementedError

    def _select_last_by(self, ids: Sequence[str], upto: int) -> list[StoredRow]:
        raise NotImplementedError

    def _select_last_row(self) -> StoredRow | None:
        raise NotImplementedError

    def _select_end(self) -> int:
        raise NotImplementedError

    def _within_pin(self, upto: int) -> int:
        return min(upto, self._pin.position) if self._pin else upto


def require_pin(pin: StoredRow, found: Sequence[StoredRow]) -> None:
    if pin not in found:
        raise CutLost(
            f"The log that was being read, up to row {pin.position}, is no longer in the store: the store was "
            "restored, or this is now a replica that lacks it. Discard what was read, and read again."
        )
