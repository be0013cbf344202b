"""A piece of correspondence: received, and then handled by the house's staff. The register never acts on it."""

import datetime as dt
from enum import StrEnum

from ..events.correspondence import CorrespondenceHandled, CorrespondenceReceived
from ..journal.aggregate import Aggregate, Event, hashed
from ..journal.books import Books
from ..journal.cut import Cut
from ..journal.entries import HOUSE
from ..journal.roster import Roster, enrol, strike_off
from ..values.errors import Rejected
from ..values.results import ResultCode

_UNHANDLED = "correspondence"


class CorrespondenceKind(StrEnum):
    """What a file's name says that it is. All but the first two are paper applications."""

    LETTER = "letter"
    ATTACHMENT = "attachment"
    CURRENCY_REPLACEMENT = "currency_replacement"
    FEE_TIMING = "fee_timing"
    INVOICED_FEES = "invoiced_fees"
    MEMBER_TRANSFER = "member_transfer"
    MEMBER_CODE = "member_code"


class Correspondence(Aggregate):
    stream = "correspondence"

    received: CorrespondenceReceived
    handled_at: dt.datetime | None = None
    remark: str | None = None

    def receive(self, books: Books, kind: CorrespondenceKind, filename: str, sender: str | None) -> None:
        self.record(
            books.now, CorrespondenceReceived, number=self.key, kind=kind.value, filename=filename, sender=sender
        )
        enrol(books, _UNHANDLED, self.key)

    def mark_handled(self, books: Books, remark: str | None) -> None:
        if not self.version:
            raise Rejected(ResultCode.UNKNOWN_CORRESPONDENCE, "number", value=self.key)
        if self.handled_at is None:
            strike_off(books, _UNHANDLED, self.key)
        self.record(books.now, CorrespondenceHandled, number=self.key, remark=remark)

    def apply(self, event: Event) -> None:
        match event:
            case CorrespondenceReceived():
                self.received = event
            case CorrespondenceHandled():
                self.handled_at, self.remark = self.handled_at or event.timestamp, event.remark or self.remark
            case _:
                super().apply(event)


def new_correspondence(books: Books) -> Correspondence:
    """Its number is a document number in capitals, such as `ALFAK-5-1` or `HOUSE-5-1`."""
    return books.create(Correspondence, books.next_document_no().upper())


def journal_of(number: str) -> str:
    owner = number.rsplit("-", 2)[0]
    return HOUSE if owner == HOUSE.upper() else owner


def unhandled_numbers(cut: Cut) -> list[str]:
    return Roster(cut, _UNHANDLED).listed()


def fingerprint(kind: CorrespondenceKind, name: str, digest: str, firm: str | None) -> str:
    """Equal for two deliveries of one file.

    One attachment may go with two letters, under two names. An application is the same under any name, because
    keying it in twice could move money twice.
    """
    named = kind in (CorrespondenceKind.LETTER, CorrespondenceKind.ATTACHMENT)
    return hashed(name.upper() if named else kind, digest, firm or "")
