"""A member's own check of its statements, against its archives and its extract. It needs no store."""

import codecs
import datetime as dt
import os
from bisect import insort
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...domain import StorageError
from ...domain.events import ClockCorrected, EntrySealed, ReportsIssued
from ...domain.journal.aggregate import Event
from ...domain.journal.mapper import decode
from ...domain.journal.recorder import StoredRow
from ...domain.values.clock import day_of
from ...projections import Head, Problem, Verification
from ...projections.audit.chains import Chains
from ...projections.audit.corrections import CorrectionCheck
from ...projections.audit.verification import MOST_PROBLEMS, Progress
from ..files import readable
from ..reports.drafts import digest_of
from ..storage.row_lines import OPENING, Damaged, RowLines
from . import statements
from .statements import Statement, read_statement

_NEEDED = {ClockCorrected.topic, EntrySealed.topic, ReportsIssued.topic}


class _FileProblem(Problem):
    """Its text names the file. Its position is a row of the extract, or 0."""

    __slots__ = ()

    def __str__(self) -> str:
        return self.text


def verify_statements(*paths: str | os.PathLike[str]) -> Verification:
    """Check one member's statements against its archives, and against at most one extract of its journal.

    The files may come in any order and under any names. The `heads` are those of the statements that the extract
    bore out. Files that cannot be checked together, or a statement that cannot be read, raise ValueError.
    """
    return StatementCheck(paths).run(None)


class StatementCheck:
    def __init__(self, paths: Iterable[str | os.PathLike[str]]) -> None:
        self.statements: dict[Path, Statement] = {}
        self.extracts: list[Path] = []
        self.archives: dict[Path, str] = {}
        for path in dict.fromkeys(map(readable, paths)):
            self._sort(path)
        self._member = self._require_one_check()
        self._listed = {digest for each in self.statements.values() for digest in each.archives.values()}
        self._unissued = {*self._listed, *self.archives.values()}
        self._problems: list[Problem] = []
        self._borne_out = set[Head]()
        self._rows, self._is_unbroken, self._reaches_one = 0, True, False
        self._by_entry = defaultdict[int, list[Path]](list)
        for path, statement in self.statements.items():
            self._by_entry[statement.head.entry].append(path)
        self._unpassed = sorted(self.statements, key=lambda path: -self.statements[path].head.entry)
        self._passed: list[tuple[dt.date, Path]] = []

    def _sort(self, path: Path) -> None:
        """Whatever is neither a statement nor an extract must be an archive."""
        with path.open("rb") as file:
            start = file.read(statements.MOST_BYTES + 4).removeprefix(codecs.BOM_UTF8)
        if start.startswith(statements.OPENING):
            self.statements[path] = read_statement(start, str(path))
        elif start.startswith(b"{"):
            self.extracts.append(path)
        else:
            self.archives[path] = digest_of(path)

    def _require_one_check(self) -> str:
        members = sorted({each.head.journal for each in self.statements.values()})
        if not members:
            opening = statements.OPENING.decode()
            raise ValueError(f"None of the files is a statement, which starts with {opening!r}. Give at least one.")
        if len(members) > 1:
            raise ValueError(f"These are statements of {' and '.join(members)}. Give one member's at a time.")
        if len(self.extracts) > 1:
            raise ValueError(f"{self.extracts[0]} and {self.extracts[1]} both look like extracts. Give one at a time.")
        if not (self.extracts or self.archives):
            raise ValueError("There is nothing to check a statement against. Give its archives, or an extract.")
        return members[0]

    def run(self, progress: Progress | None) -> Verification:
        for path in self.extracts:
            with path.open("rb") as file:
                try:
                    self._check_extract(RowLines(file, progress))
                except Damaged as damage:
                    self._report(f"Line {damage.line} of {path}: {damage.why}. Ask for the extract again.")
        for path, digest in self.archives.items():
            if digest not in self._listed and digest in self._unissued:
                also = ", and the extract has no issue of it" if self.extracts else ""
                self._report(f"{path} is no archive that these statements list{also}. Its SHA-256 is {digest}.")
        return Verification(self._rows, tuple(sorted(self._borne_out)), tuple(self._problems))

    def _report(self, text: str) -> None:
        if len(self._problems) < MOST_PROBLEMS:
            self._problems.append(_FileProblem(self._rows, text))

    def _check_extract(self, lines: RowLines) -> None:
        [path], (since, after) = self.extracts, self._start_of(lines.opening)
        chains = Chains((), lambda text: self._report_break(f"Line {lines.number} of {path}: {text}"), after)
        corrections, last = (
            CorrectionCheck(lambda text: self._report(f"Line {lines.number} of {path}: {text}"), after),
            after,
        )
        for row in lines:
            self._rows += 1
            if not row.stream_id.startswith(f"{self._member}/"):
                raise Damaged(lines.number, f"it is not a row of {self._member}")
            event = _needed_event(row)
            if isinstance(event, ReportsIssued):
                self._unissued.discard(event.archive_digest)
            elif isinstance(event, ClockCorrected):
                corrections.take_correction(event)
            if (head := chains.take(row, event)) and isinstance(event, EntrySealed):
                corrections.take_entry(event, head)
                if after and last is after:  # the first entry's hash covers the head that it follows
                    self._compare(after)
                self._compare(head)
                self._require_open(head, day_of(event.timestamp))
                last, since = head, since and min(since, day_of(event.timestamp))
        chains.finish()
        self._require_whole_range(since, last.entry if last else 0)

    def _start_of(self, opening: dict[str, Any]) -> tuple[dt.date | None, Head | None]:
        """The day from which the extract is whole, and the head that its rows follow."""
        [path], member = self.extracts, opening.get("member")
        if opening == OPENING:
            raise ValueError(f"{path} is an export of the whole log. Give an extract, as `export --member` writes it.")
        if not (OPENING.items() <= opening.items() and isinstance(member, str)):
            raise Damaged(1, "it is not the opening line of an extract that this release reads")
        if member != self._member:
            raise ValueError(f"{path} is an extract of {member[:20]!r}, but the statements are of {self._member}.")
        if opening.get("after") is None:
            return None, None
        with suppress(KeyError, ValueError):
            if (after := Head.parse(str(opening["after"]))).journal == member:
                return dt.date.fromisoformat(str(opening["since"])), after
        raise Damaged(1, "it does not say which day it starts at, and after which head")

    def _report_break(self, text: str) -> None:
        self._is_unbroken = False
        self._report(text)

    def _compare(self, head: Head) -> None:
        for path in self._by_entry.get(head.entry, ()):
            self._reaches_one = True
            if self.statements[path].head != head:
                self._report(f"Entry {head.entry} of the extract is not the head in {path}: the journal was rewritten.")
            elif self._is_unbroken:
                self._borne_out.add(head)

    def _require_open(self, head: Head, day: dt.date) -> None:
        """Each statement is reported once."""
        while self._unpassed and self.statements[self._unpassed[-1]].head.entry < head.entry:
            path = self._unpassed.pop()
            insort(self._passed, (self.statements[path].day, path))
        while self._passed and day <= self._passed[-1][0]:
            closed, path = self._passed.pop()
            self._report(
                f"Entry {head.entry} of the extract is dated {day}, but follows {path}, which closed {closed}."
            )

    def _require_whole_range(self, since: dt.date | None, last: int) -> None:
        for path, statement in self.statements.items():
            if statement.head.entry > last:
                self._report(f"The extract ends at entry {last}, before the head in {path}, {statement.head.entry}.")
            elif since is None or since <= statement.day:
                for name in (name for name, digest in statement.archives.items() if digest in self._unissued):
                    self._report(f"{path} lists {name}, but the extract has no issue with its SHA-256.")
        if not self._reaches_one:
            self._report(
                "The extract reaches the head of none of these statements. Ask for one that covers their days."
            )


def _needed_event(row: StoredRow) -> Event | None:
    """Other rows are only hashed, so they may be of any size or release. What cannot be read breaks the chain."""
    with suppress(StorageError):
        return decode(row) if row.topic in _NEEDED else None
    return None
