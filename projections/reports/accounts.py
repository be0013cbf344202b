"""CLR21: a member's withdrawal accounts."""

from collections.abc import Iterator
from typing import NamedTuple

from ...domain import Register
from ...domain.model.withdrawal_account import WithdrawalAccount
from ...domain.values.words import Words
from .basis import Basis, When
from .report import Report


class LinkRow(NamedTuple):
    """A TCA that is linked to an account."""

    tca: str
    member: str


class AccountRow(NamedTuple):
    """A row of CLR21: one account in one currency. SWIFT codes stand in for names that were not given."""

    currency: str
    currency_name: str
    account: str
    account_number: str
    bank_name: str
    correspondent_swift: str | None
    recipient_name: str
    recipient_address: str | None
    recipient_swift: str | None
    default: bool
    links: tuple[LinkRow, ...]


def clr21(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[AccountRow]:
    """A member's live withdrawal accounts, by currency. `day` is a date, an aware datetime, or None for now."""
    return build(Basis(register, member, day, language))


def build(basis: Basis) -> Report[AccountRow]:
    return basis.report("CLR21", Words("Withdrawal accounts", "Счета для вывода денежных средств"), _rows)


def _rows(basis: Basis) -> Iterator[AccountRow]:
    rows = (
        AccountRow(
            currency=currency,
            currency_name=basis.currency_name(currency),
            account=account.code,
            account_number=account.details.account_number,
            bank_name=account.details.bank_name or account.details.bank,
            correspondent_swift=account.details.correspondent_swift,
            recipient_name=account.details.recipient_name or account.details.recipient_swift or "",
            recipient_address=account.details.recipient_address,
            recipient_swift=account.details.recipient_swift,
            default=currency in account.default_in,
            links=tuple(LinkRow(tca, basis.cut.journal) for tca in sorted(account.tcas)),
        )
        for account in basis.cut.scan(WithdrawalAccount)
        for currency in account.currencies
    )
    return iter(sorted(rows, key=lambda row: (row.currency, row.account)))
