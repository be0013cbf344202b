"""CLR13: the nets of each of a day's sessions."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ....domain import Register
from ....domain.events import SessionHeld
from ....domain.model.clearing.tranche import POOLS
from ....domain.values.clock import ASTANA, Instant
from ....domain.values.words import Words
from ..basis import Basis, When
from ..report import Report
from .assets import named


class NetRow(NamedTuple):
    """A row of CLR13: a TCA's net in one asset. `session` is a document number, and `final` says that it was posted."""

    pool: str
    session: str
    cleared_at: Instant
    final: bool
    tca: str
    position_type: str
    register_code: str | None
    trading_account: str | None
    currency: str | None
    currency_name: str | None
    security: str | None
    security_name: str | None
    debit: Decimal
    credit: Decimal
    shortage: Decimal | None


def clr13(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[NetRow]:
    """The nets of a day's sessions, pool by pool. `day` is a date, an aware datetime, or None for now."""
    return build(Basis(register, member, day, language))


def build(basis: Basis) -> Report[NetRow]:
    return basis.report("CLR13", Words("Net obligations and claims", "Нетто-обязательства и нетто-требования"), _rows)


def _rows(basis: Basis) -> Iterator[NetRow]:
    for pool in POOLS:
        for held in (each for each in basis.todays_notes(SessionHeld) if each.pool == pool):
            for net in held.nets:
                yield NetRow(
                    pool=pool,
                    session=held.document_no,
                    cleared_at=held.timestamp.astimezone(ASTANA).replace(microsecond=0),
                    final=held.final,
                    tca=net.tca,
                    **named(basis, net.tca, net.asset)._asdict(),
                    debit=net.debit,
                    credit=net.credit,
                    shortage=net.shortage or None,
                )
