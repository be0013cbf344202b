"""The answers to `OrderTies`."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal

from ..journal.books import Books
from ..model.calendar import next_trading_day
from ..model.cash_register import CashRegister, cash_register_of
from ..model.client_money import client_on, code_if_still_theirs, is_client_of
from ..model.member import Member
from ..model.tca import Tca
from ..model.withdrawal_account import WithdrawalAccount
from ..model.withdrawal_order import WithdrawalOrder
from . import order_index
from .accounts import linked_accounts
from .tca_ties import TcaLookUps


class OrderLookUps:
    def __init__(self, books: Books) -> None:
        self._books = books
        self.of_tcas = TcaLookUps(books)

    @property
    def member(self) -> Member:
        return self._books.load(Member)

    def cash(self, tca: str, currency: str) -> CashRegister:
        return cash_register_of(self._books, tca, currency)

    def being_paid(self, cash: CashRegister) -> Decimal:
        return order_index.being_paid(self._books, cash)

    def linked_accounts(self, tca: str, currency: str) -> Iterator[WithdrawalAccount]:
        return linked_accounts(self._books, tca, currency)

    def client_on(self, tca: Tca, short_code: str | None) -> str | None:
        return client_on(self._books, tca, short_code)

    def client_still_named(self, order: WithdrawalOrder) -> str | None:
        return code_if_still_theirs(self._books, order.terms.client, order.terms.entry)

    def is_client_of(self, tca: Tca, client: str | None, entry: int) -> bool:
        return is_client_of(self._books, tca, client, entry)

    def next_settlement_day(self) -> dt.date:
        return next_trading_day(self._books)

    def next_document_no(self) -> str:
        return self._books.next_document_no()

    def new_order(self) -> WithdrawalOrder:
        return self._books.create(WithdrawalOrder, self.next_document_no())
