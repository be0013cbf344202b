"""What happens to securities, and to what members hold of them."""

from decimal import Decimal

from ...journal.aggregate import Event, Note


class SecurityRegistered(Note):
    """A security was registered, or its terms were replaced. `base` is the asset delivered, if that is another."""

    topic = "clearing.security.registered"
    stream = "security"
    security: str
    name: str
    isin: str | None = None
    board: str
    category: int | None = None
    price_type: str
    price_currency: str
    face_value: Decimal | None = None
    face_currency: str | None = None
    base: str | None = None


class SecuritiesPosted(Event):
    """Securities came or went: `quantity` is negative for a debit, and `holding` is what the TCA then has."""

    topic = "clearing.security.posted"
    tca: str
    security: str
    quantity: Decimal
    holding: Decimal
    operation: int
    document_no: str
    reference: str | None = None
    client: str | None = None
    purpose: str | None = None


class TradingNoted(Note):
    """Look-up: the member has had an agreement, a holding or a charged fee."""

    topic = "clearing.security.trading_noted"
    stream = "trading"
