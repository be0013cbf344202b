"""Booking, registering, updating, confirming, suspending and deleting client short codes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from ..events.client import IdentityNoted
from ..journal.books import Books
from ..journal.cut import Kind
from ..lookups.client_counts import identity_key, key_of
from ..lookups.client_ties import ClientLookUps
from ..model.member import ACTIVE_ONLY
from ..model.short_code import Client, ShortCode, registered_client, short_code_named
from ..rulebooks.rulebook import Rulebook
from ..values.bank_details import PASTED
from ..values.errors import Fault, Rejected
from ..values.fields import Country, Flag, Identification, ShortCodeText
from ..values.formats import CYRILLIC, Text
from ..values.results import ResultCode
from ..values.spoilt import SPOILT_CODES, spoilt_faults
from ..values.words import Words
from .base import MemberApplication, MemberCommand


class _AboutShortCode(MemberApplication):
    short_code: ShortCodeText = Field(description="The client's short code.")

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        return [(ShortCode, self.short_code.upper())]


class _WithDetails(_AboutShortCode):
    type: Annotated[str, Text(3, Words("a client type, as 7A", "тип клиента, например 7A"), case="upper")] = Field(
        description="The client type, from the rulebook's table."
    )
    identification: Identification = Field(
        description="What identifies the person or firm, in the form that the rulebook sets."
    )
    country: Country | None = Field(default=None, description="The country that goes with the identification data.")
    cross_trades: Flag = Field(default=False, description="Whether the client may be on both sides of a trade.")
    investment_account: Flag = Field(
        default=False, description="Whether the client has an individual investment account."
    )
    name: Annotated[str, Text(512, alphabet=CYRILLIC), PASTED] | None = Field(
        default=None, description="The full name."
    )

    @classmethod
    def _joint_faults(cls, rulebook: Rulebook, fields: Mapping[str, Any]) -> Sequence[Fault]:
        spoilt = spoilt_faults(fields)
        try:
            if fields.get("type"):
                kind = rulebook.client_type(fields["type"].upper())
                kind.read((fields.get("identification") or "").upper(), fields.get("country"))
        except Rejected as rejected:
            sound = fields.keys() - {fault.field for fault in spoilt}
            return [*spoilt, *(fault for fault in rejected.faults if fault.field in sound)]
        return spoilt

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        namesakes = identity_key(self.type, self.identification, self.country)
        return (ShortCode, self.short_code.upper()), (IdentityNoted, namesakes)

    def _client(self) -> Client:
        return Client(
            self.short_code,
            self.type,
            self.identification,
            self.country,
            self.cross_trades,
            self.investment_account,
            self.name,
        )


class RegisterClient(_WithDetails):
    """CLIENTS, operation A: register a client under a free short code, and return its client code."""

    _open_to = ACTIVE_ONLY

    def _handle(self, books: Books) -> str:
        code, ties = short_code_named(books, self.short_code), ClientLookUps(books)
        code.register(books.now, self._client(), ties)
        return ties.member.client_code(code.details.identity)


class ActivateClient(_WithDetails):
    """CLIENT_ONLINE: register a client under a booked short code, and return its client code.

    It cannot trade until `ConfirmClientDocuments`, which may follow in the same batch.
    """

    _open_to = ACTIVE_ONLY

    def _handle(self, books: Books) -> str:
        code, ties = short_code_named(books, self.short_code), ClientLookUps(books)
        code.activate(books.now, self._client(), ties)
        return ties.member.client_code(code.details.identity)


class UpdateClient(_WithDetails):
    """CLIENTS, operation U: replace all the details of one short code, and return its client code."""

    @classmethod
    def _joint_faults(cls, rulebook: Rulebook, fields: Mapping[str, Any]) -> Sequence[Fault]:
        """Only the register knows whether a spoilt value is the one that the code holds."""
        return [fault for fault in super()._joint_faults(rulebook, fields) if fault.code not in SPOILT_CODES]

    def _handle(self, books: Books) -> str:
        code, ties = short_code_named(books, self.short_code), ClientLookUps(books)
        code.update(books.now, self._client(), ties)
        return ties.member.client_code(code.details.identity)


class DeleteClient(_AboutShortCode):
    """CLIENTS, operation D: delete a client, or release a booked short code."""

    def _handle(self, books: Books) -> None:
        short_code_named(books, self.short_code).delete(books.now, self.short_code, ClientLookUps(books))


class BookShortCode(_AboutShortCode):
    """CLIENT_BOOKING: hold a short code, to trade from the next trading day once it is activated and confirmed."""

    _open_to = ACTIVE_ONLY

    def _handle(self, books: Books) -> None:
        short_code_named(books, self.short_code).book(books.now, self.short_code, ClientLookUps(books))


def _at_least_one(short_codes: tuple[str, ...]) -> tuple[str, ...]:
    if not short_codes:
        raise Rejected(ResultCode.MISSING)
    return short_codes


class ConfirmClientDocuments(MemberCommand):
    """Record that the documents of these clients are checked: all of them, or none if one is not registered."""

    short_codes: Annotated[tuple[ShortCodeText, ...], AfterValidator(_at_least_one)] = Field(
        description="The clients' short codes."
    )

    def _handle(self, books: Books) -> None:
        books.fetch(ShortCode, map(str.upper, self.short_codes))
        codes = [registered_client(books, short_code, "short_codes") for short_code in self.short_codes]
        books.fetch(IdentityNoted, (key_of(code.details.identity) for code in codes))
        for code in codes:
            code.confirm_documents(books.now)


class SuspendClient(MemberCommand):
    """Stop one short code from trading."""

    short_code: ShortCodeText = Field(description="The client's short code.")

    def _handle(self, books: Books) -> None:
        registered_client(books, self.short_code).suspend(books.now)


class ResumeClient(MemberCommand):
    """End a short code's suspension."""

    short_code: ShortCodeText = Field(description="The client's short code.")

    def _handle(self, books: Books) -> None:
        registered_client(books, self.short_code).resume(books.now)
