"""What happens to a member."""

from dataclasses import dataclass

from ..journal.aggregate import Event, LookUp, Note
from ..rulebooks.rulebook import Identity
from ..values.clock import Day
from ..values.told import Told, listed
from ..values.words import Language


@dataclass(frozen=True, slots=True)
class MemberDetails:
    """`code_stem` is the identification as client codes carry it, without the member's bank code."""

    name: str
    identity: Identity
    code_stem: str
    credit_institution: bool
    edms_code: str
    language: Language
    booking_cap: int | None = None


def _described(details: MemberDetails) -> str:
    return listed(
        details.name,
        details.identity.identification,
        details.identity.country and f"country {details.identity.country}",
        details.credit_institution and "a credit institution",
        f"EDMS code {details.edms_code}",
        f"language {details.language}",
        details.booking_cap is not None and f"at most {details.booking_cap} booked codes",
    )


class MemberRegistered(Event):
    """A member was admitted."""

    topic = "clearing.member.registered"
    details: MemberDetails

    def _told(self) -> Told:
        return Told("member", self.journal, f"Member registered: {_described(self.details)}")


class MemberMovedIn(Event):
    """The member just admitted comes from a former register, which admitted it on `registered_on`."""

    topic = "clearing.member.moved_in"
    registered_on: Day

    def _told(self) -> Told:
        text = f"Member moved in from a former register, which admitted it on {self.registered_on}"
        return Told("member", self.journal, text)


class MemberUpdated(Event):
    """A member's details were replaced."""

    topic = "clearing.member.updated"
    details: MemberDetails

    def _told(self) -> Told:
        return Told("member", self.journal, f"Member updated: {_described(self.details)}")


class MemberSuspended(Event):
    """A member is suspended from a day: at once if that is the day of the event."""

    topic = "clearing.member.suspended"
    effective: Day

    def _told(self) -> Told:
        return Told("member", self.journal, "Member suspended", self.effective)


class MemberResumed(Event):
    """A suspension ended, or one not yet due was called off."""

    topic = "clearing.member.resumed"

    def _told(self) -> Told:
        return Told("member", self.journal, "Member resumed")


class MemberTerminated(Event):
    """A membership ended for good."""

    topic = "clearing.member.terminated"

    def _told(self) -> Told:
        return Told("member", self.journal, "Membership terminated")


class FeeTimingChosen(Event):
    """A member chose whether trading fees are charged on the settlement date."""

    topic = "clearing.member.fee_timing_chosen"
    on_settlement_date: bool

    def _told(self) -> Told:
        text = f"Trading fees are charged on the {'settlement' if self.on_settlement_date else 'trade'} date"
        return Told("member", self.journal, text)


class InvoicedFeesChosen(Event):
    """A member chose which items of the fee form are invoiced instead of withheld."""

    topic = "clearing.member.invoiced_fees_chosen"
    items: tuple[int, ...]
    currency: str

    def _told(self) -> Told:
        text = f"Fee items invoiced in {self.currency}: {', '.join(map(str, self.items)) or 'none'}"
        return Told("member", self.journal, text)


class MemberListed(Note):
    """Look-up: the house's list of members."""

    topic = "clearing.house.member_listed"
    stream = "member"
    member: str

    def _told(self) -> Told:
        return Told("member", self.member, f"Member {self.member} admitted")


class EdmsCodeNoted(LookUp):
    """Look-up: the member that holds an EDMS code, or None once it is given up."""

    topic = "clearing.house.edms_code_noted"
    stream = "edms"
    member: str | None = None
