"""The sixteen message types. Parsing, answers, forms and the reference page all follow these declarations."""

from functools import cache

from ...domain import commands
from ...domain.model.tca import DEPOSITORY
from ...domain.rulebooks.catalogue import rulebook_named
from ...domain.rulebooks.rulebook import Rulebook
from .layout import Column, MessageType

YES_OR_NO = {"Y": True, "N": False}


def spare(number: int, size: str | None = None) -> Column:
    return Column(f"spare_{number}", "Spare", only_echoed=True, size=size)


def operation(**meanings: str) -> Column:
    title = ", ".join(f"{letter} to {meaning}" for letter, meaning in meanings.items())
    return Column("operation", f"Operation: {title}", dict.fromkeys(meanings), required=True, only_echoed=True)


TCA = Column("tca", "TCA code", subject="tca")
PAYS_FEES = Column("pays_fees", "Fees are taken from this TCA", YES_OR_NO, required=True)
CLIENT = Column("client", "Client's short code", subject="short_code")
COMMISSION_TCA = Column("commission_tca", "TCA that pays this one's commission", subject="tca")
SALES = Column("sales_instead_of_repo", "Cure defaults by sales instead of repos (type m)", YES_OR_NO)
ACCOUNT = Column("account", "Account code, as assigned", subject="account")
ACCOUNT_NUMBER = Column("account_number", "Recipient's account")
RECIPIENT_NAME = Column("recipient_name", "Recipient's name, without quotation marks")
DEFAULT = Column("default", "Pay here when membership ends", {"DEFAULT": True})
CURRENCY = Column("currency", "Currency")
AMOUNT = Column("amount", "Amount")
APPLICATION_ID = Column("application_id", "Sender's own ID for the application")
SHORT_CODE = Column("short_code", "Client's short code", subject="short_code")

# fmt: off
_COMMON = (
    MessageType("TCA_REGISTER", "Register a TCA", (
        Column("member", "Member identifier", required=True),
        Column("depository", "Account group at the depository", {DEPOSITORY: None}, required=True, only_echoed=True),
        Column("trading_account", "Trading account at the depository"),
        TCA,
        Column("type", "TCA type: own, client or trust"),
        PAYS_FEES,
        CLIENT,
        spare(8),
        COMMISSION_TCA,
        Column("separate", "Collateral is accounted for separately", YES_OR_NO),
        Column("separate_client", "The TCA is for the separate client of field 7", YES_OR_NO),
        spare(12),
        SALES,
    ), {"": commands.RegisterTca}, results_after=12),
    MessageType("TCA_CORRECTION", "Correct a TCA", (TCA, PAYS_FEES, CLIENT, spare(4), COMMISSION_TCA, spare(6), SALES),
                {"": commands.CorrectTca}, results_after=6),
    MessageType("TCA_DELETE", "Delete a TCA", (TCA,), {"": commands.DeleteTca}, results_after=1),
    MessageType("ACC_WITHDRAW_USD", "Register a withdrawal account by SWIFT", (
        Column("bank_swift", "SWIFT code of the recipient's bank"),
        Column("correspondent_swift", "SWIFT code of the correspondent bank"),
        Column("correspondent_account", "Account with the correspondent bank"),
        ACCOUNT_NUMBER,
        RECIPIENT_NAME,
        Column("recipient_swift", "Recipient's own SWIFT code"),
        CURRENCY,
        DEFAULT,
        Column("recipient_address", "Recipient's address"),
    ), {"": commands.RegisterSwiftAccount}, results_after=7, assigned="account code"),
    MessageType("ACC_WITHDRAW_RUB", "Register a rouble withdrawal account", (
        Column("bank_name", "Name of the recipient's bank"),
        ACCOUNT_NUMBER,
        Column("correspondent_account", "The bank's correspondent account"),
        Column("bik", "The bank's BIK"),
        Column("currency", "Currency", {"RUB": "RUB"}, required=True),
        RECIPIENT_NAME,
        Column("recipient_inn", "Recipient's INN"),
        DEFAULT,
    ), {"": commands.RegisterRoubleAccount}, results_after=7, assigned="account code"),
    MessageType("ACC_WITHDRAW_TCA", "Link a withdrawal account and a TCA",
                (ACCOUNT, TCA, operation(A="link", D="unlink")),
                {"A": commands.LinkAccount, "D": commands.UnlinkAccount}, results_after=3),
    MessageType("ACC_WITHDRAW_DELETE", "Delete a withdrawal account", (ACCOUNT,), {"": commands.DeleteAccount},
                results_after=1),
    MessageType("CLAIM_WITHDRAW", "Withdraw collateral",
                (TCA, ACCOUNT, CURRENCY, AMOUNT, APPLICATION_ID, Column("purpose", "Payment purpose with a KBE code"),
                 CLIENT),
                {"": commands.WithdrawCollateral}, results_after=6, assigned="document number"),
    MessageType("GUARANTEE_WITHDRAW", "Withdraw from the Default Fund", (ACCOUNT, CURRENCY, AMOUNT, APPLICATION_ID),
                {"": commands.WithdrawDefaultFund}, results_after=4, assigned="document number"),
    MessageType("CANCEL_WITHDRAW", "Cancel a withdrawal",
                (Column("document_no", "Document number of the order", subject="order"), CURRENCY, AMOUNT,
                 APPLICATION_ID),
                {"": commands.CancelWithdrawal}, results_after=4),
    MessageType("TRANSFER_SETTLE", "Transfer funds between TCAs", (
        Column("from_tca", "TCA to debit", subject="tca"),
        Column("to_tca", "TCA to credit", subject="tca"),
        CURRENCY,
        AMOUNT,
        APPLICATION_ID,
        Column("from_client", "Short code of the client debited", subject="short_code"),
        Column("to_client", "Short code of the client credited", subject="short_code"),
    ), {"": commands.TransferFunds}, results_after=5, assigned="document number", other_prefix="TRANSFER_SETTL"),
    MessageType("QUANTITY_26", "Set a TCA's limit in money", (TCA, CURRENCY, AMOUNT), {"": commands.SetFundsLimit},
                results_after=3),
    MessageType("REPO_LIMIT", "Set a TCA's limit in a security",
                (TCA, Column("isin", "ISIN"), Column("quantity", "Number of securities")),
                {"": commands.SetRepoLimit}, results_after=3),
    MessageType("CLIENT_BOOKING", "Book short codes", (SHORT_CODE, spare(2), spare(3), spare(4), spare(5)),
                {"": commands.BookShortCode}, results_after=5, max_lines=2000, services=("BOOKING",)),
)
# fmt: on


def _client_types(rulebook: Rulebook) -> tuple[MessageType, ...]:
    cross, investment = rulebook.cross_trade_phrase, rulebook.investment_account_phrase
    details = (
        Column("type", "Client type"),
        Column("identification", "Identification data, in the form of that type"),
        Column("country", "Country, or that of the client's broker"),
        *map(spare, range(6, 11), ("c16", "w28", "c6", "w19", "w23")),
        Column("cross_trades", "Cross trades are allowed", _phrase(cross) if cross else YES_OR_NO),
        Column("investment_account", "The client has an individual investment account", _phrase(investment))
        if investment
        else spare(12, "w32"),
    )
    name = (Column("name", "Full name of the client, or of its broker"),) if investment else ()
    return (
        MessageType(
            "CLIENTS",
            "Register, update or delete clients",
            (SHORT_CODE, operation(A="register", U="update", D="delete"), *details, *name),
            {"A": commands.RegisterClient, "U": commands.UpdateClient, "D": commands.DeleteClient},
            results_after=12,
            assigned="client code",
            answer_padding=1 - len(name),
            max_lines=2000,
            services=("REGISTER", "CLIENT"),
        ),
        MessageType(
            "CLIENT_ONLINE",
            "Activate a booked short code",
            (SHORT_CODE, operation(K="activate"), *details, *(name or [spare(13, "w512")])),
            {"K": commands.ActivateClient},
            results_after=12,
            assigned="client code",
            max_lines=1,
            services=("ONLINE",),
        ),
    )


def _phrase(text: str) -> dict[str, object]:
    """With or without its quotation marks, which Word replaces with those of the typist's language."""
    return dict.fromkeys((text, f'"{text}"', f"«{text}»", f"“{text}”"), True)


@cache
def message_types(rulebook: str) -> dict[str, MessageType]:
    return {kind.name: kind for kind in (*_COMMON, *_client_types(rulebook_named(rulebook)))}


def message_type(rulebook: str, name: str) -> MessageType:
    """For a caller that names a type, where a wrong name is a mistake and not a message to answer."""
    types = message_types(rulebook)
    if name.upper() not in types:
        raise ValueError(f"There is no message type {name!r}. Use one of: {', '.join(types)}.")
    return types[name.upper()]
