"""Clearing sessions, for one member or for the whole market. With nothing due they do nothing."""

from pydantic import Field, ValidationInfo, field_validator

from ...events.clearing.obligations import Net
from ...journal.books import Books
from ...model.clearing.tranche import MAIN_POOL
from ...model.member import ALWAYS
from ...services.market import MarketSession
from ...services.session import Session
from ...values.clock import Day
from ...values.errors import Rejected
from ...values.fields import Flag, TcaCode
from ...values.results import ResultCode
from ..base import Command, MarketCommand, MemberCommand
from .fields import Pool, SumsByAsset

_ALLOW_DEBT = "Whether missing cash becomes a debt, instead of refusing the session."


class _Session(Command):
    pool: Pool = Field(
        default=MAIN_POOL,
        description="The clearing pool: settlement (C), within one broker (A) or fully collateralised (D).",
    )
    due_by: Day | None = Field(default=None, description="Take what is due by this day, instead of by today.")


class _MembersSession(_Session, MemberCommand):
    tca: TcaCode | None = Field(default=None, description="One TCA, instead of all the member's.")

    _open_to = ALWAYS


class DetermineObligations(_MembersSession):
    """Record and return the nets of all that is due by today in a pool, with their shortages. Nothing moves."""

    def _handle(self, books: Books) -> tuple[Net, ...]:
        session = Session(books, self.pool, self.tca, self.due_by)
        session.determine()
        return session.nets


class SettleObligations(_MembersSession):
    """Post one member's nets of all that is due by today in a pool, perform their agreements, and return the nets.

    Any shortage refuses it whole. With `allow_debt`, missing cash becomes a debt. Securities never go short.
    A future `due_by` closes out a suspended or former member.
    """

    allow_debt: Flag = Field(default=False, description=_ALLOW_DEBT)

    def _handle(self, books: Books) -> tuple[Net, ...]:
        session = Session(books, self.pool, self.tca, self.due_by)
        session.settle(self.allow_debt)
        return session.nets


class DetermineMarket(_Session, MarketCommand):
    """Record every member's nets in a pool, with their shortages, and return them by member. Nothing moves."""

    def _handle(self, books: Books) -> dict[str, tuple[Net, ...]]:
        session = MarketSession(books, self.pool, self.due_by)
        session.determine()
        return session.nets


class SettleMarket(_Session, MarketCommand):
    """Settle every member's nets in a pool in one commit, and return them by member.

    Any shortage refuses it whole, and so do nets that do not add up to zero in every asset, fees aside.
    After a close-out, give what they should add up to as `expected_imbalance`.
    """

    allow_debt: Flag = Field(default=False, description=_ALLOW_DEBT)
    allow_imbalance: Flag = Field(
        default=False,
        description="Whether the house may give out any sum that it does not take in. `expected_imbalance` is safer.",
    )
    expected_imbalance: SumsByAsset | None = Field(
        default=None,
        description="What the session gives members less what it takes, fees aside, as in USD=100 ACME=-10. "
        "An asset that is left out means zero, and any other sum is refused.",
    )

    @field_validator("expected_imbalance")
    @classmethod
    def _not_with_any_imbalance(cls, expected: object, given: ValidationInfo) -> object:
        if expected is not None and given.data.get("allow_imbalance"):
            raise Rejected(ResultCode.IMBALANCE_GIVEN_TWICE)
        return expected

    def _handle(self, books: Books) -> dict[str, tuple[Net, ...]]:
        session = MarketSession(books, self.pool, self.due_by)
        session.settle(self.allow_debt, None if self.allow_imbalance else self.expected_imbalance or {})
        return session.nets
