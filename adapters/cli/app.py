"""The list of commands, and the one place where errors become exit codes."""

import os
import re
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib.metadata import version
from inspect import getdoc
from itertools import takewhile
from pathlib import Path
from pkgutil import resolve_name
from textwrap import indent
from typing import Annotated, Any, cast

import typer
from typer.main import get_command

from ...domain import ClockError, StorageError
from .moments import exact_moment
from .options import STORE_VARIABLE, NamedStore
from .output.terminal import COULD_NOT_RUN, INTERRUPTED, PROGRAM, note, say
from .subcommands.executing import PLATFORM_COMMANDS

_GLOBAL_OPTIONS = ("--store", "--now", "--key-file", "--max-gap", "--policy")
_DATABASE_ADDRESS = re.compile(r"(?i)postgres(ql)?(\+\w+)?:/|\bpassword\s*=").search


def root(
    context: typer.Context,
    store: Annotated[
        str | None,
        typer.Option(envvar=STORE_VARIABLE, metavar="PATH|URL", help="A SQLite file or a postgresql:// URL."),
    ] = None,
    now: Annotated[
        str | None, typer.Option(metavar="MOMENT", help="Act as if it were this moment. Only a sandbox allows it.")
    ] = None,
    key_file: Annotated[
        str | None, typer.Option(metavar="FILE", help="An encrypted store's key. Or set CLEARING_REGISTER_KEY.")
    ] = None,
    max_gap: Annotated[
        int | None,
        typer.Option(
            envvar="CLEARING_REGISTER_MAX_GAP",
            metavar="DAYS",
            min=1,
            max=36500,
            help="Refuse to write more than this long after the store's last entry.",
        ),
    ] = None,
    policy: Annotated[
        str | None,
        typer.Option(
            envvar="CLEARING_REGISTER_POLICY",
            metavar="MODULE:FUNCTION",
            help="The host's function that may refuse any command.",
        ),
    ] = None,
) -> None:
    """Keep a clearing house's register: members' messages in, answers and reports out.

    Times without a zone are Astana's. The exit code is 0 if all was accepted, 1 if something was refused or
    failed verification, and 2 if the command could not run.

    Start with `clearing-register demo`. Each command's `--help` has examples, and `--version` names the release.
    """
    context.obj = NamedStore(store, None if now is None else exact_moment(now), key_file, max_gap, policy)


def demo(folder: Annotated[Path, typer.Argument(help="Where to leave the results.")] = Path("demo-output")) -> None:
    """Play a few days of a fictional member, and leave its store, answers and reports to look at.

    clearing-register demo
    """
    from rich.console import Console

    from .demo.story import run_demo

    run_demo(folder, Console())


class _Imported(Mapping[str, Callable[..., None]]):
    """Commands by name, each given as `module:function`. Running one imports only its own module."""

    def __init__(self, places: Mapping[str, str]) -> None:
        self._places = places

    def __getitem__(self, name: str) -> Callable[..., None]:
        return resolve_name(f"{__package__}.{self._places[name]}")

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)


COMMANDS: dict[str, Mapping[str, Callable[..., None]]] = {
    "Start": _Imported({"demo": "app:demo", "init": "subcommands.stores:init"}),
    "Messages": _Imported(
        {
            "submit": "subcommands.intake:submit",
            "serve": "subcommands.intake:serve",
            "check": "subcommands.intake:check",
            "compose": "subcommands.composing:compose",
            "template": "subcommands.templates:template",
            "correspondence": "subcommands.correspondence:correspondence",
            "answer-replacement": "subcommands.correspondence:answer_replacement",
        }
    ),
    "State and reports": _Imported(
        {
            "show": "subcommands.show:show",
            "report": "subcommands.reports:report",
            "package": "subcommands.reports:package",
            "book": "subcommands.book:book",
        }
    ),
    "Closing": _Imported(
        {
            "close-day": "subcommands.closing:close_day",
            "verify-statements": "subcommands.verifying:verify_statements",
            "correct-clock": "subcommands.closing:correct_clock",
        }
    ),
    "Audit": _Imported(
        {
            "history": "subcommands.audit:history",
            "fetch": "subcommands.audit:fetch",
            "diff": "subcommands.audit:diff",
            "verify": "subcommands.verifying:verify",
            "replay": "subcommands.replaying:replay_",
            "export": "subcommands.stores:export",
            "import": "subcommands.stores:import_",
        }
    ),
    "Many commands at once": _Imported({"batch": "subcommands.batch:batch"}),
    **PLATFORM_COMMANDS,
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, `sys.argv` by default, and return its exit code."""
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace")  # a terminal may have no Cyrillic
    try:
        code = _run(sys.argv[1:] if arguments is None else arguments)
        sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader has left, as `head` does, and Python must not flush again at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except typer.TyperException as error:
        command = getattr(getattr(error, "ctx", None), "command_path", PROGRAM)
        note(f"Error: {error.format_message()} See: {command} --help", "red")
    except OSError as error:
        note(f"Error: {error.filename}: {error.strerror}." if error.filename else f"Error: {error}", "red")
    except (ValueError, ImportError, StorageError, ClockError) as error:
        note(f"Error: {error}", "red")
    except MemoryError:
        note("Error: Memory ran out. Split the file, or allow the program more.", "red")
    except Exception:  # a fault of ours, which must not look like a refusal
        traceback.print_exc()
    return COULD_NOT_RUN


def _run(arguments: Sequence[str]) -> int:
    options, rest = _split(arguments)
    if rest == ["--version"]:
        say(f"{PROGRAM} {version(PROGRAM)}")
        return 0
    # Typer takes milliseconds to build a command, so all are built only to list them or to suggest one.
    listed = [(panel, name) for panel, named in COMMANDS.items() for name in named]
    asked = [(panel, name) for panel, name in listed if name in rest[:1]]
    # Rich sorts the list under headings, but in one command's help it would cut long options and break examples.
    markup = None if asked else "markdown"
    app = typer.Typer(add_completion=False, rich_markup_mode=markup, callback=root)
    for panel, name in asked or listed:
        function = COMMANDS[panel][name]
        epilog = "--store, --now, --key-file, --max-gap and --policy may stand before or after any command."
        app.command(name, help=_help(function), epilog=epilog, rich_help_panel=panel)(function)
    command = get_command(app)
    if asked:
        _refuse_slips([*options, *rest[1:]], [*command.params, *cast("Any", command).commands[rest[0]].params])
    try:
        with command.make_context(PROGRAM, [*options, *(rest or ["--help"])]) as context:
            command.invoke(context)
    except typer.Exit as stop:
        return stop.exit_code
    return 0


def _refuse_slips(arguments: Sequence[str], parameters: Sequence[Any]) -> None:
    """Typer would keep the last of two amounts, and take the next option for a value that a script left empty."""
    options = {flag: each for each in parameters for flag in (*each.opts, *each.secondary_opts) if flag[0] == "-"}
    seen, remaining = set[str](), takewhile(lambda argument: argument != "--", arguments)
    for argument in remaining:
        flag, equals, _ = argument.partition("=")
        if option := options.get(flag):
            if option.name in seen and not option.multiple:
                raise ValueError(f"{option.opts[0]} is given twice. Give it once.")
            seen.add(option.name)
            if option.is_flag or equals:
                continue
            following = next(remaining, "").partition("=")[0]
            if following in options:
                raise ValueError(f"{flag} has no value: {following} follows it. Give it one.")


def _help(function: Callable[..., None]) -> str:
    """A command's docstring ends with its examples, which a backspace keeps from being rewrapped."""
    text, _, examples = (getdoc(function) or "").replace("`", "").rpartition("\n\n")
    return f"{text}\n\n\b\nFor example:\n{indent(examples, '  ')}"


def _split(arguments: Sequence[str]) -> tuple[list[str], list[str]]:
    """The global options, wherever they stand, and the other arguments."""
    options, rest, remaining = list[str](), list[str](), iter(arguments)
    for argument in remaining:
        if argument == "--":
            rest += [argument, *remaining]
        elif argument.partition("=")[0] in _GLOBAL_OPTIONS:
            options.append(argument if "=" in argument else f"{argument}={next(remaining, '')}")
        else:
            rest.append(argument)
    # Any other argument may be quoted in an error, or stored.
    if any(map(_DATABASE_ADDRESS, [*rest, *(option for option in options if not option.startswith("--store="))])):
        raise ValueError("An argument looks like a database's address or password. It belongs right after --store.")
    return options, rest
