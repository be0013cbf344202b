"""One bank account is one withdrawal account, also where it is kept under another code than it would be given now.

An account that was moved in has its old code, and the first release kept an IBAN's label and dashes in the code.
"""

from collections import defaultdict

from ...events.account import BankDetails
from ...journal.books import Books
from ...journal.cut import Cut
from ..withdrawal_account import WithdrawalAccount, account_code, account_named


def codes_kept_for(books: Books, details: BankDetails) -> list[str]:
    """The codes of the live accounts that have this bank and number, the usual code first."""
    usual = account_code(details)
    codes = [usual] if account_named(books, usual).is_live else []
    return codes + books.once(_unusual_codes)[usual]


def note_code(books: Books, account: WithdrawalAccount) -> None:
    """Keep the one scan of a run of registrations in step with an account that was just registered."""
    _add(books.once(_unusual_codes), account)


def _unusual_codes(cut: Cut) -> defaultdict[str, list[str]]:
    by_usual_code = defaultdict[str, list[str]](list)
    for account in cut.scan(WithdrawalAccount):
        if account.is_live:
            _add(by_usual_code, account)
    return by_usual_code


def _add(by_usual_code: defaultdict[str, list[str]], account: WithdrawalAccount) -> None:
    usual = account_code(account.details)
    if account.code != usual and account.code not in by_usual_code[usual]:
        by_usual_code[usual].append(account.code)
