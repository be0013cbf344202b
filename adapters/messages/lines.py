"""One line of a message to one command, or to all its faults of format."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

from ...domain import Fault, Rejected, ResultCode
from ...domain.command import Application
from ...domain.core.aggregate import in_capitals
from ...domain.core.formats import LATIN, character_fault
from ...domain.rulebooks.rulebook import Rulebook
from .layout import ABSENT, MessageType

_ANY_MEMBER = "K"


def read_line(kind: MessageType, rulebook: Rulebook, member: str, cells: Sequence[str]) -> Application | Rejected:
    if len(cells) != len(kind.columns):
        return Rejected(ResultCode.WRONG_FIELD_COUNT, count=len(cells), expected=len(kind.columns))
    command, wanted, plain = kind.operation_of(cells)
    fields: dict[str, Any] = dict(compress(zip(kind.numbers, cells, strict=True), cells))
    faults = [Fault(ResultCode.MISSING, name, {}) for name, at in kind.required if cells[at] in ABSENT]
    for name in fields.keys() - plain:
        column, text = kind.columns[kind.numbers[name] - 1], fields.pop(name)
        if text == "-":
            continue
        if name not in wanted:
            faults.append(Fault(ResultCode.MUST_BE_BLANK, name, {}))
        elif name == "member":
            if in_capitals(text) != member:
                wrong = Fault(ResultCode.WRONG_MEMBER, name, {"value": text, "expected": member})
                faults.append(character_fault(text[:100], LATIN, name) or wrong)
        else:
            try:
                value = column.read(text)
            except Rejected as rejected:
                faults += rejected.faults
            else:
                if not column.only_echoed:
                    fields[name] = value
    fields["member"] = member
    if command is not None:
        try:
            built = command(**fields)
        except Rejected as rejected:
            known = {fault.field for fault in faults}
            faults += (fault for fault in rejected.faults if fault.field not in known)
        else:
            if not faults:
                return built
        unsound = {fault.field for fault in faults}
        sound = {name: None if fields.get(name) == "-" else fields.get(name) for name in wanted if name not in unsound}
        faults += command._joint_faults(rulebook, sound)
    return Rejected._of(sorted(faults, key=lambda fault: kind.numbers.get(fault.field or "", 0)))


def check_line(kind: MessageType, rulebook: Rulebook, cells: Sequence[str]) -> Rejected | None:
    """A line's faults of format, with no register to say who the member is."""
    named = in_capitals(cells[0]) if "member" in kind.numbers else ""
    line = read_line(kind, rulebook, named if named not in ABSENT else _ANY_MEMBER, cells)
    if isinstance(line, Rejected):
        return line
    faults = list(line._joint_faults(rulebook, dict(line)))
    return Rejected._of(faults) if faults else None
