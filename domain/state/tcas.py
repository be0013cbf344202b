"""TCAs and their limits, as `as_of` shows them."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from ..events.tca import LimitSet, TcaTerms
from ..journal.aggregate import in_capitals
from ..lookups.tca_ties import has_obligations
from ..model.member import Member
from ..model.tca import Tca, TcaStatus, default_fee_payer
from ..values.clock import Day
from .part import StatePart


@dataclass(frozen=True, slots=True)
class TcaView:
    """A TCA. `pending_terms` are those of a correction that is due on `pending_from`.

    `charged_for_fees` marks the TCA that a `ChargeFee` with no `tca` debits: an active member's first with
    `terms.pays_fees`, in code order, that is not a separate client's.
    """

    member: str
    tca: str
    type: str
    status: TcaStatus
    terms: TcaTerms
    pending_terms: TcaTerms | None
    pending_from: Day | None
    charged_for_fees: bool
    trading_account: str | None
    separate: bool
    separate_client: bool
    open_obligations: bool
    registered_on: Day
    active_from: Day
    deleted_on: Day | None


@dataclass(frozen=True, slots=True)
class LimitView:
    """A TCA's limit in a currency (QUANTITY_26) or in a security, named by its ISIN (REPO_LIMIT)."""

    member: str
    tca: str
    asset: str
    quantity: Decimal


class Tcas(StatePart):
    def tcas(self, member: str) -> list[TcaView]:
        """A member's TCAs, deleted ones included."""
        tcas = list(self._as_of.cut(member).scan(Tca))
        payer = self._fee_payer(member, tcas)
        return [self._tca(member, tca, tca.code == payer) for tca in tcas]

    def tca(self, member: str, tca: str) -> TcaView | None:
        """One TCA."""
        cut = self._as_of.cut(member)
        found = cut.load(Tca, in_capitals(tca))
        if not found.version:
            return None
        charged = self._fee_payer(member, [found]) == found.code == self._fee_payer(member, cut.scan(Tca))
        return self._tca(member, found, charged)

    def limits(self, member: str) -> list[LimitView]:
        """The limits in force on a member's live TCAs."""
        cut = self._as_of.cut(member)
        limits = (limit for limit in cut.scan_notes(LimitSet) if not cut.load(Tca, limit.tca).deleted_on)
        views = (LimitView(member, limit.tca, limit.asset, limit.quantity) for limit in limits)
        return sorted(views, key=lambda view: (view.tca, view.asset))

    def _fee_payer(self, member: str, tcas: Iterable[Tca]) -> str | None:
        day = self._as_of.day(member)
        payers = (tca.code for tca in tcas if tca.pays_fees_on(day))
        return default_fee_payer(self._as_of.cut(member).load(Member), day, payers)

    def _tca(self, member: str, tca: Tca, charged: bool) -> TcaView:
        cut, day = self._as_of.cut(member), self._as_of.day(member)
        terms = tca.terms_on(day)
        pending = not tca.deleted_on and tca.next_terms != terms
        return TcaView(
            member=member,
            tca=tca.code,
            type=tca.type,
            status=tca.status(day),
            terms=terms,
            pending_terms=tca.next_terms if pending else None,
            pending_from=tca.next_terms_from if pending else None,
            charged_for_fees=charged,
            trading_account=tca.trading_account,
            separate=tca.separate,
            separate_client=tca.separate_client,
            open_obligations=has_obligations(cut, tca.code),
            registered_on=tca.registered_on,
            active_from=tca.active_from,
            deleted_on=tca.deleted_on,
        )
