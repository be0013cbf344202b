"""Write the reference pages and the reports' XSDs from the declarations. `make docs` runs this."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from inspect import getdoc
from itertools import groupby
from pathlib import Path
from string import Template

from clearing_register import adapters, domain, projections
from clearing_register.adapters.messages.layout import HEADER, Column, MessageType
from clearing_register.adapters.messages.reading import SIZE_LIMIT
from clearing_register.adapters.messages.text import MEBIBYTE
from clearing_register.adapters.messages.types import message_types
from clearing_register.adapters.reports.layouts import LAYOUTS
from clearing_register.adapters.reports.xsd import build_schema
from clearing_register.domain import ResultCode, commands, events
from clearing_register.domain.commands.base import MemberApplication
from clearing_register.domain.intake import MONEY_MESSAGE_DAYS
from clearing_register.domain.rulebooks.catalogue import RULEBOOKS
from clearing_register.domain.rulebooks.rulebook import ClientType

DOCS = Path(__file__).parent
SCHEMAS = DOCS.parent / "adapters" / "reports" / "schemas"
NOTICE = "<!-- Written by docs/generate.py. Change that or the declarations, then run `make docs`. -->"
COMMAND_SUBJECTS = {"clearing": "The trade side", "moving_in": "Moving in"}

MESSAGES = Template("""\
# Messages

A member sends a file, and the gateway returns a file. The message, its effects and its answer are
committed together or not at all. Lines apply in order, and a refused line changes nothing.

```python
import datetime as dt

from clearing_register.adapters import Gateway, check_format, compose, open_register
from clearing_register.domain import ASTANA, commands

line = {"tca": "OWN1", "type": "p", "pays_fees": True}
today = dt.datetime.now(ASTANA).date()
data = compose("TCA_REGISTER", [line, line], member="ALFAK", number="1", day=today)
assert check_format(data).accepted  # format alone, with no register

with open_register(":memory:") as register:
    register.execute(commands.RegisterMember(member="ALFAK", name="Example Firm", identification="TIN990140000001"))
    assert not Gateway(register).check(data).accepted  # every rule, storing nothing
    answer = Gateway(register).receive(data, filename="TCA_REGISTER_1.txt")

assert answer.filename == "ANSWER_TCA_REGISTER_1.txt"
assert [result.codes[0].name for result in answer.results] == ["OK", "TCA_EXISTS"]
```

## Format

A file is Windows-1251 text with tabs between fields, CR LF after each line, and an empty line at the end.
A size of `c12` allows 12 characters of ASCII, `w12` allows Cyrillic too, and `n20.2` is a number with up to
20 digits before the dot and 2 after it. `M` is mandatory and `O` optional. A blank field and `-` both mean absent.

The first line is the header. The recipient is `ITSCP`, or `MFBIK` under the SPB rulebook.

$header

The date may be past but not future, by Astana time. A message that moves money may be at most $days days old.

## Answers

| File | When | Content |
| --- | --- | --- |
| `ANSWER_<type>_…` | The header is sound | Two header lines, then one line for each line of the message |
| `ANSWER_<type>_…` | The header has a fault | Two header lines with both counts 0. The number stays free |
| `REJECTED_…` | A wrong address, or another type's prefix in the file name | Codes, a tab, descriptions |
| `GENERIC_ERROR_…` | No readable header, an unknown type, or over $size MiB | Codes, a tab, descriptions |
| `RECEIPT_…` | The file is [correspondence](gateway.md#correspondence) | `0`, a description and its number, with tabs |

The first header line has the date, the answer's number, the house, the member, `ANSWER_<type>`, the count of
lines and the count of accepted lines. The second repeats the message's header and adds the two result fields.

The result fields are `0` and `OK`, or [result codes](result-codes.md) and their descriptions, each joined by `;`.
A line gets its faults of format together, as many as fit 32 and 255 characters, or else the first rule it breaks.
Descriptions are in the member's language, unless the `Gateway` is given one.

An answer's name continues with the incoming base name, less its prefix, or with the message number if there is
no name. It is never a path, and always ends in `.txt`. `clearing-register check` shows an answer file line by
line. In results the header is line 1, whatever empty lines stood above it.

## Addresses

If `receive` is given EDMS addresses, the file must come from `<member>@<service>` and go to `<house>@<service>`.
Each type's services are [listed below](#types). Signatures and authentication belong to the document exchange.

## Redelivery

A file with the same member, type, header date, number and lines is a redelivery, however late it comes and
however it was saved. It gets the stored answer byte for byte, nothing applies again, and `Answer.redelivered` is
true. With other lines the number is refused as reused, so a corrected line needs a new number.

## Files as people save them

| Read as the clean file | Refused with the cause |
| --- | --- |
| UTF-8; UTF-16 with a byte-order mark | UTF-16 without one; mixed encodings; Russian in the MS-DOS or Mac code page |
| LF, CR or LF CR; no final empty line, or several; a final Ctrl-Z | An empty line between lines; a cell of two lines |
| Empty lines above the header | A title above the header; an answer that is sent back |
| Spaces around a value; no-break spaces; soft hyphens; a quoted cell | Any separator but the tab |
| A sheet's empty surplus cells, or its missing empty last columns | Any other count of fields |
| A header date such as `2.3.2026` or `2026-03-02` | A decimal comma, grouping, an exponent, a third decimal |
| Either letter case in fixed values | A country code in letters or without its leading zeros |
| A letter and its accent stored apart | A Cyrillic look-alike in a Latin field |
| | A control character, or one that Windows-1251 lacks. It is echoed as `?` |

A file in any other one-byte encoding, such as KOI8-R, cannot be told from Windows-1251 and is read as that.

A spreadsheet saves all lines at one width, the header included, and may leave out empty last columns. Those are
restored, except where lines have six fields and seven are due: that may as well be a dropped tab. Put `-` in the
seventh column, so that the spreadsheet keeps it.

Messages may also be built from a sheet or sent as Word forms: see [Forms and spreadsheets](forms.md).

## Types

$summary

A column's name is the one that `compose` and descriptions use. An answer line is given by the numbers
of the message's fields, and always has its full width. Fields 3 to 5 of a client are in
[client types](client-types.md), and operation D of CLIENTS leaves every field after the second blank.

$types

## Under the SPB rulebook

The SPB document covers clients only. These types differ, and the others follow ITS.

$spb
""")

RESULT_CODES = """\
# Result codes

An answer carries the number, and `Rejected.code` is the `ResultCode` of that name. A number keeps its meaning
for good, while the wording may change. `0` is `OK`. Each description has a Russian version too.
"""
GROUPS = {
    1: "The file, its addresses and its header",
    2: "A line's format",
    3: "Members and the platform",
    4: "TCAs",
    5: "Withdrawal accounts",
    6: "Funds and orders",
    7: "Clients",
    8: "Paper applications and correspondence",
    9: "The trade side",
}

CLIENT_TYPES = """\
# Client types

Fields 3 to 5 of [CLIENTS and CLIENT_ONLINE](messages.md#clients) give a client's type, identification data and
country. In a form, `<…>` stands for a value and `[…]` for an optional part. The examples are fictional.
"""

REFERENCE = """\
# Commands, events and records

A host sends [commands](#commands), and reads [events](#events) and [records](#records). All are frozen and typed.
`help()` on one has more to say."""


def table(captions: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = (captions, ["---"] * len(captions), *rows)
    return "\n".join("| " + " | ".join(str(cell).replace("|", r"\|") for cell in line) + " |" for line in lines)


def code(*texts: str | None) -> str:
    return ", ".join(f"`{text}`" for text in texts if text)


def messages() -> str:
    its, spb = message_types("its"), message_types("spb")
    summary = (
        (f"[{kind.name}](#{kind.name.lower()})", kind.title, f"{kind.max_lines:,}", code(*kind.services))
        for kind in its.values()
    )
    return MESSAGES.substitute(
        header=table(("No.", "Field", "Content", "Size"), ((n, *field) for n, field in enumerate(HEADER, 1))),
        days=MONEY_MESSAGE_DAYS,
        size=SIZE_LIMIT // MEBIBYTE,
        summary=table(("Type", "Purpose", "Most lines", "Service"), summary),
        types="\n\n".join(section(kind.name, kind) for kind in its.values()),
        spb="\n\n".join(
            section(f"{name} (SPB)", kind, its[name].columns) for name, kind in spb.items() if kind != its[name]
        ),
    )


def section(heading: str, kind: MessageType, known: Sequence[Column] = ()) -> str:
    """Columns that are `known` from an earlier section are left out."""
    rows = (
        (n, code(column.name), *kind.describe(column))
        for n, column in enumerate(kind.columns, 1)
        if column not in known
    )
    commands = (code(command.__name__) + (f" for {key}" if key else "") for key, command in kind.commands.items())
    return (
        f"### {heading}\n\n{table(('No.', 'Column', 'Meaning', 'Value', 'Size', 'M/O'), rows)}\n\n"
        f"- Command: {', '.join(commands)}\n"
        f"- File name prefix: {code(*kind.prefixes)}\n"
        f"- Answer line: {', '.join(answer_layout(kind))}"
    )


def answer_layout(kind: MessageType) -> Iterator[str]:
    numbers = [str(number) for number in kind.numbers.values()]
    for echoed, group in groupby(kind.answer_line(numbers, "codes", "descriptions", kind.assigned or ""), str.isdigit):
        cells = [cell or "an empty field" for cell in group]
        yield f"{cells[0]}–{cells[-1]}" if echoed and len(cells) > 2 else ", ".join(cells)


def result_codes() -> str:
    sections = (
        f"## {GROUPS[hundred]}\n\n"
        + table(("Code", "Name", "Description"), ((c.value, code(c.name), c.wording.en) for c in group))
        for hundred, group in groupby(sorted(filter(None, ResultCode)), lambda result: result // 100)
    )
    return "\n".join([RESULT_CODES, "\n\n".join(sections), ""])


def client_types() -> str:
    captions = ("Type", "Client", "Form of field 4", "Field 5", "Example of field 4", "Of field 5")
    sections = (
        f"## {rulebook.house_name} (`{rulebook.name}`)\n\n"
        + table(captions, map(client_type, rulebook.client_types.values()))
        for rulebook in RULEBOOKS.values()
    )
    return "\n".join([CLIENT_TYPES, "\n\n".join(sections), ""])


def client_type(kind: ClientType) -> tuple[str, ...]:
    title = (
        f"{kind.title}. For {kind.members.replace('russian', 'Russian')} members only" if kind.members else kind.title
    )
    form = code(kind.form.en) + (f", or if stateless {code(kind.stateless.form.en)}" if kind.stateless else "")
    return kind.code, title, form, kind.country.expected.en.rstrip(","), *map(code, kind.example)


def reference() -> str:
    return "\n\n".join([REFERENCE, *command_sections(), *event_section(), *record_sections()]) + "\n"


def command_sections() -> Iterator[str]:
    kinds = [getattr(commands, name) for name in commands.__all__ if name != "Command"]
    sections: dict[str, list[type[commands.Command]]] = {"What a member asks for": [], "What the platform records": []}
    for kind in kinds:
        heading = "What a member asks for" if issubclass(kind, MemberApplication) else "What the platform records"
        heading = COMMAND_SUBJECTS.get(kind.__module__.split(".")[3], heading)
        sections.setdefault(heading, []).append(kind)
    yield "## Commands"
    yield (
        "These are in `domain.commands`. All fields are keywords, and optional ones are in brackets. "
        "`model_json_schema()` and the command line's help describe each field."
    )
    for heading, listed in sections.items():
        yield f"### {heading}"
        yield table(("Command", "Does", "Fields"), ((code(k.__name__), meaning(k), command_fields(k)) for k in listed))


def event_section() -> Iterator[str]:
    stored = [kind for name in events.__all__ if hasattr(kind := getattr(events, name), "topic")]
    envelope = {field.name for field in fields(events.Event)}
    rows = ((code(k.__name__), code(k.topic), meaning(k), field_names(k, envelope)) for k in stored)
    yield "## Events"
    yield f"These are in `domain.events`. Each also has `journal`, {field_names(events.Event)}."
    yield table(("Event", "Stored as", "Meaning", "Fields"), rows)


def record_sections() -> Iterator[str]:
    yield "## Records"
    yield "These are the parts of events, the views of a state, the rows of reports, and results."
    for module in (events, domain, projections, adapters):
        public = (getattr(module, name) for name in module.__all__)
        kinds = [k for k in public if (is_dataclass(k) or hasattr(k, "_fields")) and not issubclass(k, events.Event)]
        yield f"### In `{module.__name__.removeprefix('clearing_register.')}`"
        yield table(("Record", "Fields"), ((code(kind.__name__), field_names(kind)) for kind in kinds))


def command_fields(kind: type[commands.Command]) -> str:
    required = [code(name) for name, field in kind.model_fields.items() if field.is_required()]
    optional = [code(name) for name, field in kind.model_fields.items() if not field.is_required()]
    return ", ".join(required) + (f" [{', '.join(optional)}]" if optional else "")


def meaning(kind: type) -> str:
    return " ".join((getdoc(kind) or "").partition("\n\n")[0].split())


def field_names(kind: type, besides: Container[str] = ()) -> str:
    names = [field.name for field in fields(kind)] if is_dataclass(kind) else kind._fields
    return ", ".join(code(name) for name in names if name not in besides)


def pages() -> dict[str, str]:
    """Each page's text by its file name."""
    texts = {
        "messages.md": messages(),
        "result-codes.md": result_codes(),
        "client-types.md": client_types(),
        "reference.md": reference(),
    }
    return {name: f"{NOTICE}\n\n{text}" for name, text in texts.items()}


if __name__ == "__main__":
    for name, text in pages().items():
        (DOCS / name).write_bytes(text.encode())
    SCHEMAS.mkdir(exist_ok=True)
    for report in LAYOUTS:
        (SCHEMAS / f"{report}.xsd").write_bytes(build_schema(report))
