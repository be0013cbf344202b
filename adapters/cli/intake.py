"""The commands that answer message files: `submit`, `check` and `serve`."""

import signal
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from ..folders import FolderGateway, Handled
from ..messages.answers import Answer, Result
from ..messages.files import read_message, write_answer
from ..messages.gateway import Gateway, check_format
from .options import Json, Language, Rulebook, store_of
from .records import json_array, named, to_json
from .terminal import COULD_NOT_RUN, REFUSED, counted, note, progress, say, write_lines

Files = Annotated[
    list[Path], typer.Argument(exists=True, dir_okay=False, metavar="FILE...", help="Text messages or Word forms.")
]
Sender = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="The EDMS address it came from, such as ALFAK@REGISTER.")
]
Recipient = Annotated[str | None, typer.Option(metavar="ADDRESS", help="The EDMS address it was sent to.")]


def submit(
    context: typer.Context,
    files: Files,
    outbox: Annotated[Path, typer.Option(metavar="FOLDER", help="Where the answers go.")] = Path(),
    sender: Sender = None,
    recipient: Recipient = None,
    language: Language = None,
    json: Json = False,
) -> None:
    """Apply message files in the order given, write their answers, and show each refused line.

    Submitting a file again is safe: it gets its first answer, and nothing is applied twice.

    clearing-register submit TCA_REGISTER_1.txt --outbox answers
    """
    with store_of(context).open() as register:
        gateway = Gateway(register, language)
        _require_writable(outbox)

        def answer(file: Path) -> tuple[Answer, Path]:
            reply = gateway.receive(read_message(file), file.name, sender, recipient)
            try:
                return reply, write_answer(outbox, reply)
            except OSError as error:
                raise OSError(f"{file} is answered in the store, but not in {outbox} ({error}). Resubmit it.") from None

        _answer_each(files, answer, json)


def _require_writable(outbox: Path) -> None:
    """Find out before anything is applied."""
    try:
        outbox.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=outbox, prefix=".").close()
    except OSError as error:
        raise OSError(f"Answers cannot be written in {outbox}: {error.strerror}. Name another --outbox.") from None


def check(
    context: typer.Context,
    files: Files,
    sender: Sender = None,
    recipient: Recipient = None,
    rulebook: Rulebook = None,
    language: Language = None,
    json: Json = False,
) -> None:
    """Show what `submit` would say to each file by itself, and store nothing.

    Without a store only the format is checked, so a member can check a file before sending it.

    clearing-register check TCA_REGISTER_1.txt
    """
    store = store_of(context)
    if store.given is not None:
        with store.open(rulebook) as register:
            dry_run = Gateway(register, language).check
            note("A dry run: nothing is stored.")
            _answer_each(files, lambda file: (dry_run(read_message(file), file.name, sender, recipient), None), json)
        return
    if sender or recipient:
        raise ValueError("Addresses are checked against a store. Name one, or leave --sender and --recipient out.")
    settings = {"rulebook": rulebook or "its", "language": language or "EN"}
    note("No store is named, so only the format is checked.")
    _answer_each(files, lambda file: (check_format(read_message(file), file.name, **settings), None), json)


def serve(
    context: typer.Context,
    inbox: Annotated[Path, typer.Argument(metavar="INBOX", help="It has a folder for each sender's address.")],
    outbox: Annotated[Path, typer.Argument(metavar="OUTBOX", help="Answers go to folders of the same names.")],
    once: Annotated[bool, typer.Option("--once", help="Take what is there now, and exit.")] = False,
    language: Language = None,
    json: Annotated[bool, typer.Option("--json", help="Print one line of JSON for each file.")] = False,
) -> None:
    """Answer the files that the document exchange drops into folders, in order of arrival.

    It may be stopped or killed at any point. Signatures and authentication belong to the exchange.

    clearing-register serve inbox outbox --once
    """
    with store_of(context).open() as register:
        folders = FolderGateway(Gateway(register, language), inbox, outbox)
        if once:
            raise typer.Exit(max((_tell(handled, json) for handled in folders.run_once()), default=0))
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            note(f"Watching {inbox}. Press Ctrl-C to stop.")
            for handled in folders.run_forever():
                _tell(handled, json)


def _tell(handled: Handled, json: bool) -> int:
    """Report a file, and return the exit code that it calls for."""
    answer, path = handled.answer, handled.answer_path
    if json:
        record = _record(handled.path, answer, path) if answer else {"file": handled.path, "reason": handled.reason}
        say(to_json({"outcome": handled.outcome, **record}))
    elif answer:
        _show(handled.path, answer, path)
    else:
        note(f"{handled.path}: {handled.outcome}. {handled.reason}", "yellow")
    if answer:
        return 0 if answer.accepted else REFUSED
    return 0 if handled.outcome == "waiting" else COULD_NOT_RUN


def _answer_each(files: list[Path], answer: Callable[[Path], tuple[Answer, Path | None]], json: bool) -> None:
    accepted: list[bool] = []

    def answers() -> Iterator[tuple[Path, Answer, Path | None]]:
        for done, file in enumerate(files):
            with progress(file.name) as advance:
                advance(done, len(files))
                reply, path = answer(file)
            accepted.append(reply.accepted)
            yield file, reply, path

    if json:
        records: list[object] = []
        try:
            records.extend(_record(*answered) for answered in answers())
        finally:  # what was applied before a fault must still be told
            write_lines(json_array(records))
    else:
        for answered in answers():
            _show(*answered)
    if not all(accepted):
        raise typer.Exit(REFUSED)


def _record(file: Path, answer: Answer, path: Path | None) -> dict[str, object]:
    """A dry run has no answer file, and what it would assign is not real."""
    results = [
        named(result) | {"accepted": result.accepted, "assigned": path and result.assigned} for result in answer.results
    ]
    return {"file": file, "answer": path, "accepted": answer.accepted, "results": results}


def _show(file: Path, answer: Answer, path: Path | None) -> None:
    results = answer.results
    accepted = sum(result.accepted for result in results)
    summary = f"{accepted:,} of {counted(len(results), 'line')} accepted" if results[0].line else "refused"
    say(f"{file}: {summary}" + (f", answer in {path}" if path else ""), "green" if answer.accepted else "red")
    for result in results:
        if not result.accepted:
            say(f"  {refusal_line(result)}")


def refusal_line(result: Result) -> str:
    codes = ", ".join(f"{code.value} {code.name}" for code in result.codes)
    return f"{f'Line {result.line}' if result.line else 'File'} ({codes}): {result.description.replace(';', '; ')}"
