"""The answers to `ClientTies`."""

import datetime as dt

from ..journal.books import Books
from ..model.calendar import current_trading_day, next_trading_day
from .client_counts import Clientele
from .clients_agreements import ClientsAgreements
from .order_index import has_pending_order
from .tca_roles import TcaRoles


class ClientLookUps(Clientele):
    def __init__(self, books: Books) -> None:
        super().__init__(books)
        self._books, self.rulebook = books, books.rulebook

    def trading_day(self) -> dt.date:
        return current_trading_day(self._books)

    def next_trading_day(self, after: dt.date) -> dt.date:
        return next_trading_day(self._books, after)

    def tca_naming(self, short_code: str) -> str | None:
        return self._books.index(TcaRoles).naming_client(short_code)

    def tca_kept_for(self, short_code: str) -> str | None:
        return self._books.index(TcaRoles).kept_for(short_code)

    def has_pending_order(self, short_code: str) -> bool:
        return has_pending_order(self._books, short_code)

    def has_obligation(self, short_code: str) -> bool:
        return self._books.index(ClientsAgreements).has_open_obligation(short_code)
