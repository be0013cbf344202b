"""Each report's XML, declared once. The writer and the XSDs both follow these declarations."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Attribute:
    """It shows a row's `field`, or a `constant`, or nothing if the register has no such data.

    `type` is a greatest length, the allowed values, or the name of a type.
    """

    name: str
    field: str | None
    type: int | tuple[str, ...] | Literal["date", "time", "decimal", "integer", "flag"]
    required: bool = True
    constant: str | None = None


@dataclass(frozen=True)
class Element:
    """By default there is one for each row, and its children show the same row.

    With `group`, one element holds all the consecutive rows that agree in its attributes. With `each`, there is
    one for each item of that field of the row. With `when`, there is one only if that field has a value.
    """

    tag: str
    attributes: tuple[Attribute, ...]
    children: tuple["Element", ...] = ()
    group: bool = False
    each: str | None = None
    when: str | None = None


@dataclass(frozen=True)
class Layout:
    """What follows DOC_INFO, inside FIRM if the report has one."""

    rows: Element
    firm: bool = True
    member_type: bool = False


def optional(
    name: str, field: str | None, type: int | Literal["date", "time", "decimal", "integer", "flag"]
) -> Attribute:
    return Attribute(name, field, type, required=False)


def fixed(name: str, value: str) -> Attribute:
    return Attribute(name, None, (value,), constant=value)


# The specification gives a client code 64 characters, an application ID 32 and an EDMS code at least 3.
# None of them is ever cut or padded, so those types are wider here.
CLIENT_CODE, APPLICATION_ID = 256, 64

REQUISITES = Element(
    "DOC_REQUISITES",
    (
        Attribute("DOC_DATE", "date", "date"),
        Attribute("DOC_TIME", "time", "time"),
        Attribute("DOC_NO", "document_no", 20),
        fixed("DOC_TYPE_ID", "REPORT"),
        Attribute("SENDER_ID", "report.house", 7),
        optional("SENDER_NAME", "report.house_name", 512),
        Attribute("RECEIVER_ID", "report.edms_code", 7),
        optional("REMARKS", None, 120),
    ),
)
FIRM = Element("FIRM", (Attribute("FirmID", "report.member", 16), optional("FirmName", "report.member_name", 512)))


def doc_info(layout: Layout, codes: tuple[str, ...]) -> Element:
    member_type = Attribute("MainFirmType", "member_type", ("Credit", "Non-credit"))
    return Element(
        "DOC_INFO",
        (
            Attribute("ReportLang", "report.language", ("EN", "RU")),
            Attribute("ReportCode", "report.code", codes),
            Attribute("ReportDate", "report.day", "date"),
            optional("ReportDesc", "report.description", 512),
            Attribute("ReportVersion", None, 3, required=False, constant="1"),
            optional("Weekday", "report.weekday", 20),
            Attribute("MainFirmId", "report.member", 16),
            *([member_type] if layout.member_type else []),
            optional("MainFirmName", "report.member_name", 512),
            optional("Volume", "volume", "integer"),
            optional("VolumeTotal", "volumes", "integer"),
            Attribute("ReportNumber", "report.number", 16),
        ),
    )


TCA = Attribute("ClrAccCode", "tca", 12)
CURRENCY = (Attribute("CurrencyId", "currency", 12), optional("CurrencyName", "currency_name", 30))
REGISTER_CODE = Attribute("BankAccCode", "register_code", 64)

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
    Element("ASSET", (fixed("AssetType", "C"), *CURRENCY, Attribute("ContributionValue", "contribution", "decimal")),
            when="contribution"),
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
    Element("POSTYPES", (fixed("PosType", "C"),), (
        Element("GROUP", (REGISTER_CODE,), (
            Element("RECORDS", (
                *CURRENCY,
                Attribute("OpeningBalance", "opening", "decimal"),
                Attribute("ClosingBalance", "closing", "decimal"),
                optional("OpeningDebtsSum", "opening_debt", "decimal"),
                optional("DebtsSum", "closing_debt", "decimal"),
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
}
