"""Write the reference pages and the reports' XSDs from the declarations. `make docs` runs this."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import fields, is_dataclass
from inspect import getdoc
from itertools import groupby
from pathlib import Path
from string import Template

from clearing_register import adapters, domain, projections
from clearing_register.adapters.messages.layout import HEADER, MessageType
from clearing_register.adapters.messages.reading import SIZE_LIMIT
from clearing_register.adapters.messages.text import MEBIBYTE
from clearing_register.adapters.messages.types import message_types
from clearing_register.adapters.reports.layouts import LAYOUTS
from clearing_register.adapters.reports.xsd import build_schema
from clearing_register.domain import ResultCode, commands, events
from clearing_register.domain.commands.base import MemberApplication
from clearing_register.domain.intake import MONEY_MESSAGE_DAYS
from clearing_register.domain.rulebooks.catalogue import RULEBOOKS
from clearing_register.domain.rulebooks.rulebook import ClientType, Rulebook

DOCS = Path(__file__).parent
SCHEMAS = DOCS.parent / "adapters" / "reports" / "schemas"
NOTICE = "<!-- Written by docs/generate.py. Change that or the declarations, then run `make docs`. -->"
COMMAND_SUBJECTS = {"clearing": "The trade side", "moving_in": "Moving in"}

MESSAGES = Template("""\
# Messages

A member sends a file, and the gateway returns a file. The message, its effects and its answer are
committed together or not at all. Lines apply in order, and a refused line changes nothing.
A message may also be built from [a sheet or a Word form](forms.md).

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

The number is also refused if it came with the same lines earlier today, under another header date. That is most
likely a resend with the date put right. On a later day it would be a new message.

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
| | A [spoilt value](readings.md#spoilt-values), such as `#REF!` |

A file in any other one-byte encoding, such as KOI8-R, cannot be told from Windows-1251 and is read as that.

A spreadsheet saves all lines at one width, the header included, and may leave out empty last columns. Those are
restored, except where lines have six fields and seven are due: that may as well be a dropped tab. Put `-` in the
seventh column, so that the spreadsheet keeps it.

## Types

$summary

A file's name starts with its type and `_`. A column's name is the one that `compose` and descriptions use, and
a spare one's is such as `spare_8`. An answer line is given by the numbers of the message's fields, and always has its
full width. Fields 3 to 5 of a client are in [client types](client-types.md).
Operation D of CLIENTS leaves every field after the second blank.

These columns take the same values wherever they stand, unless a table says otherwise:

$shared

$types

## Under the SPB rulebook

Only fields 11 to 13 of CLIENTS and CLIENT_ONLINE differ, in the same way. A phrase may stand in quotes.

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

CLIENT_TYPES = Template("""\
# Client types

Fields 3 to 5 of [CLIENTS and CLIENT_ONLINE](messages.md#clients) give a client's type, identification data and
country. In a form, `<…>` stands for a value and `[…]` for an optional part. The examples are fictional.
A legal representative may stand before or after the person's own country.
A second-tier client's field 5 is its broker's.

## International Trading System (`its`)

A member's identification is `TIN<tax number>` or `REG<registration number>`.

$its

## SPB Clearing (`spb`)

A member is identified as type 1, 6 or 7, though never by `000`. A Kazakh firm gives its BIN after `TIN`.

- Russia is shown by no country, so `643` is refused. `998` is an international organisation.
- A bank code is a nine-digit BIC, or `SWIFT` and the SWIFT code. In type 30 a missing one leaves an empty segment.
- Cyrillic is allowed only as the two letters of a birth certificate.
- A representative of types 5 and 25 may show a travel passport.
- A trustor of type 0L, 6, 7 or 7A ends in its country. A group has two or more, and 9A names its trustee once.
- A Russian broker or trustee is registered as type 1. A foreign one is type 6 or 7, and is named without its INN.
- A Russian member may mark an investment account for its Russian citizens (3, 4, 13, 14, 23, and 30 with type 3 or 4),
  and for types 8, 8A, 9 and 9A if every trustor is an individual.

$spb
""")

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
    shared = shared_values(its.values())
    summary = (
        (f"[{kind.name}](#{kind.name.lower()})", kind.title, f"{kind.max_lines:,}", code(*kind.services))
        for kind in its.values()
    )
    return MESSAGES.substitute(
        header=table(("No.", "Field", "Content", "Size"), ((n, *field) for n, field in enumerate(HEADER, 1))),
        days=MONEY_MESSAGE_DAYS,
        size=SIZE_LIMIT // MEBIBYTE,
        summary=table(("Type", "Purpose", "Most lines", "Service"), summary),
        shared=table(("Column", "Value"), ((code(*names), value) for value, names in shared.items())),
        types="\n\n".join(
            section(kind.name, kind, shared, its["CLIENTS"] if kind.name == "CLIENT_ONLINE" else None)
            for kind in its.values()
        ),
        spb=section("CLIENTS (SPB)", spb["CLIENTS"], shared, its["CLIENTS"]),
    )


def shared_values(kinds: Iterable[MessageType]) -> dict[str, list[str]]:
    """The values that three or more columns take, each with those columns' names."""
    uses = [(kind.hint_for(c), c.name) for kind in kinds for c in kind.columns if not (c.choices or c.only_echoed)]
    counts, names = Counter(value for value, _ in uses), defaultdict[str, list[str]](list)
    for value, name in dict.fromkeys(uses):
        if value and counts[value] > 2:
            names[value].append(name)
    return names


def section(heading: str, kind: MessageType, shared: Container[str], like: MessageType | None = None) -> str:
    """The columns of an earlier type that it is `like` are left out, and so are the values that are `shared`."""
    rows, spares = [], defaultdict[str, list[str]](list)
    for number, column in enumerate(kind.columns, 1):
        title, value, size, need = kind.describe(column)
        if like and column in like.columns:
            continue
        if title == "Spare":
            spares[value].append(f"{number} ({size})" if column.size else str(number))
        else:
            needless = not value or value in shared or column.name in ("operation", "identification")
            rows.append((number, code(column.name), title if needless else f"{title} ({value})", f"{size}, {need}"))
    commands = (code(command.__name__) + (f" for {key}" if key else "") for key, command in kind.commands.items())
    other_prefixes = code(*(prefix for prefix in kind.prefixes if prefix != f"{kind.name}_"))
    sentences = (
        *(f"Spare, {value}: {', '.join(numbers)}." for value, numbers in spares.items()),
        like and f"The rest is as in [{like.name}](#{like.name.lower()}).",
        f"Command: {', '.join(commands)}.",
        f"Answer line: {', '.join(answer_layout(kind))}.",
        other_prefixes and f"A file's name may also start with {other_prefixes}.",
    )
    captions = ("No.", "Column", "Meaning", "Size")
    return f"### {heading}\n\n{table(captions, rows)}\n\n{' '.join(filter(None, sentences))}"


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
    return CLIENT_TYPES.substitute({name: client_tables(rulebook) for name, rulebook in RULEBOOKS.items()})


def client_tables(rulebook: Rulebook) -> str:
    """One for each rule of field 5."""
    by_country = defaultdict[str, list[ClientType]](list)
    for kind in rulebook.client_types.values():
        by_country[kind.country.expected.en.rstrip(",")].append(kind)
    captions = ("Type", "Client", "Form of field 4", "Example")
    return "\n\n".join(
        f"Field 5 is {country}:\n\n{table(captions, map(client_type, kinds))}" for country, kinds in by_country.items()
    )


def client_type(kind: ClientType) -> tuple[str, ...]:
    title = (
        f"{kind.title}. For {kind.members.replace('russian', 'Russian')} members only" if kind.members else kind.title
    )
    form = code(kind.form.en) + (f", or if stateless {code(kind.stateless.form.en)}" if kind.stateless else "")
    return kind.code, title, form, code(kind.example[0])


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
