"""Corporate actions, as the platform announces them for one member."""

from dataclasses import dataclass
from decimal import Decimal

from ...journal.aggregate import Note
from ...values.clock import Day
from ...values.told import Thing, Told, listed


@dataclass(frozen=True, slots=True)
class ActionTerms:
    """A corporate action. It pays `per_security` of `currency` or `new_security`, or gives `new` for `old`."""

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


class CorporateActionApplied(Note):
    """A corporate action was applied to a member's agreements. `action` is the one that it corrects, or itself."""

    topic = "clearing.action.applied"
    stream = "action"
    reference: str
    action: str
    document_no: str
    terms: ActionTerms

    def _told(self) -> Told:
        terms, corrects = self.terms, self.action != self.reference and f"correcting {self.action}"
        what = listed(f"{terms.type} on {terms.security}", f"record date {terms.record_date}", corrects)
        securities = tuple(Thing("security", code) for code in (terms.security, terms.new_security) if code)
        return Told("member", self.journal, f"Corporate action {self.reference} applied: {what}", also=securities)
