"""What happens to securities, and to what members hold of them."""

from decimal import Decimal

from ...journal.aggregate import Event, LookUp, Note
from ...values.told import Thing, Told, listed, of_tca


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

    def _told(self) -> Told:
        terms = listed(
            self.name,
            self.isin,
            f"board {self.board}",
            f"{self.price_type} prices in {self.price_currency}",
            bool(self.face_value) and f"face value {self.face_value:f} {self.face_currency}",
            self.base and f"delivers {self.base}",
        )
        text = f"Security {self.security} registered: {terms}"
        return Told("member", self.journal, text, also=(Thing("security", self.security),))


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

    def _told(self) -> Told:
        moved = f"{'debited' if self.quantity < 0 else 'credited'} {self.quantity.copy_abs():f} {self.security}"
        text = f"{moved} (operation {self.operation}, document {self.document_no}), leaving {self.holding:f}"
        return of_tca(self.tca, text)


class TradingNoted(LookUp):
    """Look-up: the member has had an agreement, a holding or a charged fee."""

    topic = "clearing.security.trading_noted"
    stream = "trading"
