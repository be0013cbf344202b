"""What happens to a client short code."""

from ..journal.aggregate import Event, LookUp
from ..rulebooks.rulebook import Identity
from ..values.clock import Day
from ..values.told import Told, listed, of_short_code


class ShortCodeBooked(Event):
    """A short code was booked. It cannot trade, and the risk gateway does not see it, before `first_day`."""

    topic = "clearing.client.booked"
    short_code: str
    first_day: Day

    def _told(self) -> Told:
        return of_short_code(self.short_code, "booked", self.first_day)


class BookingReleased(Event):
    """A booked short code was given up, and is free at once."""

    topic = "clearing.client.booking_released"
    short_code: str

    def _told(self) -> Told:
        return of_short_code(self.short_code, "released from its booking")


class ClientDescribed(Event):
    """All that is said of a client, which can trade from `first_day`.

    `investment_account` and `name` belong to the SPB rulebook.
    """

    short_code: str
    identity: Identity
    cross_trades: bool
    investment_account: bool | None = None
    name: str | None = None
    confirmed: bool
    first_day: Day

    def _described(self) -> str:
        return listed(
            f"type {self.identity.type}",
            self.identity.identification,
            self.identity.country and f"country {self.identity.country}",
            self.name,
            "cross trades allowed" if self.cross_trades else "no cross trades",
            self.investment_account and "investment account",
            "documents confirmed" if self.confirmed else "documents not confirmed",
            f"first trading day {self.first_day}",
        )


class ClientRegistered(ClientDescribed):
    """A client was registered, directly or by activating a booked short code.

    It may cross-trade through `grace_day`, whatever `cross_trades` says.
    """

    topic = "clearing.client.registered"
    registered_on: Day
    grace_day: Day

    def _told(self) -> Told:
        return of_short_code(self.short_code, f"registered: {self._described()}")


class ClientMovedIn(Event):
    """The client just registered comes from a former register, which registered it on `registered_on`."""

    topic = "clearing.client.moved_in"
    short_code: str
    registered_on: Day

    def _told(self) -> Told:
        return of_short_code(self.short_code, f"moved in, first registered on {self.registered_on}")


class ClientUpdated(ClientDescribed):
    """A client's details were replaced."""

    topic = "clearing.client.updated"

    def _told(self) -> Told:
        return of_short_code(self.short_code, f"updated: {self._described()}")


class ClientDocumentsConfirmed(Event):
    """The platform checked the documents that identify a client."""

    topic = "clearing.client.documents_confirmed"
    short_code: str

    def _told(self) -> Told:
        return of_short_code(self.short_code, "had its documents confirmed")


class ClientSuspended(Event):
    """The platform suspended a client."""

    topic = "clearing.client.suspended"
    short_code: str

    def _told(self) -> Told:
        return of_short_code(self.short_code, "suspended")


class ClientResumed(Event):
    """The platform ended a client's suspension."""

    topic = "clearing.client.resumed"
    short_code: str

    def _told(self) -> Told:
        return of_short_code(self.short_code, "resumed")


class ClientDeleted(Event):
    """A client was deleted. Its short code is free again from the next calendar day."""

    topic = "clearing.client.deleted"
    short_code: str

    def _told(self) -> Told:
        return of_short_code(self.short_code, "deleted")


class IdentityNoted(LookUp):
    """Look-up: how many live short codes have one identity, and how many of those are confirmed."""

    topic = "clearing.client.identity_noted"
    stream = "identity"
    live: int
    confirmed: int


class EntityNoted(LookUp):
    """Look-up: how many confirmed short codes stand for one legal entity, which may then act as a broker."""

    topic = "clearing.client.entity_noted"
    stream = "entity"
    confirmed: int


class BookingsNoted(LookUp):
    """Look-up: how many of a member's short codes are booked and not activated."""

    topic = "clearing.client.bookings_noted"
    stream = "bookings"
    count: int
