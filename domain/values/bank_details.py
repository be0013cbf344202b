"""The fields that decide where money goes: SWIFT codes, IBANs, rouble accounts and the names of payees.

They are pasted from letters and invoices. What is only a way of writing is dropped, and what may be a slip is refused.
"""

import re
from itertools import cycle
from typing import Annotated

from iso3166 import countries_by_alpha2
from pydantic import BeforeValidator
from stdnum import iban, numdb
from stdnum.exceptions import InvalidComponent, ValidationError
from stdnum.ru import inn

from .errors import Fault, Rejected
from .fields import digits
from .formats import CYRILLIC, SPREADSHEET_EXPONENT, Text, check_digits
from .results import ResultCode
from .words import Words


def _without_soft_hyphens(value: object) -> object:
    return value.replace("\N{SOFT HYPHEN}", "") if isinstance(value, str) else value


PASTED = BeforeValidator(_without_soft_hyphens)


# SWIFT codes

_KOSOVO = "XK"  # SWIFT's code for it, which ISO 3166-1 lacks


def _in_a_country(swift: str) -> str:
    country = swift[4:6]
    if country not in countries_by_alpha2 and country != _KOSOVO:
        raise Rejected(ResultCode.UNKNOWN_SWIFT_COUNTRY, value=swift, country=country)
    return swift


def head_office(swift: str) -> str:
    """A SWIFT code means the same with or without the branch XXX."""
    return swift[:8] if swift[8:] == "XXX" else swift


Swift = Annotated[
    str,
    Text(
        12,
        Words("a SWIFT code of 8 or 11 characters", "код SWIFT из 8 или 11 знаков"),
        "[A-Za-z0-9]{4}[A-Za-z]{2}[A-Za-z0-9]{2}(?:[A-Za-z0-9]{3})?",
        case="upper",
        then=_in_a_country,
    ),
    PASTED,
]


# IBANs, and other account numbers at a SWIFT bank

_LABEL = "IBAN"
_GROUPING = re.compile("[ \N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}./:-]")
_IBAN_SHAPE = re.compile("[A-Z]{2}[0-9]{2}[A-Z0-9]{11,30}")
_IBAN_CHECK_DIGITS = range(2, 99)  # 00, 01 and 99 can pass the division by 97, but are never issued


def _iban_length(country: str) -> int | None:
    """The registry spells what follows an IBAN's first four characters as in `3!n13!c`."""
    _, entry = numdb.get("iban").info(country)[0]
    if "bban" not in entry:
        return None
    return 4 + sum(int(size) for size in re.findall("[0-9]+", entry["bban"]))


def _as_iban(text: str) -> str | None:
    """The bare IBAN, sound or not, if the text is meant as one: by its label, its shape, or its country and length."""
    compact = _GROUPING.sub("", text)
    if not (compact.isascii() and compact.isalnum()):
        return None
    compact = compact.upper()
    if compact.startswith(_LABEL):
        return compact.removeprefix(_LABEL) or None
    if _IBAN_SHAPE.fullmatch(compact) or len(compact) == _iban_length(compact[:2]):
        return compact
    return None


def _is_sound_iban(number: str) -> bool:
    if not _IBAN_SHAPE.fullmatch(number) or int(number[2:4]) not in _IBAN_CHECK_DIGITS:
        return False
    try:
        iban.validate(number, check_country=False)
    except InvalidComponent:
        return True  # the check digits hold, and the country is one that the registry does not list
    except ValidationError:
        return False
    return True


def plain_number(text: str) -> str:
    """An account number as it is kept: without spaces, and an IBAN without its label or any grouping."""
    return _as_iban(text) or text.replace(" ", "")


def _checked_if_iban(value: object) -> object:
    """This runs before the size is measured, which grouping and a label must not add to."""
    if not isinstance(value, str) or (number := _as_iban(value)) is None:
        return value
    if not _is_sound_iban(number):
        raise Rejected(ResultCode.BAD_CHECK_DIGITS, value=number, kind="IBAN")
    return number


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
        then=plain_number,
    ),
    BeforeValidator(_checked_if_iban),
    PASTED,
]


# Rouble accounts

OWN_CORRESPONDENT_ACCOUNT = "0" * 20
"""What a bank gives as the account number when the money is to stay on its correspondent account."""

_TREASURY_ACCOUNTS = ("03", "40102")
_CORRESPONDENT_ACCOUNTS = ("30101", "40102")
_BANK_OF_RUSSIA_OFFICES = ("000", "001", "002")
_KEY_WEIGHTS = (7, 1, 3)


def rouble_account_faults(bik: str, account: str | None, correspondent: str | None) -> list[Fault]:
    """The ninth digit of each account is the Bank of Russia's key, which ties the account to the BIK."""
    if account and correspondent and _are_swapped(account, correspondent):
        return [Fault(ResultCode.ACCOUNTS_SWAPPED, "account_number", {"value": account})]
    if bik.endswith(_BANK_OF_RUSSIA_OFFICES):
        return []
    faults: list[Fault] = []
    if account and not _key_holds(bik[-3:], account):
        faults.append(Fault(ResultCode.BAD_ACCOUNT_KEY, "account_number", {"value": account, "bik": bik}))
    if correspondent and not _key_holds("0" + bik[4:6], correspondent):
        faults.append(Fault(ResultCode.BAD_ACCOUNT_KEY, "correspondent_account", {"value": correspondent, "bik": bik}))
    return faults


def _are_swapped(account: str, correspondent: str) -> bool:
    """The keys alone would miss this at one bank in ten, and wherever they are not checked."""
    return account.startswith(_CORRESPONDENT_ACCOUNTS) and not correspondent.startswith(_CORRESPONDENT_ACCOUNTS)


def _key_holds(bank: str, account: str) -> bool:
    if account == OWN_CORRESPONDENT_ACCOUNT or account.startswith(_TREASURY_ACCOUNTS):
        return True
    weighted = (int(digit) * weight for digit, weight in zip(bank + account, cycle(_KEY_WEIGHTS)))
    return sum(weighted) % 10 == 0


Bik = Annotated[str, digits(9), PASTED]
RoubleAccountNumber = Annotated[str, digits(20), PASTED]
Inn = Annotated[
    str,
    Text(
        12,
        Words("an INN of 10 or 12 digits", "ИНН из 10 или 12 цифр"),
        "[0-9]{10}|[0-9]{12}",
        mistakes=(SPREADSHEET_EXPONENT,),
        then=check_digits("INN", inn.is_valid),
    ),
    PASTED,
]


# Names

_QUOTATION_MARK = re.compile('["«»“”„‹›‘‚]')  # ' and ’ are also apostrophes
_LOST_LETTER = re.compile("[?]|(?![А-яЁё])[\u0400-\u04ff]")


def _with_all_its_letters(name: str) -> str:
    """Saved as Windows-1251, a Kazakh letter becomes `?`. Saved as KZ-1048, it reads as a Serbian or Ukrainian one."""
    if lost := _LOST_LETTER.search(name):
        raise Rejected(ResultCode.LETTERS_LOST, place=lost.start() + 1, character=lost.group())
    return name


def _payee(name: str) -> str:
    if _QUOTATION_MARK.search(name):
        raise Rejected(ResultCode.QUOTATION_MARKS)
    return _with_all_its_letters(name)


LatinPayee = Annotated[str, Text(70, then=_payee), PASTED]
LatinAddress = Annotated[str, Text(70), PASTED]
RussianPayee = Annotated[str, Text(105, alphabet=CYRILLIC, then=_payee), PASTED]
RussianBankName = Annotated[str, Text(128, alphabet=CYRILLIC, then=_with_all_its_letters), PASTED]
