"""Every command. Each message line has one, and the platform can execute any of them directly."""

from .account.commands import (
    DeleteAccount,
    LinkAccount,
    RegisterRoubleAccount,
    RegisterSwiftAccount,
    UnlinkAccount,
)
from .cash.commands import (
    DepositDefaultFund,
    DepositFunds,
    PostEntry,
    SetBlockedCollateral,
    SetDefaultFundObligation,
    TransferFunds,
)
from .cash.member_transfer import AcceptMemberTransfer, CancelMemberTransfer, RequestMemberTransfer
from .cash.replacement import RefuseCurrencyReplacement, ReplaceCurrency
from .client.commands import (
    ActivateClient,
    BookShortCode,
    ConfirmClientDocuments,
    DeleteClient,
    RegisterClient,
    ResumeClient,
    SuspendClient,
    UpdateClient,
)
from .command import Command
from .house.commands import SetTradingDay
from .member.commands import (
    ChooseFeeTiming,
    ChooseInvoicedFees,
    RegisterMember,
    ResumeMember,
    SuspendMember,
    UpdateMember,
)
from .member.termination import TerminateMember
from .order.commands import (
    CancelWithdrawal,
    FailWithdrawal,
    SettleWithdrawal,
    StartPayment,
    WithdrawCollateral,
    WithdrawDefaultFund,
)
from .tca.commands import (
    CorrectTca,
    DeleteTca,
    OpenTca,
    RegisterTca,
    SetFundsLimit,
    SetOpenObligations,
    SetRepoLimit,
)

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
    "CorrectTca",
    "DeleteAccount",
    "DeleteClient",
    "DeleteTca",
    "DepositDefaultFund",
    "DepositFunds",
    "FailWithdrawal",
    "LinkAccount",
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
