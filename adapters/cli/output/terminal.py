"""Where output goes: results to standard output or a file, notes and progress to standard error."""

import sys
import unicodedata
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import IO, TypeVar

import typer

from ...files import atomic_file
from ...messages.signatures import Signature, signature_of

PROGRAM = "clearing-register"
REFUSED, COULD_NOT_RUN, INTERRUPTED = 1, 2, 130
DOCUMENT_ENDINGS = (".doc", ".docm", ".docx", ".odt", ".pdf", ".rtf", ".ods", ".xls", ".xlsb", ".xlsm", ".xlsx")
_PAGE_ENDINGS = (".htm", ".html", ".svg")

T = TypeVar("T")


def visible(text: str) -> str:
    """Spell out whatever a terminal would obey or hide: escapes, line ends, marks that reverse the text."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or unicodedata.category(c) == "Zs" else ascii(c)[1:-1] for c in text)


def say(text: str, colour: str | None = None) -> None:
    """One line of the result. Nothing in it is read as markup."""
    typer.secho(visible(text), fg=colour, file=sys.stdout)


def note(text: str, colour: str | None = None) -> None:
    """One line that is not the result."""
    typer.secho(visible(text), fg=colour, file=sys.stderr)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


@contextmanager
def destination(output: Path | None, signature: Signature | None = None) -> Generator[IO[bytes]]:
    """Standard output, or a file that appears only once it is complete. What has no `signature` is text."""
    if output is None:
        sys.stdout.flush()
        yield sys.stdout.buffer
        return
    if signature is None and output.suffix.lower() in DOCUMENT_ENDINGS:
        raise ValueError(
            f"This is text, and {output} is named as a workbook or a document. "
            "Choose another ending, such as .csv or .txt."
        )
    if not output.parent.is_dir():
        raise ValueError(f"There is no folder {output.parent}. Create it first.")
    if output.exists() and not output.is_file():
        raise ValueError(f"{output} is not a file. Name a file to write.")
    with atomic_file(output) as file:
        yield file
    note(f"Wrote {output}")


def text_destination(output: Path | None) -> AbstractContextManager[IO[bytes]]:
    """For text that is not escaped. A browser would run what a member wrote in it."""
    if output and output.suffix.lower() in _PAGE_ENDINGS:
        raise ValueError(f"This is text, and {output} is named as a web page. Choose another ending, such as .txt.")
    return destination(output)


def write_lines(lines: Iterable[str], output: Path | None = None) -> None:
    if output is None:
        sys.stdout.writelines(f"{line}\n" for line in lines)
        return
    with text_destination(output) as file:
        file.writelines(f"{line}\n".encode() for line in lines)


def write_bytes(content: bytes, output: Path | None) -> None:
    """Exact bytes, which a terminal would garble or obey."""
    if output is None and sys.stdout.isatty():
        raise ValueError("This is a file, not text for a terminal. Give --output FILE, or redirect it.")
    with destination(output, signature_of(content)) as file:
        file.write(content)


@contextmanager
def progress(title: str, wanted: bool = True) -> Generator[Callable[[int, int | None], None]]:
    """A bar on standard error, if that is a terminal. Call what it yields with the amount done and the total."""
    if not (wanted and sys.stderr.isatty()):
        yield lambda _done, _total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(text_format_no_percentage="{task.completed:,}"),
        TimeElapsedColumn(),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(visible(title), total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def with_progress(title: str, rows: Iterable[T], output: Path | None = None) -> Iterator[T]:
    """Count rows as they go by, unless they are going to the same terminal."""
    with progress(title, wanted=output is not None or not sys.stdout.isatty()) as advance:
        for number, row in enumerate(rows, 1):
            if not number % 1000:
                advance(number, None)
            yield row
