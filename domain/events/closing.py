"""Closing days for good, and what a member is sent to witness it."""

from ..journal.aggregate import Note
from ..values.clock import Day
from ..values.told import Told


class DayClosed(Note):
    """This day and all before it are closed. The house's journal and every member's record it in one commit."""

    topic = "clearing.day.closed"
    stream = "close"
    day: Day

    def _told(self) -> Told:
        return Told("member", self.journal, f"Days closed through {self.day}")


class DaysReopened(Note):
    """A correction of the clock voided the closes of days that had not ended. `closed_through` is what stands."""

    topic = "clearing.day.reopened"
    stream = "close"
    closed_through: Day | None = None

    def _told(self) -> Told:
        which = f"The days after {self.closed_through}" if self.closed_through else "All days"
        return Told("member", self.journal, f"{which} are open again")


class StatementIssued(Note):
    """The statement of `day` went out. It gives the hash of entry `head_entry`, and the SHA-256 of the `archives`.

    `issue` counts from 1, and any later one is a correction.
    """

    topic = "clearing.day.statement_issued"
    stream = "statement"
    day: Day
    issue: int
    filename: str
    head_entry: int
    archives: dict[str, str]

    def _told(self) -> Told:
        return Told("member", self.journal, f"Statement for {self.day} issued as {self.filename}")
