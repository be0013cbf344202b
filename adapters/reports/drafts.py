"""A file's way into a member's folder: it is written under a hidden name, recorded, and then renamed.

So nobody sees a file that the journal does not know. The record names one attempt, and only that draft is ever
renamed. A file whose draft is gone was therefore delivered, even if it has since been collected from the folder.
"""

import datetime as dt
import hashlib
import re
import secrets
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple, TypeVar

from ...domain import ClockError, Register, Rejected
from ...domain.commands.base import OwnRecord
from ...domain.commands.issuing import Overtaken
from ...domain.events import CommandExecuted, MemberRegistered, MemberUpdated, ReportsIssued, StatementIssued
from ...domain.journal.cut import Cut
from ...domain.journal.store import PolicyMissing
from ...domain.lookups.closes import last_statement
from ...domain.lookups.issues import last_issue
from ...domain.model.member import Member
from ..files import durable_file, publish, sync_folder

T = TypeVar("T")
Issued = ReportsIssued | StatementIssued

_DRAFT = r"(?:CLR(?P<day>\d{8})_(?P<archive>[012])|STATEMENT_(?P<stated>\d{8}))(?:_CORRECTION)?\.\d+\.\w+\.part"


def archive_name(day: dt.date, archive: int, issue: int) -> str:
    return f"CLR{day:%Y%m%d}_{archive}{_mark_of(issue)}.zip"


def statement_name(day: dt.date, issue: int) -> str:
    return f"STATEMENT_{day:%Y%m%d}{_mark_of(issue)}.txt"


def _mark_of(issue: int) -> str:
    return "_CORRECTION" if issue > 1 else ""


class Draft(NamedTuple):
    path: Path
    attempt: str

    def write(self, fill: Callable[[IO[bytes]], T]) -> T:
        """Afterwards the draft is safe on the disk."""
        self.path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with durable_file(self.path) as file:
                filled = fill(file)
            sync_folder(self.path.parent)
        except BaseException:
            self.path.unlink(missing_ok=True)
            raise
        return filled

    def record(self, register: Register, record: OwnRecord, actor: str | None) -> None:
        try:
            register.execute(record, actor)
        except (Overtaken, ClockError, PolicyMissing, Rejected):  # after any other, the record may have got through
            self.path.unlink(missing_ok=True)
            raise


class Outbox:
    """One member's folder. An address may pass to another member, so drafts under one carry the member's identifier."""

    def __init__(self, root: Path, cut: Cut, by_address: bool) -> None:
        names = [f"{code}@REPORT" for code in _edms_codes(cut)] if by_address else [cut.journal]
        self.folder, self._former = root / names[-1], [root / name for name in set(names) - {names[-1]}]
        self._prefix = f".{cut.journal}." if by_address else "."

    def new_draft(self, name: str, issue: int) -> Draft:
        attempt = secrets.token_hex(8)
        return Draft(self.folder / f"{self._start_of(name, issue)}{attempt}.part", attempt)

    def deliver(self, name: str, issue: int, attempt: str | None) -> Path | None:
        """Give a recorded draft its name, unless that was done before, and remove what other attempts left."""
        start, path = self._start_of(name, issue), self.folder / name
        drafts = {draft.name: draft for draft in self._drafts(start)}
        recorded = drafts.pop(f"{start}{attempt}.part", None)
        for draft in drafts.values():
            with suppress(PermissionError):  # Windows keeps a file that another job is still writing
                draft.unlink(missing_ok=True)
        if recorded is None:
            return None
        self.folder.mkdir(exist_ok=True)
        try:
            publish(recorded, path)
        except FileNotFoundError:  # another job got there first
            return None
        return path

    def deliver_recorded(self, cut: Cut, issued: Issued) -> Path | None:
        name = issued.archive if isinstance(issued, ReportsIssued) else issued.filename
        attempt = cut.note_at(CommandExecuted, issued.entry).arguments.get("attempt")
        if attempt is None and isinstance(issued, ReportsIssued):  # an earlier release named none
            start = self._start_of(name, issued.issue)
            alike = (each for each in self._drafts(start) if _has(each, issued))
            attempt = next((each.name.removeprefix(start).removesuffix(".part") for each in alike), None)
        return self.deliver(name, issued.issue, attempt)

    def left_behind(self, cut: Cut) -> Iterator[Issued]:
        """The last issue of each file that has a draft here, the archives first."""
        for draft in self._drafts(self._prefix):
            if found := re.fullmatch(_DRAFT, draft.name.removeprefix(self._prefix)):
                with suppress(ValueError):  # no day
                    day = dt.date.fromisoformat(found["day"] or found["stated"])
                    issued = last_issue(cut, day, int(found["archive"])) if found["day"] else last_statement(cut, day)
                    yield from filter(None, [issued])

    def _start_of(self, name: str, issue: int) -> str:
        return f"{self._prefix}{Path(name).stem}.{issue}."

    def _drafts(self, start: str) -> list[Path]:
        drafts = (draft for folder in (self.folder, *self._former) for draft in folder.glob(f"{start}*.part"))
        return sorted(drafts, key=lambda draft: draft.name)


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _has(draft: Path, issued: ReportsIssued) -> bool:
    try:
        return digest_of(draft) == issued.archive_digest
    except FileNotFoundError:
        return False


def _edms_codes(cut: Cut) -> list[str]:
    """All that a member has had, the present one last."""
    described = (event for event in cut.events(Member) if isinstance(event, MemberRegistered | MemberUpdated))
    return [event.details.edms_code for event in described]
