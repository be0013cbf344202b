"""What ties a currency replacement to the member's own paper."""

from ..journal.aggregate import Note
from ..values.clock import Day
from ..values.told import Told


class ReplacementRowGiven(Note):
    """The member gave the number `row` to what is the house's replacement `number` of `day`."""

    topic = "clearing.replacement.row_given"
    stream = "replacement_row"
    day: Day
    number: int
    row: int

    def _told(self) -> Told:
        return Told("member", self.journal, f"Application {self.number} of the day came as row {self.row}")
