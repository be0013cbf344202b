"""What happens on the trade side, in plain words."""

from ....domain import events
from ....domain.model.clearing.agreement import BUY
from .told import Told, listed


def of_security(event: events.Event) -> Told | None:
    match event:
        case events.SecurityRegistered():
            terms = listed(
                event.name,
                event.isin,
                f"board {event.board}",
                f"{event.price_type} prices in {event.price_currency}",
                bool(event.face_value) and f"face value {event.face_value:f} {event.face_currency}",
                event.base and f"delivers {event.base}",
            )
            return Told("member", event.journal, f"Security {event.security} registered: {terms}")
        case events.CollateralPriceSet():
            text = f"{event.asset} is worth {event.price:f} USD as collateral, less {event.discount:f}%"
            return Told("member", event.journal, text)
        case events.SecuritiesPosted():
            moved = f"{'debited' if event.quantity < 0 else 'credited'} {event.quantity.copy_abs():f} {event.security}"
            text = f"{moved} (operation {event.operation}, document {event.document_no}), leaving {event.holding:f}"
            return Told("tca", event.tca, f"TCA {event.tca} {text}")
        case events.MarginCallSet():
            call = f"{'an outstanding' if event.outstanding else 'a'} margin call of {event.amount:f} USD"
            return Told("tca", event.tca, f"TCA {event.tca} has {call if event.amount else 'no margin call'}")
        case events.CorporateActionApplied():
            terms, corrects = event.terms, event.action != event.reference and f"correcting {event.action}"
            text = listed(f"{terms.type} on {terms.security}", f"record date {terms.record_date}", corrects)
            return Told("member", event.journal, f"Corporate action {event.reference} applied: {text}")
        case _:
            return None


def of_agreement(event: events.Event) -> Told | None:
    match event:
        case events.AgreementAccepted():
            text = f"accepted: {_trade(event)}"
        case events.AgreementCancelled():
            text = f"cancelled: {event.reason}"
        case events.EntitlementArose():
            owed = event.obligation
            text = f"{'claims' if owed.amount > 0 else 'owes'} {owed.amount.copy_abs():f} {owed.asset}"
            text += f" on part {event.part} for {event.type} {event.reference}, in tranche {owed.tranche}"
        case _:
            return None
    return Told("tca", event.tca, f"Agreement {event.trade_no} {event.side} {text}")


def _trade(event: events.AgreementAccepted) -> str:
    first, *second = event.parts
    return listed(
        f"TCA {event.tca} {'buys' if event.side == BUY else 'sells'} {event.quantity:f} {event.security}"
        f" for {first.amount:f} {event.currency} on {first.due} (tranche {first.tranche})",
        *(f"and back for {part.amount:f} on {part.due} (tranche {part.tranche})" for part in second),
        f"pool {event.pool}",
        event.client and f"client {event.client}",
    )


def of_obligations(event: events.Event) -> Told | None:
    match event:
        case events.TrancheOpened():
            text = f"opened tranche {event.tranche}, for obligations in pool {event.pool} due on {event.due}"
        case events.TrancheSettled():
            text = f"had tranche {event.tranche} performed in session {event.document_no}"
        case events.TrancheEmptied():
            text = f"had every obligation of tranche {event.tranche} cancelled"
        case events.SessionHeld():
            short = (f"short of {net.shortage:f} {net.asset}" for net in event.nets if net.shortage)
            done = f"had {len(event.nets)} net(s) {'settled' if event.final else 'determined'}"
            text = listed(f"{done} in pool {event.pool}", f"session {event.document_no}", *short)
        case events.FeeCharged():
            text = f"was charged a fee of {event.amount:f} {event.currency}"
            text += f" (operation {event.operation}, document {event.document_no})"
            text += "" if event.withheld else ", which is not withheld"
            if event.tca is None:
                return Told("member", event.journal, f"Member {text}")
        case _:
            return None
    return Told("tca", event.tca or "", f"TCA {event.tca} {text}")
