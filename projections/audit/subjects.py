"""Which rows of a journal are the history of one thing.

The table at the end says where to look. An event that stands alone and concerns a TCA or a security needs no entry
there: it is found by what it says. A row is decoded only if its bytes hold the thing's key.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import get_args

from ...domain.events import (
    AgreementAccepted,
    CollateralPriceSet,
    LimitSet,
    MarginCallSet,
    ObligationsSet,
    SecurityRegistered,
    TrancheSettled,
)
from ...domain.journal.aggregate import EVENT_TYPES, Event, Note, hashed, in_capitals
from ...domain.journal.cut import Cut, Kind
from ...domain.journal.entries import FileAnswered, Source
from ...domain.journal.recorder import StoredRow
from ...domain.model.cash_register import CashRegister
from ...domain.model.clearing.agreement import Agreement, agreement_key, read_agreements
from ...domain.model.clearing.sides import BUY, SELL
from ...domain.model.clearing.tranche import Tranche
from ...domain.model.correspondence import Correspondence
from ...domain.model.holding import Holding
from ...domain.model.member_transfer import MemberTransfer
from ...domain.model.short_code import ShortCode
from ...domain.model.tca import Tca
from ...domain.model.withdrawal_account import WithdrawalAccount
from ...domain.model.withdrawal_order import WithdrawalOrder
from ...domain.values.documents import place_of
from ...domain.values.told import Subject, Thing

# These may be very many, and their keys say what they concern, so they are not searched.
_READ_BY_KEY = (CollateralPriceSet, LimitSet, MarginCallSet, ObligationsSet, SecurityRegistered)


def rows_of(cut: Cut, thing: Thing) -> list[StoredRow]:
    """In commit order."""
    return sorted(set(_ROWS_OF[thing.kind](cut, thing.key)))


def entries_refusing(cut: Cut, thing: Thing, after: int) -> Iterator[int]:
    """The entries after one whose files may have a refused line that names a thing.

    No line names a trade or a security, and none can mean an order that had not been placed.
    """
    if thing.kind not in get_args(Subject):
        return
    if thing.kind == "order" and any(_of_order(cut, thing.key)):
        sources = cut.rows(Source, after=max(after, place_of(thing.key).entry))
    else:
        sources = _sources_but_letters(cut, after)
    name = _as_stored(f"{thing.kind}:{thing.key}")
    yield from (row.version for row in sources if row.topic == FileAnswered.topic and name in row.state)


def _sources_but_letters(cut: Cut, after: int) -> Iterator[StoredRow]:
    """A letter or a scan has no lines and may be large. Its number names its entry, so it need not be read."""
    letters = {place_of(row.stream_id.rpartition("/")[2]).entry for row in cut.rows_under(Correspondence)}
    for letter in sorted(letters | {cut.entry + 1}):
        yield from cut.rows_between(Source, after, letter)
        after = max(after, letter)


def _as_stored(text: str) -> bytes:
    return json.dumps(text, ensure_ascii=False).encode(errors="replace")


def _notes_with_words() -> Iterable[Kind]:
    """One for each kind of stream."""
    notes = (kind for kind in EVENT_TYPES.values() if issubclass(kind, Note) and kind not in _READ_BY_KEY)
    return {kind.stream: kind for kind in notes if kind._told is not Event._told}.values()


def _search(cut: Cut, kinds: Iterable[Kind], thing: Thing) -> Iterator[StoredRow]:
    key = _as_stored(thing.key)
    for kind in kinds:
        for row in cut.rows_under(kind):
            told = key in row.state and cut.decode(row)._told()
            if told and told.concerns(thing):
                yield row


def _of_tca(cut: Cut, code: str) -> Iterator[StoredRow]:
    for kind in (Tca, ObligationsSet, MarginCallSet):
        yield from cut.rows(kind, code)
    for kind in (LimitSet, CashRegister, Holding):
        yield from cut.rows_under(kind, f"{code}/")
    yield from _search(cut, (WithdrawalAccount, Agreement, Tranche, *_notes_with_words()), Thing("tca", code))


def _of_order(cut: Cut, document_no: str) -> Iterator[StoredRow]:
    return chain(cut.rows(WithdrawalOrder, document_no), cut.rows(MemberTransfer, document_no))


def _of_trade(cut: Cut, trade_no: str) -> Iterator[StoredRow]:
    """Both sides, if the member has both."""
    sides = cut.load_all(Agreement, [agreement_key(int(trade_no), side) for side in (BUY, SELL)])
    return _of_agreements(cut, (agreement for agreement in sides if agreement.version))


def _of_client(cut: Cut, code: str) -> Iterator[StoredRow]:
    yield from cut.rows(ShortCode, code)
    yield from _of_agreements(cut, read_agreements(cut, _trades_for(cut, code)))


def _trades_for(cut: Cut, short_code: str) -> Iterator[tuple[int, str]]:
    """An agreement has the code as it was first typed."""
    field = b'"CLIENT":' + _as_stored(short_code)
    for row in cut.rows_under(Agreement):
        terms = field in row.state.upper() and cut.decode(row)
        if isinstance(terms, AgreementAccepted) and in_capitals(terms.client or "") == short_code:
            yield terms.trade_no, terms.side


def _of_agreements(cut: Cut, agreements: Iterable[Agreement]) -> Iterator[StoredRow]:
    """With the sessions that performed them."""
    tranches = set[int]()
    for agreement in agreements:
        yield from cut.rows(Agreement, agreement.key)
        tranches.update(agreement.tranches())
    for tranche in tranches:
        yield from (row for row in cut.rows(Tranche, str(tranche)) if row.topic == TrancheSettled.topic)


def _of_security(cut: Cut, code: str) -> Iterator[StoredRow]:
    """The house has its terms and prices, and a member its postings."""
    yield from chain(cut.rows(SecurityRegistered, code), cut.rows(CollateralPriceSet, code))
    for tca in cut.scan(Tca):
        yield from cut.rows(Holding, f"{tca.code}/{code}")
    yield from _search(cut, _notes_with_words(), Thing("security", code))


_ROWS_OF: dict[str, Callable[[Cut, str], Iterable[StoredRow]]] = {
    "tca": _of_tca,
    "account": lambda cut, code: cut.rows(WithdrawalAccount, hashed(code)),
    "order": _of_order,
    "short_code": _of_client,
    "trade_no": _of_trade,
    "security": _of_security,
}
