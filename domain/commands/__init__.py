"""Every command. Each message line has one, and the platform can execute any of them directly."""

from .account import DeleteAccount, LinkAccount, RegisterRoubleAccount, RegisterSwiftAccount, UnlinkAccount
from .base import Command
from .calendar import SetTradingDay
from .cash import (
    DepositDefaultFund,
    DepositFunds,
    PostEntry,
    SetBlockedCollateral,
    SetDefaultFundObligation,
    TransferFunds,
)
from .client import (
    ActivateClient,
    BookShortCode,
    ConfirmClientDocuments,
    DeleteClient,
    RegisterClient,
    ResumeClient,
    SuspendClient,
    UpdateClient,
)
from .clock import CorrectClock
from .corrections import ReturnWithdrawal, ReverseEntry
from .correspondence import MarkCorrespondenceHandled
from .member import ChooseFeeTiming, ChooseInvoicedFees, RegisterMember, ResumeMember, SuspendMember, UpdateMember
from .member_transfer import AcceptMemberTransfer, CancelMemberTransfer, RequestMemberTransfer
from .order import (
    CancelWithdrawal,
    FailWithdrawal,
    SettleWithdrawal,
    StartPayment,
    WithdrawCollateral,
    WithdrawDefaultFund,
)
from .replacement import RefuseCurrencyReplacement, ReplaceCurrency
from .tca import CorrectTca, DeleteTca, OpenTca, RegisterTca, SetFundsLimit, SetOpenObligations, SetRepoLimit
from .termination import TerminateMember

__all__ = [
    "AcceptMemberTransfer",
    "ActivateClient",
    "BookShortCode",
    "CancelMemberTransfer",
    "CancelWithdrawal",
    "ChooseFeeTiming",
    "ChooseInvoicedFees",
    "Command",
    "ConfirmClientDocuments",
    "CorrectClock",
    "CorrectTca",
    "DeleteAccount",
    "DeleteClient",
    "DeleteTca",
    "DepositDefaultFund",
    "DepositFunds",
    "FailWithdrawal",
    "LinkAccount",
    "MarkCorrespondenceHandled",
    "OpenTca",
    "PostEntry",
    "RefuseCurrencyReplacement",
    "RegisterClient",
    "RegisterMember",
    "RegisterRoubleAccount",
    "RegisterSwiftAccount",
    "RegisterTca",
    "ReplaceCurrency",
    "RequestMemberTransfer",
    "ResumeClient",
    "ResumeMember",
    "ReturnWithdrawal",
    "ReverseEntry",
    "SetBlockedCollateral",
    "SetDefaultFundObligation",
    "SetFundsLimit",
    "SetOpenObligations",
    "SetRepoLimit",
    "SetTradingDay",
    "SettleWithdrawal",
    "StartPayment",
    "SuspendClient",
    "SuspendMember",
    "TerminateMember",
    "TransferFunds",
    "UnlinkAccount",
    "UpdateClient",
    "UpdateMember",
    "WithdrawCollateral",
    "WithdrawDefaultFund",
]
