"""The field types of the trade side."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Annotated, cast

from pydantic import AfterValidator, BeforeValidator, Field, GetPydanticSchema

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


_SUMS = Words(
    "each asset once, with its sum, as in USD=100 ACME=-10", "каждый актив один раз, с суммой: USD=100 ACME=-10"
)


def _by_asset(given: object) -> object:
    """Also from text, as in an option or a cell. A comma parts two assets, so one inside a sum is refused."""
    pairs: list[Sequence[object]]
    if isinstance(given, str):
        pairs = [each.split("=") for each in re.split(r"[\s,;]+", given.strip())]
    elif isinstance(given, Mapping):
        pairs = list(cast("Mapping[object, object]", given).items())
    else:
        raise Rejected(ResultCode.BAD_FORMAT, value=given, expected=_SUMS)
    if any(len(each) != 2 for each in pairs) or len({str(asset).upper() for asset, _ in pairs}) < len(pairs):
        raise Rejected(ResultCode.BAD_FORMAT, value=cast("object", given), expected=_SUMS)
    return {each[0]: each[1] for each in pairs}


# The types of its keys and sums are kept out of the annotation, or they would pass for the format of the whole field.
SumsByAsset = Annotated[
    Mapping[str, Decimal],
    GetPydanticSchema(lambda _type, handler: handler.generate_schema(dict[AssetCode, Rate])),
    BeforeValidator(_by_asset),
]


def at_most(limit: int) -> AfterValidator:
    def check(number: Decimal) -> Decimal:
        if number > limit:
            expected = Words(f"a number from 0 to {limit}", f"число от 0 до {limit}")
            raise Rejected(ResultCode.BAD_FORMAT, value=number, expected=expected)
        return number

    return AfterValidator(check)
