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
from .clearing.agreements import AcceptAgreement, AcceptRepo, CancelAgreement, MoveInRepo
from .clearing.corporate_actions import ApplyCorporateAction, ApplyMarketAction
from .clearing.fees import ChargeFee
from .clearing.securities import PostSecurities, RegisterSecurity
from .clearing.sessions import DetermineMarket, DetermineObligations, SettleMarket, SettleObligations
from .clearing.valuation import SetCollateralPrice, SetMarginCall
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
from .closing import CloseDay
from .corrections import ReturnWithdrawal, ReverseEntry
from .correspondence import MarkCorrespondenceHandled
from .member import (
    ChooseFeeTiming,
    ChooseInvoicedFees,
    RegisterMember,
    ResumeMember,
    SuspendMember,
    TerminateMember,
    UpdateMember,
)
from .member_transfer import AcceptMemberTransfer, CancelMemberTransfer, RequestMemberTransfer
from .moving_in import MoveInBalance, MoveInClient, MoveInMember, MoveInRoubleAccount, MoveInSwiftAccount, MoveInTca
from .order import (
    CancelWithdrawal,
    FailWithdrawal,
    SettleWithdrawal,
    StartPayment,
    WithdrawCollateral,
    WithdrawDefaultFund,
)
from .policy import RequirePolicy
from .replacement import RefuseCurrencyReplacement, ReplaceCurrency
from .tca import CorrectTca, DeleteTca, OpenTca, RegisterTca, SetFundsLimit, SetOpenObligations, SetRepoLimit

__all__ = [
    "AcceptAgreement",
    "AcceptMemberTransfer",
    "AcceptRepo",
    "ActivateClient",
    "ApplyCorporateAction",
    "ApplyMarketAction",
    "BookShortCode",
    "CancelAgreement",
    "CancelMemberTransfer",
    "CancelWithdrawal",
    "ChargeFee",
    "ChooseFeeTiming",
    "ChooseInvoicedFees",
    "CloseDay",
    "Command",
    "ConfirmClientDocuments",
    "CorrectClock",
    "CorrectTca",
    "DeleteAccount",
    "DeleteClient",
    "DeleteTca",
    "DepositDefaultFund",
    "DepositFunds",
    "DetermineMarket",
    "DetermineObligations",
    "FailWithdrawal",
    "LinkAccount",
    "MarkCorrespondenceHandled",
    "MoveInBalance",
    "MoveInClient",
    "MoveInMember",
    "MoveInRepo",
    "MoveInRoubleAccount",
    "MoveInSwiftAccount",
    "MoveInTca",
    "OpenTca",
    "PostEntry",
    "PostSecurities",
    "RefuseCurrencyReplacement",
    "RegisterClient",
    "RegisterMember",
    "RegisterRoubleAccount",
    "RegisterSecurity",
    "RegisterSwiftAccount",
    "RegisterTca",
    "ReplaceCurrency",
    "RequestMemberTransfer",
    "RequirePolicy",
    "ResumeClient",
    "ResumeMember",
    "ReturnWithdrawal",
    "ReverseEntry",
    "SetBlockedCollateral",
    "SetCollateralPrice",
    "SetDefaultFundObligation",
    "SetFundsLimit",
    "SetMarginCall",
    "SetOpenObligations",
    "SetRepoLimit",
    "SetTradingDay",
    "SettleMarket",
    "SettleObligations",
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
