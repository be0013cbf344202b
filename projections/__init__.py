"""Reports and audit views: events in, typed rows out."""

from .accounts import AccountRow, LinkRow, clr21
from .cash import PositionRow, PostingRow, clr99
from .clients import ClientRow, clr82
from .debts import DebtRow, clr22
from .default_fund import ContributionRow, clr76
from .report import Report
from .tcas import CashRegisterRow, TcaRow, clr20

__all__ = [
    "AccountRow",
    "CashRegisterRow",
    "ClientRow",
    "ContributionRow",
    "DebtRow",
    "LinkRow",
    "PositionRow",
    "PostingRow",
    "Report",
    "TcaRow",
    "clr20",
    "clr21",
    "clr22",
    "clr76",
    "clr82",
    "clr99",
]
