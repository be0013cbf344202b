"""Keeping a member's nets, and the lists of what is in them, as obligations come and go.

The changes of a whole run of commands are added up in memory, and each look-up is then written once.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from ...events.clearing.agreements import AgreementAccepted
from ...events.clearing.obligations import AgreementsNoted, NetNoted, Obligation, ObligedNoted
from ...journal.books import Books
from ...journal.roster import enrol
from ...values.clock import day_of
from ...values.money import ZERO, minus, plus
from ..clearing.holding import note_trading
from ..clearing.tranche import open_tranche, tranche_numbered, tranches_numbered
from .nets import NOTHING, NetKey, nets_of, nets_roster
from .obliged import obliged_key, open_counts

_MOST_LISTED = 2000  # in one row

_Slot = tuple[str, dt.date, bool]
_Group = tuple[int, str, str, int, str, dt.date]
_Listed = tuple[int, str, int, str | None, str | None]


@dataclass(slots=True)
class _Change:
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
        self._nets = defaultdict[tuple[int, int, str], _Change](_Change)
        self._clients = Counter[tuple[str, int]]()
        self._listed = defaultdict[_Group, list[_Listed]](list)

    def tranche(self, tca: str, pool: str, due: dt.date, due_on_acceptance: bool = False) -> int:
        """The number of the open tranche that an obligation is about to join."""
        if tca not in self._open:
            tranches = tranches_numbered(self._books, open_counts(self._books, obliged_key("tca", tca)))
            self._open[tca] = {(t.terms.pool, t.terms.due, t.terms.due_on_acceptance): t.number for t in tranches}
        slots, slot = self._open[tca], (pool, due, due_on_acceptance)
        if slot not in slots:
            slots[slot] = open_tranche(self._books, tca, *slot).number
        return slots[slot]

    def add(self, obligations: Iterable[Obligation], client: str | None) -> None:
        for obligation in obligations:
            change, amount = self._counted(obligation, client, 1), obligation.amount
            if amount > 0:
                change.claimed = plus(change.claimed, amount)
            else:
                change.owed = minus(change.owed, amount)

    def cancel(self, obligations: Iterable[Obligation], client: str | None) -> None:
        for obligation in obligations:
            change, amount = self._counted(obligation, client, -1), obligation.amount
            if amount > 0:
                change.owed = plus(change.owed, amount)
            else:
                change.claimed = minus(change.claimed, amount)

    def entitle(self, obligation: Obligation, client: str | None) -> None:
        change, amount = self._counted(obligation, client, 1), obligation.amount
        if amount > 0:
            change.entitled = plus(change.entitled, amount)
        else:
            change.charged = minus(change.charged, amount)

    def _counted(self, obligation: Obligation, client: str | None, count: int) -> _Change:
        change = self._nets[obligation.tranche, obligation.operation, obligation.asset]
        change.count += count
        if client:
            self._clients[client, obligation.tranche] += count
        return change

    def enlist(self, tranche: int, name: str, terms: AgreementAccepted, part: int) -> None:
        """Put an agreement on one of a tranche's lists, through which reports and corporate actions find it."""
        traded_on = day_of(terms.traded_at or terms.timestamp)
        group = tranche, name, terms.security, terms.security_version, terms.currency, traded_on
        self._listed[group].append((terms.trade_no, terms.side, part, terms.client, terms.client_details))

    def write(self) -> None:
        if self._nets:
            note_trading(self._books)
        self._write_nets()
        self._write_lists()
        self._write_counts()

    def _write_nets(self) -> None:
        books, keys = self._books, [NetKey(*key) for key in self._nets]
        new = defaultdict[int, tuple[str, ...]](tuple)
        for key, before in zip(keys, nets_of(books, keys), strict=True):
            change = self._nets[key]
            books.note(
                str(key),
                NetNoted,
                count=before.count + change.count,
                claimed=plus(before.claimed, change.claimed),
                owed=plus(before.owed, change.owed),
                entitled=plus(before.entitled, change.entitled),
                charged=plus(before.charged, change.charged),
            )
            if before is NOTHING:
                new[key.tranche] += (str(key),)
        for tranche, names in new.items():
            enrol(books, nets_roster(tranche), *names)

    def _write_lists(self) -> None:
        books = self._books
        books.fetch(AgreementsNoted, (f"{tranche}/{name}" for tranche, name, *_ in self._listed))
        for (tranche, name, security, version, currency, traded_on), listed in self._listed.items():
            for start in range(0, len(listed), _MOST_LISTED):
                books.note(
                    f"{tranche}/{name}",
                    AgreementsNoted,
                    security=security,
                    security_version=version,
                    currency=currency,
                    traded_on=traded_on,
                    agreements=tuple(listed[start : start + _MOST_LISTED]),
                )

    def _write_counts(self) -> None:
        """How many obligations each TCA and client has. A tranche in which its TCA has none left is at an end."""
        books, changes = self._books, defaultdict[str, list[tuple[int, int]]](list)
        for (tranche, _, _), change in self._nets.items():
            changes[obliged_key("tca", tranche_numbered(books, tranche).terms.tca)].append((tranche, change.count))
        of_tcas = set(changes)
        for (client, tranche), count in self._clients.items():
            changes[obliged_key("client", client)].append((tranche, count))
        books.fetch(ObligedNoted, changes)
        emptied: list[int] = []
        for key, changed in changes.items():
            counts = open_counts(books, key)
            for tranche, count in changed:
                counts[tranche] = counts.get(tranche, 0) + count
            books.note(key, ObligedNoted, counts=tuple(sorted(each for each in counts.items() if each[1])))
            if key in of_tcas:
                emptied += (tranche for tranche, count in counts.items() if not count)
        for tranche in tranches_numbered(books, emptied):
            tranche.empty(books)
