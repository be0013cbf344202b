"""The register's rules. Start with the four lifecycles in `model/`.

Each floor imports only those below it: register, intake and state, commands, services, lookups, model, events,
journal, rulebooks, values.
"""

from . import commands, events
from .events.account import BankDetails
from .events.cash import Balance, Debt
from .events.clearing.obligations import Net
from .events.tca import TcaTerms
from .journal.recorded import Recorded
from .journal.subscription import Subscription
from .model.clearing.agreement import AgreementStatus
from .model.correspondence import CorrespondenceKind
from .model.member import MemberStatus
from .model.member_transfer import TransferStatus
from .model.short_code import ClientStatus
from .model.tca import TcaStatus
from .model.withdrawal_order import OrderStatus
from .register import Register
from .services.replacement import Replacement
from .services.termination import FundsLeft, FundsOrdered, SecuritiesLeft, Termination
from .state import State
from .state.accounts import AccountView
from .state.cash import BalanceView, TransferView
from .state.clearing.agreements import AgreementView, ObligationView, PartView
from .state.clearing.securities import HoldingView, MarginCallView, PriceView, SecurityView
from .state.correspondence import CorrespondenceView
from .state.live import Live
from .state.members import MemberView
from .state.orders import OrderView
from .state.short_codes import ShortCodeView
from .state.tcas import LimitView, TcaView
from .values.clock import ASTANA
from .values.errors import ClockError, Fault, Rejected, StorageError
from .values.results import ResultCode

__all__ = [
    "ASTANA",
    "AccountView",
    "AgreementStatus",
    "AgreementView",
    "Balance",
    "BalanceView",
    "BankDetails",
    "ClientStatus",
    "ClockError",
    "CorrespondenceKind",
    "CorrespondenceView",
    "Debt",
    "Fault",
    "FundsLeft",
    "FundsOrdered",
    "HoldingView",
    "LimitView",
    "Live",
    "MarginCallView",
    "MemberStatus",
    "MemberView",
    "Net",
    "ObligationView",
    "OrderStatus",
    "OrderView",
    "PartView",
    "PriceView",
    "Recorded",
    "Register",
    "Rejected",
    "Replacement",
    "ResultCode",
    "SecuritiesLeft",
    "SecurityView",
    "ShortCodeView",
    "State",
    "StorageError",
    "Subscription",
    "TcaStatus",
    "TcaTerms",
    "TcaView",
    "Termination",
    "TransferStatus",
    "TransferView",
    "commands",
    "events",
]
