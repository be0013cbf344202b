"""How a command's field is checked, and how a bad value is explained.

A good value is checked by pydantic's compiled core alone. Python runs only to explain a bad one.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from pydantic_core import CoreSchema, core_schema

from .errors import Fault, Rejected
from .money import TOO_LARGE, rounded
from .releases import OldRule
from .results import ResultCode
from .words import Words


class Alphabet(NamedTuple):
    """The specification's letter for a set of characters, the set as a regular expression, and its name."""

    letter: str
    characters: str
    name: str


LATIN = Alphabet("c", "[ -~]", "ASCII")
CYRILLIC = Alphabet("w", f"[ -~{bytes(range(0x80, 0x100)).decode('cp1251', 'ignore')}]", "Windows-1251")
UNICODE = Alphabet("u", r"[^\x00-\x1f\x7f-\x9f\ufffe\uffff]", "printable")
ANY_TEXT = Words("text with no space at either end", "текст без пробелов по краям")
BAD_TEXT = "bad_text"  # the type of pydantic's error for any value that a `Text` refuses

_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,20}(?:\.([0-9]{1,40}))?")
_EXPONENT = r"[-+]?[0-9][0-9.,]*[eE][-+]?[0-9]+"
SPREADSHEET_EXPONENT = (r"[0-9](?:[.,][0-9]+)?[eE]\+[0-9]+", ResultCode.EXPONENT)
_NUMBER_MISTAKES = (
    (_EXPONENT, ResultCode.EXPONENT),
    (r"[0-9]*,[0-9]+", ResultCode.DECIMAL_COMMA),
    (r"[0-9]{1,3}(?:[\s,.'’_][0-9]{3})+(?:[.,][0-9]+)?", ResultCode.DIGIT_GROUPING),
)

_PLAIN_FOR = {
    **dict.fromkeys("‘’‚‹›", "'"),
    **dict.fromkeys("“”„«»", '"'),
    **dict.fromkeys("‐‑‒–—−", "-"),
    "…": "...",
    "№": "No.",
}


def character_fault(value: str, alphabet: Alphabet, field: str | None) -> Fault | None:
    """Name the first character that the alphabet lacks."""
    found = re.search(f"(?s)(?!{alphabet.characters}).|[\ud800-\udfff]", value)
    if found is None:
        return None
    character, place = found.group(), found.start() + 1
    if alphabet is LATIN and character.isalpha() and re.match(CYRILLIC.characters, character):
        return Fault(ResultCode.CYRILLIC_NOT_ALLOWED, field, {"place": place, "character": character})
    if alphabet is LATIN and character in _PLAIN_FOR:
        values = {"place": place, "character": f"U+{ord(character):04X}", "plain": _PLAIN_FOR[character]}
        return Fault(ResultCode.TYPOGRAPHIC_CHARACTER, field, values)
    control = unicodedata.category(character) == "Cc"
    code = ResultCode.CONTROL_CHARACTER if control else ResultCode.FOREIGN_CHARACTER
    return Fault(code, field, {"place": place, "character": f"U+{ord(character):04X}"})


@dataclass(frozen=True)
class Text:
    """Text of a limited size. `mistakes` pairs patterns of known bad values with their result codes.

    `first` sees the value as it was given, before its letter case is changed.
    """

    size: int
    expected: Words = ANY_TEXT
    pattern: str = ""
    alphabet: Alphabet = LATIN
    case: Literal["upper", "lower"] | None = None
    mistakes: tuple[tuple[str, ResultCode], ...] = ()
    then: Callable[[str], str] | None = None
    choices: tuple[str, ...] = ()
    first: Callable[[object], object] | None = None

    @property
    def notation(self) -> str:
        return f"{self.alphabet.letter}{self.size}"

    def __get_pydantic_core_schema__(self, _source: Any, _handler: Any) -> CoreSchema:
        edge = rf"[{self.alphabet.characters}&&\S]"
        schema = core_schema.str_schema(
            pattern=f"^(?:{self.pattern or f'{edge}(?:{self.alphabet.characters}*{edge})?'})$",
            max_length=self.size,
            to_upper=self.case == "upper",
            to_lower=self.case == "lower",
            strict=True,
        )
        schema = core_schema.custom_error_schema(schema, BAD_TEXT, custom_error_message=self._demand())
        if self.first:
            schema = core_schema.no_info_before_validator_function(self.first, schema)
        return core_schema.no_info_after_validator_function(self.then, schema) if self.then else schema

    def _demand(self) -> str:
        """What pydantic's error says, in place of quoting the pattern."""
        if self.choices:
            return f"Input should be {self.expected.en}"
        return f"Input should be {self.expected.en} (at most {self.size} {self.alphabet.name} characters)"

    def __get_pydantic_json_schema__(self, _schema: CoreSchema, _handler: Any) -> dict[str, Any]:
        """The pattern is one that every dialect reads, so it leaves spaces at the ends to the command itself."""
        if self.choices:
            return {"type": "string", "enum": list(self.choices)}
        pattern = self.pattern or f"{self.alphabet.characters}+"
        return {"type": "string", "maxLength": self.size, "pattern": f"^(?:{pattern})$"}

    def explain(self, value: object, field: str) -> Fault:
        if isinstance(value, str):
            if fault := character_fault(value[: self.size + 1], self.alphabet, field):
                return fault
            for pattern, code in self.mistakes:
                if len(value) <= 2 * self.size + 32 and re.fullmatch(pattern, value):
                    return Fault(code, field, {"value": value, "expected": self.expected})
            if len(value) > self.size and self.case is None:
                return Fault(ResultCode.TOO_LONG, field, {"count": len(value), "limit": self.size})
        return Fault(ResultCode.BAD_FORMAT, field, {"value": value, "expected": self.expected})


def one_of(*values: str) -> Text:
    """A fixed value, in either letter case."""
    listed = ", ".join(values)
    expected = _any_of(values) if values[1:] else Words(listed, listed)
    spellings = ("".join(f"[{c.upper()}{c.lower()}]" for c in value) for value in values)
    case = "upper" if listed.isupper() else "lower"
    return Text(max(map(len, values)), expected, "|".join(spellings), case=case, choices=values)


class Among:
    """A whole number that must be one of a form's codes. A refusal lists them, unless `expected` names them."""

    def __init__(self, codes: Iterable[int], expected: Words | None = None) -> None:
        self._codes = sorted(codes)
        self._expected = expected or _any_of(self._codes)

    def __get_pydantic_core_schema__(self, _source: Any, _handler: Any) -> CoreSchema:
        return core_schema.no_info_after_validator_function(self._check, core_schema.int_schema(strict=True))

    def __get_pydantic_json_schema__(self, _schema: CoreSchema, _handler: Any) -> dict[str, Any]:
        return {"type": "integer", "enum": list(self._codes)}

    def _check(self, code: int) -> int:
        if code not in self._codes:
            raise Rejected(ResultCode.BAD_FORMAT, value=code, expected=self._expected)
        return code


def _any_of(values: Iterable[object]) -> Words:
    listed = ", ".join(map(str, values))
    return Words(f"one of {listed}", f"одно из {listed}")


@dataclass(frozen=True)
class Number:
    """An exact decimal with up to 20 digits before the dot. Never a float. A signed one may also be zero."""

    places: int = 2
    allow_zero: bool = False
    signed: bool = False

    @property
    def notation(self) -> str:
        return f"n20.{self.places}"

    @property
    def expected(self) -> Words:
        if not self.places:
            return Words("a whole number of up to 20 digits", "целое число до 20 цифр")
        return Words(
            f"a decimal number with up to 20 digits before the dot and {self.places} after it",
            f"десятичное число, до 20 цифр перед точкой и до {self.places} после неё",
        )

    def __get_pydantic_core_schema__(self, _source: Any, _handler: Any) -> CoreSchema:
        as_text = core_schema.plain_serializer_function_ser_schema("{:f}".format, when_used="json")
        return core_schema.no_info_plain_validator_function(self._read, serialization=as_text)

    def __get_pydantic_json_schema__(self, _schema: CoreSchema, _handler: Any) -> dict[str, Any]:
        sign = "-?" if self.signed else ""
        fraction = f"[0-9]{{1,{self.places}}}" if self.places else "00?"
        return {"type": "string", "pattern": rf"^{sign}[0-9]{{1,20}}(?:\.{fraction})?$", "examples": ["100"]}

    def _read(self, value: object) -> Decimal:
        if isinstance(value, str):
            number = self._parse(value)
        elif isinstance(value, (Decimal, int)) and not isinstance(value, bool):
            number = Decimal(value)
        else:
            expected = Words("a Decimal, an int or text, never a float", "Decimal, int или текст, но не float")
            raise Rejected(ResultCode.BAD_FORMAT, value=value, expected=expected)
        if not number.is_finite() or number.copy_abs() >= TOO_LARGE:
            raise Rejected(ResultCode.BAD_FORMAT, value=value, expected=self.expected)
        if not self.signed and (number < 0 or (number == 0 and not self.allow_zero)):
            raise Rejected(ResultCode.NEGATIVE if self.allow_zero else ResultCode.NOT_POSITIVE, value=value)
        if (exact := rounded(number, self.places)) != number:
            raise Rejected(ResultCode.TOO_MANY_DECIMALS, value=value, limit=self.places)
        return exact or exact.copy_abs()  # there is no minus zero

    def _parse(self, text: str) -> Decimal:
        if plain := _PLAIN_NUMBER.fullmatch(text):
            # In text, 1.500 may be a thousand and a half, so even zeros may not run past the places.
            if len(plain[1] or "") > max(self.places, 2):
                raise Rejected(ResultCode.TOO_MANY_DECIMALS, value=text, limit=self.places)
            return Decimal(text)
        for pattern, code in _NUMBER_MISTAKES:
            if len(text) <= 64 and re.fullmatch(pattern, text):
                raise Rejected(code, value=text)
        if fault := character_fault(text[:64], LATIN, None):
            raise Rejected._of([fault])
        raise Rejected(ResultCode.BAD_FORMAT, value=text, expected=self.expected)


def check_digits(kind: str, is_valid: Callable[[str], bool]) -> Callable[[str], str]:
    def check(value: str) -> str:
        if not is_valid(value):
            raise Rejected(ResultCode.BAD_CHECK_DIGITS, value=value, kind=kind)
        return value

    return check


def without_exponent(value: str) -> str:
    """A spreadsheet turns a long number into one such as 1.23457E+19, which would pass for another ID."""
    if "+" in value and re.fullmatch(SPREADSHEET_EXPONENT[0], value):
        raise Rejected(ResultCode.EXPONENT, value=value)
    return value


def not_pence(value: object) -> object:
    """In capitals it would pass for pounds, and every sum be a hundred times too much."""
    if isinstance(value, str) and value == "GBp" and not OldRule.PENCE_AS_POUNDS.applies:
        raise Rejected(ResultCode.PENCE)
    return value


def currency_among(*currencies: str) -> Text:
    return replace(one_of(*currencies), first=not_pence)
