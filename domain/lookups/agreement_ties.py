"""The answers to `AgreementTies`."""

import datetime as dt

from ..journal.books import Books
from ..journal.cut import Cut
from ..model.clearing.tranche import Tranche, tranche_numbered
from ..model.member import Member
from ..model.short_code import ShortCode, registered_client
from ..model.tca import Tca
from .ledger import Ledger


class AgreementLookUps:
    def __init__(self, books: Books) -> None:
        self._books = books

    @property
    def house(self) -> Cut:
        return self._books.house

    @property
    def member(self) -> Member:
        return self._books.load(Member)

    def tca(self, code: str) -> Tca:
        return self._books.load(Tca, code)

    def client(self, short_code: str) -> ShortCode:
        return registered_client(self._books, short_code, "client")

    def tranche(self, number: int) -> Tranche:
        return tranche_numbered(self._books, number)

    def tranche_for(self, tca: str, pool: str, due: dt.date, due_on_acceptance: bool = False) -> int:
        return self._books.buffer(Ledger).tranche(tca, pool, due, due_on_acceptance)
