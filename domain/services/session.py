"""A clearing session: the nets of all that is due in one pool, and their settlement.

Obligations are netted by pool, TCA and asset, never across them. One that is overdue joins every later session.
Delivery is against payment: any shortage refuses a settlement whole, unless it is in cash and debts are allowed.
A session takes what is due by today, on a trading day. One that takes what was due by a past trading day runs on any.
Only the settlement of a suspended or former member may take what is not due yet, which closes it out.
Rows that an earlier release brought to nothing make no session, and lapse when they would have been settled.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby

from ..events.clearing.obligations import Net, NetNoted, SessionHeld
from ..journal.books import Books
from ..lookups.nets import open_nets
from ..lookups.tranches import agreements_in, binds, open_tranches
from ..model.calendar import is_trading_day, require_trading_day
from ..model.cash_register import Voucher, cash_register_of
from ..model.clearing.security import in_units, is_cash
from ..model.clearing.tranche import OBLIGATION_TYPES, Tranche
from ..model.holding import Holding, fetch_holdings, holding_of
from ..model.member import Member, MemberStatus
from ..model.tca import live_tca
from ..values.errors import Fault, Rejected
from ..values.money import ZERO, minus, negated, plus
from ..values.results import ResultCode

_ORDER = list(OBLIGATION_TYPES)


class Session:
    """One member's."""

    def __init__(self, books: Books, pool: str, tca: str | None = None, due_by: dt.date | None = None) -> None:
        self._books, self._pool, self._due_by = books, pool, due_by or books.now.day
        require_session_day(books, self._due_by)
        if tca:
            live_tca(books, tca)
        due = [tranche for tranche in open_tranches(books) if self._takes(tranche, tca)]
        self._dead = [tranche.number for tranche in due if not binds(books, tranche.number)]
        due = sorted((tranche for tranche in due if tranche.number not in self._dead), key=_tca_of)
        self._accounts = [_Account(books, code, list(tranches)) for code, tranches in groupby(due, _tca_of)]
        self.nets = tuple(net for account in self._accounts for net in account.nets)
        books.flush(done_with=[NetNoted])  # or a whole market's would be in memory at once

    def _takes(self, tranche: Tranche, tca: str | None) -> bool:
        terms = tranche.terms
        return terms.pool == self._pool and terms.due <= self._due_by and tca in (None, terms.tca)

    def determine(self) -> None:
        require_not_ahead(self._books, self._due_by)
        self._record(final=False)

    def settle(self, allow_debt: bool) -> None:
        if self._books.load(Member).status(self._books.now.day) is MemberStatus.ACTIVE:
            require_not_ahead(self._books, self._due_by)
        if shortages := self.shortages(allow_debt):
            raise Rejected._of(shortages)
        self._record(final=True)
        for tranche in self._dead:
            for agreement in agreements_in(self._books, tranche):
                agreement.lapse_in(self._books.now, tranche)
        self._books.flush(done_with=[Holding])

    def shortages(self, allow_debt: bool) -> list[Fault]:
        faults: list[Fault] = []
        for net in self.nets:
            if net.shortage and not (allow_debt and is_cash(net.asset)):
                code = ResultCode.CASH_SHORTAGE if is_cash(net.asset) else ResultCode.SECURITIES_SHORTAGE
                where = {"member": self._books.journal, "tca": net.tca, "asset": net.asset}
                faults.append(Fault(code, None, {**where, "shortage": f"{net.shortage:f}"}))
        return faults

    def traded(self) -> Iterator[tuple[str, Decimal]]:
        """Each asset and amount that it would give the member, fees aside. What it would take is negative."""
        for account in self._accounts:
            for asset, sums in account.sums.items():
                yield from ((asset, each) for operation, each in sums.items() if OBLIGATION_TYPES[operation] != "FEE")

    def _record(self, final: bool) -> None:
        """With nothing due there is no session."""
        books = self._books
        number = books.next_document_no() if self._accounts else ""
        for account in self._accounts:
            books.note(
                "", SessionHeld, document_no=number, pool=self._pool, tca=account.tca, final=final, nets=account.nets
            )
            if final:
                account.settle(number)


def require_session_day(books: Books, due_by: dt.date) -> None:
    if not (due_by < books.now.day and is_trading_day(books.house, due_by)):
        require_trading_day(books.house, books.now.day, None)


def require_not_ahead(books: Books, due_by: dt.date) -> None:
    if due_by > books.now.day:
        raise Rejected(ResultCode.DUE_BY_IN_FUTURE, "due_by", day=due_by)


class _Account:
    """What is due on one TCA."""

    def __init__(self, books: Books, tca: str, tranches: list[Tranche]) -> None:
        self._books, self.tca, self._tranches = books, tca, tranches
        self.sums = defaultdict[str, dict[int, Decimal]](dict)  # by asset and operation
        for tranche in tranches:
            for key, amount in open_nets(books, tranche.number):
                sums = self.sums[key.asset]
                sums[key.operation] = plus(sums.get(key.operation, ZERO), amount)
        fetch_holdings(books, tca, [asset for asset in self.sums if not is_cash(asset)])
        self.nets = tuple(self._net(asset) for asset in sorted(self.sums, key=cash_first))

    def _net(self, asset: str) -> Net:
        amount = plus(*self.sums[asset].values())
        debit, credit = max(negated(amount), ZERO), max(amount, ZERO)
        shortage = max(minus(debit, self._cover(asset)), ZERO)
        # A deposit may have left a fraction of a yen, and a shortage is never rounded away.
        shortage = shortage if is_cash(asset) else in_units(shortage, asset)
        return Net(self.tca, asset, in_units(debit, asset), in_units(credit, asset), shortage)

    def _cover(self, asset: str) -> Decimal:
        """Blocked collateral is there for this very purpose, but what orders reserve is not."""
        if not is_cash(asset):
            return holding_of(self._books, self.tca, asset).quantity
        balance = cash_register_of(self._books, self.tca, asset).balance
        return max(minus(balance.total, balance.reserved), ZERO)

    def settle(self, document_no: str) -> None:
        for net in self.nets:
            sums = self.sums[net.asset]
            credits = [operation for operation in _ORDER if sums.get(operation, ZERO) > 0]
            debits = [operation for operation in _ORDER if sums.get(operation, ZERO) < 0]
            for operation in credits + debits:
                self._post(net.asset, in_units(sums[operation], net.asset), Voucher(operation, document_no))
        for tranche in self._tranches:
            tranche.settle(self._books.now, document_no)

    def _post(self, asset: str, amount: Decimal, voucher: Voucher) -> None:
        books = self._books
        if not is_cash(asset):
            holding_of(books, self.tca, asset).post(books.now, amount, voucher)
        elif amount > 0:
            cash_register_of(books, self.tca, asset).credit(books.now, amount, voucher)
        else:
            debt_type = "CLEARING" if OBLIGATION_TYPES[voucher.operation] == "FEE" else "TRADE"
            cash_register_of(books, self.tca, asset).debit(books.now, negated(amount), voucher, debt_type)


def cash_first(asset: str) -> tuple[bool, str]:
    """The order of assets in a session and in the reports."""
    return not is_cash(asset), asset


def _tca_of(tranche: Tranche) -> str:
    return tranche.terms.tca
