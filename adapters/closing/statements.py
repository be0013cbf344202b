"""A statement as a file: ASCII with LF line ends, which `sha256sum -c` reads."""

import datetime as dt
import re
from typing import NamedTuple

from ...projections import Head

OPENING = b"# clearing-register statement"
MOST_BYTES = 4096

_VERSION = 1
_HEADER = {
    "# clearing-register statement 1": r"# clearing-register statement 1",
    "# member <identifier>": r"# member ([A-Z0-9+_-]{1,5})",
    "# day <YYYY-MM-DD>": r"# day (\d{4}-\d\d-\d\d)",
    "# head <member>:<entry>:<hash>": r"# head ([A-Z0-9+_-]{1,5}:[1-9]\d{0,17}:[0-9a-f]{64})",
}
_ARCHIVE = r"([0-9a-f]{64})  (\w+\.zip)"


class Statement(NamedTuple):
    """`archives` has the SHA-256 of each, by name."""

    day: dt.date
    head: Head
    archives: dict[str, str]

    def content(self) -> bytes:
        lines = [
            f"{OPENING.decode()} {_VERSION}",
            f"# member {self.head.journal}",
            f"# day {self.day}",
            f"# head {self.head}",
            *(f"{digest}  {name}" for name, digest in self.archives.items()),
        ]
        return "".join(f"{line}\n" for line in lines).encode("ascii")


def read_statement(content: bytes, name: str) -> Statement:
    """Line ends that Windows has changed do no harm."""

    def damaged(line: int, due: str) -> ValueError:
        return ValueError(f"Line {line} of the statement {name} is not {due}. Use the file as it was delivered.")

    if len(content) > MOST_BYTES:
        raise ValueError(f"{name} is too large for a statement, which has at most {MOST_BYTES:,} bytes.")
    lines, values = content.decode("ascii", "replace").rstrip().splitlines(), list[str]()
    for number, (shape, pattern) in enumerate(_HEADER.items(), 1):
        if not (found := re.fullmatch(pattern, lines[number - 1] if number <= len(lines) else "")):
            raise damaged(number, repr(shape))
        values += found.groups()
    member, written_day, head = values[0], values[1], Head.parse(values[2])
    try:
        day = dt.date.fromisoformat(written_day)
    except ValueError:
        raise damaged(3, "a day") from None
    if head.journal != member:
        raise damaged(4, f"a head of {member}")
    archives: dict[str, str] = {}
    for number, line in enumerate(lines[len(_HEADER) :] or [""], len(_HEADER) + 1):
        if not (found := re.fullmatch(_ARCHIVE, line)) or found[2] in archives:
            raise damaged(number, "the SHA-256 and the name of a further archive")
        archives[found[2]] = found[1]
    return Statement(day, head, archives)
