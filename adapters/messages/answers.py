"""Writing an answer file, and reading the results back from one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

from ...domain import Fault, Rejected, ResultCode
from ...domain.intake import FIRST_LINE, Verdict
from ...domain.journal.aggregate import in_capitals
from ...domain.journal.entries import Refusal
from ...domain.journal.schemas import BYTES_IN_BASE64
from ...domain.rulebooks.catalogue import RULEBOOKS
from ...domain.values.words import Language, Words
from .decoding import decode
from .layout import ABSENT, MessageType
from .reading import MessageFile
from .text import MOST_CELLS, MOST_ROWS, Header, is_answer, split_lines, write_rows
from .types import message_types

_CODES_SIZE, _LINE_TEXT_SIZE, _HEADER_TEXT_SIZE = 32, 255, 512
_FIELD = Words("Field {} ({}): ", "Поле {} ({}): ")
_RECEIPT = Words(
    "Received and passed to the clearing house's staff. Nothing in it has been executed",
    "Получено и передано сотрудникам клирингового центра. Ничего из содержимого не исполнено",
)
_HEADER_FIELD = Words("Header field {}: ", "Поле {} заголовка: ")


@dataclass(frozen=True, slots=True)
class Result:
    """The result of one line, numbered as in the message file, or of the whole file if `line` is None."""

    line: int | None
    codes: tuple[ResultCode, ...]
    description: str
    assigned: str | None = None

    @property
    def accepted(self) -> bool:
        """Whether the result is `OK`."""
        return self.codes == (ResultCode.OK,)


@dataclass(frozen=True)
class Answer:
    """The file that goes back to the sender.

    `redelivered` says that the file was answered before, so that this is its first answer and nothing was applied.
    """

    __pydantic_config__ = BYTES_IN_BASE64

    filename: str
    content: bytes
    redelivered: bool = field(default=False, compare=False)

    @cached_property
    def results(self) -> tuple[Result, ...]:
        """One result for each line, or a single one if the whole file was refused or is correspondence."""
        first, *rest = _rows(self)
        if not rest:
            return (_result(None, *first),)
        echo, *lines = rest
        if not lines:
            return (_result(None, *echo[-2:]),)
        results = _kind(first).result_places
        return tuple(_result(number, *line[results]) for number, line in enumerate(lines, FIRST_LINE))

    @property
    def accepted(self) -> bool:
        """Whether every line was accepted."""
        return all(result.accepted for result in self.results)


def read_answer(filename: str, data: bytes) -> Answer | None:
    """An answer file, even if it was saved again in another encoding. None for any other file."""
    try:
        _, lines = split_lines(decode(data), MOST_ROWS + 1)
    except Rejected:
        return None
    rows = [line.split("\t", MOST_CELLS) for line in lines]
    if not is_answer(rows):
        return None
    answer = Answer(filename, write_rows(rows))
    try:
        answered = sum(result.line is not None for result in answer.results)
        whole = len(rows) == 1 or answered == int(Header.of(rows[0]).line_count)
        if whole and answer.results:
            return answer
    except (LookupError, TypeError, ValueError):
        pass
    raise ValueError(f"{filename} is an answer, but it is damaged or has result codes that this release lacks.")


def echoed_lines(answer: Answer) -> Iterator[dict[str, str]]:
    """The filled fields of each line that an answer repeats, by their columns' names."""
    rows = _rows(answer)
    for line in rows[2:]:
        kind = _kind(rows[0])
        echo = line[: kind.results_after] + line[kind.result_places.stop :]
        yield {column.name: cell for column, cell in zip(kind.columns, echo, strict=False) if cell}


def _rows(answer: Answer) -> list[list[str]]:
    return [row.split("\t") for row in answer.content.decode("cp1251").split("\r\n")[:-2]]


def _kind(first_row: list[str]) -> MessageType:
    header = Header.of(first_row)
    rulebook = next((name for name, rules in RULEBOOKS.items() if rules.house == header.sender), "its")
    return message_types(rulebook)[header.type.removeprefix("ANSWER_")]


def _result(line: int | None, codes: str, description: str, assigned: str = "") -> Result:
    return Result(line, tuple(ResultCode(int(code)) for code in codes.split(";")), description, assigned or None)


def write_refusal(faults: Sequence[Fault], language: Language) -> bytes:
    """The whole content of a GENERIC_ERROR or REJECTED file: the codes, a tab, and the descriptions."""
    return write_rows([_spell(faults, None, language, _HEADER_TEXT_SIZE)])


def write_receipt(number: str, language: Language) -> bytes:
    """The whole content of a RECEIPT file: 0, a description, and the number that the correspondence is kept under."""
    return write_rows([("0", _RECEIPT.of(language), number)])


def write_answer(file: MessageFile, house: str, verdict: Verdict, language: Language) -> bytes:
    kind, results = file.kind, verdict.results
    counts = str(len(results)), str(sum(not isinstance(result, Rejected) for result in results))
    header = f"{verdict.day:%d.%m.%y}", verdict.answer_number, house, file.sender, f"ANSWER_{kind.name}", *counts
    outcome = _spell(verdict.faults, None, language, _HEADER_TEXT_SIZE) if verdict.faults else ("0", "OK")
    lines = (
        kind.answer_line(cells, *_spell(result.faults, kind, language, _LINE_TEXT_SIZE), "")
        if isinstance(result, Rejected)
        else kind.answer_line(cells, "0", "OK", str(result or ""))
        for cells, result in zip(file.lines, results, strict=False)
    )
    return write_rows(chain([header, (*file.header, *outcome)], lines))


def refusals_in(file: MessageFile | None, verdict: Verdict) -> Iterator[Refusal]:
    """What the journal keeps of each refusal, so that the history of a TCA, say, can find it."""
    if verdict.faults or file is None:
        _, description = _spell(verdict.faults, None, "EN", _HEADER_TEXT_SIZE)
        yield Refusal(line=None, codes=_codes(verdict.faults), description=description)
        return
    for number, (cells, result) in enumerate(zip(file.lines, verdict.results, strict=True), FIRST_LINE):
        if isinstance(result, Rejected):
            named = ((column.subject, text) for column, text in zip(file.kind.columns, cells, strict=False))
            subjects = tuple(f"{kind}:{in_capitals(text[:80])}" for kind, text in named if kind and text not in ABSENT)
            _, description = _spell(result.faults, file.kind, "EN", _LINE_TEXT_SIZE)
            yield Refusal(line=number, codes=_codes(result.faults), description=description, subjects=subjects)


def _codes(faults: Sequence[Fault]) -> tuple[int, ...]:
    return tuple(fault.code.value for fault in faults)


def _spell(faults: Sequence[Fault], kind: MessageType | None, language: Language, size: int) -> tuple[str, str]:
    """The two result fields, with as many whole faults as fit both."""
    codes, texts = list[str](), list[str]()
    for fault in faults:
        code, text = str(fault.code.value), (_label(fault, kind, language) + fault.text(language)).replace(";", ",")
        if codes and (len(";".join([*codes, code])) > _CODES_SIZE or len(";".join([*texts, text])) > size):
            break
        codes.append(code)
        texts.append(text if len(text) <= size else text[: size - 3] + "...")
    return ";".join(codes), ";".join(texts)


def _label(fault: Fault, kind: MessageType | None, language: Language) -> str:
    if kind is None:
        return _HEADER_FIELD.of(language).format(fault.field) if fault.field else ""
    number = kind.numbers.get(fault.field or "")
    return _FIELD.of(language).format(number, fault.field) if number else ""
