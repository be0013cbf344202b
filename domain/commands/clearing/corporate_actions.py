"""Applying a corporate action to a member's agreements."""

from dataclasses import fields
from decimal import Decimal
from typing import Annotated

from ...events.clearing.corporate_actions import ActionTerms
from ...journal.books import Books
from ...model.calendar import require_due
from ...model.clearing.corporate_action import (
    INCOMES,
    SPIN_OFF,
    SPLIT,
    SPLITS,
    CorporateAction,
    action_corrected,
)
from ...model.clearing.security import deliverable_security
from ...model.tca import members_tca
from ...values.clock import YEARS, Day
from ...values.errors import Rejected
from ...values.fields import ApplicationId, Currency, TcaCode
from ...values.formats import one_of
from ...values.results import ResultCode
from ..references import Posting
from .fields import AssetCode, Count, QuantityOrZero, at_most

_FIGURES = ("per_security", "currency", "new_security", "old", "new", "tax_rate")


class ApplyCorporateAction(Posting):
    """Work out the entitlements of a member's agreements, once the record date has ended. Returns a document number.

    Income takes `per_security`, and `currency` or `new_security`. A spin-off takes `per_security` and
    `new_security`, and a split or consolidation `old` and `new`. Holdings follow through PostSecurities.
    """

    type: Annotated[str, one_of(*INCOMES, *SPLITS, SPIN_OFF)]
    security: AssetCode
    record_date: Day
    payment_date: Day
    due: Day
    per_security: QuantityOrZero | None = None
    currency: Currency | None = None
    new_security: AssetCode | None = None
    old: Count | None = None
    new: Count | None = None
    tax_rate: Annotated[QuantityOrZero, at_most(1)] = Decimal(0)
    corrects: ApplicationId | None = None
    fallback_tca: TcaCode | None = None

    _kind = "action"
    _shares_buffers = True

    def _handle(self, books: Books) -> str:
        document_no = self._take_document_no(books)
        terms = ActionTerms(**{field.name: getattr(self, field.name) for field in fields(ActionTerms)})
        action = action_corrected(books, self.corrects, terms) if self.corrects else self.reference
        self._require_its_own_figures()
        self._require_an_effect()
        deliverable_security(books.house, self.security)
        if self.new_security:
            deliverable_security(books.house, self.new_security, "new_security")
        if self.record_date >= books.now.day or self.record_date.year not in YEARS:
            raise Rejected(ResultCode.RECORD_DATE_NOT_ENDED, "record_date", day=self.record_date)
        require_due(books.house, self.due, self.record_date, "due")
        fallback = members_tca(books, self.fallback_tca, "fallback_tca") if self.fallback_tca else None
        CorporateAction(self.reference, action, terms, fallback).apply_to(books, document_no)
        return document_no

    def _require_its_own_figures(self) -> None:
        if self.type in SPLITS:
            needed = ("old", "new")
        else:
            needed = ("per_security", "new_security" if self.new_security or self.type == SPIN_OFF else "currency")
        allowed = (*needed, "tax_rate") if self.type in INCOMES else needed
        for name in _FIGURES:
            if name in needed and getattr(self, name) is None:
                raise Rejected(ResultCode.MISSING, name)
            if name not in allowed and getattr(self, name):
                raise Rejected(ResultCode.NOT_FOR_THIS_ACTION, name, type=self.type)

    def _require_an_effect(self) -> None:
        """Only a correction may come to nothing. A split adds securities, and a consolidation takes some away."""
        if self.old and self.new and self.old != self.new:
            if (self.new > self.old) != (self.type == SPLIT):
                raise Rejected(ResultCode.SPLIT_THE_OTHER_WAY, "new")
        elif not self.per_security and not self.corrects:
            raise Rejected(ResultCode.ACTION_GIVES_NOTHING, "new" if self.new else "per_security")
