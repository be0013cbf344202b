"""The commands that answer message files: `submit`, `check` and `serve`."""

import signal
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Annotated

import typer

from ...folders import FolderGateway, Handled
from ...messages.answers import Answer, read_answer
from ...messages.files import read_message, write_answer
from ...messages.gateway import Gateway, check_format
from ..options import Actor, Json, Language, Rulebook, store_of
from ..output.records import json_array, to_json
from ..output.terminal import COULD_NOT_RUN, REFUSED, note, progress, say, write_lines
from ..output.verdicts import FileVerdict, shown

_MAX_JUMP = 60  # seconds

Files = Annotated[list[Path], typer.Argument(metavar="FILE...", help="Text messages, Word forms or letters.")]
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
    actor: Actor = None,
    json: Json = False,
) -> None:
    """Apply message files in the order given, write their answers, and show each refused line.

    Submitting a file again is safe: it gets its first answer, and nothing is applied twice.

    clearing-register submit TCA_REGISTER_1.txt --outbox answers
    """
    files = expanded(files)
    with store_of(context).open_to_decide() as register:
        gateway = Gateway(register, language)
        _require_writable(outbox)

        def answer(file: Path) -> FileVerdict:
            reply = gateway.receive(read_message(file), file.name, sender, recipient, actor=actor)
            try:
                return FileVerdict(file, reply, write_answer(outbox, reply))
            except OSError as error:
                raise OSError(f"{file} is answered in the store, but not in {outbox} ({error}). Resubmit it.") from None

        _tell_each(files, answer, json)


def expanded(arguments: list[Path]) -> list[Path]:
    """The files meant, all of which exist. The shells of Windows leave `*` and `?` for the program to expand."""
    files: list[Path] = []
    for argument in arguments:
        if argument.is_dir():
            raise ValueError(f"{argument} is a folder. Name the files in it, as in {argument / '*.txt'}.")
        found = [argument] if argument.exists() else _matching(argument)
        if not found:
            raise ValueError(f"There is no file {shown(argument)}. Check its name and its folder.")
        files += found
    return files


def _matching(pattern: Path) -> list[Path]:
    """In order of name, as a shell gives them, less hidden files and those that Office keeps beside an open one."""
    brackets_as_text = str(pattern.relative_to(pattern.anchor)).replace("[", "[[]")
    found = Path(pattern.anchor).glob(brackets_as_text)
    return sorted(path for path in found if path.is_file() and not path.name.startswith((".", "~$")))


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
    actor: Actor = None,
    json: Json = False,
) -> None:
    """Show what `submit` would say to each file by itself, and store nothing.

    Without a store only the format is checked, so a member can check a file before sending it. An answer
    file is not checked but shown, line by line.

    clearing-register check TCA_REGISTER_1.txt
    clearing-register check ANSWER_TCA_REGISTER_1.txt
    """
    files, store = expanded(files), store_of(context)
    if store.given is not None:
        with store.open_to_decide(rulebook) as register:
            dry_run = partial(Gateway(register, language).check, sender=sender, recipient=recipient, actor=actor)
            _tell_each(files, _checking(dry_run, "A dry run: nothing is stored."), json)
        return
    if sender or recipient:
        raise ValueError("Addresses are checked against a store. Name one, or leave --sender and --recipient out.")
    by_format = partial(check_format, rulebook=rulebook or "its", language=language or "EN")
    _tell_each(files, _checking(by_format, "No store is named, so only the format is checked."), json)


def _checking(judge: Callable[[bytes, str], Answer], caveat: str) -> Callable[[Path], FileVerdict]:
    warn_once = cache(note)

    def outcome(file: Path) -> FileVerdict:
        data = read_message(file)
        if answer := read_answer(file.name, data):
            return FileVerdict(file, answer, file)
        warn_once(caveat)
        return FileVerdict(file, judge(data, file.name), None)

    return outcome


def serve(
    context: typer.Context,
    inbox: Annotated[Path, typer.Argument(metavar="INBOX", help="It has a folder for each sender's address.")],
    outbox: Annotated[Path, typer.Argument(metavar="OUTBOX", help="Answers go to folders of the same names.")],
    once: Annotated[bool, typer.Option("--once", help="Take what is there now, and exit.")] = False,
    language: Language = None,
    actor: Actor = None,
    json: Annotated[bool, typer.Option("--json", help="Print one line of JSON for each file.")] = False,
) -> None:
    """Answer the files that the document exchange drops into folders, in order of arrival.

    It may be stopped or killed at any point, and stops by itself if the system's clock jumps by over a minute.
    Signatures and authentication belong to the exchange.

    clearing-register serve inbox outbox --once
    """
    with store_of(context).open_to_decide() as register:
        folders = FolderGateway(Gateway(register, language), inbox, outbox, max_jump=_MAX_JUMP, actor=actor)
        if once:
            raise typer.Exit(max((_tell(handled, json) for handled in folders.run_once()), default=0))
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with suppress(KeyboardInterrupt):
            note(f"Watching {inbox}. Press Ctrl-C to stop.")
            for handled in folders.run_forever():
                _tell(handled, json)


def _tell(handled: Handled, json: bool) -> int:
    """Report a file, and return the exit code that it calls for."""
    outcome = handled.answer and FileVerdict(handled.path, handled.answer, handled.answer_path)
    if json:
        record = outcome.record() if outcome else {"file": handled.path, "reason": handled.reason}
        say(to_json({"outcome": handled.outcome, **record}))
    elif outcome:
        outcome.show()
    else:
        note(f"{shown(handled.path)}: {handled.outcome}. {handled.reason}", "yellow")
    if outcome:
        return 0 if outcome.answer.accepted else REFUSED
    return 0 if handled.outcome == "waiting" else COULD_NOT_RUN


def _tell_each(files: list[Path], answer: Callable[[Path], FileVerdict], json: bool) -> None:
    accepted: list[bool] = []

    def outcomes() -> Iterator[FileVerdict]:
        for done, file in enumerate(files):
            with progress(file.name) as advance:
                advance(done, len(files))
                outcome = answer(file)
            accepted.append(outcome.answer.accepted)
            yield outcome

    if json:
        records: list[object] = []
        try:
            records.extend(outcome.record() for outcome in outcomes())
        finally:  # what was applied before a fault must still be told
            write_lines(json_array(records))
    else:
        for outcome in outcomes():
            outcome.show()
    if not all(accepted):
        raise typer.Exit(REFUSED)
