"""What a member's cash registers and holdings had at two cuts, and what was posted to them in between."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from ...domain.events import CashPosted, SecuritiesPosted
from ...domain.journal.cut import Cut
from ...domain.lookups.holdings import holdings_of
from ...domain.lookups.tca_ties import all_cash_registers
from ...domain.model.cash_register import CashRegister
from ...domain.model.holding import Holding
from ...domain.model.tca import Tca

Posted = CashPosted | SecuritiesPosted


class Movement(NamedTuple):
    """One asset on one TCA. `postings` are read as they are iterated, and only once."""

    tca: str
    asset: str
    opening: Decimal
    closing: Decimal
    postings: Iterator[Posted]


def cash_movements(cut: Cut, since: Cut) -> Iterator[Movement]:
    """Of every cash register that has ever had a posting, in order of TCA and currency."""
    registers = [cash for cash in all_cash_registers(cut) if cash.postings]
    earlier = since.load_all(CashRegister, [cash.key for cash in registers])
    for cash, before in zip(registers, earlier, strict=True):
        yield Movement(cash.tca, cash.currency, before.balance.total, cash.balance.total, _postings(cut, before, cash))


def holding_movements(cut: Cut, since: Cut, tca: str) -> Iterator[Movement]:
    """Of every security that a TCA has held at any time between the cuts, in code order."""
    cut, since = cut.afresh(), since.afresh()
    holdings = holdings_of(cut, tca, since)
    earlier = since.load_all(Holding, [holding.key for holding in holdings])
    for holding, before in zip(holdings, earlier, strict=True):
        yield Movement(tca, holding.security, before.quantity, holding.quantity, _postings(cut, before, holding))


def has_postings(cut: Cut, since: Cut) -> bool:
    if cut.entry == since.entry:
        return False
    holdings = (holding_movements(cut, since, tca.code) for tca in cut.scan(Tca))
    return any(any(account.postings) for account in chain(cash_movements(cut, since), *holdings))


def amount_of(posted: Posted) -> Decimal:
    """Positive for a credit."""
    return posted.amount if isinstance(posted, CashPosted) else posted.quantity


def _postings(cut: Cut, before: CashRegister | Holding, now: CashRegister | Holding) -> Iterator[Posted]:
    if now.version > before.version:
        for event in cut.events(type(now), now.key, after=before.version):
            if isinstance(event, Posted):
                yield event
