"""Registering, linking and deleting withdrawal accounts. All of it stays open to a former member."""

import re
from typing import Annotated

from stdnum import iban
from stdnum.exceptions import InvalidComponent, ValidationError
from stdnum.ru import inn

from ..events.account import BankDetails, DefaultAccountNoted
from ..journal.books import Books
from ..model.links import note_link
from ..model.member import Member
from ..model.tca import members_tca
from ..model.withdrawal_account import account_code, account_named, default_account, live_account
from ..values.errors import Rejected
from ..values.fields import AccountCode, Flag, TcaCode, digits
from ..values.formats import CYRILLIC, SPREADSHEET_EXPONENT, Text, check_digits, one_of
from ..values.money import CURRENCIES
from ..values.results import ResultCode
from ..values.words import Words
from .base import ALWAYS, Application


def _account_number(text: str) -> str:
    number = text.replace(" ", "")
    if re.fullmatch("[A-Z]{2}[0-9]{2}[A-Z0-9]{11,30}", ungrouped := re.sub("[-.]", "", number)):
        try:
            iban.validate(ungrouped, check_country=False)
        except InvalidComponent:
            pass  # the check digits hold, and the country is one that the IBAN registry does not list
        except ValidationError:
            raise Rejected(ResultCode.BAD_CHECK_DIGITS, value=number, kind="IBAN") from None
    return number


def _unquoted(name: str) -> str:
    if re.search('["«»“”„‹›‘‚]', name):  # ' and ’ are also apostrophes
        raise Rejected(ResultCode.QUOTATION_MARKS)
    return name


Swift = Annotated[
    str,
    Text(
        12,
        Words("a SWIFT code of 8 or 11 characters", "код SWIFT из 8 или 11 знаков"),
        "[A-Za-z]{6}[A-Za-z0-9]{2}(?:[A-Za-z0-9]{3})?",
        case="upper",
    ),
]
AccountNumber = Annotated[
    str,
    Text(
        34,
        Words(
            "up to 34 Latin letters, digits, spaces, dashes or slashes",
            "до 34 латинских букв, цифр, пробелов, - /",
        ),
        "[A-Za-z0-9](?:[A-Za-z0-9 /.-]*[A-Za-z0-9])?",
        case="upper",
        mistakes=(SPREADSHEET_EXPONENT,),
        then=_account_number,
    ),
]
Inn = Annotated[
    str,
    Text(
        12,
        Words("an INN of 10 or 12 digits", "ИНН из 10 или 12 цифр"),
        "[0-9]{10}|[0-9]{12}",
        mistakes=(SPREADSHEET_EXPONENT,),
        then=check_digits("INN", inn.is_valid),
    ),
]


class RegisterSwiftAccount(Application):
    """ACC_WITHDRAW_USD: register an account in a currency other than roubles, and return its code."""

    bank_swift: Swift
    correspondent_swift: Swift | None = None
    correspondent_account: AccountNumber | None = None
    account_number: AccountNumber
    recipient_name: Annotated[str, Text(70, then=_unquoted)] | None = None
    recipient_swift: Swift | None = None
    currency: Annotated[str, one_of(*(currency for currency in CURRENCIES if currency != "RUB"))]
    default: Flag = False
    recipient_address: Annotated[str, Text(70)] | None = None

    _open_to = ALWAYS

    def _handle(self, books: Books) -> str:
        if not (self.recipient_name or self.recipient_swift):
            raise Rejected(ResultCode.RECIPIENT_MISSING, "recipient_name")
        if self.correspondent_swift and not self.correspondent_account:
            raise Rejected(ResultCode.CORRESPONDENT_ACCOUNT_MISSING, "correspondent_account")
        if not (self.recipient_address or books.load(Member).details.credit_institution):
            raise Rejected(ResultCode.ADDRESS_MISSING, "recipient_address")
        details = BankDetails(
            self.bank_swift,
            self.account_number,
            correspondent_swift=self.correspondent_swift,
            correspondent_account=self.correspondent_account,
            recipient_name=self.recipient_name,
            recipient_swift=self.recipient_swift,
            recipient_address=self.recipient_address,
        )
        return _register(books, details, self.currency, self.default)


class RegisterRoubleAccount(Application):
    """ACC_WITHDRAW_RUB: register a rouble account, and return its code."""

    bank_name: Annotated[str, Text(128, alphabet=CYRILLIC)]
    account_number: Annotated[str, digits(20)]
    correspondent_account: Annotated[str, digits(20)]
    bik: Annotated[str, digits(9)]
    currency: Annotated[str, one_of("RUB")] = "RUB"
    recipient_name: Annotated[str, Text(105, alphabet=CYRILLIC, then=_unquoted)]
    recipient_inn: Inn
    default: Flag = False

    _open_to = ALWAYS

    def _handle(self, books: Books) -> str:
        details = BankDetails(
            self.bik,
            self.account_number,
            bank_name=self.bank_name,
            correspondent_account=self.correspondent_account,
            recipient_name=self.recipient_name,
            recipient_inn=self.recipient_inn,
        )
        return _register(books, details, self.currency, self.default)


def _register(books: Books, details: BankDetails, currency: str, default: bool) -> str:
    code = account_code(details)
    account = account_named(books, code)
    account.register(books.now, code, details, currency, default)
    if default:
        if previous := default_account(books, currency):
            account_named(books, previous).lose_default_sign(books.now, currency)
        books.note(currency, DefaultAccountNoted, account=account.code)
    return account.code


class LinkAccount(Application):
    """ACC_WITHDRAW_TCA, operation A: bind an account and a TCA to each other."""

    account: AccountCode
    tca: TcaCode

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        account = live_account(books, self.account)
        account.link(books.now, members_tca(books, self.tca).code)
        note_link(books, self.tca, account)


class UnlinkAccount(Application):
    """ACC_WITHDRAW_TCA, operation D: remove a link."""

    account: AccountCode
    tca: TcaCode

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        account = live_account(books, self.account)
        account.unlink(books.now, members_tca(books, self.tca).code)
        note_link(books, self.tca, account)


class DeleteAccount(Application):
    """ACC_WITHDRAW_DELETE: delete an account in all its currencies, with its links and DEFAULT signs."""

    account: AccountCode

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        account = live_account(books, self.account)
        account.require_no_pending_order(books)
        tcas, default_in = sorted(account.tcas), account.default_in
        account.delete(books.now)
        for tca in tcas:
            note_link(books, tca, account)
        for currency in default_in:
            books.note(currency, DefaultAccountNoted, account=None)
