"""What a message type is made of: columns that fill a command's fields."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from ...domain import Fault, Rejected, ResultCode
from ...domain.commands.base import MemberApplication
from ...domain.values.formats import ANY_TEXT, CYRILLIC, LATIN, character_fault
from ...domain.values.words import Words

Subject = Literal["tca", "account", "order", "short_code"]
ABSENT = ("", "-")
HEADER = (  # the title, content and size of each field
    ("Date", "DD.MM.YY", "c8"),
    ("Message number", "Latin capitals and digits, unique for this type and date", "c12"),
    ("Sender", "The member's EDMS code", "c7"),
    ("Recipient", "The clearing house's EDMS code", "c7"),
    ("Document type", "The message type", "c30"),
    ("Line count", "The number of applications that follow", "int"),
)


class Description(NamedTuple):
    """A column as a form or the reference page shows it. `need` is M for mandatory, or O for optional."""

    title: str
    hint: str
    size: str
    need: str


@dataclass(frozen=True)
class Column:
    """One field of a line. Its text goes to the command's field of the same name, which checks it.

    A column with `choices` is a fixed value in either letter case, and passes on what that value stands
    for. `only_echoed` marks one that no command takes: with no `size` it must be blank.
    """

    name: str
    title: str
    choices: Mapping[str, object] = field(default_factory=dict[str, object])
    required: bool = False
    only_echoed: bool = False
    size: str | None = None
    subject: Subject | None = None

    @property
    def listed(self) -> list[str]:
        """The choices, without their spellings in quotation marks."""
        return [choice for choice in self.choices if choice[0].isalnum()]

    def read(self, text: str) -> object:
        if self.choices:
            if (spelling := text.upper()) in self.choices:
                return self.choices[spelling]
            alphabet = LATIN if "".join(self.listed).isascii() else CYRILLIC
            expected = Words(" or ".join(self.listed), " или ".join(self.listed))
            wrong = Fault(ResultCode.BAD_FORMAT, self.name, {"value": text, "expected": expected})
            raise Rejected._of([character_fault(text[:100], alphabet, self.name) or wrong])
        if self.size is None:
            raise Rejected(ResultCode.MUST_BE_BLANK, self.name)
        if len(text) > (limit := int(self.size[1:])):
            raise Rejected(ResultCode.TOO_LONG, self.name, count=len(text), limit=limit)
        if fault := character_fault(text, LATIN if self.size[0] == LATIN.letter else CYRILLIC, self.name):
            raise Rejected._of([fault])
        return None


@dataclass(frozen=True)
class MessageType:
    """`commands` maps the `operation` column to a command, or "" to the only one.

    An answer line is the first `results_after` fields, the two result fields, what was `assigned` if the type
    assigns anything, the remaining fields, and `answer_padding` empty ones.
    """

    name: str
    title: str
    columns: tuple[Column, ...]
    commands: Mapping[str, type[MemberApplication]]
    results_after: int
    assigned: str | None = None
    answer_padding: int = 0
    max_lines: int = 10_000
    services: tuple[str, ...] = ("REGISTER",)
    other_prefix: str | None = None

    @property
    def prefixes(self) -> tuple[str, ...]:
        return tuple(f"{name}_" for name in (self.name, self.other_prefix) if name)

    @property
    def moves_money(self) -> bool:
        return any(command._moves_money for command in self.commands.values())

    @property
    def result_places(self) -> slice:
        """Where an answer line has its codes, its descriptions and what was assigned."""
        return slice(self.results_after, self.results_after + (3 if self.assigned else 2))

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {column.name: number for number, column in enumerate(self.columns, 1)}

    @cached_property
    def amounts(self) -> list[str]:
        """The names of the columns that hold a sum or a quantity."""
        return [column.name for column in self.columns if self.size_of(column).startswith("n")]

    def columns_for(self, command: type[MemberApplication] | None) -> Container[str]:
        """An operation that takes fewer fields than the main one, as a deletion does, allows no others."""
        if command and command.model_fields.keys() < self._main_command.model_fields.keys():
            return {*command.model_fields, "operation"}
        return self.numbers

    def size_of(self, column: Column) -> str:
        """The column's size in the specification's notation, taken from the command's own field."""
        if column.choices:
            letter = (LATIN if "".join(column.choices).isascii() else CYRILLIC).letter
            return f"{letter}{max(map(len, column.choices))}"
        found = None if column.only_echoed else self._main_command._format_of(column.name)
        return found.notation if found else column.size or "-"

    def describe(self, column: Column) -> Description:
        need = "M" if self.is_required(column) else "O"
        return Description(column.title, self.hint_for(column), self.size_of(column), need)

    def hint_for(self, column: Column) -> str:
        """What may be written in the column, in the words that a refusal would use."""
        if column.choices:
            return " or ".join(column.listed)
        if column.only_echoed:
            return "ignored" if column.size else "leave blank"
        found = self._main_command._format_of(column.name)
        return "" if found is None or found.expected is ANY_TEXT else found.expected.en

    def is_required(self, column: Column) -> bool:
        taken = self._main_command.model_fields.get(column.name)
        return column.required or (taken is not None and taken.is_required())

    @property
    def _main_command(self) -> type[MemberApplication]:
        return next(iter(self.commands.values()))

    def answer_line(self, cells: Sequence[str], codes: str, description: str, assigned: str) -> tuple[str, ...]:
        """It has its full width, even if the request line was too short or too long."""
        width, split = len(self.columns), self.results_after
        echo = cells if len(cells) == width else [*cells, *[""] * width][:width]
        results = (codes, description, assigned) if self.assigned else (codes, description)
        return (*echo[:split], *results, *echo[split:], *[""] * self.answer_padding)
