"""The commands that have a subcommand, under their headings in the help, with examples of their options.

Every command has one, but those that a message carries and those that move a member in, which work only in a batch.
Those of `CloseDay` and `CorrectClock` do more than run the command, and are in `closing.py`.
"""

from ....domain import commands
from ....domain.commands import Command
from ...messages.types import message_types
from ..sheets.fields import flag_of

_ALFA, _CASH = "--member ALFAK", "--member ALFAK --tca OWN1 --currency USD"
_REPLACEMENT = f"{_ALFA} --tca OWN1 --from-currency USD --amount 100 --to-currency KZT"
_TRADE = f"{_CASH} --side B --security EXMP --price 10.25 --quantity 100 --due 2026-03-04"
_SPLIT = (
    "--reference CA1 --type STOCK_SPLIT --security EXMP --old 1 --new 2"
    " --record-date 2026-03-05 --payment-date 2026-03-06 --due 2026-03-06"
)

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
        commands.RequirePolicy: "--required",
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
        commands.ReturnWithdrawal: f'{_ALFA} --document-no ALFAK-14-1 --reason "The bank sent it back"',
        commands.ReverseEntry: f'{_ALFA} --document-no ALFAK-12-1 --reason "Credited to the wrong TCA"',
    },
    "Securities and trades": {
        commands.RegisterSecurity: '--security EXMP --name "Example Share"',
        commands.PostSecurities: f"{_ALFA} --tca OWN1 --security EXMP --side credit --quantity 100 --reference DEP1",
        commands.AcceptAgreement: f"{_TRADE} --trade-no 1 --clearing-fee 0.50",
        commands.AcceptRepo: f"{_TRADE} --trade-no 2 --rate 13.25 --second-due 2026-03-11",
        commands.CancelAgreement: f'{_ALFA} --trade-no 1 --side B --reason "Entered twice"',
        commands.DetermineMarket: "--pool C",
        commands.SettleMarket: "--due-by 2026-03-04",
        commands.DetermineObligations: _ALFA,
        commands.SettleObligations: f"{_ALFA} --tca OWN1",
        commands.ChargeFee: f"{_ALFA} --operation 36 --currency USD --amount 12.50 --reference FEE2",
        commands.SetCollateralPrice: "--asset EXMP --price 10.25 --discount 20",
        commands.SetMarginCall: f"{_ALFA} --tca OWN1 --amount 500",
        commands.ApplyMarketAction: _SPLIT,
        commands.ApplyCorporateAction: f"{_ALFA} {_SPLIT}",
    },
    "Paper applications": {
        commands.ReplaceCurrency: f"{_REPLACEMENT} --rate 505.25 --commission 50 --row 1",
        commands.RefuseCurrencyReplacement: f'{_REPLACEMENT} --reason "No rate today"',
        commands.ChooseFeeTiming: f"{_ALFA} --on-settlement-date",
        commands.ChooseInvoicedFees: f"{_ALFA} --items 1,4 --currency KZT",
        commands.RequestMemberTransfer: f"{_CASH} --amount 100 --recipient BETAK --recipient-tca B1",
        commands.AcceptMemberTransfer: (
            "--member BETAK --tca B1 --currency USD --amount 100 --sender ALFAK --sender-tca OWN1"
        ),
        commands.CancelMemberTransfer: f"{_ALFA} --document-no ALFAK-15-1",
        commands.MarkCorrespondenceHandled: '--number ALFAK-5-1 --remark "Answered by post"',
    },
}


def subcommands() -> dict[str, dict[type[Command], str]]:
    """By heading. A command that has no example comes last, with an outline in its place."""
    placed = {
        Command,
        commands.CloseDay,
        commands.CorrectClock,
        *(kind for examples in _EXAMPLES.values() for kind in examples),
    }
    placed.update(kind for message in message_types("its").values() for kind in message.commands.values())
    public = (getattr(commands, name) for name in commands.__all__ if not name.startswith("MoveIn"))
    return {**_EXAMPLES, "Other commands": {kind: _outline(kind) for kind in public if kind not in placed}}


def _outline(kind: type[Command]) -> str:
    return " ".join(
        f"{flag_of(name)} {name.upper()}" for name, field in kind.model_fields.items() if field.is_required()
    )
