"""The XML of the reports on accounts, clients and collateral."""

from decimal import Decimal
from typing import Any, NamedTuple

from ...projections import ContributionRow, HoldingRow, MixedContributionRow
from .clearing_layouts import CLEARING_LAYOUTS, CURRENCY, TCA
from .declarations import Attribute, Element, Field, Layout, optional

# The specification gives a client code 64 characters and an application ID 32. Neither is ever cut.
CLIENT_CODE, APPLICATION_ID = 256, 64

REGISTER_CODE = Attribute("BankAccCode", "register_code", 64)


class _Contributed(NamedTuple):
    type: str
    value: Decimal
    currency: str | None = None
    currency_name: str | None = None
    security: str | None = None
    isin: str | None = None


def _contributed(row: ContributionRow) -> list[_Contributed]:
    cash, securities = (row.cash, row.securities) if isinstance(row, MixedContributionRow) else (row.contribution, ())
    in_cash = [_Contributed("C", cash, row.currency, row.currency_name)] if cash else []
    return in_cash + [_Contributed("S", each.discounted, security=each.asset, isin=each.isin) for each in securities]


def _of_cash(field: str) -> Field:
    return lambda row: None if isinstance(row, HoldingRow) else getattr(row, field)


def _of_holding(field: str) -> Field:
    return lambda row: (getattr(row, field) or None) if isinstance(row, HoldingRow) else None


def _position_type(row: Any) -> str:
    return "S" if isinstance(row, HoldingRow) else "C"


# fmt: off
CLR20 = Layout(Element("CLEARING_ACC", (
    TCA,
    Attribute("ClrAccStatus", "status", ("A", "N", "D")),
    Attribute("ClrAccType", "type", ("p", "c", "m", "g", "e", "x")),
    Attribute("DataChanged", "changed", "flag"),
    Attribute("DateCreated", "registered_on", "date"),
    optional("DateDeleted", "deleted_on", "date"),
    optional("DefaultClient", "client", 16),
    optional("CommPaymentAcc", "pays_fees", "flag"),
    optional("BrokerFeeAccount", "commission_tca", 16),
    Attribute("SeparateAccounting", "separate", "flag"),
    optional("TrustClientIdentifier", "separate_client_code", CLIENT_CODE),
    optional("FeeClutch", "fees_on_settlement_date", "flag"),
    optional("RepoUnavailable", "sales_instead_of_repo", "flag"),
), (
    Element("BANK_ACC", (*CURRENCY, optional("AccountNumber", "register_code", 64)), each="cash_registers"),
    Element("DEPO_ACC", (
        optional("DepositaryName", "depository", 16),
        optional("DepoAccountNumber", "trading_account", 64),
        optional("DepoAccountCastodianCode", None, 16),
        optional("DepoAccountOwnerName", None, 256),
        optional("DepoAccountType", None, 128),
    ), (
        Element("CLIENT", (
            optional("ClientCode", "client", 12),
            optional("ClientIdentification", "client_code", CLIENT_CODE),
        ), when="client"),
    ), when="trading_account"),
)))

CLR21 = Layout(Element("CURRENCY", CURRENCY, (
    Element("BANK_ACC", (
        Attribute("AccCode", "account", 64),
        Attribute("RecvAccount", "account_number", 64),
        Attribute("RecvBankName", "bank_name", 200),
        optional("CorBankBIC", "correspondent_swift", 12),
        Attribute("RecipientName", "recipient_name", 128),
        optional("RecipientAddress", "recipient_address", 128),
        optional("RecipientBIC", "recipient_swift", 120),
        Attribute("DefaultAccount", "default", "flag"),
    ), (
        Element("SETTLE", (TCA, optional("FirmID", "member", 16)), each="links"),
    )),
), group=True), firm=False, member_type=True)

CLR22 = Layout(Element("SETTLE", (TCA,), (
    Element("GROUP", (REGISTER_CODE, *CURRENCY), (
        Element("DEBTS", (
            Attribute("DebtsType", "debt_type", ("TRADE", "CLEARING", "BANK")),
            Attribute("DebtsSum", "amount", "decimal"),
        )),
    ), group=True),
), group=True))

CLR76 = Layout(Element("GUARANTEE", (
    optional("GuaranteeCurrency", "currency", 12),
    optional("GuaranteeCurrencyName", "currency_name", 30),
    Attribute("GFObligation", "obligation", "decimal"),
    Attribute("GFContribution", "contribution", "decimal"),
    Attribute("ContributionSharePart", "share", "decimal"),
), (
    Element("ASSET", (
        Attribute("AssetType", "type", ("C", "S")),
        optional("CurrencyId", "currency", 12),
        optional("CurrencyName", "currency_name", 30),
        optional("SecurityId", "security", 32),
        optional("ISIN", "isin", 32),
        Attribute("ContributionValue", "value", "decimal"),
    ), each=_contributed),
)), firm=False)

CLR82 = Layout(Element("RECORDS", (
    Attribute("ClientCode", "short_code", 12),
    Attribute("Principal", "principal", "flag"),
    Attribute("Type", "type", 3),
    Attribute("Details", "identification", 256),
    optional("CountryCode", "country", 3),
    Attribute("IdentificationCode", "client_code", CLIENT_CODE),
    optional("CheckCrossMarket", "cross_trades", "flag"),
    Attribute("Status", "status", ("A", "N", "D", "a", "n", "d")),
    Attribute("DateOpen", "registered_on", "date"),
    optional("DateClose", "deleted_on", "date"),
    Attribute("DataChanged", "changed", "flag"),
)))

CLR99 = Layout(Element("SETTLE", (TCA, optional("GuaranteeFund", "default_fund", "flag")), (
    Element("POSTYPES", (Attribute("PosType", _position_type, ("C", "S")),), (
        Element("GROUP", (
            optional("BankAccCode", _of_cash("register_code"), 64),
            optional("GuarDepUnitId", _of_holding("register_code"), 64),
        ), (
            Element("RECORDS", (
                optional("CurrencyId", _of_cash("currency"), 12),
                optional("CurrencyName", _of_cash("currency_name"), 30),
                optional("SecurityId", _of_holding("currency"), 32),
                optional("ISIN", _of_holding("isin"), 32),
                optional("SecShortName", _of_holding("currency_name"), 256),
                Attribute("OpeningBalance", "opening", "decimal"),
                Attribute("ClosingBalance", "closing", "decimal"),
                optional("OpeningDebtsSum", _of_cash("opening_debt"), "decimal"),
                optional("DebtsSum", _of_cash("closing_debt"), "decimal"),
                Attribute("DebitSum", "debits", "decimal"),
                Attribute("CreditSum", "credits", "decimal"),
            ), (
                Element("ENTRY", (
                    Attribute("OperationCode", "operation", "integer"),
                    optional("Purpose", "purpose", 512),
                    optional("OperationTime", "time", "time"),
                    optional("DocNo", "document_no", 32),
                    optional("CustomerNo", "reference", APPLICATION_ID),
                    Attribute("Debit", "debit", "decimal"),
                    Attribute("Credit", "credit", "decimal"),
                    optional("ClientCode", "client", 12),
                ), each="postings"),
            )),
        ), group=True),
    ), group=True),
), group=True))
# fmt: on

LAYOUTS = {
    "CLR20": CLR20,
    "CLR21": CLR21,
    "CLR22": CLR22,
    "CLR76": CLR76,
    "CLR82": CLR82,
    "MFB82": CLR82,
    "CLR99": CLR99,
    **CLEARING_LAYOUTS,
}
