"""Clearing sessions. They run on trading days, as often as the platform likes, and with nothing due do nothing."""

from pydantic import Field

from ...events.clearing.obligations import Net
from ...journal.books import Books
from ...model.calendar import require_trading_day
from ...model.clearing.session import Session
from ...model.clearing.tranche import MAIN_POOL
from ...model.member import ALWAYS
from ...model.tca import live_tca
from ...values.fields import Flag, TcaCode
from ..base import MemberCommand
from .fields import Pool


class _SessionCommand(MemberCommand):
    pool: Pool = Field(
        default=MAIN_POOL,
        description="The clearing pool: settlement (C), within one broker (A) or fully collateralised (D).",
    )
    tca: TcaCode | None = Field(default=None, description="One TCA, instead of all the member's.")

    _open_to = ALWAYS

    def _session(self, books: Books) -> Session:
        require_trading_day(books.house, books.now.day, None)
        return Session(books, self.pool, self.tca and live_tca(books, self.tca).code)


class DetermineObligations(_SessionCommand):
    """Record and return the nets of all that is due by today in a pool, with their shortages. Nothing moves."""

    def _handle(self, books: Books) -> tuple[Net, ...]:
        session = self._session(books)
        session.determine()
        return session.nets


class SettleObligations(_SessionCommand):
    """Post the nets of all that is due by today in a pool, perform their agreements, and return the nets.

    Any shortage refuses it whole. With `allow_debt`, missing cash becomes a debt. Securities never go short.
    """

    allow_debt: Flag = Field(
        default=False, description="Whether missing cash becomes a debt, instead of refusing the session."
    )

    def _handle(self, books: Books) -> tuple[Net, ...]:
        session = self._session(books)
        session.settle(self.allow_debt)
        return session.nets
