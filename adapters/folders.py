"""The folder gateway: message files in from a folder per sender, and their answers out to another."""

import datetime as dt
import errno
import os
import re
import stat
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from itertools import chain, count
from pathlib import Path
from threading import Event
from typing import Literal, NamedTuple

from ..domain import ASTANA, ClockError, StorageError
from ..domain.commands.hooks import checked_label
from ..domain.journal.entries import HOUSE
from .files import exclusive, publish, sync_folder
from .messages.addressing import firm_of
from .messages.answers import Answer
from .messages.files import NO_LINE_END, doubt_about, read_message, write_answer
from .messages.gateway import Gateway

_TEMPORARY = re.compile(r"(?is)(\.|~\$).*|.*(~|\.(tmp|temp|part|partial|filepart|crdownload))")
_CHANGING = "It is still being written."
_STAMPS_AHEAD = 300  # seconds by which a file server's clock may run ahead of ours


@dataclass(frozen=True, slots=True)
class Handled:
    """What became of the file that was found at `path`.

    An `answered` file has its `answer`, written at `answer_path`, and is now in the archive. Any other stays
    where it is, for the `reason` given: `waiting` passes by itself, `skipped` needs the operator to see to that
    file, and `failed` means that the store, the clock or a folder is at fault.
    """

    path: Path
    outcome: Literal["answered", "waiting", "skipped", "failed"]
    reason: str | None = None
    answer: Answer | None = None
    answer_path: Path | None = None


class _Arrival(NamedTuple):
    """A file as it was seen, which sorts in order of arrival.

    `arrived` is its last change of any kind, which unlike `modified` cannot be preset. On Windows it is only the
    file's creation, and writing does not move it.
    """

    arrived: int
    modified: int
    path: Path
    inode: int
    size: int
    mode: int

    @staticmethod
    def at(path: Path) -> "_Arrival | None":
        try:
            found = path.lstat()
        except FileNotFoundError:
            return None
        return _Arrival(found.st_ctime_ns, found.st_mtime_ns, path, found.st_ino, found.st_size, found.st_mode)

    @property
    def age(self) -> float:
        """Seconds since it last changed, at least. Windows may not stamp a file for as long as its writer holds it."""
        return 0 if sys.platform == "win32" else max(0, time.time() - max(self.arrived, self.modified) / 1e9)

    @property
    def unwritten_for(self) -> float:
        """Seconds since it last changed here. A copier may preset `modified` to any time before it has finished."""
        now = time.time()
        written = max(self.arrived, self.modified) if self.modified / 1e9 <= now + _STAMPS_AHEAD else self.arrived
        return now - written / 1e9

    @property
    def sender(self) -> str:
        return self.path.parent.name

    @property
    def firm(self) -> str:
        return firm_of(self.sender)


def steady_seconds() -> float:
    """A clock that cannot be set. The scenario kit puts its own time here, so that its moves are no jumps."""
    return time.monotonic()


class _ClockWatch:
    """Compares the system's clock with one that cannot be set."""

    def __init__(self, max_jump: float) -> None:
        self._max_jump, self._offset = max_jump, time.time() - steady_seconds()

    def check(self) -> None:
        offset = time.time() - steady_seconds()
        jump = offset - self._offset
        if abs(jump) > self._max_jump:
            raise ClockError(
                f"The system's clock has jumped {'ahead' if jump > 0 else 'back'} by {abs(jump):,.0f} s. "
                "No file was taken after that. Check the clock, and start again."
            )
        self._offset = offset  # small corrections do not add up to a jump


class FolderGateway:
    """Answers `inbox/<sender's address>/*` into `outbox/<sender's address>/`, and archives under `inbox/.archive/`.

    A file is taken once it has not changed for `settle` seconds, or for `patience` seconds if it looks cut short.
    With `max_jump`, it raises `ClockError` once the system's clock has jumped by more seconds than that.
    """

    def __init__(
        self,
        gateway: Gateway,
        inbox: str | os.PathLike[str],
        outbox: str | os.PathLike[str],
        *,
        settle: float = 1,
        patience: float = 30,
        max_jump: float | None = None,
        actor: str | None = None,
    ) -> None:
        self._gateway, self._inbox, self._outbox = gateway, Path(inbox), Path(outbox)
        self._settle, self._patience, self._actor = settle, patience, checked_label("actor", actor)
        self._watch = None if max_jump is None else _ClockWatch(max_jump)
        if not self._inbox.is_dir():
            raise ValueError(f"The inbox {inbox} is not a folder. Create it, with a folder for each sender's address.")
        incoming, outgoing = self._inbox.resolve(), self._outbox.resolve()
        if incoming.is_relative_to(outgoing) or outgoing.is_relative_to(incoming):
            raise ValueError("The inbox and the outbox must be two folders, neither inside the other.")
        self._outbox.mkdir(parents=True, exist_ok=True)

    def run_once(self) -> Iterator[Handled]:
        """Take what is in the inbox now, in order of arrival. The work is done as the records are asked for."""
        self._check_clock()
        seen = {file.path: file for file in self._scan() if isinstance(file, _Arrival)}
        newest = max(seen.values(), default=None)
        if newest:
            time.sleep(max(0, self._settle - min(file.age for file in seen.values())))
        found = list(self._scan())  # it also finds what came to one folder while the first scan was in another
        yield from (stray for stray in found if isinstance(stray, Handled))

        held: dict[str | None, Path] = {}  # the file that a firm, or everybody, waits behind
        for file in sorted(file for file in found if isinstance(file, _Arrival)):
            if newest is None or file.arrived > newest.arrived or seen.get(file.path, file) != file:
                yield Handled(file.path, "waiting", _CHANGING)
            elif ahead := held.get(None) or held.get(file.firm):
                yield Handled(file.path, "waiting", f"It is behind {ahead.parent.name}/{ahead.name}.")
            elif handled := self._attempt(file, held):
                yield handled

    def run_forever(self, interval: float = 1, stop: Event | None = None) -> Iterator[Handled]:
        """Look every `interval` seconds until `stop` is set. A file that stays for one reason is reported once."""
        stop, reported = stop or Event(), set[Handled]()
        while not stop.is_set():
            staying = set[Handled]()
            for handled in self.run_once():
                if handled.outcome != "answered":
                    staying.add(handled)
                if handled not in reported:
                    yield handled
                if stop.is_set():
                    return
            reported = staying
            stop.wait(interval)

    def _check_clock(self) -> None:
        if self._watch:
            self._watch.check()

    def _scan(self, folder: Path | None = None) -> Iterator[_Arrival | Handled]:
        """The files in the senders' folders, and a record of whatever else is in the inbox."""
        listed = folder or self._inbox
        try:
            entries = [_Arrival.at(path) for path in sorted(listed.iterdir()) if not _TEMPORARY.fullmatch(path.name)]
        except OSError as error:
            yield Handled(listed, "skipped" if folder else "failed", f"The folder cannot be read: {error.strerror}.")
            return
        for entry in filter(None, entries):
            if folder and stat.S_ISREG(entry.mode):
                yield entry
            elif not folder and stat.S_ISDIR(entry.mode):
                yield from self._scan(entry.path)
            elif stat.S_ISREG(entry.mode):
                yield Handled(entry.path, "skipped", "It has no sender. Move it into a folder such as ALFAK@REGISTER.")
            else:
                yield Handled(entry.path, "skipped", "It is not a plain file. Links and inner folders are not read.")

    def _attempt(self, file: _Arrival, held: dict[str | None, Path]) -> Handled | None:
        self._check_clock()
        try:
            with exclusive(self._inbox):
                return self._take(file, held)
        except ClockError as error:
            if error.journal != HOUSE:  # what goes there applies nothing, so no later file depends on it
                held[file.firm if error.journal else None] = file.path
            return Handled(file.path, "failed", str(error))
        except StorageError as error:
            held[None] = file.path
            return Handled(file.path, "failed", str(error))
        except OSError as error:
            held[file.firm] = file.path
            return Handled(file.path, "failed", f"It cannot be answered and archived: {error.strerror or error}.")
        except Exception as error:  # a veto hook that raises, say: one file must not stop the queue
            return Handled(file.path, "skipped", f"It could not be decided: {error!r}.")

    def _take(self, file: _Arrival, held: dict[str | None, Path]) -> Handled | None:
        try:
            data = read_message(file.path) if _Arrival.at(file.path) == file else b""
        except OSError as error:
            return Handled(file.path, "skipped", f"It cannot be read: {error.strerror}.")
        if (now := _Arrival.at(file.path)) != file:
            return now and Handled(file.path, "waiting", _CHANGING)  # if it is gone, another server has answered it
        if file.unwritten_for < self._patience and (doubt := doubt_about(data, file.path.name)):
            if doubt == NO_LINE_END:  # it may be accepted as it stands, so it keeps its place
                held[file.firm] = file.path
            return Handled(file.path, "waiting", f"{doubt} It is taken when unchanged for {self._patience:g} s.")
        return self._answer(file, data)

    def _answer(self, file: _Arrival, data: bytes) -> Handled:
        """Each step is on the disk before the next begins, and each may be repeated after a crash.

        The register repeats its answer to a message that it applied, but would decide a refused file afresh. So
        the answer is kept in the archive before it is sent, and a sender never gets two verdicts on one file.
        """
        replies = _folder_under(self._outbox, file.sender)
        case = self._case_for(file, data)
        copies = _folder_under(case, ".answer")
        if kept := next(copies.glob("[!.]*"), None):
            answer = Answer(kept.name, kept.read_bytes())
        else:
            answer = self._gateway.receive(data, filename=file.path.name, sender=file.sender, actor=self._actor)
            write_answer(copies, answer)
        written = write_answer(replies, answer)
        if _Arrival.at(file.path) == file:  # or else it was replaced meanwhile, and is a new arrival
            publish(file.path, case / file.path.name)
            sync_folder(file.path.parent)
        return Handled(file.path, "answered", answer=answer, answer_path=written)

    def _case_for(self, file: _Arrival, data: bytes) -> Path:
        """The archive's folder for this arrival, which is the same one after a crash."""
        moment = dt.datetime.fromtimestamp(file.arrived // 10**9, ASTANA)
        mark = sha256(f"{file.arrived} {file.path.name!a} ".encode() + data).hexdigest()[:12]
        day = _folder_under(self._inbox, ".archive", file.sender, f"{moment:%Y-%m-%d}")
        # On Windows a file that is sent again may have its old creation time, and must still be decided afresh.
        name = f"{moment:%H%M%S}-{mark}"
        names = chain([name], (f"{name}-{number}" for number in count(2)))
        return _folder_under(day, next(each for each in names if not (day / each / file.path.name).exists()))


def _folder_under(folder: Path, *names: str) -> Path:
    """Made if it is missing, and never reached through a link."""
    for name in names:
        folder = folder / name
        if folder.is_symlink():
            raise OSError(errno.ELOOP, f"{folder} is a link, and must be a folder")
        if not folder.is_dir():
            folder.mkdir(exist_ok=True)
            sync_folder(folder.parent)
    return folder
