"""Transactions: read the journals' last entries, decide, and commit the next entries or decide again."""

import datetime as dt
import json
import logging
import secrets
from collections.abc import Callable, Sequence
from contextlib import ExitStack, nullcontext
from itertools import chain
from threading import RLock, local
from time import perf_counter
from typing import TypeVar, cast
from weakref import WeakValueDictionary

from eventsourcing.persistence import Cipher, IntegrityError

from ..rulebooks.catalogue import RULEBOOKS
from ..rulebooks.rulebook import Rulebook
from ..values.clock import ASTANA, TOLERATED_SKEW, in_utc
from ..values.errors import ClockError, StorageError
from ..values.results import ResultCode
from .books import Books, Transaction, Upkeeps
from .cut import Cut, just_after, stream_id
from .entries import FORMAT, HOUSE, PolicyRequired, RegisterOpened, Source
from .mapper import decode
from .recorder import LATEST, Heads, NewRow, Recorder

T = TypeVar("T")

LOG = logging.getLogger("clearing_register")
LOG.addHandler(logging.NullHandler())

_COMMITTED = "Committed entry %d of %s: %d of the transaction's %d rows, in %.1f ms"
_ATTEMPTS = 10
_SAFE_TO_REPEAT = "Even if the write did get through, the same file or request ID is never applied twice."


class PolicyMissing(StorageError):
    """The store requires a policy, so nothing was written."""


class Store:
    """The journal's next version is the lock: of two writers for one member, the second decides again.

    With a `max_gap`, nothing is written that is dated more than that after the store's last entry.
    One that `lacks_policy` decides nothing once the house requires one.
    """

    _skew = TOLERATED_SKEW  # a clock that is this little behind an entry takes the entry's time

    def __init__(
        self,
        recorder: Recorder,
        rulebook: Rulebook,
        upkeeps: Upkeeps,
        clock: Callable[[], dt.datetime],
        max_gap: dt.timedelta | None = None,
        cipher: Cipher | None = None,
        lacks_policy: bool = False,
    ) -> None:
        self.recorder = recorder
        self.rulebook, self.upkeeps = rulebook, upkeeps
        self.cipher = cipher  # the recorder's own, for what a reader keeps in temporary files
        self.last_commit: object = None  # it changes with each commit through this object
        self._clock, self._max_gap = clock, max_gap
        self._guards = [stream_id(HOUSE, PolicyRequired)] if lacks_policy else []
        self._thread = local()
        # Threads queue here for each journal, which only spares them decisions that would be thrown away.
        self._locks = WeakValueDictionary[str, RLock]()

    def now(self) -> dt.datetime:
        return in_utc(self._clock())

    @property
    def deciding(self) -> Transaction | None:
        """The transaction that this thread is in the middle of."""
        return getattr(self._thread, "transaction", None)

    def transact(
        self,
        journals: Sequence[str],
        actor: str | None,
        decide: Callable[[Books], T],
        correcting: bool = False,
        overtaken: bool = False,
    ) -> T:
        """Commit what `decide` records in the first journal's books and in those joint with them.

        Only a transaction that is `correcting` the clock may open a journal that is ahead of it.
        One that was `overtaken` in an earlier call reserves its turn from the start.
        """
        started = perf_counter()
        with ExitStack() as held:
            for journal in sorted(journals):
                held.enter_context(self._locks.setdefault(journal, RLock()))
            for attempt in range(1, _ATTEMPTS + 1):
                # A writer that lost once reserves its turn, or a long message would lose to short ones for ever.
                with self.recorder.reserved(journals) if overtaken or attempt > 1 else nullcontext():
                    books = self.open(journals, correcting)
                    result = self._decide(books, decide)
                    if self._commit(books.transaction, actor, started) if books.concluded else self._stands(books):
                        return result
                fields = log_fields(journals[0], actor=actor)
                LOG.info("Another writer overtook attempt %d on %s: deciding again", attempt, journals[0], extra=fields)
        raise StorageError(f"Other writers kept overtaking this one on {journals[0]}. Nothing was written: retry.")

    def rehearse(self, journals: Sequence[str], decide: Callable[[Books], T], correcting: bool = False) -> T:
        """Decide as `transact` does, and store nothing."""
        return self._decide(self.open(journals, correcting), decide)

    def open(self, journals: Sequence[str], correcting: bool = False) -> Books:
        """Open the journals at one common moment, and return the first one's books."""
        cuts, guards = Cut.latest_with(self.recorder, list(dict.fromkeys(journals)), self._guards)
        if guards and cast("PolicyRequired", guards[0]).required:
            raise PolicyMissing(
                "This store requires a policy, and was opened without one. Nothing was written. "
                "Give open_register a policy, or the command line --policy."
            )
        now = self.now()
        for cut in cuts:
            if cut.is_ahead_of(now) and not correcting:
                error = ClockError(f"{clock_fault(cut, now)} Nothing was written.")
                error.journal = cut.journal
                raise error
        if self._max_gap is not None and not correcting:
            self._require_no_leap(cuts[0], now, self._max_gap)
        moment = max(now, *(cut.until(now + self._skew).reached or now for cut in cuts))
        return Transaction(self.recorder, self.rulebook, self.upkeeps, moment, cuts).books[journals[0]]

    def _require_no_leap(self, own: Cut, now: dt.datetime, max_gap: dt.timedelta) -> None:
        if own.reached and now - own.reached <= max_gap:
            return
        [last_row] = self.recorder.select_log(self.recorder.last_position() - 1, LATEST, 1)
        last = decode(last_row).timestamp
        if now - last > max_gap:
            raise ClockError(
                f"The clock says {_in_astana(now)}, which is more than {max_gap} after the store's last entry, at "
                f"{_in_astana(last)}. Nothing was written. Set the clock right, or if it is, allow a longer gap."
            )

    def _decide(self, books: Books, decide: Callable[[Books], T]) -> T:
        outer, self._thread.transaction = self.deciding, books.transaction
        try:
            return decide(books)
        finally:
            self._thread.transaction = outer

    def _commit(self, transaction: Transaction, actor: str | None, started: float) -> bool:
        nonce, together = secrets.token_hex(8), transaction.books.values()
        sealed = [books.sealed(actor, nonce) for books in together]
        rows = list(chain(*sealed))
        try:
            if not self._append(rows, transaction.heads):
                return False
        except StorageError as error:
            raise StorageError(f"{error} {_SAFE_TO_REPEAT}") from error.__cause__
        finally:
            self.last_commit = nonce  # after an error too, as the write may have got through
        milliseconds = (perf_counter() - started) * 1000
        for books, own in zip(together, sealed, strict=True) if LOG.isEnabledFor(logging.INFO) else ():
            fields = log_fields(books.journal, books.now.entry, actor, *cast("Source", books.concluded)._logged())
            LOG.info(_COMMITTED, books.now.entry, books.journal, len(own), len(rows), milliseconds, extra=fields)
        return True

    def _append(self, rows: list[NewRow], heads: Heads) -> bool:
        """A commit that succeeded as the connection broke comes back, when repeated, as a conflict."""
        try:
            self.recorder.append(rows, heads)
        except IntegrityError:
            entry = rows[-1]
            after, before = (entry.stream_id, entry.version - 1), just_after(entry.stream_id)
            found = self.recorder.select_range(after, before, LATEST, 1)
            return any(row.state == entry.state and self._confirmed({row.stream_id: row}) for row in found)
        return True

    def _stands(self, books: Books) -> bool:
        """A repeat writes nothing, but its answer says that the first time is stored for good."""
        return self._confirmed(books.transaction.heads)

    def _confirmed(self, heads: Heads) -> bool:
        try:
            self.recorder.confirm(heads)
        except IntegrityError:
            return False
        return True


def log_fields(
    journal: str | None = None,
    entry: int | None = None,
    actor: str | None = None,
    command: str | None = None,
    code: int | None = None,
) -> dict[str, object]:
    result_code = None if code is None else ResultCode(code).name
    return {"journal": journal, "entry": entry, "command": command, "actor": actor, "result_code": result_code}


def _with_every_field(record: logging.LogRecord) -> bool:
    """So that a host's formatter may name them for any record."""
    vars(record).update(log_fields() | vars(record))
    return True


LOG.addFilter(_with_every_field)


def clock_fault(cut: Cut, now: dt.datetime) -> str:
    """What to tell an operator of a journal that is ahead of the clock."""
    return (
        f"The clock says {_in_astana(now)}, but the journal of {cut.journal} has reached "
        f"{_in_astana(cut.reached or now)}. If this clock is behind, set it right and retry. Only if it is right, "
        "bring the journal back with CorrectClock (clearing-register correct-clock). That counts every later entry as "
        "made now, so it changes the reports of the days that those entries were dated in, even ones already issued."
    )


def _in_astana(moment: dt.datetime) -> str:
    return moment.astimezone(ASTANA).isoformat(" ")


def settings_of(recorder: Recorder) -> RegisterOpened:
    """The store's first row. Its format is read before the rest, which a later release may have changed."""
    rows = recorder.select_log(0, LATEST, 1)
    if not rows or rows[0].topic != RegisterOpened.topic:
        raise StorageError("This database holds no register, or has lost its first row.")
    require_known_format(rows[0].state)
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
