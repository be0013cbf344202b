"""Keeping a member's nets, and the listings of what is in them, as obligations come and go.

The changes of a whole run of commands are added up in memory, and each look-up is then written once.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ..events.clearing.agreements import AgreementAccepted
from ..events.clearing.obligations import ListedPart, ListingNoted, NetNoted, Obligation
from ..events.clearing.securities import TradingNoted
from ..journal.books import Books, Wanted
from ..journal.roster import RosterNoted, enrol
from ..model.clearing.agreement import Agreement
from ..model.clearing.sides import NO_TRANCHE, obligations_of
from ..model.clearing.tranche import tranches_numbered
from ..values.clock import day_of
from ..values.money import ZERO, minus, plus
from .holdings import note_trading
from .listings import CLIENTS_FEES, ENTITLEMENTS, listing_key
from .nets import NOTHING, NetKey, nets_of, nets_roster, open_nets
from .tranches import new_tranche, tranches_of

_MOST_LISTED = 2000  # in one row


class _Slot(NamedTuple):
    """What the obligations of one tranche share, besides their TCA."""

    pool: str
    due: dt.date
    due_on_acceptance: bool


@dataclass(slots=True)
class _Change:
    key: str
    count: int = 0
    claimed: Decimal = ZERO
    owed: Decimal = ZERO
    entitled: Decimal = ZERO
    charged: Decimal = ZERO


class Ledger:
    """Get it with `books.buffer(Ledger)`."""

    def __init__(self, books: Books) -> None:
        self._books = books
        self._open: dict[str, dict[_Slot, int]] = {}
        self._changes = defaultdict[int, dict[tuple[int, str], _Change]](dict)  # by tranche, operation and asset
        self._listed = defaultdict[int, list[ListedPart]](list)
        self._reduced = set[int]()

    def tranche(self, tca: str, pool: str, due: dt.date, due_on_acceptance: bool = False) -> int:
        """The number of the open tranche that an obligation is about to join."""
        books, slot = self._books, _Slot(pool, due, due_on_acceptance)
        if tca not in self._open:
            opened = (tranche.terms for tranche in tranches_of(books, tca))
            self._open[tca] = {_Slot(each.pool, each.due, each.due_on_acceptance): each.tranche for each in opened}
        slots = self._open[tca]
        if slot not in slots:
            tranche = new_tranche(books)
            tranche.open(books.now, tca, *slot)
            slots[slot] = tranche.number
        return slots[slot]

    def accept(self, terms: AgreementAccepted) -> None:
        traded_on = day_of(terms.traded_at) if terms.traded_at else self._books.now.day
        for obligation in obligations_of(terms):
            change, amount = self._counted(obligation, 1), obligation.amount
            if amount > 0:
                change.claimed = plus(change.claimed, amount)
            else:
                change.owed = minus(change.owed, amount)
        for number, part in enumerate(terms.parts, 1):
            if part.tranche != NO_TRANCHE:
                self._listed[part.tranche].append(_listed(terms.asset, terms, number, traded_on))
        if terms.fees and terms.client:
            self._listed[terms.fees.tranche].append(_listed(CLIENTS_FEES, terms, 1, traded_on))

    def cancel(self, obligations: Iterable[Obligation]) -> None:
        for obligation in obligations:
            change, amount = self._counted(obligation, -1), obligation.amount
            if amount > 0:
                change.owed = plus(change.owed, amount)
            else:
                change.claimed = minus(change.claimed, amount)
            self._reduced.add(obligation.tranche)

    def lapse(self, obligations: Iterable[Obligation]) -> None:
        """They add up to nothing, so no sum changes."""
        for obligation in obligations:
            self._counted(obligation, -1)
            self._reduced.add(obligation.tranche)

    def entitle(self, terms: AgreementAccepted, part: int, obligation: Obligation) -> None:
        change, amount = self._counted(obligation, 1), obligation.amount
        if amount > 0:
            change.entitled = plus(change.entitled, amount)
        else:
            change.charged = minus(change.charged, amount)
        traded_on = day_of(terms.traded_at or terms.timestamp)
        self._listed[obligation.tranche].append(_listed(ENTITLEMENTS, terms, part, traded_on))

    def _counted(self, obligation: Obligation, count: int) -> _Change:
        changes, net = self._changes[obligation.tranche], (obligation.operation, obligation.asset)
        if net not in changes:
            changes[net] = _Change(str(NetKey(obligation.tranche, *net)))
        changes[net].count += count
        return changes[net]

    def reads(self) -> Iterator[Wanted]:
        journal, entry = self._books.journal, self._books.now.entry
        yield journal, TradingNoted, ""
        for tranche, changes in self._changes.items():
            yield from ((journal, NetNoted, change.key) for change in changes.values())
            yield journal, RosterNoted, nets_roster(tranche)
            yield journal, ListingNoted, listing_key(tranche, entry)

    def write(self) -> None:
        if self._changes:
            note_trading(self._books)
        for tranche, changes in self._changes.items():
            self._write_nets(tranche, changes.values())
        self._write_listings()
        for tranche in tranches_numbered(self._books, self._reduced):
            if not self._holds_any(tranche.number):
                tranche.empty(self._books.now)

    def _write_nets(self, tranche: int, changes: Iterable[_Change]) -> None:
        books, new = self._books, list[str]()
        for change in changes:
            before = books.last(NetNoted, change.key) or NOTHING
            books.note(
                change.key,
                NetNoted,
                count=before.count + change.count,
                claimed=plus(before.claimed, change.claimed),
                owed=plus(before.owed, change.owed),
                entitled=plus(before.entitled, change.entitled),
                charged=plus(before.charged, change.charged),
            )
            if before is NOTHING:
                new.append(change.key)
        if new:
            enrol(books, nets_roster(tranche), *new)

    def _write_listings(self) -> None:
        books = self._books
        for tranche, listed in self._listed.items():
            for start in range(0, len(listed), _MOST_LISTED):
                parts = tuple(listed[start : start + _MOST_LISTED])
                books.note(listing_key(tranche, books.now.entry), ListingNoted, parts=parts)

    def _holds_any(self, tranche: int) -> bool:
        """The nets that just changed usually say so, and then the others are not read."""
        changed = [NetKey(tranche, *net) for net in self._changes[tranche]]
        return any(net.count for net in nets_of(self._books, changed)) or any(open_nets(self._books, tranche))


def share_of(agreement: Agreement) -> int:
    """Each of its events changes its obligations."""
    return agreement.version


def note(books: Books, agreement: Agreement, before: int, _after: int) -> None:
    ledger = books.buffer(Ledger)
    if not before:
        ledger.accept(agreement.terms)
    for each in agreement.entitlements:
        if each.originator_version > before:
            ledger.entitle(agreement.terms, each.part, each.obligation)
    for each in agreement.lapses:
        if each.originator_version > before:
            ledger.lapse(each.obligations)
    if agreement.cancelled and agreement.cancelled.originator_version > before:
        ledger.cancel(agreement.cancelled.obligations)


def _listed(under: str, terms: AgreementAccepted, part: int, traded_on: dt.date) -> ListedPart:
    whose, what = (terms.client, terms.client_details), (terms.security, terms.security_version, terms.currency)
    return ListedPart(under, terms.trade_no, terms.side, part, *whose, *what, traded_on)
