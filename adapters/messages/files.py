"""Messages and answers as files on a disk."""

import os
import re
import stat
import zipfile
from hashlib import sha256
from io import BytesIO
from itertools import chain, count
from pathlib import Path

from ...domain import Rejected, ResultCode
from ..files import draft_of, durable_file, exclusive, readable, sync_folder
from .addressing import name_as_text
from .answers import Answer
from .correspondence import correspondence_kind
from .decoding import decode
from .reading import SIZE_LIMIT
from .signatures import Signature, signature_of
from .text import END_OF_FILE, Header, read_rows
from .word.replacement_answer import WordAnswer

NO_LINE_END = "Its last line has no line end, so it may be cut short."
_NEVER_A_HEADER = re.compile(rb"(?!P$)[A-Za-z<{%]")


def read_message(path: str | os.PathLike[str]) -> bytes:
    """A message file's bytes. Of a file over the size limit, only enough are read for it to be refused."""
    data = bytearray()
    with readable(path).open("rb", buffering=0) as file:
        while piece := file.read(min(2**20, SIZE_LIMIT + 1 - len(data))):
            data += piece
    return bytes(data)


def write_answer(folder: str | os.PathLike[str], answer: Answer | WordAnswer) -> Path:
    """Put an answer in a folder, whole or not at all, and return its path. The folder is made if it is missing.

    If the name is taken by anything else, the answer's digest is added to it: `ANSWER_CLIENTS_1~5f0c2a9e.txt`.
    If the same answer is already there, nothing is added.
    """
    plain = Path(folder, answer.filename)
    if plain.name != answer.filename or plain.name in ("", ".."):
        raise ValueError(f"{answer.filename!r} is not a plain file name.")
    stem = f"{plain.stem}~{sha256(answer.content).hexdigest()[:8]}"
    marked = plain.with_name(stem + plain.suffix)
    if _holds(marked, answer.content):
        return marked
    paths = chain([plain, marked], (plain.with_name(f"{stem}-{number}{plain.suffix}") for number in count(2)))
    plain.parent.mkdir(parents=True, exist_ok=True)
    with draft_of(plain) as draft:
        with durable_file(draft) as file:
            file.write(answer.content)
        path = next(path for path in paths if _claim(path, draft) or _holds(path, answer.content))
    sync_folder(path.parent)
    return path


def _claim(path: Path, draft: Path) -> bool:
    """Give the draft a name, unless the name is taken."""
    try:
        path.hardlink_to(draft)
    except FileExistsError:
        return False
    except OSError:  # a file system without hard links
        with exclusive(path.parent):
            if os.path.lexists(path):
                return False
            draft.rename(path)
    return True


def _holds(path: Path, content: bytes) -> bool:
    try:
        found = path.lstat()
        return stat.S_ISREG(found.st_mode) and found.st_size == len(content) and path.read_bytes() == content
    except (FileNotFoundError, PermissionError):
        return False


def doubt_about(data: bytes, filename: str) -> str | None:
    """Why the bytes may be only the beginning of a file."""
    unfinished = "It looks cut short."
    if len(data) > SIZE_LIMIT:
        return None
    if data.startswith(b"PK"):
        return None if zipfile.is_zipfile(BytesIO(data)) else unfinished
    if correspondence_kind(name_as_text(filename)):
        return unfinished if _is_unfinished_paper(data) else None
    if _NEVER_A_HEADER.match(data):
        return None  # whatever follows, it will be refused
    ended = False
    try:
        ended = decode(data).rstrip(" \t").endswith(("\r", "\n", END_OF_FILE))
        first, *lines = read_rows(data)
    except Rejected as rejected:
        return None if ended and rejected.code is not ResultCode.FILE_EMPTY else unfinished
    count = Header.of(first).line_count
    if not re.fullmatch("[0-9]{1,12}", count):
        return None if ended else unfinished
    if len(lines) < int(count):
        return "It has fewer lines than its header counts."
    return None if ended else NO_LINE_END


def _is_unfinished_paper(data: bytes) -> bool:
    """A copier may give a file its full size first, and what it has yet to write is then NUL bytes."""
    match signature_of(data):
        case Signature.PDF:
            return b"%%EOF" not in data[-1024:]
        case Signature.OLD_OFFICE:  # a whole one may end in them
            return False
        case _:
            return not any(data[-8:])
