"""The field types that commands of several subjects share."""

from decimal import Decimal
from typing import Annotated

from pydantic import Strict

from .formats import CYRILLIC, SPREADSHEET_EXPONENT, UNICODE, Number, Text, currency_among, one_of, without_exponent
from .money import CURRENCIES
from .results import ResultCode
from .words import Words

_AS_A_NUMBER = ("[0-9]+[ ,.][0-9 ,.]+", ResultCode.BAD_FORMAT)  # not TOO_LONG: cutting it would be the wrong fix

Flag = Annotated[bool, Strict()]
Amount = Annotated[Decimal, Number()]
AmountOrZero = Annotated[Decimal, Number(allow_zero=True)]
SignedAmount = Annotated[Decimal, Number(signed=True)]
Currency = Annotated[str, currency_among(*CURRENCIES)]
TransferCurrency = Annotated[str, one_of("USD", "KZT")]
DebtTypeText = Annotated[str, one_of("TRADE", "CLEARING", "BANK")]
ApplicationId = Annotated[str, Text(64, then=without_exponent)]
Remark = Annotated[str, Text(512, alphabet=UNICODE)]

MemberId = Annotated[
    str,
    Text(
        5,
        Words(
            "up to five Latin capitals, digits or + - _, ending in K",
            "до пяти заглавных латинских букв, цифр или знаков + - _, с K на конце",
        ),
        "[A-Z0-9+_-]*K",
    ),
]
TcaCode = Annotated[
    str,
    Text(
        12,
        Words(
            "a TCA code: up to 12 Latin letters, digits or + - _",
            "код ТКС: до 12 латинских букв, цифр, + - _",
        ),
        "[A-Za-z0-9+_.-]+",
        case="upper",
    ),
]
ShortCodeText = Annotated[
    str, Text(12, Words("Latin letters, digits and _", "латинские буквы, цифры и _"), "[A-Za-z0-9_]+")
]
AccountCode = Annotated[
    str, Text(80, Words("the account code that was assigned", "присвоенный код счёта"), case="upper")
]
DocumentNo = Annotated[
    str,
    Text(
        32,
        Words("the document number that was assigned", "присвоенный номер документа"),
        "[A-Za-z0-9+_-]+",
        case="upper",
    ),
]
Identification = Annotated[
    str,
    Text(
        64,
        Words("identification data of up to 64 characters", "идентификационные данные, до 64 знаков"),
        alphabet=CYRILLIC,
        case="upper",
        then=without_exponent,
    ),
]
Country = Annotated[
    str,
    Text(
        3,
        Words("a three-digit ISO 3166-1 country code", "трёхзначный код страны по ISO 3166-1"),
        "[0-9]{3}",
        mistakes=(
            ("[0-9]{1,2}", ResultCode.COUNTRY_LOST_ZEROS),
            ("[A-Za-z ]+", ResultCode.COUNTRY_IN_LETTERS),
            _AS_A_NUMBER,
        ),
    ),
]


def digits(count: int) -> Text:
    expected = Words(f"exactly {count} digits, leading zeros included", f"ровно {count} цифр с ведущими нулями")
    return Text(count, expected, f"[0-9]{{{count}}}", mistakes=(SPREADSHEET_EXPONENT, _AS_A_NUMBER))


EDMS_CODE = Text(
    7,
    Words("up to seven Latin capitals, digits or + - _", "до семи заглавных латинских букв, цифр или + - _"),
    "[A-Z0-9+_-]+",
)


NEW_TCA_CODE = Text(
    12, Words("Latin capitals, digits and + - _", "заглавные латинские буквы, цифры и + - _"), "[A-Z0-9+_-]+"
)
