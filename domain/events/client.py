"""What happens to a client short code."""

from ..journal.aggregate import Event, Note
from ..rulebooks.rulebook import Identity
from ..values.clock import Day


class ShortCodeBooked(Event):
    """A short code was booked. It cannot trade, and the risk gateway does not see it, before `first_day`."""

    topic = "clearing.client.booked"
    short_code: str
    first_day: Day


class BookingReleased(Event):
    """A booked short code was given up, and is free at once."""

    topic = "clearing.client.booking_released"
    short_code: str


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


class ClientRegistered(ClientDescribed):
    """A client was registered, directly or by activating a booked short code.

    It may cross-trade through `grace_day`, whatever `cross_trades` says.
    """

    topic = "clearing.client.registered"
    registered_on: Day
    grace_day: Day


class ClientMovedIn(Event):
    """The client just registered comes from a former register, which registered it on `registered_on`."""

    topic = "clearing.client.moved_in"
    short_code: str
    registered_on: Day


class ClientUpdated(ClientDescribed):
    """A client's details were replaced."""

    topic = "clearing.client.updated"


class ClientDocumentsConfirmed(Event):
    """The platform checked the documents that identify a client."""

    topic = "clearing.client.documents_confirmed"
    short_code: str


class ClientSuspended(Event):
    """The platform suspended a client."""

    topic = "clearing.client.suspended"
    short_code: str


class ClientResumed(Event):
    """The platform ended a client's suspension."""

    topic = "clearing.client.resumed"
    short_code: str


class ClientDeleted(Event):
    """A client was deleted. Its short code is free again from the next calendar day."""

    topic = "clearing.client.deleted"
    short_code: str


class IdentityNoted(Note):
    """Look-up: how many live short codes have one identity, and how many of those are confirmed."""

    topic = "clearing.client.identity_noted"
    stream = "identity"
    live: int
    confirmed: int


class EntityNoted(Note):
    """Look-up: how many confirmed short codes stand for one legal entity, which may then act as a broker."""

    topic = "clearing.client.entity_noted"
    stream = "entity"
    confirmed: int


class BookingsNoted(Note):
    """Look-up: how many of a member's short codes are booked and not activated."""

    topic = "clearing.client.bookings_noted"
    stream = "bookings"
    count: int
