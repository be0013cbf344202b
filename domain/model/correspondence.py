"""A piece of correspondence: received, and then handled by the house's staff. The register never acts on it."""

import datetime as dt
from enum import StrEnum

from ..events.correspondence import CorrespondenceHandled, CorrespondenceReceived
from ..journal.aggregate import Aggregate, Event, Now, hashed
from ..journal.entries import HOUSE
from ..values.errors import Rejected
from ..values.results import ResultCode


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

    def receive(self, now: Now, kind: CorrespondenceKind, filename: str, sender: str | None) -> None:
        self.record(now, CorrespondenceReceived, number=self.key, kind=kind.value, filename=filename, sender=sender)

    def require_received(self) -> None:
        if not self.version:
            raise Rejected(ResultCode.UNKNOWN_CORRESPONDENCE, "number", value=self.key)

    def mark_handled(self, now: Now, remark: str | None) -> None:
        self.require_received()
        self.record(now, CorrespondenceHandled, number=self.key, remark=remark)

    def apply(self, event: Event) -> None:
        match event:
            case CorrespondenceReceived():
                self.received = event
            case CorrespondenceHandled():
                self.handled_at, self.remark = self.handled_at or event.timestamp, event.remark or self.remark
            case _:
                super().apply(event)


def journal_of(number: str) -> str:
    owner = number.rsplit("-", 2)[0]
    return HOUSE if owner == HOUSE.upper() else owner


def fingerprint(kind: CorrespondenceKind, name: str, digest: str, firm: str | None) -> str:
    """Equal for two deliveries of one file.

    One attachment may go with two letters, under two names. An application is the same under any name, because
    keying it in twice could move money twice.
    """
    named = kind in (CorrespondenceKind.LETTER, CorrespondenceKind.ATTACHMENT)
    return hashed(name.upper() if named else kind, digest, firm or "")
