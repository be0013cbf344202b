"""A file to a message: its header, its type and its lines of cells, with the header's faults of format."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import pairwise

from ...domain import Fault, Rejected, ResultCode
from ...domain.intake import FIRST_LINE
from ...domain.journal.aggregate import in_capitals
from ...domain.rulebooks.rulebook import Rulebook
from ...domain.values.fields import EDMS_CODE
from ...domain.values.formats import LATIN, character_fault
from ...domain.values.words import Words
from .layout import MessageType
from .signatures import Signature, signature_of
from .text import CELL_BREAK, MEBIBYTE, Header, fitted_lines, read_rows
from .types import message_types

SIZE_LIMIT = 16 * MEBIBYTE
_DATES = (
    re.compile(r"(?P<day>[0-9]{1,2})\.(?P<month>[0-9]{1,2})\.(?P<year>[0-9]{2}|[12][0-9]{3})"),
    re.compile(r"(?P<year>[12][0-9]{3})-(?P<month>[0-9]{2})-(?P<day>[0-9]{2})"),
)
_OLD_OFFICE = Words(
    "an old .doc or .xls, or a file with a password", "файл старого формата .doc или .xls либо файл с паролем"
)
_RTF = Words("an RTF document", "документ RTF")
_PDF = Words("a PDF", "файл PDF")
_PDF_FIX = Words(
    "Send a message as text or .docx, or start the name of a letter with LETTER_",
    "Пришлите сообщение как текст или .docx, а имя письма начните с LETTER_",
)


@dataclass(frozen=True)
class MessageFile:
    kind: MessageType
    header: Header
    lines: list[list[str]]

    @property
    def dated(self) -> dt.date | None:
        found = next(filter(None, (spelling.fullmatch(self.header.date) for spelling in _DATES)), None)
        if found is None:
            return None
        day, month, year = map(int, found.group("day", "month", "year"))
        try:
            return dt.date(year if year > 99 else 2000 + year, month, day)
        except ValueError:
            return None

    @property
    def number(self) -> str | None:
        return self.header.number if re.fullmatch("[A-Z0-9]{1,12}", self.header.number) else None

    @property
    def sender(self) -> str:
        return in_capitals(self.header.sender[:100])

    @property
    def digest(self) -> str:
        """The same for the same lines, however the file was saved."""
        return sha256(self._text.encode()).hexdigest()

    @cached_property
    def _text(self) -> str:
        return "\n".join(map("\t".join, self.lines))

    def header_faults(self, rulebook: Rulebook) -> Iterator[Fault]:
        date, number, _, recipient, _, count = self.header
        yield from _character_faults(self.header)
        if self.dated is None:
            yield Fault(ResultCode.BAD_DATE, None, {"value": date})
        if self.number is None:
            yield Fault(ResultCode.BAD_MESSAGE_NUMBER, None, {"value": number})
        if in_capitals(recipient) != rulebook.house:
            yield Fault(ResultCode.WRONG_RECIPIENT, None, {"value": recipient, "expected": rulebook.house})
        if not self.lines:
            yield Fault(ResultCode.NO_LINES, None, {})
        elif (place := self._text.find(CELL_BREAK)) >= 0:
            *above, line = self._text[:place].split("\n")
            yield _line_break(len(above) + FIRST_LINE, line.count("\t") + 1)
        elif [] in self.lines:
            yield Fault(ResultCode.EMPTY_LINE, None, {"line": self.lines.index([]) + FIRST_LINE})
        elif len(self.lines) > self.kind.max_lines:
            yield Fault(ResultCode.TOO_MANY_LINES, None, {"type": self.kind.name, "limit": self.kind.max_lines})
        elif count.lstrip("0") != str(len(self.lines)):
            miscount = Fault(ResultCode.WRONG_LINE_COUNT, None, {"value": count, "count": len(self.lines)})
            yield self._unquoted_line_break() or miscount

    def _unquoted_line_break(self) -> Fault | None:
        """Two lines that together have the fields of one."""
        width = len(self.kind.columns)
        for number, (line, following) in enumerate(pairwise(self.lines), FIRST_LINE):
            if width > 1 and len(line) + len(following) == width + 1:
                return _line_break(number, len(line))
        return None


def is_edms_code(text: str) -> bool:
    """Whether it has the form of one."""
    return len(text) <= EDMS_CODE.size and re.fullmatch(EDMS_CODE.pattern, text) is not None


def _line_break(line: int, field: int) -> Fault:
    return Fault(ResultCode.LINE_BREAK_IN_CELL, None, {"line": line, "number": field})


def read_file(data: bytes, rulebook: Rulebook) -> MessageFile:
    """Raises `Rejected` for a file that has no readable header of a known type."""
    rows = _rows_of(data)
    header = Header.of(rows[0])
    kind = message_types(rulebook.name).get(in_capitals(header.type))
    if kind is None:
        unknown = Fault(ResultCode.UNKNOWN_DOCUMENT_TYPE, None, {"value": header.type})
        raise Rejected._of([unknown, *_character_faults(header)])
    return MessageFile(kind, header, fitted_lines(rows, len(kind.columns)))


def _rows_of(data: bytes) -> list[list[str]]:
    if len(data) > SIZE_LIMIT:
        raise Rejected(ResultCode.FILE_TOO_LARGE, limit=SIZE_LIMIT // MEBIBYTE)
    match signature_of(data):
        case None:
            return read_rows(data)
        case Signature.ZIP:
            return _read_word(data)
        case Signature.OLD_OFFICE:
            raise Rejected(ResultCode.OLD_WORD_FORMAT, format=_OLD_OFFICE)
        case Signature.RTF:
            raise Rejected(ResultCode.OLD_WORD_FORMAT, format=_RTF)
        case Signature.PDF:
            raise Rejected(ResultCode.OTHER_OFFICE_FORMAT, format=_PDF, fix=_PDF_FIX)


def _character_faults(header: Header) -> Iterator[Fault]:
    """A look-alike letter cannot be seen in a value that is quoted back. These faults name a field by its number."""
    for number, cell in enumerate(header, 1):
        if fault := character_fault(cell[:100], LATIN, str(number)):
            yield fault


def _read_word(data: bytes) -> list[list[str]]:
    try:
        from .word.reading import read_form
    except ImportError:
        raise Rejected(ResultCode.WORD_NOT_ACCEPTED) from None
    return read_form(data)
