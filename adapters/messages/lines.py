"""The lines of a message to commands, or each to all its faults of format."""

from collections.abc import Sequence
from functools import cache, partial
from itertools import compress
from typing import Any, NamedTuple

from ...domain import Fault, Rejected, ResultCode
from ...domain.commands.base import MemberApplication
from ...domain.journal.aggregate import in_capitals
from ...domain.rulebooks.rulebook import Rulebook
from ...domain.values.formats import LATIN, character_fault
from ...domain.values.words import Words
from .layout import ABSENT, Column, MessageType
from .text import may_be_a_dropped_tab

_ANY_MEMBER = "K"


class _Frame(NamedTuple):
    """What a line's fixed values say: its command if the operation is known, and some of that command's fields.

    `unused` are the places of the free values that this command does not take, as a deletion takes no details.
    """

    command: type[MemberApplication] | None
    fields: dict[str, Any]
    faults: tuple[Fault, ...]
    unused: tuple[int, ...]


class LineReader:
    """Free values go to the command as text, for it to check. Fixed ones are read here.

    With no `member`, a line may name any.
    """

    def __init__(self, kind: MessageType, rulebook: Rulebook, member: str | None) -> None:
        self._kind, self._rulebook = kind, rulebook
        self._is_fixed = fixed = [bool(c.choices or c.only_echoed or c.name == "member") for c in kind.columns]
        self._free = [(c.name, place) for place, c in enumerate(kind.columns) if not fixed[place]]
        self._frame = cache(partial(_read_frame, kind, member, fixed))  # most lines of a message share theirs

    def read(self, cells: Sequence[str]) -> MemberApplication | Rejected:
        if len(cells) != len(self._is_fixed):
            return _wrong_count(len(cells), len(self._is_fixed))
        command, fields, faults, unused = self._frame(*compress(cells, self._is_fixed))
        fields = fields.copy()
        for name, place in self._free:
            if (text := cells[place]) in ABSENT:
                continue
            if place in unused:
                faults += (Fault(ResultCode.MUST_BE_BLANK, name, {}),)
            else:
                fields[name] = text
        if command is None:
            return self._together(faults)
        try:
            built = command._of(fields)
        except Rejected as rejected:
            known = {fault.field for fault in faults}
            faults += tuple(fault for fault in rejected.faults if fault.field not in known)
        else:
            if not faults:
                return built
        unsound = {fault.field for fault in faults}
        sound = {name: fields.get(name) for name in command.model_fields if name not in unsound}
        return self._together([*faults, *command._joint_faults(self._rulebook, sound)])

    def check(self, cells: Sequence[str]) -> Rejected | None:
        """All of a line's faults of format, those that its handler would find included."""
        line = self.read(cells)
        if isinstance(line, Rejected):
            return line
        faults = line._joint_faults(self._rulebook, dict(line))
        return Rejected._of(faults) if faults else None

    def _together(self, faults: Sequence[Fault]) -> Rejected:
        return Rejected._of(sorted(faults, key=lambda fault: self._kind.numbers.get(fault.field or "", 0)))


def _wrong_count(count: int, width: int) -> Rejected:
    with_advice = Words(
        f"{width} (if a spreadsheet has dropped the empty last column, put - in the last column)",
        f"{width} (если таблица отбросила пустой последний столбец, поставьте в нём -)",
    )
    expected = with_advice if may_be_a_dropped_tab(count, width) else width
    return Rejected(ResultCode.WRONG_FIELD_COUNT, count=count, expected=expected)


def _read_frame(kind: MessageType, member: str | None, is_fixed: list[bool], *cells: str) -> _Frame:
    given = {column.name: (column, text) for column, text in zip(compress(kind.columns, is_fixed), cells, strict=True)}
    command = kind.commands.get(in_capitals(given["operation"][1]) if "operation" in given else "")
    wanted = kind.columns_for(command)
    fields: dict[str, Any] = {"member": member or _ANY_MEMBER}
    faults: list[Fault] = []
    for name, (column, text) in given.items():
        try:
            if text in ABSENT:
                faults += [Fault(ResultCode.MISSING, name, {})] if column.required else []
            elif name not in wanted:
                faults.append(Fault(ResultCode.MUST_BE_BLANK, name, {}))
            elif name == "member":
                fields[name] = _own_member(column, text, member)
            elif (value := column.read(text)) is not None:
                fields[name] = value
        except Rejected as rejected:
            faults += rejected.faults
    unused = tuple(place for place, column in enumerate(kind.columns) if column.name not in wanted)
    return _Frame(command, fields, tuple(faults), unused)


def _own_member(column: Column, text: str, member: str | None) -> str:
    if member not in (None, named := in_capitals(text)):
        wrong = Fault(ResultCode.WRONG_MEMBER, column.name, {"value": text, "expected": member})
        raise Rejected._of([character_fault(text[:100], LATIN, column.name) or wrong])
    return named
