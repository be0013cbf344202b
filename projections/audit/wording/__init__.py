"""Each event in plain words, with the thing that it is about and the time that it took effect."""

import datetime as dt
from typing import Literal, NamedTuple

from ...domain import TcaTerms, events
from ...domain.events.member import MemberDetails
from ...domain.values.clock import start_of

Subject = Literal["member", "tca", "account", "order", "transfer", "short_code", "calendar", "file"]


class Told(NamedTuple):
    """`due` is the day from which it holds, if that is not at once."""

    subject: Subject
    key: str
    text: str
    due: dt.date | None = None

    def effective(self, recorded: dt.datetime) -> dt.datetime:
        return max(start_of(self.due), recorded) if self.due else recorded


def tell(event: events.Event) -> Told | None:
    """None for what only keeps the register's own books: look-ups, sources and journal entries."""
    teller = _TELLERS.get(event.topic.split(".")[1])
    return teller(event) if teller else None


def _member(event: events.Event) -> Told | None:
    due = None
    match event:
        case events.MemberRegistered():
            text = f"Member registered: {_details(event.details)}"
        case events.MemberUpdated():
            text = f"Member updated: {_details(event.details)}"
        case events.MemberSuspended():
            text, due = "Member suspended", event.effective
        case events.MemberResumed():
            text = "Member resumed"
        case events.MemberTerminated():
            text = "Membership terminated"
        case events.FeeTimingChosen():
            text = f"Trading fees are charged on the {'settlement' if event.on_settlement_date else 'trade'} date"
        case events.InvoicedFeesChosen():
            text = f"Fee items invoiced in {event.currency}: {', '.join(map(str, event.items)) or 'none'}"
        case events.ReportsIssued():
            text = f"Reports for {event.day} issued as {event.archive}, SHA-256 {event.archive_digest}"
        case _:
            return None
    return Told("member", event.journal, text, due)


def _details(details: MemberDetails) -> str:
    return _listed(
        details.name,
        details.identity.identification,
        details.identity.country and f"country {details.identity.country}",
        details.credit_institution and "a credit institution",
        f"EDMS code {details.edms_code}",
        f"language {details.language}",
        details.booking_cap is not None and f"at most {details.booking_cap} booked codes",
    )


def _tca(event: events.Event) -> Told | None:
    match event:
        case events.TcaRegistered():
            kind = _listed(
                f"type {event.type}",
                event.trading_account and f"trading account {event.trading_account}",
                "a separate client's" if event.separate_client else event.separate and "accounted separately",
                _terms(event.terms),
            )
            return Told("tca", event.tca, f"TCA {event.tca} registered: {kind}", event.active_from)
        case events.TcaCorrected():
            early = ". The commission account applies at once" if event.commission_at_once else ""
            return Told("tca", event.tca, f"TCA {event.tca} corrected: {_terms(event.terms)}{early}", event.effective)
        case events.TcaDeleted():
            return Told("tca", event.tca, f"TCA {event.tca} deleted")
        case events.ObligationsSet():
            return Told("tca", event.tca, f"TCA {event.tca} has {'' if event.open else 'no '}open obligations")
        case events.LimitSet():
            return Told("tca", event.tca, f"Limit of TCA {event.tca} set to {event.quantity:f} {event.asset}")
        case _:
            return None


def _terms(terms: TcaTerms) -> str:
    return _listed(
        "pays fees" if terms.pays_fees else "pays no fees",
        f"client {terms.client}" if terms.client else "no client",
        f"commission from {terms.commission_tca or 'itself'}",
        terms.sales_instead_of_repo and "sales instead of repos",
    )


def _account(event: events.Event) -> Told | None:
    match event:
        case events.AccountRegistered():
            text = f"registered in {event.currency}{' as DEFAULT' if event.default else ''}"
        case events.DefaultSignLost():
            text = f"lost the DEFAULT sign in {event.currency} to a newer account"
        case events.AccountLinked():
            text = f"linked to TCA {event.tca}"
        case events.AccountUnlinked():
            text = f"unlinked from TCA {event.tca}"
        case events.AccountDeleted():
            text = "deleted"
        case _:
            return None
    return Told("account", event.account, f"Account {event.account} {text}")


def _client(event: events.Event) -> Told | None:
    due = None
    match event:
        case events.ShortCodeBooked():
            text, due = "booked", event.first_day
        case events.BookingReleased():
            text = "released from its booking"
        case events.ClientRegistered() | events.ClientUpdated():
            described = _listed(
                f"type {event.identity.type}",
                event.identity.identification,
                event.identity.country and f"country {event.identity.country}",
                event.name,
                "cross trades allowed" if event.cross_trades else "no cross trades",
                event.investment_account and "investment account",
                "documents confirmed" if event.confirmed else "documents not confirmed",
                f"first trading day {event.first_day}",
            )
            text = f"{'registered' if isinstance(event, events.ClientRegistered) else 'updated'}: {described}"
        case events.ClientDocumentsConfirmed():
            text = "had its documents confirmed"
        case events.ClientSuspended():
            text = "suspended"
        case events.ClientResumed():
            text = "resumed"
        case events.ClientDeleted():
            text = "deleted"
        case _:
            return None
    return Told("short_code", event.short_code, f"Short code {event.short_code} {text}", due)


def _order(event: events.Event) -> Told | None:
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
        case _:
            return None
    return Told("order", event.document_no, f"Order {event.document_no} {text}")


def _cash(event: events.Event) -> Told | None:
    match event:
        case events.CashPosted():
            moved = f"{'debited' if event.amount < 0 else 'credited'} {event.amount.copy_abs():f} {event.currency}"
            text = f"{moved} (operation {event.operation}, document {event.document_no})"
            text += f", leaving {event.balance.total:f}"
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
        case events.DefaultFundObligationSet():
            return Told("member", event.journal, f"Default Fund obligation set to {event.amount:f} {event.currency}")
        case _:
            return None
    return Told("tca", event.tca, f"TCA {event.tca} {text}")


def _transfer(event: events.Event) -> Told | None:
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


def _house(event: events.Event) -> Told | None:
    match event:
        case events.TradingDaySet():
            text = f"{event.day} is {'a' if event.open else 'not a'} trading day"
            return Told("calendar", event.day.isoformat(), text, event.day)
        case events.MemberListed():
            return Told("member", event.member, f"Member {event.member} admitted")
        case _:
            return None


def _listed(*parts: str | bool | None) -> str:
    return ", ".join(part for part in parts if isinstance(part, str))


_TELLERS = {
    "member": _member,
    "reports": _member,
    "tca": _tca,
    "account": _account,
    "client": _client,
    "order": _order,
    "cash": _cash,
    "replacement": _cash,
    "transfer": _transfer,
    "calendar": _house,
    "house": _house,
}
