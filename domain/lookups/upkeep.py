"""Every aggregate that adds to a stored look-up. Recording an event applies the change in its share."""

from ..journal.books import Upkeep, Upkeeps
from ..model.clearing.agreement import Agreement
from ..model.clearing.tranche import Tranche
from ..model.correspondence import Correspondence
from ..model.holding import Holding
from ..model.member import Member
from ..model.member_transfer import MemberTransfer
from ..model.short_code import ShortCode
from ..model.withdrawal_account import WithdrawalAccount
from ..model.withdrawal_order import WithdrawalOrder
from . import accounts, client_counts, holdings, ledger, member_list, order_index, tranches, transfers, unhandled

UPKEEPS: Upkeeps = {
    Agreement: Upkeep(ledger.share_of, ledger.note),
    Correspondence: Upkeep(unhandled.share_of, unhandled.note),
    Holding: Upkeep(holdings.share_of, holdings.note),
    Member: Upkeep(member_list.share_of, member_list.note),
    MemberTransfer: Upkeep(transfers.share_of, transfers.note),
    ShortCode: Upkeep(client_counts.share_of, client_counts.note),
    Tranche: Upkeep(tranches.share_of, tranches.note),
    WithdrawalAccount: Upkeep(accounts.share_of, accounts.note),
    WithdrawalOrder: Upkeep(order_index.share_of, order_index.note),
}
