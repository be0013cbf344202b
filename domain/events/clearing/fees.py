"""Fees that are charged apart from any agreement."""

from decimal import Decimal

from ...journal.aggregate import Note
from ...values.clock import Day
from ...values.told import Told, of_tca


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

    def _told(self) -> Told:
        text = f"was charged a fee of {self.amount:f} {self.currency}"
        text += f" (operation {self.operation}, document {self.document_no})"
        text += "" if self.withheld else ", which is not withheld"
        return of_tca(self.tca, text) if self.tca else Told("member", self.journal, f"Member {text}")
