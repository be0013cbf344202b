"""JSON objects, one on each line or in one array. Each is measured before it is parsed."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import NamedTuple, cast

from ...messages.text import MEBIBYTE
from .cells import MOST_DIGITS

_USUAL_SIZE, _SIZE_LIMIT = 2048, 4 * MEBIBYTE  # of one object, in characters
_MOST_KEYS, _LONGEST_LIST = 200, 100_000
_SPACE = re.compile(r"\s*")


class Place(NamedTuple):
    """Where a command starts in its file. In an array, which may be all on one line, `item` counts from 1."""

    line: int
    item: int | None = None

    def __str__(self) -> str:
        return str(self.line) if self.item is None else f"{self.line}, item {self.item}"


class Entry(NamedTuple):
    place: Place
    fields: dict[str, object]


def starts_as_json(text: str) -> bool:
    return re.match(r"\s*+[{[]", text) is not None


def json_entries(text: str, most: int) -> Iterator[Entry]:
    """A text that may have more than the `most` is counted first, so that nothing is built of it in vain."""
    if text.count("{") > most and (surplus := next(islice(_entries(text), most, None), None)):
        raise ValueError(f"Line {surplus.place}: a batch holds at most {most:,} commands. Split the file.")
    return _entries(text)


def _entries(text: str) -> Iterator[Entry]:
    cursor = _Cursor(text)
    if not cursor.take("["):
        while not cursor.at_end:
            yield cursor.entry(item=None)
        return
    count = 0
    while not cursor.take("]"):
        if count and not cursor.take(","):
            raise ValueError(f"Line {cursor.line} is not JSON: a comma or the closing ] is missing after item {count}.")
        count += 1
        yield cursor.entry(item=count)
    if not cursor.at_end:
        raise ValueError(f"Line {cursor.line} goes on after the array's closing ]. Put all the commands in one array.")


class _Cursor:
    """It always stands on the next character that is not a space, and knows its `line`."""

    def __init__(self, text: str) -> None:
        self._text, self._at, self.line = text.replace("\r\n", "\n").replace("\r", "\n"), 0, 1
        self._decoder = json.JSONDecoder(parse_int=_whole, parse_float=_decimal, object_pairs_hook=_each_once)
        self._advance(0)

    @property
    def at_end(self) -> bool:
        return self._at == len(self._text)

    def take(self, sign: str) -> bool:
        if found := self._text.startswith(sign, self._at):
            self._advance(len(sign))
        return found

    def entry(self, item: int | None) -> Entry:
        place = Place(self.line, item)
        try:
            fields, size = self._value()
        except json.JSONDecodeError as error:
            if len(self._text) - self._at > _SIZE_LIMIT and _was_cut(error):
                raise ValueError(f"Line {place} has a command of over {_SIZE_LIMIT:,} characters. Split it.") from None
            where = f"line {place.line + error.lineno - 1}" if error.lineno > 1 else f"its character {error.colno}"
            raise ValueError(f"Line {place} is not JSON: {error.msg.removesuffix(' at')} at {where}.") from None
        except ArithmeticError:
            raise ValueError(f"Line {place} cannot be read: a number is out of all range. Correct it.") from None
        except (ValueError, RecursionError) as error:
            raise ValueError(f"Line {place} cannot be read: {error}") from None
        if not isinstance(fields, dict):
            raise ValueError(f"Line {place} is not a JSON object. Write one on each line, or one array of them all.")
        self._advance(size)
        return Entry(place, cast("dict[str, object]", fields))

    def _value(self) -> tuple[object, int]:
        """The decoder sees only a slice, so that no value can be of any size."""
        try:
            return self._decoder.raw_decode(self._text[self._at : self._at + _USUAL_SIZE])
        except json.JSONDecodeError:
            return self._decoder.raw_decode(self._text[self._at : self._at + _SIZE_LIMIT])

    def _advance(self, size: int) -> None:
        spaces = _SPACE.match(self._text, self._at + size)
        end = spaces.end() if spaces else self._at + size
        self.line += self._text.count("\n", self._at, end)
        self._at = end


def _was_cut(error: json.JSONDecodeError) -> bool:
    """Whether the decoder ran into the end of its slice."""
    return error.msg.startswith("Unterminated") or error.pos > _SIZE_LIMIT - _USUAL_SIZE


def _decimal(text: str) -> Decimal:
    if len(text) > MOST_DIGITS:
        raise ValueError(f"a number has over {MOST_DIGITS:,} digits. Correct it.")
    return Decimal(text)


def _whole(text: str) -> int:
    return int(_decimal(text))


def _each_once(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """JSON itself would keep the last of two amounts."""
    if len(pairs) > _MOST_KEYS:
        raise ValueError(f"an object has {len(pairs):,} keys, and no command has so many fields. Remove the others.")
    for name, value in pairs:
        if isinstance(value, list) and len(cast("list[object]", value)) > _LONGEST_LIST:
            raise ValueError(f"{name[:80]} lists over {_LONGEST_LIST:,} values. Split the command.")
    fields = dict(pairs)
    if len(fields) < len(pairs):
        names = [name for name, _ in pairs]
        repeated = next(name for name in names if names.count(name) > 1)
        raise ValueError(f"{repeated[:80]} is there twice. Keep one.")
    return fields
