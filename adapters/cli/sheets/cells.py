"""One cell of a sheet as a field's text. A cell that may not hold what was typed, or what is seen, is an error."""

import re
from enum import Enum, auto

from ....domain.values.spoilt import ERROR_VALUE
from .fields import Format, Shape
from .numerals import calculated, typed

KEPT_DIGITS = 15  # of a number, by any spreadsheet
MOST_DIGITS = 1000  # far more than any field takes, and few enough to work with
NOT_CALCULATED = (  # LibreOffice keeps a script's placeholders unless it is told otherwise
    "the formula has no result yet. Open the workbook, recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it."
)

_CENTS = 2
_MIDNIGHT = " 00:00:00"
_RETYPE = "Format the column as text and type it again."
_ROUNDED = re.compile("[1-9][0-9]{14}0+")
_SPOILT = re.compile(rf"[0-9](?:[.,][0-9]+)?E\+[0-9]+|{ERROR_VALUE}")


class Mark(Enum):
    """What a workbook says of a cell that is not plain, visible text."""

    NUMBER = auto()
    PERCENTAGE = auto()
    DATE = auto()
    TRUTH = auto()
    ERROR = auto()
    NO_RESULT = auto()
    STRUCK_OUT = auto()
    IN_HIDDEN_COLUMN = auto()


def value_of(text: str, mark: Mark | None, format: Format) -> str:
    """Raises a `ValueError` that gives the cause and the fix."""
    if _SPOILT.fullmatch(text) or mark is Mark.ERROR:
        raise ValueError(f"a spreadsheet has turned the value into {text[:80]}. {_RETYPE}")
    if len(text) > MOST_DIGITS and text.isdigit():
        raise ValueError(f"the number has over {MOST_DIGITS:,} digits. Correct it.")
    text = plain_text(text, mark, format)
    if mark and (problem := _problem_of(text, mark, format)):
        raise ValueError(problem)
    return text


def plain_text(text: str, mark: Mark | None, format: Format) -> str:
    """As the field's own check expects it."""
    if format.is_numeric and mark is None:
        return typed(text, format)
    if format.is_numeric and mark is Mark.NUMBER:
        return calculated(text, format)
    if mark is Mark.DATE and format.shape is Shape.DAY:
        return text.removesuffix(_MIDNIGHT)
    return text


def looks_rounded(text: str, format: Format) -> bool:
    """A spreadsheet puts zeros for the digits that it does not keep. A round sum is no sign of that."""
    return len(text) > KEPT_DIGITS and format.shape is not Shape.NUMBER and _ROUNDED.fullmatch(text) is not None


def _problem_of(text: str, mark: Mark, format: Format) -> str | None:
    match mark:
        case Mark.STRUCK_OUT:
            return "the value is struck out. Delete the row or the value, or remove the stroke."
        case Mark.IN_HIDDEN_COLUMN:
            return "the column is hidden. Show it if it is to be sent, or delete it, or name it with --ignore."
        case Mark.NO_RESULT:
            return NOT_CALCULATED
        case Mark.PERCENTAGE:
            return f"the cell shows a percentage, but holds {text}. {_RETYPE}"
        case Mark.DATE if format.shape not in (Shape.DAY, Shape.MOMENT):
            return f"a spreadsheet has turned the value into a date. {_RETYPE}"
        case Mark.TRUTH if format.shape is not Shape.FLAG:
            return f"a spreadsheet has turned the value into a truth value. {_RETYPE}"
        case Mark.NUMBER if format.shape is Shape.TEXT and not _is_whole_code(text, format):
            return f"{text} is stored as a number, so it may have lost leading zeros or its last digits. {_RETYPE}"
        case Mark.NUMBER if not _is_exact(text, format):
            return f"{text} is stored as a number, which keeps only {KEPT_DIGITS} digits. {_RETYPE}"
        case _:
            return None


def _is_whole_code(digits: str, format: Format) -> bool:
    """A number that fills its field had no room for a leading zero."""
    return digits.isdigit() and len(digits) <= KEPT_DIGITS and (format.unpadded or len(digits) == format.size)


def _is_exact(number: str, format: Format) -> bool:
    """Whether it had room for its cents, and was not cut short of the places that its field takes."""
    whole, _, fraction = number.lstrip("-0").partition(".")
    room = KEPT_DIGITS - len(whole)
    return room >= min(format.places, _CENTS) and not 0 < room <= len(fraction) < format.places
