"""Bringing back a journal that a wrong clock has carried into the future."""

from typing import Annotated

from pydantic import Field

from ..journal.books import Books
from ..journal.entries import HOUSE
from ..model.member import Member
from ..services.clock import correct_clock
from ..values.fields import Flag, Remark
from ..values.formats import Text
from ..values.words import Words
from .base import Command

_JOURNAL = Text(
    5, Words(f"a member's identifier, or {HOUSE}", f"идентификатор участника или {HOUSE}"), f"[A-Z0-9+_-]*K|{HOUSE}"
)


class CorrectClock(Command):
    """Count a journal's entries that are ahead of the clock as made now. Nothing is removed or rehashed.

    Make sure first that this clock is right: one that is behind would take sound entries back with it.
    In a closed day it is refused, unless one batch gives it with `reopen` for every journal that is ahead.
    """

    journal: Annotated[str, _JOURNAL] = Field(description="The journal that is ahead of the clock.")
    reason: Remark = Field(description="Why this is done. It is kept in the journal.")
    reopen: Flag = Field(default=False, description="Whether to void the closes of days that have not ended.")

    def _journals(self) -> tuple[str, ...]:
        return (self.journal,)

    def _admit(self, books: Books) -> None:
        if self.journal != HOUSE:
            books.load(Member).require_registered()

    def _handle(self, books: Books) -> None:
        correct_clock(books, self.reason)
