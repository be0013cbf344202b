"""Bringing a member in from a former register, with its dates, its account codes and its balances.

Each command keeps the rules of the one that it extends, but nothing waits for a next day. All of them work only in the
transaction in which `MoveInMember` admits the member, so nothing can be backdated for a member that is already here.
"""

import datetime as dt
from decimal import Decimal
from typing import Annotated, cast

from ..events.account import BankDetails
from ..events.cash import DebtType
from ..events.tca import TcaTerms
from ..journal.books import Books
from ..model.cash_register import CashRegister, Voucher, register_of
from ..model.lookups.account_spellings import note_code
from ..model.lookups.client_counts import Namesakes
from ..model.member import Member
from ..model.short_code import short_code_named
from ..model.tca import ADDITIONAL_COLLATERAL, DEFAULT_FUND, Tca, default_fund_code, live_tca
from ..model.withdrawal_account import account_named
from ..values.clock import YEARS, Day
from ..values.errors import Rejected
from ..values.fields import Currency, DebtTypeText, Flag, TcaCode
from ..values.formats import Number, Text, one_of
from ..values.money import negated
from ..values.results import ResultCode
from ..values.words import Words
from .account import RegisterRoubleAccount, RegisterSwiftAccount, register_account
from .base import MemberCommand
from .client import RegisterClient
from .member import RegisterMember
from .tca import NEW_TCA_CODE, RegisterTca

OPENING_BALANCE = "Opening balance, moved in"

FormerAccountCode = Annotated[
    str, Text(64, Words("the account's code in the former register", "код счёта в прежнем реестре"), case="upper")
]


def _not_in_the_future(books: Books, day: dt.date) -> dt.date:
    if day > books.now.day or day.year not in YEARS:
        raise Rejected(ResultCode.BAD_ORIGINAL_DAY, "registered_on", day=day, year=YEARS[0])
    return day


class MoveInMember(RegisterMember):
    """Admit a member that a former register admitted on `registered_on`, and return its member code.

    The other commands that move its things in must follow in the same batch.
    """

    registered_on: Day

    def _handle(self, books: Books) -> str:
        code = super()._handle(books)
        books.load(Member).move_in(books.now, _not_in_the_future(books, self.registered_on))
        return code


class _WithItsMember(MemberCommand):
    def _admit(self, books: Books) -> None:
        super()._admit(books)
        books.load(Member).require_moving_in(books.now)


class MoveInClient(_WithItsMember, RegisterClient):
    """Move a client in, and return its client code. It can trade at once, unless `confirmed` is False."""

    registered_on: Day
    confirmed: Flag = True

    def _handle(self, books: Books) -> str:
        member, code = books.load(Member), short_code_named(books, self.short_code)
        code.require_free(books.now)
        details = self._details(books, member)
        code.move_in(books.now, self.short_code, details, self.confirmed, _not_in_the_future(books, self.registered_on))
        Namesakes(books, details["identity"]).add(self.confirmed)
        return member.client_code(details["identity"])


class MoveInTca(_WithItsMember, RegisterTca):
    """Move a TCA of any type in. It is active at once. The Default Fund's, type g, has the code `<member>.GF`."""

    tca: TcaCode
    type: Annotated[str, one_of("p", "c", "m", "x", "e", "g")]
    registered_on: Day

    def _handle(self, books: Books) -> None:
        self._require_fitting_code()
        day, terms = _not_in_the_future(books, self.registered_on), self._terms(books)
        if self.type in (DEFAULT_FUND, ADDITIONAL_COLLATERAL) and terms != TcaTerms():
            raise Rejected(ResultCode.HOUSE_TCA_HAS_NO_TERMS, "type", tca=self.tca)
        tca = books.load(Tca, self.tca)
        tca.register(books.now, self.type, terms, self.trading_account, self.separate, self.separate_client, since=day)

    def _require_fitting_code(self) -> None:
        fund = default_fund_code(self.member)
        if self.type == DEFAULT_FUND and self.tca != fund:
            raise Rejected(ResultCode.BAD_FORMAT, "tca", value=self.tca, expected=Words(fund, fund))
        if self.type != DEFAULT_FUND and "." in self.tca:
            raise Rejected(ResultCode.BAD_FORMAT, "tca", value=self.tca, expected=NEW_TCA_CODE.expected)


class _WithFormerCode(_WithItsMember):
    account: FormerAccountCode
    registered_on: Day | None = None

    def _move_in(self, books: Books, details: BankDetails, currency: str, default: bool) -> str:
        day = self.registered_on and _not_in_the_future(books, self.registered_on)
        account = account_named(books, register_account(books, details, currency, default, self.account))
        account.move_in(books.now, currency, day)
        note_code(books, account)
        return account.code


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

    tca: TcaCode
    currency: Currency
    amount: Annotated[Decimal, Number(signed=True)]
    debt_type: DebtTypeText | None = None

    def _handle(self, books: Books) -> str:
        tca = live_tca(books, self.tca)
        cash = register_of(books, tca.code, self.currency)
        if self.debt_type and self.amount >= 0:
            raise Rejected(ResultCode.MUST_BE_BLANK, "debt_type")
        if cash.postings and not self._is_a_further_debt(cash):
            raise Rejected(ResultCode.BALANCE_ALREADY_OPENED, "amount", tca=tca.code, currency=self.currency)
        voucher = Voucher(tca.deposit_operation, books.next_document_no(), purpose=OPENING_BALANCE)
        if self.amount >= 0:
            cash.credit(books.now, self.amount, voucher)
        else:
            cash.debit(books.now, negated(self.amount), voucher, cast("DebtType | None", self.debt_type))
        return voucher.document_no

    def _is_a_further_debt(self, cash: CashRegister) -> bool:
        owed = [debt.type for debt in cash.balance.debts]
        return self.amount < 0 and bool(owed) and self.debt_type not in owed
