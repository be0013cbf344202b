"""Applying a corporate action to the agreements of one member, or of all."""

from dataclasses import fields
from decimal import Decimal
from typing import Annotated

from pydantic import Field

from ...events.clearing.corporate_actions import ActionTerms
from ...journal.books import Books
from ...model.clearing.entitlements import INCOMES, SPIN_OFF, SPLITS
from ...model.member import ALWAYS
from ...services.corporate_action import CorporateAction
from ...services.market import apply_to_market
from ...values.clock import Day
from ...values.fields import ApplicationId, Currency, TcaCode
from ...values.formats import one_of
from ...values.releases import OldRule
from ..base import Command, MarketCommand, MemberCommand
from .fields import AssetCode, Count, QuantityOrZero, at_most


class _Action(Command):
    reference: ApplicationId = Field(
        description="The platform's own ID for this action. A second one with the same ID is refused."
    )
    type: Annotated[str, one_of(*INCOMES, *SPLITS, SPIN_OFF)] = Field(description="The kind of corporate action.")
    security: AssetCode = Field(description="The security's code.")
    record_date: Day = Field(description="The day at whose end it is decided who is entitled.")
    payment_date: Day = Field(description="The day on which the issuer pays or acts.")
    due: Day = Field(description="The trading day on which it is to be settled.")
    per_security: QuantityOrZero | None = Field(
        default=None, description="The income, or the number of new securities, for one security."
    )
    currency: Currency | None = Field(
        default=None, description="The currency of the income, or in which fractions are paid."
    )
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
    fraction_price: QuantityOrZero | None = Field(
        default=None, description="What a whole security is worth, if fractions of one are to be paid in `currency`."
    )
    corrects: ApplicationId | None = Field(
        default=None, description="The reference of the corporate action that this one corrects."
    )

    def _action(self) -> CorporateAction:
        terms = ActionTerms(**{field.name: getattr(self, field.name) for field in fields(ActionTerms)})
        return CorporateAction(self.reference, terms, self.corrects)


class ApplyCorporateAction(_Action, MemberCommand):
    """Work out the entitlements of a member's agreements, once the record date has ended. Returns a document number.

    Income takes `per_security`, and `currency` or `new_security`. A spin-off takes `per_security` and
    `new_security`, and a split or consolidation `old` and `new`. Holdings follow through PostSecurities.
    """

    fallback_tca: TcaCode | None = Field(
        default=None, description="The TCA that takes the entitlements of any that has been deleted."
    )

    _open_to = ALWAYS

    def _shares_buffers(self) -> bool:
        return OldRule.ACTIONS_BY_KEYING_TIME.applies

    def _handle(self, books: Books) -> str:
        return self._action().apply_to(books, self.fallback_tca)


class ApplyMarketAction(_Action, MarketCommand):
    """Apply a corporate action to every member in one commit, and return the document number by member.

    It passes over a member that has the action already. A correction also passes over one that lacks what it
    corrects, or has a later correction.
    """

    def _handle(self, books: Books) -> dict[str, str]:
        return apply_to_market(books, self._action())
