"""The reports of the evening package, all from one cut."""

from collections.abc import Iterator
from typing import Any

from . import accounts, cash, clients, debts, default_fund, tcas
from .report import Basis, Report


def evening_reports(basis: Basis) -> Iterator[Report[Any]]:
    """CLR22 is among them only if there is a debt."""
    for projection in (tcas, accounts, debts, default_fund, clients, cash):
        report: Report[Any] = projection.build(basis)
        if projection is not debts or any(report.rows):
            yield report
