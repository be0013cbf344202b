"""Applying a corporate action to a member's agreements."""

from dataclasses import fields
from decimal import Decimal
from typing import Annotated

from pydantic import Field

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

    type: Annotated[str, one_of(*INCOMES, *SPLITS, SPIN_OFF)] = Field(description="The kind of corporate action.")
    security: AssetCode = Field(description="The security's code.")
    record_date: Day = Field(description="The day at whose end it is decided who is entitled.")
    payment_date: Day = Field(description="The day on which the issuer pays or acts.")
    due: Day = Field(description="The trading day on which it is to be settled.")
    per_security: QuantityOrZero | None = Field(
        default=None, description="The income, or the number of new securities, for one security."
    )
    currency: Currency | None = Field(default=None, description="The currency of the income.")
    new_security: AssetCode | None = Field(default=None, description="The security in which the entitlement is given.")
    old: Count | None = Field(
        default=None, description="How many securities before a split or consolidation become `new`."
    )
    new: Count | None = Field(
        default=None,
        description="How many securities there are after a split or consolidation, for every `old` before it.",
    )
    tax_rate: Annotated[QuantityOrZero, at_most(1)] = Field(
        default=Decimal(0), description="The tax on the income, as a fraction of one."
    )
    corrects: ApplicationId | None = Field(
        default=None, description="The reference of the corporate action that this one corrects."
    )
    fallback_tca: TcaCode | None = Field(
        default=None, description="The TCA that takes the entitlements of any that has been deleted."
    )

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
