"""Fees that are charged apart from any agreement."""

from decimal import Decimal

from ...journal.aggregate import Note
from ...values.clock import Day


class FeeCharged(Note):
    """A fee was charged. If it is `withheld`, it was posted under `document_no`. `amount` includes `vat`."""

    topic = "clearing.fee.charged"
    stream = "fee"
    document_no: str
    reference: str
    operation: int
    currency: str
    amount: Decimal
    withheld: bool
    tca: str | None = None
    vat: Decimal | None = None
    period_from: Day | None = None
    period_to: Day | None = None
