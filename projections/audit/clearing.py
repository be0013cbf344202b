"""Checking the trade side: holdings against their postings, nets against the agreements, and sessions against both."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from ...domain.events import (
    AgreementAccepted,
    AgreementCancelled,
    AgreementsNoted,
    CashPosted,
    EntitlementArose,
    EntitlementLapsed,
    Event,
    NetNoted,
    Obligation,
    SecuritiesPosted,
    SessionHeld,
    TrancheEmptied,
    TrancheOpened,
    TrancheSettled,
)
from ...domain.events.clearing.obligations import ListingNoted
from ...domain.journal.entries import Source
from ...domain.lookups.listings import CLIENTS_FEES, ENTITLEMENTS, parts_in
from ...domain.lookups.nets import net_amount
from ...domain.model.clearing.sides import NO_TRANCHE, obligations_of
from ...domain.values.money import ZERO, negated, plus


class _Net(NamedTuple):
    operation: int
    asset: str


class _Sum(NamedTuple):
    obligations: int = 0
    amount: Decimal = ZERO


class _TrancheKey(NamedTuple):
    member: str
    number: int


class _HoldingKey(NamedTuple):
    member: str
    tca: str
    security: str


@dataclass(slots=True)
class _Tranche:
    """An open tranche, as its agreements make it and as its look-ups say it is."""

    tca: str
    reckoned: dict[_Net, _Sum] = field(default_factory=dict[_Net, _Sum])
    noted: dict[_Net, _Sum] = field(default_factory=dict[_Net, _Sum])
    unlisted_parts: int = 0


@dataclass(slots=True)
class _Settlement:
    """One TCA's part of a session: what its tranches hold, and what was posted."""

    held: SessionHeld
    due: dict[_Net, Decimal] = field(default_factory=dict[_Net, Decimal])
    posted: dict[_Net, Decimal] = field(default_factory=dict[_Net, Decimal])


class ClearingCheck:
    """Takes events in commit order, and keeps only the holdings and the nets of open tranches."""

    def __init__(self, report: Callable[[str], None]) -> None:
        self._report = report
        self._holdings: dict[_HoldingKey, Decimal] = {}
        self._tranches: dict[_TrancheKey, _Tranche] = {}
        self._settlement: _Settlement | None = None

    def take(self, event: Event) -> None:
        match event:
            case AgreementAccepted():
                self._count(event, obligations_of(event), 1)
                for part in event.parts:
                    if part.tranche != NO_TRANCHE:
                        self._open(event, part.tranche).unlisted_parts += 1
            case AgreementCancelled() | EntitlementLapsed():
                self._count(event, event.obligations, -1)
            case EntitlementArose():
                self._count(event, [event.obligation], 1)
            case NetNoted() | ListingNoted() | AgreementsNoted():
                self._note(event)
            case TrancheOpened():
                self._tranches[_TrancheKey(event.journal, event.tranche)] = _Tranche(event.tca)
            case TrancheSettled() | TrancheEmptied():
                self._close(event)
            case SecuritiesPosted():
                self._hold(event)
                self._post(event, event.security, event.quantity)
            case CashPosted():
                self._post(event, event.currency, event.amount)
            case SessionHeld() | Source():
                self._end_settlement()
                self._settlement = _Settlement(event) if isinstance(event, SessionHeld) and event.final else None
            case _:
                pass

    def finish(self) -> None:
        for (journal, number), tranche in self._tranches.items():
            self._compare(journal, number, tranche)

    def _open(self, event: Event, number: int) -> _Tranche:
        key = _TrancheKey(event.journal, number)
        if key not in self._tranches:
            self._report(f"{event.originator_id} names tranche {number}, which is not open.")
            return _Tranche("")
        return self._tranches[key]

    def _count(self, event: Event, obligations: Iterable[Obligation], sign: int) -> None:
        for obligation in obligations:
            reckoned = self._open(event, obligation.tranche).reckoned
            net = _Net(obligation.operation, obligation.asset)
            before = reckoned.get(net, _Sum())
            change = obligation.amount if sign > 0 else negated(obligation.amount)
            reckoned[net] = _Sum(before.obligations + sign, plus(before.amount, change))

    def _note(self, event: NetNoted | ListingNoted | AgreementsNoted) -> None:
        number, _, rest = event.originator_id.split("/", 2)[-1].partition("/")
        operation, _, asset = rest.partition("/")
        tranche = self._open(event, int(number) if number.isdecimal() else 0)
        if isinstance(event, NetNoted):
            net = _Net(int(operation) if operation.isdecimal() else 0, asset)
            tranche.noted[net] = _Sum(event.count, net_amount(event))
        else:
            tranche.unlisted_parts -= sum(part.under not in (CLIENTS_FEES, ENTITLEMENTS) for part in parts_in(event))

    def _compare(self, journal: str, number: int, tranche: _Tranche) -> None:
        where = f"tranche {number} of {journal} {tranche.tca}"
        for net in sorted(tranche.reckoned | tranche.noted):
            reckoned, noted = tranche.reckoned.get(net, _Sum()), tranche.noted.get(net, _Sum())
            if reckoned != noted:
                self._report(
                    f"{where} shows {noted.obligations} obligation(s) for {noted.amount:f} {net.asset} "
                    f"under operation {net.operation}, "
                    f"but its agreements and fees give {reckoned.obligations} for {reckoned.amount:f}."
                )
        if tranche.unlisted_parts:
            self._report(f"{where} does not list just the agreements that are in it.")

    def _close(self, event: TrancheSettled | TrancheEmptied) -> None:
        tranche, settlement = self._open(event, event.tranche), self._settlement
        self._tranches.pop(_TrancheKey(event.journal, event.tranche), None)
        self._compare(event.journal, event.tranche, tranche)
        if isinstance(event, TrancheEmptied):
            if any(each.obligations for each in tranche.reckoned.values()):
                self._report(f"tranche {event.tranche} of {event.journal} is emptied, but still holds obligations.")
        elif settlement and (settlement.held.document_no, settlement.held.tca) == (event.document_no, tranche.tca):
            for net, reckoned in tranche.reckoned.items():
                settlement.due[net] = plus(settlement.due.get(net, ZERO), reckoned.amount)
        else:
            self._report(f"tranche {event.tranche} of {event.journal} is settled outside a session of its TCA.")

    def _hold(self, event: SecuritiesPosted) -> None:
        key = _HoldingKey(event.journal, event.tca, event.security)
        expected = plus(self._holdings.pop(key, ZERO), event.quantity)
        if event.holding != expected or expected < 0:
            self._report(f"the holding of {' '.join(key)} shows {event.holding:f}, but adds up to {expected:f}.")
        if event.holding:
            self._holdings[key] = event.holding

    def _post(self, event: CashPosted | SecuritiesPosted, asset: str, amount: Decimal) -> None:
        settlement, net = self._settlement, _Net(event.operation, asset)
        if settlement and (settlement.held.document_no, settlement.held.tca) == (event.document_no, event.tca):
            settlement.posted[net] = plus(settlement.posted.get(net, ZERO), amount)

    def _end_settlement(self) -> None:
        if self._settlement is None:
            return
        held, due, posted = self._settlement.held, self._settlement.due, self._settlement.posted
        where, unexplained = f"session {held.document_no} on TCA {held.tca}", defaultdict[str, Decimal](lambda: ZERO)
        for net in sorted(due | posted):
            unexplained[net.asset] = plus(unexplained[net.asset], posted.get(net, ZERO))
            if due.get(net, ZERO) != posted.get(net, ZERO):
                self._report(
                    f"{where} posts {posted.get(net, ZERO):f} {net.asset} under operation {net.operation}, "
                    f"but {due.get(net, ZERO):f} was due."
                )
        for stated in held.nets:
            unexplained[stated.asset] = plus(unexplained[stated.asset], stated.debit, negated(stated.credit))
        for asset, difference in unexplained.items():
            if difference:
                self._report(f"{where} posts {difference:f} {asset} more than its net.")
