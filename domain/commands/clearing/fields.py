"""The field types of the trade side."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Annotated, Any

from pydantic import AfterValidator, Field
from pydantic_core import CoreSchema, core_schema

from ...model.clearing.security import QUANTITY_PLACES
from ...model.clearing.tranche import POOLS
from ...values.errors import Rejected
from ...values.formats import Number, Text, one_of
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
    ),
]


class Among:
    """A whole number that must be one of a form's codes."""

    def __init__(self, codes: Iterable[int]) -> None:
        self._codes = sorted(codes)

    def __get_pydantic_core_schema__(self, _source: Any, _handler: Any) -> CoreSchema:
        return core_schema.no_info_after_validator_function(self._check, core_schema.int_schema(strict=True))

    def __get_pydantic_json_schema__(self, _schema: CoreSchema, _handler: Any) -> dict[str, Any]:
        return {"type": "integer", "enum": list(self._codes)}

    def _check(self, code: int) -> int:
        if code not in self._codes:
            listed = ", ".join(map(str, self._codes))
            raise Rejected(ResultCode.BAD_FORMAT, value=code, expected=Words(f"one of {listed}", f"одно из {listed}"))
        return code


def at_most(limit: int) -> AfterValidator:
    def check(number: Decimal) -> Decimal:
        if number > limit:
            expected = Words(f"a number from 0 to {limit}", f"число от 0 до {limit}")
            raise Rejected(ResultCode.BAD_FORMAT, value=number, expected=expected)
        return number

    return AfterValidator(check)
