"""Registering, linking and deleting withdrawal accounts. All of it stays open to a former member."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field

from ..events.account import BankDetails
from ..journal.books import Books
from ..lookups.account_ties import AccountLookUps
from ..model.member import ALWAYS
from ..model.tca import Tca, members_tca
from ..model.withdrawal_account import Payee, account_named, code_to_register_under, live_account
from ..rulebooks.rulebook import Rulebook
from ..values.bank_details import (
    AccountNumber,
    Bik,
    Inn,
    LatinAddress,
    LatinPayee,
    RoubleAccountNumber,
    RussianBankName,
    RussianPayee,
    Swift,
    rouble_account_faults,
)
from ..values.errors import Fault, Rejected
from ..values.fields import AccountCode, Flag, TcaCode
from ..values.formats import currency_among, one_of
from ..values.money import CURRENCIES
from ..values.spoilt import require_unspoilt, spoilt_faults
from .base import MemberApplication


class RegisterSwiftAccount(MemberApplication):
    """ACC_WITHDRAW_USD: register an account in a currency other than roubles, and return its code."""

    bank_swift: Swift = Field(description="The recipient's bank.")
    correspondent_swift: Swift | None = Field(default=None, description="The correspondent bank.")
    correspondent_account: AccountNumber | None = Field(
        default=None, description="The account of the recipient's bank at its correspondent."
    )
    account_number: AccountNumber = Field(description="The recipient's account at its bank.")
    recipient_name: LatinPayee | None = Field(
        default=None, description="The recipient's name, without quotation marks."
    )
    recipient_swift: Swift | None = Field(
        default=None, description="The recipient's own SWIFT code, which may stand for its name."
    )
    currency: Annotated[str, currency_among(*(currency for currency in CURRENCIES if currency != "RUB"))] = Field(
        description="The currency."
    )
    default: Flag = Field(default=False, description="Whether funds in this currency go here when membership ends.")
    recipient_address: LatinAddress | None = Field(
        default=None, description="The recipient's address. Only a credit institution may leave it out."
    )

    _open_to = ALWAYS

    @classmethod
    def _joint_faults(cls, rulebook: Rulebook, fields: Mapping[str, Any]) -> Sequence[Fault]:
        return spoilt_faults(fields)

    def _handle(self, books: Books) -> str:
        return _register(books, self._details(books), self.currency, self.default)

    def _details(self, books: Books) -> BankDetails:
        require_unspoilt(**vars(self))
        return BankDetails(
            self.bank_swift,
            self.account_number,
            correspondent_swift=self.correspondent_swift,
            correspondent_account=self.correspondent_account,
            recipient_name=self.recipient_name,
            recipient_swift=self.recipient_swift,
            recipient_address=self.recipient_address,
        )


class RegisterRoubleAccount(MemberApplication):
    """ACC_WITHDRAW_RUB: register a rouble account, and return its code."""

    bank_name: RussianBankName = Field(description="The name of the recipient's bank.")
    account_number: RoubleAccountNumber = Field(description="The recipient's account at its bank.")
    correspondent_account: RoubleAccountNumber = Field(
        description="The account of the recipient's bank at its correspondent."
    )
    bik: Bik = Field(description="The BIK of the recipient's bank.")
    currency: Annotated[str, one_of("RUB")] = Field(default="RUB", description="The currency.")
    recipient_name: RussianPayee = Field(description="The recipient's name, without quotation marks.")
    recipient_inn: Inn = Field(description="The recipient's Russian tax number.")
    default: Flag = Field(default=False, description="Whether funds in this currency go here when membership ends.")

    _open_to = ALWAYS

    @classmethod
    def _joint_faults(cls, rulebook: Rulebook, fields: Mapping[str, Any]) -> Sequence[Fault]:
        bik, accounts = fields.get("bik"), (fields.get("account_number"), fields.get("correspondent_account"))
        return [*spoilt_faults(fields), *(rouble_account_faults(bik, *accounts) if bik else ())]

    def _handle(self, books: Books) -> str:
        return _register(books, self._details(books), self.currency, self.default)

    def _details(self, books: Books) -> BankDetails:
        if faults := self._joint_faults(books.rulebook, vars(self)):
            raise Rejected._of(faults)
        return BankDetails(
            self.bik,
            self.account_number,
            bank_name=self.bank_name,
            correspondent_account=self.correspondent_account,
            recipient_name=self.recipient_name,
            recipient_inn=self.recipient_inn,
        )


def _register(books: Books, details: BankDetails, currency: str, default: bool) -> str:
    ties = AccountLookUps(books)
    code = code_to_register_under(details, ties)
    account_named(books, code).register(books.now, Payee(code, details, currency, default), ties)
    return code


class LinkAccount(MemberApplication):
    """ACC_WITHDRAW_TCA, operation A: bind an account and a TCA to each other."""

    account: AccountCode = Field(description="The withdrawal account.")
    tca: TcaCode = Field(description="The trading and clearing account.")

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        live_account(books, self.account).link(books.now, books.load(Tca, self.tca))


class UnlinkAccount(MemberApplication):
    """ACC_WITHDRAW_TCA, operation D: remove a link."""

    account: AccountCode = Field(description="The withdrawal account.")
    tca: TcaCode = Field(description="The trading and clearing account.")

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        live_account(books, self.account).unlink(books.now, members_tca(books, self.tca).code)


class DeleteAccount(MemberApplication):
    """ACC_WITHDRAW_DELETE: delete an account in all its currencies, with its links and DEFAULT signs."""

    account: AccountCode = Field(description="The withdrawal account.")

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        live_account(books, self.account).delete(books.now, AccountLookUps(books))
