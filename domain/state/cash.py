"""Balances and transfers between members, as `as_of` shows them."""

from dataclasses import dataclass
from decimal import Decimal

from ..events.cash import Balance
from ..journal.aggregate import in_capitals
from ..lookups.tca_ties import all_cash_registers
from ..model.cash_register import cash_register_of
from ..model.member_transfer import MemberTransfer, TransferStatus
from ..values.documents import place_of
from .part import StatePart


@dataclass(frozen=True, slots=True)
class BalanceView:
    """A cash register."""

    member: str
    tca: str
    currency: str
    balance: Balance


@dataclass(frozen=True, slots=True)
class TransferView:
    """A member's application to pay another member."""

    member: str
    document_no: str
    status: TransferStatus
    tca: str
    recipient: str
    recipient_tca: str
    currency: str
    amount: Decimal


class Cash(StatePart):
    def balances(self, member: str) -> list[BalanceView]:
        """Every cash register that a member has used."""
        registers = all_cash_registers(self._as_of.cut(member))
        return [BalanceView(member, cash.tca, cash.currency, cash.balance) for cash in registers]

    def balance(self, member: str, tca: str, currency: str) -> Balance:
        """One cash register's position: all zeros if it was never used."""
        return cash_register_of(self._as_of.cut(member), in_capitals(tca), in_capitals(currency)).balance

    def transfers(self, member: str) -> list[TransferView]:
        """A member's applications to pay other members."""
        transfers = sorted(self._as_of.cut(member).scan(MemberTransfer), key=lambda transfer: place_of(transfer.key))
        return [_transfer(transfer) for transfer in transfers]


def _transfer(transfer: MemberTransfer) -> TransferView:
    terms = transfer.terms
    return TransferView(
        member=terms.journal,
        document_no=terms.document_no,
        status=transfer.status,
        tca=terms.tca,
        recipient=terms.recipient,
        recipient_tca=terms.recipient_tca,
        currency=terms.currency,
        amount=terms.amount,
    )
