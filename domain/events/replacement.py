"""What ties a currency replacement to the member's own paper."""

from ..journal.aggregate import Note
from ..values.clock import Day


class ReplacementRowNoted(Note):
    """The member gave the number `row` to what is the house's replacement `number` of `day`."""

    topic = "clearing.replacement.row_noted"
    stream = "replacement_row"
    day: Day
    number: int
    row: int
