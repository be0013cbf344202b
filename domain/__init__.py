"""The register's rules. Start with the four lifecycles:

    tca/aggregate.py      a trading and clearing account
    account/aggregate.py  a withdrawal account
    client/aggregate.py   a client short code
    order/aggregate.py    a withdrawal order

Beside each are its events and its commands. `member`, `cash`, `house` and `rulebooks` support them, and
`core` is the machinery that none of the rules need to be read with.
"""

from . import commands, events
from .account.events import BankDetails
from .cash.events import Balance, Debt
from .cash.member_transfer import TransferStatus
from .cash.replacement import Replacement
from .client.aggregate import ClientStatus
from .core.clock import ASTANA
from .core.errors import ClockError, Fault, Rejected, StorageError
from .member.aggregate import MemberStatus
from .member.termination import FundsLeft, FundsOrdered, Termination
from .order.aggregate import OrderStatus
from .register import Recorded, Register
from .results import ResultCode
from .state import State
from .tca.aggregate import TcaStatus
from .tca.events import TcaTerms
from .views import (
    AccountView,
    BalanceView,
    LimitView,
    MemberView,
    OrderView,
    ShortCodeView,
    TcaView,
    TransferView,
)

__all__ = [
    "ASTANA",
    "AccountView",
    "Balance",
    "BalanceView",
    "BankDetails",
    "ClientStatus",
    "ClockError",
    "Debt",
    "Fault",
    "FundsLeft",
    "FundsOrdered",
    "LimitView",
    "MemberStatus",
    "MemberView",
    "OrderStatus",
    "OrderView",
    "Recorded",
    "Register",
    "Rejected",
    "Replacement",
    "ResultCode",
    "ShortCodeView",
    "State",
    "StorageError",
    "TcaStatus",
    "TcaTerms",
    "TcaView",
    "Termination",
    "TransferStatus",
    "TransferView",
    "commands",
    "events",
]
