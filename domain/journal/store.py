"""Transactions: read the journals' last entries, decide, and commit the next entries or decide again."""

import datetime as dt
import json
import secrets
from collections.abc import Callable, Sequence
from contextlib import ExitStack, nullcontext
from threading import RLock
from typing import TypeVar, cast

from eventsourcing.persistence import IntegrityError

from ..rulebooks.catalogue import RULEBOOKS
from ..rulebooks.rulebook import Rulebook
from ..values.clock import ASTANA, TOLERATED_SKEW, in_utc
from ..values.errors import ClockError, StorageError
from .books import Books
from .cut import just_after
from .entries import FORMAT, HOUSE, EntrySealed, RegisterOpened
from .mapper import decode
from .recorder import LATEST, NewRow, Recorder

T = TypeVar("T")

_ATTEMPTS = 10
_LOCKS = 64
_SAFE_TO_REPEAT = "Even if the write did get through, the same file or request ID is never applied twice."


class Store:
    """The journal's next version is the lock: of two writers for one member, the second decides again."""

    def __init__(self, recorder: Recorder, rulebook: Rulebook, clock: Callable[[], dt.datetime]) -> None:
        self.recorder = recorder
        self.rulebook = rulebook
        self._clock = clock
        # Threads of one process queue here, which only spares them decisions that would be thrown away.
        self._locks = [RLock() for _ in range(_LOCKS)]

    def now(self) -> dt.datetime:
        return in_utc(self._clock())

    def transact(self, journals: Sequence[str], actor: str | None, decide: Callable[[Books], T]) -> T:
        """Commit what `decide` records in the first journal's books and in those joint with them."""
        with ExitStack() as held:
            for index in sorted({hash(journal) % _LOCKS for journal in journals}):
                held.enter_context(self._locks[index])
            for attempt in range(_ATTEMPTS):
                # A writer that lost once reserves its turn, or a long message would lose to short ones for ever.
                with self.recorder.reserved(journals) if attempt else nullcontext():
                    books = self.open(journals)
                    result = decide(books)
                    if not books.concluded or self._commit([books, *books.joint.values()], actor):
                        return result
        raise StorageError(f"Other writers kept overtaking this one on {journals[0]}. Nothing was written: retry.")

    def open(self, journals: Sequence[str]) -> Books:
        """Open the journals at one common moment. Unless `transact` commits them, nothing is stored."""
        ids = {f"{journal}/{EntrySealed.stream}/": journal for journal in journals}
        heads = {ids[row[1]]: row for row in self.recorder.select_last(list(ids), LATEST)}
        moment = now = self.now()
        for journal, head in heads.items():
            last = decode(head)
            if (journal, last.entry) == (HOUSE, 1):
                continue  # creating the store dates nothing, so a test may open it first and freeze time after
            if last.timestamp - now > TOLERATED_SKEW:
                says, reached = (each.astimezone(ASTANA).isoformat(" ") for each in (now, last.timestamp))
                raise ClockError(
                    f"The clock says {says}, but the journal of {journal} has reached {reached}. "
                    "Nothing was written: correct the clock and retry."
                )
            moment = max(moment, last.timestamp)
        own, *others = (Books(self.recorder, name, heads.get(name), self.rulebook, moment) for name in ids.values())
        own.joint = {books.journal: books for books in others}
        return own

    def _commit(self, together: list[Books], actor: str | None) -> bool:
        rows, nonce = list[NewRow](), secrets.token_hex(8)
        for books in together:
            rows += books.sealed(actor, nonce, {b.journal: b.now.entry for b in together if b is not books})
        try:
            try:
                self.recorder.append(rows)
            except IntegrityError:
                return self._is_stored(rows[-1])
        except StorageError as error:
            raise StorageError(f"{error} {_SAFE_TO_REPEAT}") from error.__cause__
        return True

    def _is_stored(self, entry: NewRow) -> bool:
        """A commit that succeeded as the connection broke comes back, when repeated, as a conflict."""
        stream_id, version, _, state = entry
        found = self.recorder.select_range((stream_id, version - 1), just_after(stream_id), LATEST, 1)
        return any(row[4] == state for row in found)


def settings_of(recorder: Recorder) -> RegisterOpened:
    """The store's first row. Its format is read before the rest, which a later release may have changed."""
    rows = recorder.select_log(0, LATEST, 1)
    if not rows or rows[0][3] != RegisterOpened.topic:
        raise StorageError("This database holds no register, or has lost its first row.")
    require_known_format(rows[0][4])
    settings = cast("RegisterOpened", decode(rows[0]))
    if settings.rulebook not in RULEBOOKS:
        raise StorageError(
            "Row 1 names a rulebook that this release lacks. It is damaged, or a later release wrote it."
        )
    return settings


def require_known_format(first_state: bytes) -> None:
    try:
        too_new = json.loads(first_state)["format"] > FORMAT
    except (KeyError, TypeError, ValueError):
        raise StorageError("The register's first row is damaged: restore the store from a copy.") from None
    if too_new:
        raise StorageError(f"This store is in a format newer than {FORMAT}. Upgrade clearing-register to open it.")
