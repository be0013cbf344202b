"""A clearing session: the nets of all that is due in one pool, and their settlement.

Obligations are netted by pool, TCA and asset, never across them. One that is overdue joins every later session.
Delivery is against payment: any shortage refuses a settlement whole, unless it is in cash and debts are allowed.
"""

from collections import defaultdict
from decimal import Decimal
from itertools import groupby

from ...events.clearing.obligations import Net, SessionHeld
from ...journal.books import Books
from ...values.errors import Rejected
from ...values.money import ZERO, minus, negated, plus
from ...values.results import ResultCode
from ..cash_register import Voucher, register_of
from ..lookups.nets import open_nets
from .holding import fetch_holdings, holding_of
from .security import in_units, is_cash
from .tranche import OBLIGATION_TYPES, Tranche, open_tranches

_ORDER = list(OBLIGATION_TYPES)


class Session:
    def __init__(self, books: Books, pool: str, tca: str | None) -> None:
        self._books, self._pool = books, pool
        due = [tranche for tranche in open_tranches(books) if self._takes(tranche, tca)]
        due.sort(key=_tca_of)
        self._accounts = [_Account(books, code, list(tranches)) for code, tranches in groupby(due, _tca_of)]
        self.nets = tuple(net for account in self._accounts for net in account.nets)

    def _takes(self, tranche: Tranche, tca: str | None) -> bool:
        terms = tranche.terms
        return terms.pool == self._pool and terms.due <= self._books.now.day and tca in (None, terms.tca)

    def require_covered(self, allow_debt: bool) -> None:
        for net in self.nets:
            if net.shortage and not (allow_debt and is_cash(net.asset)):
                code = ResultCode.CASH_SHORTAGE if is_cash(net.asset) else ResultCode.SECURITIES_SHORTAGE
                raise Rejected(code, tca=net.tca, asset=net.asset, shortage=f"{net.shortage:f}")

    def determine(self) -> None:
        self._record(final=False)

    def settle(self, allow_debt: bool) -> None:
        self.require_covered(allow_debt)
        self._record(final=True)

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


class _Account:
    """What is due on one TCA."""

    def __init__(self, books: Books, tca: str, tranches: list[Tranche]) -> None:
        self._books, self.tca, self._tranches = books, tca, tranches
        self._sums = defaultdict[str, dict[int, Decimal]](dict)  # by asset and operation
        for tranche in tranches:
            for key, amount in open_nets(books, tranche.number):
                sums = self._sums[key.asset]
                sums[key.operation] = plus(sums.get(key.operation, ZERO), amount)
        fetch_holdings(books, tca, [asset for asset in self._sums if not is_cash(asset)])
        self.nets = tuple(self._net(asset) for asset in sorted(self._sums, key=cash_first))

    def _net(self, asset: str) -> Net:
        amount = plus(*self._sums[asset].values())
        debit, credit = max(negated(amount), ZERO), max(amount, ZERO)
        shortage = max(minus(debit, self._cover(asset)), ZERO)
        # A deposit may have left a fraction of a yen, and a shortage is never rounded away.
        shortage = shortage if is_cash(asset) else in_units(shortage, asset)
        return Net(self.tca, asset, in_units(debit, asset), in_units(credit, asset), shortage)

    def _cover(self, asset: str) -> Decimal:
        """Blocked collateral is there for this very purpose, but what orders reserve is not."""
        if not is_cash(asset):
            return holding_of(self._books, self.tca, asset).quantity
        balance = register_of(self._books, self.tca, asset).balance
        return max(minus(balance.total, balance.reserved), ZERO)

    def settle(self, document_no: str) -> None:
        for net in self.nets:
            sums = self._sums[net.asset]
            credits = [operation for operation in _ORDER if sums.get(operation, ZERO) > 0]
            debits = [operation for operation in _ORDER if sums.get(operation, ZERO) < 0]
            for operation in credits + debits:
                self._post(net.asset, in_units(sums[operation], net.asset), Voucher(operation, document_no))
        for tranche in self._tranches:
            tranche.settle(self._books, document_no)

    def _post(self, asset: str, amount: Decimal, voucher: Voucher) -> None:
        books = self._books
        if not is_cash(asset):
            holding_of(books, self.tca, asset).post(books, amount, voucher)
        elif amount > 0:
            register_of(books, self.tca, asset).credit(books.now, amount, voucher)
        else:
            debt_type = "CLEARING" if OBLIGATION_TYPES[voucher.operation] == "FEE" else "TRADE"
            register_of(books, self.tca, asset).debit(books.now, negated(amount), voucher, debt_type)


def cash_first(asset: str) -> tuple[bool, str]:
    """The order of assets in a session and in the reports."""
    return not is_cash(asset), asset


def _tca_of(tranche: Tranche) -> str:
    return tranche.terms.tca
