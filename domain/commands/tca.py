"""Registering, correcting and deleting TCAs, and setting their limits."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Annotated, Any

from pydantic import Field
from stdnum import isin

from ..events.clearing.obligations import TcaTranchesNoted
from ..events.clearing.valuation import MarginCallSet
from ..events.tca import LimitSet, ObligationsSet, TcaTerms
from ..journal.books import Books
from ..journal.cut import Kind
from ..lookups.tca_ties import TcaLookUps
from ..lookups.tranches import obliged_key
from ..model.member import ACTIVE_ONLY, ALWAYS
from ..model.tca import DEFAULT_FUND, Tca, TcaKind, default_fund_code, live_tca, members_tca
from ..rulebooks.rulebook import Rulebook
from ..values.errors import Fault, Rejected
from ..values.fields import NEW_TCA_CODE, AmountOrZero, Flag, ShortCodeText, TcaCode, TransferCurrency
from ..values.formats import Number, Text, check_digits, one_of, without_exponent
from ..values.results import ResultCode
from ..values.spoilt import spoilt_faults
from ..values.words import Words
from .base import MemberApplication, MemberCommand

NewTcaCode = Annotated[str, NEW_TCA_CODE]
TradingAccount = Annotated[str, Text(32, then=without_exponent)]
Isin = Annotated[
    str,
    Text(
        12,
        Words("an ISIN of 12 characters", "ISIN из 12 знаков"),
        "[A-Za-z]{2}[A-Za-z0-9]{9}[0-9]",
        case="upper",
        then=check_digits("ISIN", isin.is_valid),
    ),
]


class _WithTerms(MemberApplication):
    tca: TcaCode = Field(description="The trading and clearing account.")
    pays_fees: Flag = Field(description="Whether fees are taken from this TCA.")
    client: ShortCodeText | None = Field(default=None, description="The short code of the client concerned.")
    commission_tca: TcaCode | None = Field(
        default=None, description="The TCA that pays the commission, if it is another one."
    )
    sales_instead_of_repo: Flag = Field(
        default=False, description="Whether a trust TCA's default is cured by sales instead of repos."
    )

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        return [(Tca, self.tca)]

    def _terms(self) -> TcaTerms:
        return TcaTerms(self.pays_fees, self.client, self.commission_tca, self.sales_instead_of_repo)


class RegisterTca(_WithTerms):
    """TCA_REGISTER. `type` is p (own), c (client) or m (trust). The TCA is active from the next calendar day."""

    tca: NewTcaCode = Field(description="The trading and clearing account.")
    type: Annotated[str, one_of("p", "c", "m")] = Field(description="Own (p), client (c) or trust (m).")
    trading_account: TradingAccount | None = Field(
        default=None, description="The TCA's trading account at the depository."
    )
    separate: Flag = Field(default=False, description="Whether the TCA's collateral is accounted for separately.")
    separate_client: Flag = Field(
        default=False, description="Whether the TCA is for one separate client, whom `client` names."
    )

    _open_to = ACTIVE_ONLY

    @classmethod
    def _joint_faults(cls, rulebook: Rulebook, fields: Mapping[str, Any]) -> Sequence[Fault]:
        return spoilt_faults(fields)

    def _kind(self) -> TcaKind:
        return TcaKind(self.type, self.trading_account, self.separate, self.separate_client)

    def _handle(self, books: Books) -> None:
        books.load(Tca, self.tca).register(books.now, self._kind(), self._terms(), TcaLookUps(books))


class CorrectTca(_WithTerms):
    """TCA_CORRECTION. It replaces all four terms from tomorrow, and `commission_tca` at once before 19:00."""

    def _handle(self, books: Books) -> None:
        books.load(Tca, self.tca).correct(books.now, self._terms(), TcaLookUps(books))


class DeleteTca(MemberApplication):
    """TCA_DELETE. The TCA's securities are withdrawn, and its account links go with it."""

    tca: TcaCode = Field(description="The trading and clearing account.")

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        return [
            (Tca, self.tca),
            (ObligationsSet, self.tca),
            (TcaTranchesNoted, obliged_key(self.tca)),
            (MarginCallSet, self.tca),
        ]

    def _handle(self, books: Books) -> None:
        books.load(Tca, self.tca).delete(books.now, TcaLookUps(books))


class SetFundsLimit(MemberApplication):
    """QUANTITY_26: how much money of a TCA may be used to cure a default. It replaces the last limit."""

    tca: TcaCode = Field(description="The trading and clearing account.")
    currency: TransferCurrency = Field(description="The currency.")
    amount: AmountOrZero = Field(description="The most that may be used to cure a default.")

    def _handle(self, books: Books) -> None:
        _set_limit(books, self.tca, self.currency, self.amount)


class SetRepoLimit(MemberApplication):
    """REPO_LIMIT: how many of a TCA's securities the house may use in repos. It replaces the last limit."""

    tca: TcaCode = Field(description="The trading and clearing account.")
    isin: Isin = Field(description="The security's international number.")
    quantity: Annotated[Decimal, Number(places=0, allow_zero=True)] = Field(description="The number of securities.")

    def _handle(self, books: Books) -> None:
        _set_limit(books, self.tca, self.isin, self.quantity)


def _set_limit(books: Books, tca: str, asset: str, quantity: Decimal) -> None:
    members_tca(books, tca)
    books.note(f"{tca}/{asset}", LimitSet, tca=tca, asset=asset, quantity=quantity)


class OpenTca(MemberCommand):
    """Open a TCA of a type that members cannot, and return its code.

    `type` is e (additional collateral), x (a trustee's clients) or g (the Default Fund). Type g takes no
    `tca`, since its code is fixed.
    """

    type: Annotated[str, one_of("e", "g", "x")] = Field(
        description="Additional collateral (e), the Default Fund (g) or a trustee's clients (x)."
    )
    tca: NewTcaCode | None = Field(default=None, description="The trading and clearing account.")
    trading_account: TradingAccount | None = Field(
        default=None, description="The TCA's trading account at the depository."
    )

    _open_to = ALWAYS  # a former member may need a TCA for a late entitlement

    def _handle(self, books: Books) -> str:
        if self.type == DEFAULT_FUND and self.tca:
            raise Rejected(ResultCode.MUST_BE_BLANK, "tca")
        if self.type != DEFAULT_FUND and not self.tca:
            raise Rejected(ResultCode.MISSING, "tca")
        tca = books.load(Tca, self.tca or default_fund_code(self.member))
        tca.register(books.now, TcaKind(self.type, self.trading_account), TcaTerms(), TcaLookUps(books))
        return tca.code


class SetOpenObligations(MemberCommand):
    """Say whether a TCA has open positions or obligations. While it has, it cannot be deleted."""

    tca: TcaCode = Field(description="The trading and clearing account.")
    open: Flag = Field(description="Whether the TCA has open positions or obligations.")

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        live_tca(books, self.tca)
        books.note(self.tca, ObligationsSet, tca=self.tca, open=self.open)
