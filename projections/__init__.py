"""Reports and audit views: events in, typed rows out."""

from .audit.causes import Cause
from .audit.chains import Head
from .audit.differences import Difference, diff
from .audit.history import Change, history, stored_file
from .audit.verification import Problem, Verification, verify
from .market.book import house_book
from .market.matching import unmatched
from .reports.accounts import AccountRow, LinkRow, clr21
from .reports.clearing.agreements import AgreementRow, clr06, clr06c
from .reports.clearing.collateral import AssetRow, CollateralReport, CollateralRow, clr14
from .reports.clearing.entitlements import EntitlementRow, clr98, clr98a
from .reports.clearing.fees import FeeRow, clr15
from .reports.clearing.obligations import ObligationRow, clr23, clr23c
from .reports.clearing.sessions import NetRow, clr13
from .reports.clients import ClientRow, clr82
from .reports.debts import DebtRow, clr22
from .reports.default_fund import ContributionRow, MixedContributionRow, clr76
from .reports.positions import HoldingRow, PositionRow, PostingRow, clr99
from .reports.report import Report
from .reports.tcas import CashRegisterRow, TcaRow, clr20

__all__ = [
    "AccountRow",
    "AgreementRow",
    "AssetRow",
    "CashRegisterRow",
    "Cause",
    "Change",
    "ClientRow",
    "CollateralReport",
    "CollateralRow",
    "ContributionRow",
    "DebtRow",
    "Difference",
    "EntitlementRow",
    "FeeRow",
    "Head",
    "HoldingRow",
    "LinkRow",
    "MixedContributionRow",
    "NetRow",
    "ObligationRow",
    "PositionRow",
    "PostingRow",
    "Problem",
    "Report",
    "TcaRow",
    "Verification",
    "clr06",
    "clr06c",
    "clr13",
    "clr14",
    "clr15",
    "clr20",
    "clr21",
    "clr22",
    "clr23",
    "clr23c",
    "clr76",
    "clr82",
    "clr98",
    "clr98a",
    "clr99",
    "diff",
    "history",
    "house_book",
    "stored_file",
    "unmatched",
    "verify",
]
