"""What happens to money: orders, cash registers and transfers, in plain words."""

from ....domain import events
from .told import Told


def of_order(event: events.Event) -> Told | None:
    match event:
        case events.WithdrawalOrdered():
            text = f"placed: {event.amount:f} {event.currency} from TCA {event.tca} to account {event.account}"
        case events.PaymentStarted():
            text = "taken for payment"
        case events.WithdrawalSettled():
            text = "settled"
        case events.WithdrawalFailed():
            text = f"failed: {event.reason}"
        case events.WithdrawalCancelled():
            text = "cancelled"
        case events.WithdrawalReturned():
            text = f"returned by the bank to TCA {event.tca} (document {event.return_no}): {event.reason}"
        case _:
            return None
    return Told("order", event.document_no, f"Order {event.document_no} {text}")


def of_cash(event: events.Event) -> Told | None:
    match event:
        case events.CashPosted():
            moved = f"{'debited' if event.amount < 0 else 'credited'} {event.amount.copy_abs():f} {event.currency}"
            text = f"{moved} (operation {event.operation}, document {event.document_no})"
            text += f", leaving {event.balance.total:f}"
            text += f": {event.purpose}" if event.purpose else ""
        case events.EntryReversed():
            text = f"had document {event.document_no} reversed by document {event.reversal_no}: {event.reason}"
        case events.FundsReserved():
            text = f"reserved {event.amount:f} {event.currency} for order {event.document_no}"
        case events.FundsReleased():
            text = f"released {event.amount:f} {event.currency} from order {event.document_no}"
        case events.CollateralBlocked():
            text = f"has {event.balance.blocked:f} {event.currency} blocked"
        case events.CurrencyReplaced():
            text = f"replaced {event.amount:f} {event.from_currency} with {event.credited:f} {event.to_currency}"
            text += f" (application {event.number} of the day)"
        case events.CurrencyReplacementRefused():
            text = f"was refused {event.to_currency} for {event.amount:f} {event.from_currency}"
            text += f" (application {event.number} of the day): {event.reason}"
        case events.ReplacementRowGiven():
            return Told("member", event.journal, f"Application {event.number} of the day came as row {event.row}")
        case events.DefaultFundObligationSet():
            return Told("member", event.journal, f"Default Fund obligation set to {event.amount:f} {event.currency}")
        case _:
            return None
    return Told("tca", event.tca, f"TCA {event.tca} {text}")


def of_transfer(event: events.Event) -> Told | None:
    match event:
        case events.MemberTransferRequested():
            text = f"requested: {event.amount:f} {event.currency} from TCA {event.tca}"
            text += f" to TCA {event.recipient_tca} of {event.recipient}"
        case events.MemberTransferExecuted():
            text = "executed"
        case events.MemberTransferCancelled():
            text = "cancelled"
        case _:
            return None
    return Told("transfer", event.document_no, f"Transfer {event.document_no} {text}")
