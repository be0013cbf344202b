"""What each field of a command means, for its JSON Schema and for the command line's help.

A field's format is not repeated here: its type says that.
"""

from collections.abc import Iterable

from .clearing import glossary as trade_side

_MEANINGS = {
    "account": "The withdrawal account.",
    "account_number": "The recipient's account at its bank.",
    "amount": "The sum of money.",
    "application_id": "The member's own ID for the application. A second one with the same ID is refused.",
    "bank_name": "The name of the recipient's bank.",
    "bank_swift": "The recipient's bank.",
    "bik": "The BIK of the recipient's bank.",
    "booking_cap": "How many booked short codes may wait for activation. Without it there is no limit.",
    "client": "The short code of the client concerned.",
    "commission": "The house's commission, in the new currency.",
    "commission_tca": "The TCA that pays the commission, if it is another one.",
    "confirmed": "Whether the client's documents have already been checked.",
    "correspondent_account": "The account of the recipient's bank at its correspondent.",
    "correspondent_swift": "The correspondent bank.",
    "country": "The country that goes with the identification data.",
    "credit_institution": "Whether the member is a bank or another credit institution.",
    "cross_trades": "Whether the client may be on both sides of a trade.",
    "currency": "The currency.",
    "day": "The calendar day, in Astana.",
    "debt_type": "What kind of debt arises if the balance goes below zero. Without it, that is refused.",
    "default": "Whether funds in this currency go here when membership ends.",
    "document_no": "The order or application concerned.",
    "edms_code": "The sender in the member's message headers, if that is not its identifier.",
    "from_client": "The short code of the client whose money is debited.",
    "from_currency": "The currency that is given up.",
    "from_tca": "The TCA to debit.",
    "identification": "What identifies the person or firm, in the form that the rulebook sets.",
    "investment_account": "Whether the client has an individual investment account.",
    "isin": "The security's international number.",
    "items": "The items of the fee form, 1 to 10, that are invoiced.",
    "journal": "The journal that is ahead of the clock.",
    "language": "The language of the member's answers and reports.",
    "member": "The member's identifier, such as ALFAK.",
    "name": "The full name.",
    "on_settlement_date": "Whether trading fees fall due on the settlement date, and not on the day of the trade.",
    "operation": "The operation code that CLR99 shows.",
    "pays_fees": "Whether fees are taken from this TCA.",
    "purpose": "What the posting is for.",
    "quantity": "The number of securities.",
    "reason": "Why this is done. It is kept in the journal.",
    "recipient": "The member that is to be paid.",
    "recipient_address": "The recipient's address. Only a credit institution may leave it out.",
    "recipient_inn": "The recipient's Russian tax number.",
    "recipient_name": "The recipient's name, without quotation marks.",
    "recipient_swift": "The recipient's own SWIFT code, which may stand for its name.",
    "recipient_tca": "The recipient's TCA to credit.",
    "reference": "The platform's own ID for this posting. A second one with the same ID is refused.",
    "registered_on": "The day on which the former register first registered it.",
    "sales_instead_of_repo": "Whether a trust TCA's default is cured by sales instead of repos.",
    "sender": "The member that pays.",
    "sender_tca": "The sender's TCA to debit.",
    "separate": "Whether the TCA's collateral is accounted for separately.",
    "separate_client": "Whether the TCA is for one separate client, whom `client` names.",
    "short_code": "The client's short code.",
    "short_codes": "The clients' short codes.",
    "side": "Whether the TCA is debited or credited.",
    "tca": "The trading and clearing account.",
    "to_client": "The short code of the client whose money is credited.",
    "to_currency": "The currency that is received.",
    "to_tca": "The TCA to credit.",
    "trading_account": "The TCA's trading account at the depository.",
    "type": "The client type, from the rulebook's table.",
    **trade_side.MEANINGS,
}

# Where a name means something of its own in one command, and in those derived from it.
_MEANINGS_IN = {
    "ChooseInvoicedFees": {"currency": "The currency of the invoices."},
    "MoveInBalance": {
        "amount": "The opening balance, which is negative for a debt.",
        "debt_type": "The kind of debt, if the balance is negative.",
    },
    "MoveInRoubleAccount": {"account": "The code that it keeps."},
    "MoveInSwiftAccount": {"account": "The code that it keeps."},
    "MoveInTca": {"type": "Own (p), client (c), trust (m), or one that only the platform opens: e, g or x."},
    "OpenTca": {"type": "Additional collateral (e), the Default Fund (g) or a trustee's clients (x)."},
    "RegisterTca": {"type": "Own (p), client (c) or trust (m)."},
    "ReplaceCurrency": {"rate": "How much of the new currency one unit of the old one buys."},
    "ReturnWithdrawal": {"tca": "The TCA to credit, only if the order's own has been deleted."},
    "ReverseEntry": {"document_no": "The deposit, entry or withheld fee to undo."},
    "SetBlockedCollateral": {"amount": "The whole sum that is blocked from now on."},
    "SetDefaultFundObligation": {"amount": "The whole sum that the member must keep in the fund."},
    "SetFundsLimit": {"amount": "The most that may be used to cure a default."},
    "SetOpenObligations": {"open": "Whether the TCA has open positions or obligations."},
    "SetTradingDay": {"open": "Whether it is a day of trading and settlement."},
    "WithdrawCollateral": {"purpose": "The payment's purpose, with a KBE code such as KBE17."},
    **trade_side.MEANINGS_IN,
}


def meaning_of(field: str, lineage: Iterable[type]) -> str | None:
    """`lineage` is the command's class and then its bases. A host's own field has no meaning here."""
    for kind in lineage:
        if own := _MEANINGS_IN.get(kind.__name__, {}).get(field):
            return own
    return _MEANINGS.get(field)
