"""The rules of release 1.1.0 that have changed since. Each class stands in for today's of the same name.

They decide only that release's entries again, and nothing that they decide is stored.
"""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from ....domain import Rejected, ResultCode, commands, events
from ....domain.commands.base import MemberApplication
from ....domain.events.clearing.obligations import Obligation
from ....domain.journal.aggregate import hashed
from ....domain.journal.books import Books
from ....domain.journal.cut import Cut
from ....domain.lookups.client_ties import ClientTies
from ....domain.lookups.ledger import Ledger
from ....domain.lookups.listings import delivering
from ....domain.lookups.postings import take_document_no
from ....domain.lookups.tca_roles import TcaRoles
from ....domain.lookups.tca_ties import TcaTies
from ....domain.model import short_code, tca
from ....domain.model.clearing import agreement
from ....domain.model.clearing.entitlements import INCOMES, SPLITS, asset_given
from ....domain.model.clearing.pricing import Priced, price_parts
from ....domain.model.clearing.security import in_units, is_cash, known_security
from ....domain.model.clearing.sides import signed
from ....domain.model.clearing.trade import Trade
from ....domain.model.clearing.tranche import (
    AGREEMENTS,
    CORPORATE_ACTION,
    INCOME,
    MAIN_POOL,
    open_tranches,
    tranche_numbered,
)
from ....domain.rulebooks.rulebook import Identity
from ....domain.services import corporate_action
from ....domain.services.restatement import Restatement
from ....domain.values.clock import end_of
from ....domain.values.money import divided, minus, plus, times
from ...messages import gateway
from ...messages.lines import LineReader


class Agreement(agreement.Agreement):
    @staticmethod
    def _security_on(house: Cut, code: str, day: dt.date) -> events.SecurityRegistered:
        """A late trade took the terms of the day of its acceptance."""
        return known_security(house, code)

    @staticmethod
    def _price_parts(security: events.SecurityRegistered, trade: Trade) -> list[Priced]:
        """A repo's second price and value were in the settlement currency."""
        unconverted = replace(security, price_currency=trade.currency, face_currency=trade.currency)
        return price_parts(security, replace(trade, second=None)) + price_parts(unconverted, trade)[1:]

    def restate(self, *_: object, **__: object) -> None:
        """A late trade got nothing from the actions that it had missed."""


class ApplyCorporateAction(commands.ApplyCorporateAction):
    """It took the books as they stood at the end of the record date, and no other action was compared or restated."""

    _shares_buffers = True

    def _handle(self, books: Books) -> str:
        return _CorporateAction(self.reference, self._action().terms, self.corrects).apply_to(books, self.fallback_tca)


class _CorporateAction(corporate_action.CorporateAction):
    def apply_to(self, books: Books, fallback_tca: str | None = None) -> str:
        number, terms = take_document_no(books, "action", self.reference), self.terms
        action = self._first_reference(books)
        self.require_sound(books)
        fallback = tca.members_tca(books, fallback_tca, "fallback_tca") if fallback_tca else None
        named: dict[str, Any] = {"reference": self.reference, "action": action}
        books.note(hashed(self.reference), events.CorporateActionApplied, **named, document_no=number, terms=terms)
        then = books.afresh().until(end_of(terms.record_date))
        for each, part in self._concerned(books, then):
            trade, rows = each.terms, [row for row in each.entitlements if row.part == part]
            by_then = (row.obligation for row in rows if row.entry <= then.entry)
            added = plus(*(row.amount for row in by_then if row.operation == AGREEMENTS))
            balance = in_units(plus(trade.quantity, signed(trade, part, added)), trade.asset)
            standing = plus(*(row.obligation.amount for row in rows if row.action == action))
            if amount := minus(signed(trade, part, self._given_for(balance)), standing):
                owed = self._obligation(books, trade, part, amount, fallback)
                whose: dict[str, Any] = {"trade_no": trade.trade_no, "side": trade.side, "tca": trade.tca, "part": part}
                kind = events.EntitlementArose
                each.record(books.now, kind, **whose, **named, type=terms.type, quantity=balance, obligation=owed)
                books.buffer(Ledger).entitle(trade, part, owed)
        return number

    def _concerned(self, books: Books, then: Cut) -> Iterator[tuple[agreement.Agreement, int]]:
        """The parts that were accepted and open by then. Income concerned only running repos."""
        for tranche in open_tranches(then):
            parts = list(delivering(then, tranche.number, self.terms.security))
            keys = [agreement.agreement_key(listed.trade_no, listed.side) for listed in parts]
            for each, listed in zip(books.load_all(Agreement, keys), parts, strict=True):
                if not each.cancelled and (self.terms.type not in INCOMES or each.performed_at(then, 1)):
                    yield each, listed.part

    def _given_for(self, balance: Decimal) -> Decimal:
        terms = self.terms
        if terms.old and terms.new:
            return in_units(divided(times(balance, terms.new - terms.old), terms.old), terms.security)
        return in_units(times(balance, terms.per_security or 0, minus(Decimal(1), terms.tax_rate)), asset_given(terms))

    def _obligation(
        self, books: Books, trade: events.AgreementAccepted, part: int, amount: Decimal, fallback: tca.Tca | None
    ) -> Obligation:
        """A split changed the balance of any open part, whenever that was due. All else went to the main pool."""
        asset, own = asset_given(self.terms), tranche_numbered(books, trade.parts[part - 1].tranche)
        if self.terms.type in SPLITS and own.is_open:
            return Obligation(own.number, AGREEMENTS, asset, in_units(amount, asset))
        code = Restatement(books, trade, part, self.terms, fallback)._tca()
        tranche = books.buffer(Ledger).tranche(code, MAIN_POOL, self.terms.due)
        return Obligation(tranche, INCOME if is_cash(asset) else CORPORATE_ACTION, asset, in_units(amount, asset))


class Tca(tca.Tca):
    """A separate client's TCA could be named to pay for another, and counted as a payer in a deletion."""

    def require_may_pay_for(self, tca: str) -> None:
        self.require_members_own("commission_tca")

    def _require_not_relied_on(self, ties: TcaTies) -> None:
        roles = ties._books.index(_TcaRoles)
        if other := roles.charging_commission_to(self.code):
            raise Rejected(ResultCode.TCA_PAYS_COMMISSION, "tca", tca=self.code, other=other)
        if {self.code} in roles.fee_payers.values():
            raise Rejected(ResultCode.ONLY_FEE_TCA, "tca", tca=self.code)


class _TcaRoles(TcaRoles):
    def _sets_for(self, tca: tca.Tca) -> Iterator[set[str]]:
        yield from super()._sets_for(tca)
        yield from (payers for day, payers in self.fee_payers.items() if tca.terms_on(day).pays_fees)


class ShortCode(short_code.ShortCode):
    """A bound code could not follow its person's other code to new documents."""

    def _require_same_person_if_bound(self, new: Identity, ties: ClientTies) -> None:
        super()._require_same_person_if_bound(new, _ClientTies(ties._books))


class _ClientTies(ClientTies):
    def came_from(self, old: Identity, new: Identity) -> bool:
        return False


class ReplaceCurrency(commands.ReplaceCurrency):
    """A paper's row could be decided twice, so it is not told which paper it is."""

    def _admit(self, books: Books) -> None:
        books.transaction.source = None
        super()._admit(books)


class RefuseCurrencyReplacement(commands.RefuseCurrencyReplacement):
    """As `ReplaceCurrency`."""

    def _admit(self, books: Books) -> None:
        books.transaction.source = None
        super()._admit(books)


class _LineReader(LineReader):
    def read(self, cells: Sequence[str]) -> MemberApplication | Rejected:
        place = self._kind.numbers.get("currency")
        return super().read(["GBP" if (n, cell) == (place, "GBp") else cell for n, cell in enumerate(cells, 1)])


class Gateway(gateway.Gateway):
    """`GBp` was read as pounds. A command is stored as it was read, so only messages still show it."""

    _line_reader = _LineReader
