"""Requiring every writer to have a policy."""

from pydantic import Field

from ..journal.books import Books
from ..journal.entries import HOUSE, PolicyRequired
from ..values.fields import Flag
from .base import Command


class RequirePolicy(Command):
    """Let only a register that was opened with a policy write to this store, or lift that.

    This guards against a forgotten setting, and not against someone who holds the database.
    """

    required: Flag = Field(description="Whether a writer must have a policy.")

    def _journals(self) -> tuple[str, ...]:
        return (HOUSE,)

    def _handle(self, books: Books) -> None:
        books.note("", PolicyRequired, required=self.required)
