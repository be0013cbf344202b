"""Corporate actions, as the platform announces them for one member."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ...journal.aggregate import Note
from ...values.clock import Day
from ...values.told import Thing, Told, listed


@dataclass(frozen=True, slots=True)
class ActionTerms:
    """A corporate action. It pays `per_security` of `currency` or `new_security`, or gives `new` for `old`.

    With a `fraction_price`, securities are given whole, and what is left of one is paid in `currency`.
    """

    type: str
    security: str
    record_date: Day
    payment_date: Day
    due: Day
    tax_rate: Decimal
    per_security: Decimal | None = None
    currency: str | None = None
    new_security: str | None = None
    old: int | None = None
    new: int | None = None
    fraction_price: Decimal | None = None


class CorporateActionApplied(Note):
    """A corporate action was applied to a member's agreements. `action` is the one that it corrects, or itself."""

    topic = "clearing.action.applied"
    stream = "action"
    class_version = 2
    reference: str
    action: str
    document_no: str
    terms: ActionTerms

    @staticmethod
    def upcast_v1_v2(fields: dict[str, Any]) -> None:
        """The hook that reads an action of release 1.1.0, which lacks only `fraction_price`. It is not for hosts."""

    def _told(self) -> Told:
        terms, corrects = self.terms, self.action != self.reference and f"correcting {self.action}"
        what = listed(f"{terms.type} on {terms.security}", f"record date {terms.record_date}", corrects)
        securities = tuple(Thing("security", code) for code in (terms.security, terms.new_security) if code)
        return Told("member", self.journal, f"Corporate action {self.reference} applied: {what}", also=securities)
