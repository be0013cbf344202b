"""What happens to TCAs, in plain words."""

from ....domain import TcaTerms, events
from .told import Told, listed


def of_tca(event: events.Event) -> Told | None:
    match event:
        case events.TcaRegistered():
            kind = listed(
                f"type {event.type}",
                event.trading_account and f"trading account {event.trading_account}",
                "a separate client's" if event.separate_client else event.separate and "accounted separately",
                _terms(event.terms),
            )
            return Told("tca", event.tca, f"TCA {event.tca} registered: {kind}", event.active_from)
        case events.TcaMovedIn():
            return Told("tca", event.tca, f"TCA {event.tca} moved in, first registered on {event.registered_on}")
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
    return listed(
        "pays fees" if terms.pays_fees else "pays no fees",
        f"client {terms.client}" if terms.client else "no client",
        f"commission from {terms.commission_tca or 'itself'}",
        terms.sales_instead_of_repo and "sales instead of repos",
    )
