"""Who owes what under an agreement. A purchase owes its amount and claims its securities, and a sale the reverse."""

from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal

from ...events.clearing.agreements import AgreementAccepted
from ...events.clearing.obligations import Obligation
from ...values.money import ZERO, negated, plus
from .tranche import AGREEMENTS, CLEARING_FEE, EXCHANGE_FEE, LICENCE_FEE

BUY, SELL = "B", "S"
NO_TRANCHE = 0  # of a part that a former register performed


def side_of(terms: AgreementAccepted, part: int) -> str:
    if part == 1:
        return terms.side
    return SELL if terms.side == BUY else BUY


def signed(terms: AgreementAccepted, part: int, quantity: Decimal) -> Decimal:
    """What is delivered is the buyer's claim, and the seller's debt."""
    return quantity if side_of(terms, part) == BUY else negated(quantity)


def obligations_of(terms: AgreementAccepted) -> list[Obligation]:
    """All that an agreement gives rise to when it is accepted."""
    obligations: list[Obligation] = []
    for number, part in enumerate(terms.parts, 1):
        if part.tranche == NO_TRANCHE:
            continue
        buys = side_of(terms, number) == BUY
        delivered, paid = (terms.quantity, negated(part.amount)) if buys else (negated(terms.quantity), part.amount)
        obligations.append(Obligation(part.tranche, AGREEMENTS, terms.asset, delivered))
        obligations.append(Obligation(part.tranche, AGREEMENTS, terms.currency, paid))
    if fees := terms.fees:
        for operation, fee in (EXCHANGE_FEE, fees.exchange), (CLEARING_FEE, fees.clearing), (LICENCE_FEE, fees.licence):
            if fee:
                obligations.append(Obligation(fees.tranche, operation, terms.currency, negated(fee)))
    return obligations


def summed(obligations: Iterable[Obligation]) -> list[Obligation]:
    """One for each tranche, operation and asset, less those that come to nothing."""
    sums = defaultdict[tuple[int, int, str], Decimal](lambda: ZERO)
    for each in obligations:
        key = each.tranche, each.operation, each.asset
        sums[key] = plus(sums[key], each.amount)
    return [Obligation(*key, amount) for key, amount in sums.items() if amount]
