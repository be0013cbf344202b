"""The platform's commands and the paper applications, each made from its class in `domain.commands`."""

import re
from collections.abc import Callable
from dataclasses import is_dataclass
from inspect import Parameter, Signature, getdoc
from typing import Annotated, Any, Literal, cast, get_args, get_origin

import typer

from ...domain import Rejected, Termination, commands
from ...domain.commands import Command
from ...domain.values.formats import ANY_TEXT
from . import moments
from .options import Actor, Json, store_of
from .records import named, spelled, to_json
from .terminal import PROGRAM, REFUSED, note, say

RequestId = Annotated[
    str | None,
    typer.Option(
        metavar="ID",
        help="Makes a retry safe: a repeat prints the first result and changes nothing.",
    ),
]

_ALFA, _CASH = "--member ALFAK", "--member ALFAK --tca OWN1 --currency USD"
_REPLACEMENT = f"{_ALFA} --tca OWN1 --from-currency USD --amount 100 --to-currency KZT"

# Every command that no message carries, under its heading in the help, with an example of its options.
_EXAMPLES: dict[str, dict[type[Command], str]] = {
    "Members, clients and the calendar": {
        commands.RegisterMember: f'{_ALFA} --name "Alfa Example" --identification TIN180340021791 --country 398',
        commands.UpdateMember: f"{_ALFA} --language RU --booking-cap 500",
        commands.SuspendMember: _ALFA,
        commands.ResumeMember: _ALFA,
        commands.TerminateMember: _ALFA,
        commands.ConfirmClientDocuments: f"{_ALFA} --short-codes CL1,CL2",
        commands.SuspendClient: f"{_ALFA} --short-code CL1",
        commands.ResumeClient: f"{_ALFA} --short-code CL1",
        commands.SetTradingDay: "--day 2026-03-23 --no-open",
    },
    "TCAs and money": {
        commands.OpenTca: f"{_ALFA} --type e --tca EXTRA1",
        commands.SetOpenObligations: f"{_ALFA} --tca OWN1 --open",
        commands.DepositFunds: f"{_CASH} --amount 1000.00 --reference PAY1",
        commands.DepositDefaultFund: f"{_ALFA} --currency USD --amount 5000 --reference PAY2",
        commands.SetDefaultFundObligation: f"{_ALFA} --currency USD --amount 5000",
        commands.SetBlockedCollateral: f"{_CASH} --amount 250",
        commands.PostEntry: f"{_CASH} --side debit --amount 12.50 --operation 36 --reference FEE1",
        commands.StartPayment: f"{_ALFA} --document-no ALFAK-14-1",
        commands.SettleWithdrawal: f"{_ALFA} --document-no ALFAK-14-1",
        commands.FailWithdrawal: f'{_ALFA} --document-no ALFAK-14-2 --reason "The account is closed"',
    },
    "Paper applications": {
        commands.ReplaceCurrency: f"{_REPLACEMENT} --rate 505.25 --commission 50",
        commands.RefuseCurrencyReplacement: f'{_REPLACEMENT} --reason "No rate today"',
        commands.ChooseFeeTiming: f"{_ALFA} --on-settlement-date",
        commands.ChooseInvoicedFees: f"{_ALFA} --items 1,4 --currency KZT",
        commands.RequestMemberTransfer: f"{_CASH} --amount 100 --recipient BETAK --recipient-tca B1",
        commands.AcceptMemberTransfer: (
            "--member BETAK --tca B1 --currency USD --amount 100 --sender ALFAK --sender-tca OWN1"
        ),
        commands.CancelMemberTransfer: f"{_ALFA} --document-no ALFAK-15-1",
    },
}


def _name(kind: type[Command]) -> str:
    return re.sub("(?<=.)(?=[A-Z])", "-", kind.__name__).lower()


def _subcommand(kind: type[Command], example: str) -> Callable[..., None]:
    def run(context: typer.Context, actor: str | None, request_id: str | None, json: bool, **given: Any) -> None:
        fields = {name: _value(_types(kind, name), text) for name, text in given.items() if text is not None}
        with store_of(context).open() as register:
            try:
                result = register.execute(kind(**fields), actor, request_id)
            except Rejected as rejected:
                _show_refusal(rejected, json)
                raise typer.Exit(REFUSED) from None
        _show_result(result, json)

    def keyword(name: str, annotation: object, default: object) -> Parameter:
        return Parameter(name, Parameter.KEYWORD_ONLY, annotation=annotation, default=default)

    parameters = [
        keyword("context", typer.Context, Parameter.empty),
        *(keyword(name, *_option(kind, name)) for name in kind.model_fields),
        keyword("actor", Actor, None),
        keyword("request_id", RequestId, None),
        keyword("json", Json, False),
    ]
    described = re.sub(
        r"`(\w+)`", lambda m: f"`{_flag(m[1])}`" if m[1] in kind.model_fields else m[0], getdoc(kind) or ""
    )
    run.__doc__ = f"{described.replace('An explicit None', 'A dash')}\n\n{PROGRAM} {_name(kind)} {example}"
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    cast("Any", run).__signature__ = Signature(parameters)
    return run


def _flag(field: str) -> str:
    return "--" + field.replace("_", "-")


def _types(kind: type[Command], field: str) -> list[Any]:
    """Everything that a field's annotation is built of: `tuple` and `int`, say."""
    parts: list[Any] = [kind.model_fields[field].annotation]
    for part in parts:
        parts += [origin, *get_args(part)] if (origin := get_origin(part)) else []
    return parts


def _option(kind: type[Command], name: str) -> tuple[object, object]:
    """The annotation and the default that typer reads. Values stay text, for the command itself to check."""
    field, types, format = kind.model_fields[name], _types(kind, name), kind._format_of(name)
    hints = [] if format is None or format.expected is ANY_TEXT else [format.expected.en]
    if Literal in types:
        hints.append(f"one of {', '.join(get_args(field.annotation))}")
    if tuple in types:
        hints.append("several are separated by commas")
    if not field.is_required() and field.default is not None:
        hints.append(f"{('yes' if field.default else 'no') if bool in types else field.default} by default")
    hint = "; ".join(hints)
    metavar = None if bool in types else "YYYY-MM-DD" if _is_day(types) else "NUMBER" if int in types else "VALUE"
    option = typer.Option(
        f"{_flag(name)}/{_flag('no_' + name)}" if bool in types else _flag(name),
        metavar=metavar,
        help=hint and f"{hint[0].upper()}{hint[1:]}.",
        show_default=False,
    )
    taken = bool if bool in types else list[str] if tuple in types else str
    return Annotated[taken | None, option], Parameter.empty if field.is_required() else None


def _is_day(types: list[Any]) -> bool:
    """By name, since freezegun swaps the class."""
    return any(getattr(part, "__name__", None) in ("date", "FakeDate") for part in types)


def _value(types: list[Any], given: Any) -> object:
    if isinstance(given, list):
        items = ",".join(cast("list[str]", given)).replace(",", " ").split()
        return tuple(_value(types, item) for item in items)
    if _is_day(types):
        return moments.day(given)
    return int(given) if int in types and re.fullmatch("-?[0-9]{1,20}", given) else given


def _show_refusal(rejected: Rejected, json: bool) -> None:
    if json:
        faults = [{"code": f.code, "field": f.field, "description": f.text()} for f in rejected.faults]
        say(to_json({"accepted": False, "faults": faults}))
        return
    for fault in rejected.faults:
        option = f"{_flag(fault.field)}: " if fault.field else ""
        note(f"Refused ({fault.code.value} {fault.code.name}): {option}{fault.text()}", "red")


def _show_result(result: object, json: bool) -> None:
    if json:
        say(to_json({"accepted": True, "result": result}))
    elif isinstance(result, Termination):
        for order in result.ordered:
            say(f"{order.tca}: {order.amount:f} {order.currency} ordered to {order.account} as {order.document_no}")
        for left in result.stayed:
            say(f"{left.tca}: {left.amount:f} {left.currency} stayed ({left.reason.replace('_', ' ')})", "yellow")
    elif is_dataclass(result):
        for name, value in named(result).items():
            say(f"{name}: {spelled(value)}")
    elif result is not None:
        say(spelled(result))
    if not json:
        note("Accepted.", "green")


PLATFORM_COMMANDS = {
    panel: {_name(kind): _subcommand(kind, example) for kind, example in examples.items()}
    for panel, examples in _EXAMPLES.items()
}
