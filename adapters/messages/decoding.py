"""Bytes to text. An encoding that would garble names is refused, never guessed."""

import codecs
import re
import unicodedata

from ...domain import Rejected, ResultCode
from ...domain.values.words import Words

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAME_LOOKING = {"\xa0": " ", "\xad": ""} | {unicodedata.normalize("NFD", letter): letter for letter in "ЙйЁёЎўЇїЃѓЌќ"}
_SIGNS = "€™•‰°§©®±·"  # ordinary by themselves, but at the start of a word they are another code page's capitals
_NOT_RUSSIAN = re.compile(f"[^\0-\x7fА-яЁё\xa0«»„“”‘’–—…№{_SIGNS}]|[{_SIGNS}][А-яЁё]")
_UTF8_CYRILLIC = re.compile(rb"(?:\xd0[\x81\x90-\xbf]|\xd1[\x80-\x8f\x91]){3}")


def decode(data: bytes) -> str:
    """A byte-order mark decides. Without one, what is not valid UTF-8 is Windows-1251."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked:
            raise _unreadable(_line_after(error.object[: error.start].decode(error.encoding, "replace"))) from None
        text = data.decode("cp1251", errors="replace")
        if utf8 := _UTF8_CYRILLIC.search(data):
            raise _mixed(_line_after(text[: utf8.start()]), _line_after(text[: error.start])) from None
        if (odd := _NOT_RUSSIAN.search(text)) and _is_russian_in_another_code_page(data):
            raise _unreadable(_line_after(text[: odd.start()])) from None
    if "\0" in text[:8]:  # UTF-16 without its mark, or no text at all
        raise _unreadable(1)
    return normalised(text)


def normalised(text: str) -> str:
    """One spelling for what looks the same. Unicode's own normalisation takes quadratic time on a run of accents."""
    if not text.isascii():
        for spelling, plain in _SAME_LOOKING.items():
            text = text.replace(spelling, plain)
    return text


def _is_russian_in_another_code_page(data: bytes) -> bool:
    readings = (data.decode(encoding, errors="replace") for encoding in ("cp866", "mac_cyrillic", "gbk"))
    return any(not _NOT_RUSSIAN.search(text) and re.search("[А-я]{3}", text) for text in readings)


def _line_after(text: str) -> int:
    """The number of the line on which this much of a file ends."""
    return max(text.count("\n"), text.count("\r")) + 1


def _unreadable(line: int) -> Rejected:
    problem = Words(f"Line {line} is in an unknown encoding", f"Кодировка строки {line} неизвестна")
    return Rejected(ResultCode.UNREADABLE_ENCODING, problem=problem)


def _mixed(utf8: int, other: int) -> Rejected:
    problem = Words(
        f"Encodings are mixed: line {utf8} has text in UTF-8, and line {other} has text in another",
        f"Кодировки смешаны: в строке {utf8} есть текст в UTF-8, а в строке {other} в другой",
    )
    return Rejected(ResultCode.UNREADABLE_ENCODING, problem=problem)
