"""Writing an answer file, and reading the results back from one."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from ...domain import Fault, Rejected, ResultCode
from ...domain.intake import FIRST_LINE, Verdict
from ...domain.journal.entries import Refusal
from ...domain.values.words import Language, Words
from .layout import ABSENT, MessageType
from .reading import MessageFile
from .text import write_rows
from .types import message_types

_CODES_SIZE, _LINE_TEXT_SIZE, _HEADER_TEXT_SIZE = 32, 255, 512
_FIELD = Words("Field {} ({}): ", "Поле {} ({}): ")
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
    """The file that goes back to the sender."""

    filename: str
    content: bytes

    @cached_property
    def results(self) -> tuple[Result, ...]:
        """One result for each line, or a single one if the whole file was refused."""
        first, *rest = (row.split("\t") for row in self.content.decode("cp1251").split("\r\n")[:-2])
        if not rest:
            return (_result(None, *first),)
        echo, *lines = rest
        if not lines:
            return (_result(None, *echo[-2:]),)
        kind = message_types("its")[first[4].removeprefix("ANSWER_")]  # results stand alike under each rulebook
        results = slice(kind.results_after, kind.results_after + (3 if kind.assigned else 2))
        return tuple(_result(number, *line[results]) for number, line in enumerate(lines, FIRST_LINE))

    @property
    def accepted(self) -> bool:
        """Whether every line was accepted."""
        return all(result.accepted for result in self.results)


def _result(line: int | None, codes: str, description: str, assigned: str = "") -> Result:
    return Result(line, tuple(ResultCode(int(code)) for code in codes.split(";")), description, assigned or None)


def write_refusal(faults: Sequence[Fault], language: Language) -> bytes:
    """The whole content of a GENERIC_ERROR or REJECTED file: the codes, a tab, and the descriptions."""
    return write_rows([_spell(faults, None, language, _HEADER_TEXT_SIZE)])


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
            subjects = tuple(f"{kind}:{text[:80].upper()}" for kind, text in named if kind and text not in ABSENT)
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
