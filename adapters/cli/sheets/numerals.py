"""Numbers as people and spreadsheets write them, brought to the one spelling that a field takes."""

import re
from decimal import Decimal
from typing import NamedTuple

from ....domain.values.money import rounded, trimmed
from .fields import Format, Shape

_GROUP = 3  # digits
_SPACE = "[ \xa0\u2000-\u200a\u202f\u205f\u3000]"
_NUMERAL = re.compile(f"(-?(?:[0-9]+|[1-9][0-9]{{0,2}}(?:{_SPACE}[0-9]{{3}})+))(?:([.,])([0-9]+))?")
_DOUBTFUL = re.compile("-?[1-9][0-9]{0,2}[.,][0-9]{3}")  # its mark may part thousands


def typed(text: str, format: Format) -> str:
    """With a dot and no spaces. A field of under three places is left to refuse 1,500 as it was written."""
    if text.isdigit() or not (numeral := _NUMERAL.fullmatch(text)):
        return text
    whole, fraction = "".join(numeral[1].split()), numeral[3]
    if fraction is None or (format.shape is Shape.WHOLE and fraction in ("0", "00")):
        return whole
    return text if format.places < _GROUP and _DOUBTFUL.fullmatch(text) else f"{whole}.{fraction}"


def calculated(text: str, format: Format) -> str:
    """A workbook's number, less any error of binary arithmetic up to a thousandth of the field's last place."""
    if len(text.partition(".")[2]) <= format.places:
        return text
    number = Decimal(text)
    nearest = rounded(number, format.places)
    if abs(number - nearest).scaleb(format.places) > Decimal("0.001"):
        return text
    return f"{trimmed(nearest):f}"


class Numeral(NamedTuple):
    line: int
    column: int
    text: str


class DecimalMarks:
    """A sheet's plain decimals, such as 10,25, tell whether its 1,500 and 1.500 are decimals too.

    Where it has none, a dot is taken for decimal only if `dot_by_default`.
    """

    def __init__(self, *, dot_by_default: bool) -> None:
        self._default = {"."} if dot_by_default else set[str]()
        self._plain, self._doubtful = set[str](), list[Numeral]()

    def note(self, line: int, column: int, text: str, format: Format) -> None:
        if _DOUBTFUL.fullmatch(text):
            if format.places >= _GROUP:  # any other field refuses it by itself
                self._doubtful.append(Numeral(line, column, text))
        elif (numeral := _NUMERAL.fullmatch(text)) and numeral[2]:
            if format.places:
                self._plain.add(numeral[2])
            else:  # trade 101,0 is no decimal and settles nothing, but it puts the dot in doubt
                self._default &= {numeral[2]}

    def unsettled(self) -> list[Numeral]:
        marks = self._plain or self._default
        return [numeral for numeral in self._doubtful if marks != {numeral.text[-_GROUP - 1]}]


def two_readings(text: str) -> str:
    """The problem of an unsettled number, with a spelling of each reading that leaves no doubt."""
    thousands, decimal = re.sub("[.,]", "", text), text[:-1] if text.endswith("0") else f"{text}0"
    return f"{text} may be thousands or a decimal, and the sheet does not tell which. Write {thousands} or {decimal}."
