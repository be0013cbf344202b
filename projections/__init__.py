"""Reports and audit views: events in, typed rows out."""

from .audit.chains import Head
from .audit.differences import Difference, diff
from .audit.history import Cause, Change, history, stored_file
from .audit.verification import Problem, Verification, verify
from .reports.accounts import AccountRow, LinkRow, clr21
from .reports.cash import PositionRow, PostingRow, clr99
from .reports.clients import ClientRow, clr82
from .reports.debts import DebtRow, clr22
from .reports.default_fund import ContributionRow, clr76
from .reports.report import Report
from .reports.tcas import CashRegisterRow, TcaRow, clr20

__all__ = [
    "AccountRow",
    "CashRegisterRow",
    "Cause",
    "Change",
    "ClientRow",
    "ContributionRow",
    "DebtRow",
    "Difference",
    "Head",
    "LinkRow",
    "PositionRow",
    "PostingRow",
    "Problem",
    "Report",
    "TcaRow",
    "Verification",
    "clr20",
    "clr21",
    "clr22",
    "clr76",
    "clr82",
    "clr99",
    "diff",
    "history",
    "stored_file",
    "verify",
]
