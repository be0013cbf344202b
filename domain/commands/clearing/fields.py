"""The field types of the trade side."""

from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, Field

from ...model.clearing.security import QUANTITY_PLACES
from ...model.clearing.tranche import POOLS
from ...values.errors import Rejected
from ...values.formats import Number, Text, not_pence, one_of
from ...values.money import trimmed
from ...values.results import ResultCode
from ...values.words import Words

Quantity = Annotated[Decimal, Number(QUANTITY_PLACES), AfterValidator(trimmed)]
QuantityOrZero = Annotated[Decimal, Number(QUANTITY_PLACES, allow_zero=True), AfterValidator(trimmed)]
Rate = Annotated[Decimal, Number(QUANTITY_PLACES, signed=True), AfterValidator(trimmed)]
Count = Annotated[int, Field(strict=True, gt=0, lt=10**20)]
Side = Annotated[str, one_of("B", "S")]
Pool = Annotated[str, one_of(*POOLS)]
AssetCode = Annotated[
    str,
    Text(
        32,
        Words(
            "a code of up to 32 Latin letters, digits or . _ - + @ /", "код до 32 латинских букв, цифр или . _ - + @ /"
        ),
        "[A-Za-z0-9][A-Za-z0-9._+@/-]*",
        case="upper",
        first=not_pence,
    ),
]


def at_most(limit: int) -> AfterValidator:
    def check(number: Decimal) -> Decimal:
        if number > limit:
            expected = Words(f"a number from 0 to {limit}", f"число от 0 до {limit}")
            raise Rejected(ResultCode.BAD_FORMAT, value=number, expected=expected)
        return number

    return AfterValidator(check)
