"""The platform's commands and the paper applications, each made a subcommand from its class in `domain.commands`."""

import re
from collections.abc import Callable, Iterator, Mapping
from inspect import Parameter, Signature, getdoc
from typing import Annotated, Any, cast

import typer

from ....domain import Rejected
from ....domain.commands import Command
from ....domain.register import internals
from ..options import Actor, Json, store_of
from ..output.outcomes import RequestId, Source, show_refusal, show_result, warn_if_handled
from ..output.terminal import PROGRAM, REFUSED
from ..sheets.fields import Shape, command_from, flag_of, hints_of, meaning_of, name_of, parts_of, shape_of
from .catalogue import subcommands

_METAVARS = {
    Shape.TEXT: "VALUE",
    Shape.NUMBER: "VALUE",
    Shape.WHOLE: "NUMBER",
    Shape.DAY: "YYYY-MM-DD",
    Shape.MOMENT: "MOMENT",
}


def _subcommand(kind: type[Command], example: str) -> Callable[..., None]:
    def run(
        context: typer.Context,
        actor: str | None,
        request_id: str | None,
        source: str | None,
        json: bool,
        **options: Any,
    ) -> None:
        given = {name: value for name, value in options.items() if value is not None}
        with store_of(context).open_to_decide() as register:
            try:
                command = command_from(kind, given)
                warn_if_handled(register, source)
                outcome = internals(register).execute([command], actor, request_id, batch=False, source=source)
            except Rejected as rejected:
                show_refusal(rejected, json)
                raise typer.Exit(REFUSED) from None
        show_result(outcome, json)

    def keyword(name: str, annotation: object, default: object) -> Parameter:
        return Parameter(name, Parameter.KEYWORD_ONLY, annotation=annotation, default=default)

    parameters = [
        keyword("context", typer.Context, Parameter.empty),
        *(keyword(name, *_option(kind, name)) for name in kind.model_fields),
        keyword("actor", Actor, None),
        keyword("request_id", RequestId, None),
        keyword("source", Source, None),
        keyword("json", Json, False),
    ]
    described = _with_flags(kind, getdoc(kind) or "").replace("An explicit None", "A dash")
    run.__doc__ = f"{described}\n\n{PROGRAM} {name_of(kind)} {example}"
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    cast("Any", run).__signature__ = Signature(parameters)
    return run


def _with_flags(kind: type[Command], text: str) -> str:
    """A text about the class names fields, where the help must name options."""
    return re.sub(r"`(\w+)`", lambda name: f"`{flag_of(name[1])}`" if name[1] in kind.model_fields else name[0], text)


def _option(kind: type[Command], name: str) -> tuple[object, object]:
    """The annotation and the default that typer reads. Values stay text, for the command itself to check."""
    shape, several = shape_of(kind, name), tuple in parts_of(kind, name)
    option = typer.Option(
        f"{flag_of(name)}/{flag_of('no_' + name)}" if shape is Shape.FLAG else flag_of(name),
        metavar=_METAVARS.get(shape),
        help=_help(kind, name),
        show_default=False,
    )
    taken = bool if shape is Shape.FLAG else list[str] if several else str
    return Annotated[taken | None, option], Parameter.empty if kind.model_fields[name].is_required() else None


def _help(kind: type[Command], name: str) -> str:
    meaning, hint = _with_flags(kind, meaning_of(kind, name)).replace("`", ""), "; ".join(hints_of(kind, name))
    return f"{meaning} {hint[0].upper()}{hint[1:]}." if hint else meaning


class _Subcommands(Mapping[str, Callable[..., None]]):
    """By name. Each is built when it is asked for, so that running one does not pay for all."""

    def __init__(self, examples: Mapping[type[Command], str]) -> None:
        self._examples = {name_of(kind): (kind, example) for kind, example in examples.items()}

    def __getitem__(self, name: str) -> Callable[..., None]:
        return _subcommand(*self._examples[name])

    def __iter__(self) -> Iterator[str]:
        return iter(self._examples)

    def __len__(self) -> int:
        return len(self._examples)


PLATFORM_COMMANDS = {panel: _Subcommands(examples) for panel, examples in subcommands().items()}
