"""The record of the reports that went out."""

from ..journal.aggregate import Note
from ..values.clock import Day, Instant


class ReportsIssued(Note):
    """The reports of `day`, showing the register at `moment`, went out. `files` has each file's SHA-256.

    `issue` counts from 1, and any later one is a correction.
    """

    topic = "clearing.reports.issued"
    stream = "issue"
    day: Day
    issue: int
    moment: Instant
    archive: str
    archive_digest: str
    files: dict[str, str]
