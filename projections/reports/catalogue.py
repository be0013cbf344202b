"""Every report, and which of a day's three archives it goes into. The command line and the packages follow this."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Any, NamedTuple

from ...domain.lookups.holdings import has_traded
from ...domain.lookups.issues import INCOME_ARCHIVE, MORNING_ARCHIVE
from . import accounts, clients, debts, default_fund, positions, tcas
from .basis import Basis
from .clearing import agreements, collateral, entitlements, fees, obligations, sessions
from .report import Report


class Evening(Enum):
    """When a report is in the evening package."""

    ALWAYS = auto()
    WITH_ROWS = auto()
    ONCE_TRADED = auto()  # with rows, once the member has had an agreement, a holding or a charged fee
    NEVER = auto()


class Listed(NamedTuple):
    subject: str
    build: Callable[[Basis], Report[Any]]
    row: type
    evening: Evening = Evening.ONCE_TRADED


# In the order of the evening package.
REPORTS = {
    "CLR20": Listed("TCAs", tcas.build, tcas.TcaRow, Evening.ALWAYS),
    "CLR21": Listed("withdrawal accounts", accounts.build, accounts.AccountRow, Evening.ALWAYS),
    "CLR22": Listed("debts", debts.build, debts.DebtRow, Evening.WITH_ROWS),
    "CLR76": Listed("the Default Fund", default_fund.build, default_fund.ContributionRow, Evening.ALWAYS),
    "CLR82": Listed("clients", clients.build, clients.ClientRow, Evening.ALWAYS),
    "MFB82": Listed("CLR82 under the SPB rulebook", clients.build, clients.ClientRow, Evening.NEVER),
    "CLR99": Listed("cash and securities", positions.build, positions.PositionRow, Evening.ALWAYS),
    "CLR06": Listed("agreements", agreements.build, agreements.AgreementRow),
    "CLR06C": Listed("agreements by client", agreements.build_by_client, agreements.AgreementRow),
    "CLR13": Listed("a day's sessions", sessions.build, sessions.NetRow),
    "CLR14": Listed("collateral", collateral.build, collateral.CollateralRow, Evening.NEVER),
    "CLR15": Listed("fees", fees.build, fees.FeeRow),
    "CLR23": Listed("obligations", obligations.build, obligations.ObligationRow),
    "CLR23C": Listed("obligations by client", obligations.build_by_client, obligations.ObligationRow),
    "CLR98": Listed("entitlements", entitlements.build, entitlements.EntitlementRow),
    "CLR98A": Listed("new income", entitlements.build_notice, entitlements.EntitlementRow),
}
_ALONE_IN = {INCOME_ARCHIVE: "CLR98A", MORNING_ARCHIVE: "CLR14"}


class Included(NamedTuple):
    report: Report[Any]
    even_if_empty: bool


def reports_in(archive: int, basis: Basis) -> list[Included]:
    """All from one cut."""
    if archive in _ALONE_IN:
        return [Included(REPORTS[_ALONE_IN[archive]].build(basis), even_if_empty=True)]
    wanted = {Evening.ALWAYS, Evening.WITH_ROWS}
    if has_traded(basis.cut):
        wanted.add(Evening.ONCE_TRADED)
    return [
        Included(listed.build(basis), even_if_empty=listed.evening is Evening.ALWAYS)
        for listed in REPORTS.values()
        if listed.evening in wanted
    ]
