"""The record of the reports that went out."""

from typing import Any

from ..journal.aggregate import Note
from ..values.clock import Day, Instant
from ..values.told import Told


class ReportsIssued(Note):
    """The reports of `day`, showing the register at `moment`, went out. `files` has each file's SHA-256.

    `issue` counts from 1, and any later one is a correction. The other journals were read up to `position`.
    """

    topic = "clearing.reports.issued"
    stream = "issue"
    class_version = 2
    day: Day
    issue: int
    moment: Instant
    archive: str
    archive_digest: str
    files: dict[str, str]
    position: int | None = None

    @staticmethod
    def upcast_v1_v2(fields: dict[str, Any]) -> None:
        """The hook that reads an issue of release 1.0.0, which lacks only `position`. It is not for hosts."""

    def _told(self) -> Told:
        text = f"Reports for {self.day} issued as {self.archive}, SHA-256 {self.archive_digest}"
        return Told("member", self.journal, text)
