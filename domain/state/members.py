"""Members, as `as_of` shows them."""

from dataclasses import dataclass
from decimal import Decimal

from ..events.cash import DefaultFundObligationSet
from ..journal.entries import HOUSE
from ..lookups.member_list import member_identifiers
from ..model.member import Member, MemberStatus
from ..values.clock import Day
from ..values.money import CURRENCIES
from ..values.words import Language
from .part import StatePart


@dataclass(frozen=True, slots=True)
class MemberView:
    """A member. `suspended_from` may be a day that has not come yet."""

    member: str
    code: str
    status: MemberStatus
    name: str
    identification: str
    country: str | None
    credit_institution: bool
    edms_code: str
    language: Language
    booking_cap: int | None
    registered_on: Day
    suspended_from: Day | None
    terminated_on: Day | None
    fees_on_settlement_date: bool
    invoiced_fees: tuple[int, ...]
    invoice_currency: str | None
    default_fund_obligations: dict[str, Decimal]


class Members(StatePart):
    def members(self) -> list[MemberView]:
        """Every member, former ones included."""
        return [view for member in member_identifiers(self._as_of.latest(HOUSE)) if (view := self.member(member))]

    def member(self, member: str) -> MemberView | None:
        """One member."""
        cut, day = self._as_of.cut(member), self._as_of.day(member)
        found = cut.load(Member)
        if not found.version:
            return None
        details = found.details
        cut.fetch(DefaultFundObligationSet, CURRENCIES)
        obligations = filter(None, (cut.last(DefaultFundObligationSet, currency) for currency in CURRENCIES))
        return MemberView(
            member=member,
            code=found.code,
            status=found.status(day),
            name=details.name,
            identification=details.identity.identification,
            country=details.identity.country,
            credit_institution=details.credit_institution,
            edms_code=details.edms_code,
            language=details.language,
            booking_cap=details.booking_cap,
            registered_on=found.registered_on,
            suspended_from=found.suspended_from,
            terminated_on=found.terminated_on,
            fees_on_settlement_date=found.fees_on_settlement_date,
            invoiced_fees=found.invoiced_fees,
            invoice_currency=found.invoice_currency,
            default_fund_obligations={owed.currency: owed.amount for owed in obligations},
        )
