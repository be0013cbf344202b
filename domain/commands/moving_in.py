"""Bringing a member in from a former register, with its dates, its account codes and its balances.

Each command keeps the rules of the one that it extends, but nothing waits for a next day. All of them work only in the
transaction in which `MoveInMember` admits the member, so nothing can be backdated for a member that is already here.
"""

from typing import Annotated, cast

from pydantic import Field

from ..events.account import BankDetails
from ..events.cash import DebtType
from ..journal.books import Books
from ..lookups.account_ties import AccountLookUps
from ..lookups.client_ties import ClientLookUps
from ..lookups.member_list import MemberLookUps
from ..lookups.tca_ties import TcaLookUps
from ..model.cash_register import Voucher, cash_register_of
from ..model.member import Member
from ..model.short_code import short_code_named
from ..model.tca import Tca, live_tca
from ..model.withdrawal_account import Payee, account_named
from ..values.clock import Day
from ..values.fields import Currency, DebtTypeText, Flag, SignedAmount, TcaCode
from ..values.formats import Text, one_of
from ..values.words import Words
from .account import RegisterRoubleAccount, RegisterSwiftAccount
from .base import MemberCommand
from .client import RegisterClient
from .member import RegisterMember
from .tca import RegisterTca

OPENING_BALANCE = "Opening balance, moved in"

FormerAccountCode = Annotated[
    str, Text(64, Words("the account's code in the former register", "код счёта в прежнем реестре"), case="upper")
]


class MoveInMember(RegisterMember):
    """Admit a member that a former register admitted on `registered_on`, and return its member code.

    The other commands that move its things in must follow in the same batch.
    """

    registered_on: Day = Field(description="The day on which the former register first registered it.")

    def _handle(self, books: Books) -> str:
        member = books.load(Member)
        member.move_in(books.now, self._details(books), self.registered_on, MemberLookUps(books))
        return member.code


class _WithItsMember(MemberCommand):
    def _admit(self, books: Books) -> None:
        super()._admit(books)
        books.load(Member).require_moving_in(books.now)


class MoveInClient(_WithItsMember, RegisterClient):
    """Move a client in, and return its client code. It can trade at once, unless `confirmed` is False."""

    registered_on: Day = Field(description="The day on which the former register first registered it.")
    confirmed: Flag = Field(default=True, description="Whether the client's documents have already been checked.")

    def _handle(self, books: Books) -> str:
        code, ties = short_code_named(books, self.short_code), ClientLookUps(books)
        code.move_in(books.now, self._client(), self.confirmed, self.registered_on, ties)
        return ties.member.client_code(code.details.identity)


class MoveInTca(_WithItsMember, RegisterTca):
    """Move a TCA of any type in. It is active at once. The Default Fund's, type g, has the code `<member>.GF`."""

    tca: TcaCode = Field(description="The trading and clearing account.")
    type: Annotated[str, one_of("p", "c", "m", "x", "e", "g")] = Field(
        description="Own (p), client (c), trust (m), or one that only the platform opens: e, g or x."
    )
    registered_on: Day = Field(description="The day on which the former register first registered it.")

    def _handle(self, books: Books) -> None:
        books.load(Tca, self.tca).move_in(books.now, self._kind(), self._terms(), self.registered_on, TcaLookUps(books))


class _WithFormerCode(_WithItsMember):
    account: FormerAccountCode = Field(description="The code that it keeps.")
    registered_on: Day | None = Field(
        default=None, description="The day on which the former register first registered it."
    )

    def _move_in(self, books: Books, details: BankDetails, currency: str, default: bool) -> str:
        payee = Payee(self.account, details, currency, default)
        account_named(books, self.account).move_in(books.now, payee, self.registered_on, AccountLookUps(books))
        return self.account


class MoveInSwiftAccount(_WithFormerCode, RegisterSwiftAccount):
    """Move a withdrawal account in, in one currency other than roubles, under the code `account`, which is returned."""

    def _handle(self, books: Books) -> str:
        return self._move_in(books, self._details(books), self.currency, self.default)


class MoveInRoubleAccount(_WithFormerCode, RegisterRoubleAccount):
    """Move a rouble withdrawal account in, under the code `account`, which is returned."""

    def _handle(self, books: Books) -> str:
        return self._move_in(books, self._details(books), self.currency, self.default)


class MoveInBalance(_WithItsMember):
    """Post a TCA's opening balance in one currency, and return the document number.

    A negative `amount` is a debt, and needs its `debt_type`. A debt of several types takes one command for each.
    """

    tca: TcaCode = Field(description="The trading and clearing account.")
    currency: Currency = Field(description="The currency.")
    amount: SignedAmount = Field(description="The opening balance, which is negative for a debt.")
    debt_type: DebtTypeText | None = Field(default=None, description="The kind of debt, if the balance is negative.")

    def _handle(self, books: Books) -> str:
        tca = live_tca(books, self.tca)
        voucher = Voucher(tca.deposit_operation, books.next_document_no(), purpose=OPENING_BALANCE)
        debt_type = cast("DebtType | None", self.debt_type)
        cash_register_of(books, tca.code, self.currency).move_in(books.now, self.amount, voucher, debt_type)
        return voucher.document_no
