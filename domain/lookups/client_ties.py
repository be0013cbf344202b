"""What ties a short code to the rest of its member's books: other clients, TCAs, orders, obligations, the calendar."""

import datetime as dt

from ..events.client import BookingsNoted
from ..journal.books import Books
from ..model.calendar import current_trading_day, next_trading_day
from ..model.member import Member
from ..rulebooks.rulebook import Identity
from . import client_counts
from .client_counts import Namesakes
from .clients_agreements import ClientsAgreements
from .order_index import has_pending_order
from .tca_roles import TcaRoles


class ClientTies:
    def __init__(self, books: Books) -> None:
        self._books, self.rulebook, self.member = books, books.rulebook, books.load(Member)

    def trading_day(self) -> dt.date:
        return current_trading_day(self._books)

    def next_trading_day(self, after: dt.date) -> dt.date:
        return next_trading_day(self._books, after)

    # Other clients

    def namesakes(self, identity: Identity) -> Namesakes:
        return Namesakes(self._books, identity)

    def resembles_another(self, old: Identity, new: Identity) -> bool:
        return client_counts.resembles_another(self._books, old, new)

    def came_from(self, old: Identity, new: Identity) -> bool:
        return client_counts.came_from(self._books, old, new)

    def is_the_member(self, identifier: str, country: str | None) -> bool:
        return client_counts.is_the_member(self._books, identifier, country)

    def intermediary_stands(self, client: Identity) -> bool:
        return client_counts.intermediary_stands(self._books, client)

    def is_sole_intermediary(self, confirmed: Identity, client: Identity) -> bool:
        return client_counts.is_sole_intermediary(self._books, confirmed, client)

    def booked_codes(self) -> int:
        noted = self._books.last(BookingsNoted)
        return noted.count if noted else 0

    def count_booking(self, change: int) -> None:
        self._books.note("", BookingsNoted, count=self.booked_codes() + change)

    # What is in a client's name

    def tca_naming(self, short_code: str) -> str | None:
        return self._books.index(TcaRoles).naming_client(short_code)

    def tca_kept_for(self, short_code: str) -> str | None:
        return self._books.index(TcaRoles).kept_for(short_code)

    def has_pending_order(self, short_code: str) -> bool:
        return has_pending_order(self._books, short_code)

    def has_obligation(self, short_code: str) -> bool:
        return self._books.index(ClientsAgreements).has_open_obligation(short_code)
