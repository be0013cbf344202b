"""Which reports go into each of a day's three archives, all from one cut."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ...domain.model.clearing.holding import has_traded
from ...domain.model.lookups.issues import INCOME_ARCHIVE, MORNING_ARCHIVE
from . import accounts, clients, debts, default_fund, positions, tcas
from .basis import Basis
from .clearing import agreements, collateral, entitlements, fees, obligations, sessions
from .report import Report


class Included(NamedTuple):
    build: Callable[[Basis], Report[Any]]
    even_if_empty: bool = False


_EVERY_EVENING = (
    Included(tcas.build, even_if_empty=True),
    Included(accounts.build, even_if_empty=True),
    Included(debts.build),
    Included(default_fund.build, even_if_empty=True),
    Included(clients.build, even_if_empty=True),
    Included(positions.build, even_if_empty=True),
)
_ONCE_IT_HAS_TRADED = (
    Included(agreements.build),
    Included(agreements.build_by_client),
    Included(sessions.build),
    Included(fees.build),
    Included(obligations.build),
    Included(obligations.build_by_client),
    Included(entitlements.build),
    Included(entitlements.build_notice),
)


def reports_in(archive: int, basis: Basis) -> tuple[Included, ...]:
    if archive == INCOME_ARCHIVE:
        return (Included(entitlements.build_notice, even_if_empty=True),)
    if archive == MORNING_ARCHIVE:
        return (Included(collateral.build, even_if_empty=True),)
    return _EVERY_EVENING + _ONCE_IT_HAS_TRADED if has_traded(basis.cut) else _EVERY_EVENING
