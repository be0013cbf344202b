"""The answers to `ClientTies`."""

import datetime as dt

from ..journal.books import Books
from ..model.calendar import current_trading_day, next_trading_day
from ..model.persons import Namesakes
from ..model.short_code import ShortCode
from .client_counts import ClientCounts, identity_key, key_of
from .clients_agreements import ClientsAgreements
from .order_index import has_pending_order
from .tca_roles import TcaRoles


class ClientLookUps(ClientCounts):
    def __init__(self, books: Books) -> None:
        super().__init__(books)
        self._books, self.rulebook = books, books.rulebook

    def namesakes(self, type: str, identification: str, country: str | None) -> Namesakes:
        counted = super().namesakes(type, identification, country)
        if not (counted.live and (left := self._codes_that_left(identification))):
            return counted
        left = [code for code in left if key_of(code.details.identity) == identity_key(type, identification, country)]
        return Namesakes(counted.live - len(left), counted.confirmed - sum(code.confirmed for code in left))

    def confirmed_codes(self, entity: str, country: str | None) -> int:
        counted = super().confirmed_codes(entity, country)
        left = [code.details.identity for code in self._codes_that_left(entity) if code.confirmed] if counted else []
        return counted - sum((each.entity, each.country) == (entity, country) for each in left)

    def _codes_that_left(self, identification: str) -> list[ShortCode]:
        """The member's own codes follow it with no event, so they are still counted under the identity that it left.

        Finding them reads every code, which is done only for data that holds a former identifier of the member.
        """
        member = self.member
        if not any(former.entity and former.entity in identification for _, former in member.former_identities):
            return []
        live = (code for code in self._books.scan(ShortCode) if code.is_live)
        return [code for code in live if code.identity(member) != code.details.identity]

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
