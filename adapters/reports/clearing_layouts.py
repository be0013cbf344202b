"""The XML of the trade side's reports. Every grouping element is written, since members' loaders need each level."""

from ...domain.model.clearing.entitlements import INCOMES, SPIN_OFF, SPLITS
from ...domain.model.clearing.security import BOARDS
from ...domain.model.clearing.tranche import POOLS
from ...projections import CollateralRow
from .declarations import Attribute, Element, Layout, nested, optional

TCA = Attribute("ClrAccCode", "tca", 12)
CURRENCY = (Attribute("CurrencyId", "currency", 12), optional("CurrencyName", "currency_name", 30))

_SETTLE = Element("SETTLE", (TCA,))
_CURRENCY = Element(
    "CURRENCY", (Attribute("CurrencyId", "currency", 12), Attribute("CurrencyName", "currency_name", 30))
)
_POSTYPES = Element("POSTYPES", (Attribute("PosType", "position_type", ("C", "S")),))
_GROUP = Element(
    "GROUP", (optional("BankAccCode", "register_code", 64), optional("GuarDepUnitId", "trading_account", 64))
)
_CLIENT = Element("CLIENT", (Attribute("ClientCode", "client", 12), Attribute("ClientDetails", "client_details", 256)))
_ASSET = (
    optional("CurrencyId", "currency", 12),
    optional("CurrencyName", "currency_name", 30),
    optional("SecurityId", "security", 32),
    optional("SecShortName", "security_name", 256),
)


def _own_call(row: CollateralRow) -> bool | None:
    """Only a TCA that is accounted separately has a call of its own."""
    return row.margin_call > 0 if row.separate else None


# fmt: off
def _agreements(*more: Attribute, price_currency_required: bool) -> tuple[Element, ...]:
    return (
        _CURRENCY,
        Element("INFTYPE", (Attribute("InfType", "info_type", "integer"),)),
        Element("CLEARINGTYPE", (optional("ClearingType", "pool", POOLS),)),
        Element("SESSION", (optional("ClearingTime", "clearing_time", "time"),)),
        Element("SETTLEDATE", (Attribute("SettleDate", "settle_date", "date"),)),
        Element("BOARD", (Attribute("BoardID", "board", BOARDS), optional("BoardName", "board_name", 128))),
        Element("SECURITY", (
            Attribute("SecurityId", "security", 32),
            optional("BaseSecurityCode", "base", 32),
            optional("ISIN", "isin", 32),
            Attribute("SecShortName", "security_name", 256),
            optional("FaceValue", "face_value", "decimal"),
            optional("SecCurrencyId", "face_currency", 12),
            Attribute("PriceCurrencyId", "price_currency", 12, required=price_currency_required),
            optional("SecurityType", "category", "integer"),
            Attribute("PriceType", "price_type", ("CASH", "PERC")),
        )),
        Element("RECORDS", (
            Attribute("RecNo", "record_no", "integer"),
            Attribute("TradeNo", "trade_no", "integer"),
            Attribute("TradeDate", "trade_date", "date"),
            Attribute("TradeTime", "trade_time", "time"),
            Attribute("BuySell", "side", ("B", "S")),
            Attribute("TradeModeId", "trade_mode", "integer"),
            Attribute("TradeInstrumentType", "instrument_type", "integer"),
            Attribute("Price", "price", "decimal"),
            Attribute("Quantity", "quantity", "decimal"),
            Attribute("Value", "value", "decimal"),
            Attribute("Amount", "amount", "decimal"),
            Attribute("Balance", "balance", "decimal"),
            optional("CorpEvent", "corporate_event", ("S", "RS", "D", "SO", "N")),
            optional("ExchComm", "exchange_fee", "decimal"),
            optional("ClrComm", "clearing_fee", "decimal"),
            optional("LicComm", "licence_fee", "decimal"),
            TCA,
            optional("CCPCode", "house", 16),
            Attribute("DueDate", "due", "date"),
            optional("AccInt", "accrued_interest", "decimal"),
            optional("Price2", "second_price", "decimal"),
            optional("RepoPart", "repo_part", "integer"),
            optional("RepoPeriod", "repo_period", "integer"),
            optional("RepoRate", "rate", "decimal"),
            optional("Type", "type", "integer"),
            *more,
            optional("TradeNoExtra", "details.extra_no", "integer"),
            optional("PrimaryOrderID", "details.order_no", "integer"),
            optional("OrderID", "details.order_id", "integer"),
            optional("Comment", "details.comment", 64),
            optional("TradePlace", "details.venue", "integer"),
            optional("TradePlaceName", "details.venue_name", 256),
            optional("SettleCode", "details.settle_code", 16),
            optional("TradePeriod", "details.trade_period", "integer"),
            optional("TradeType", "details.trade_type", ("T", "N", "D", "O", "P")),
            optional("Decimals", "details.decimals", "integer"),
            optional("CPFirmId", "details.counterparty", 16),
            optional("CPFirmShortName", "details.counterparty_name", 512),
            optional("FineDebit", "details.fine_debit", "decimal"),
            optional("FineCredit", "details.fine_credit", "decimal"),
            optional("StampDuty", "details.stamp_duty", "decimal"),
            optional("StampDutyPrice", "details.stamp_duty_price", "decimal"),
        )),
    )


CLR06 = Layout(nested(*_agreements(
    optional("ClientCode", "client", 12),
    optional("ClientDetails", "client_details", 256),
    optional("PaymentDetails", "details.payment_details", 255),
    price_currency_required=True,
)))

CLR06C = Layout(nested(_CLIENT, *_agreements(price_currency_required=False)))

CLR13 = Layout(nested(
    Element("CLEARINGTYPE", (Attribute("ClearingType", "pool", POOLS),)),
    Element("SESSION", (
        optional("ClearingTime", "cleared_at", "datetime"),
        optional("FinalObligations", "final", "flag"),
    ), by="session"),
    _SETTLE,
    _POSTYPES,
    _GROUP,
    Element("RECORDS", (
        *_ASSET,
        Attribute("Debit", "debit", "decimal"),
        Attribute("Credit", "credit", "decimal"),
        optional("Shortage", "shortage", "decimal"),
    )),
))

CLR14 = Layout(Element("SETTLE", (TCA, Attribute("SeparateAccount", lambda row: int(row.separate), "integer")), (
    Element("COLLATERAL", (
        Attribute("CollateralCurrencyId", "currency", 12),
        optional("CollateralCurrencyName", "currency_name", 30),
        optional("CollateralSum", "collateral", "decimal"),
        optional("CollateralBlocked", "blocked", "decimal"),
    ), (
        Element("ASSET", (
            Attribute("AssetType", "position_type", ("C", "S")),
            Attribute("AssetCode", "asset", 32),
            optional("AssetName", "name", 256),
            optional("ISIN", "isin", 32),
            Attribute("AssetCollateralTotal", "total", "decimal"),
            Attribute("AssetCollateralDiscounted", "discounted", "decimal"),
            Attribute("AssetDiscountRate", "discount", "decimal"),
        ), each="assets"),
    )),
    Element("OBLIGATION", (
        Attribute("ObligationSum", "margin_call", "decimal"),
        optional("AccountMarginCall", _own_call, "flag"),
    )),
)), closing=Element("OBLIGATION_TYPE", (
    Attribute("ObligTypeId", "call_type", ("N", "MC", "UMC")),
    Attribute("ObligTypeName", "call_name", 64),
    Attribute("TotalSum", "total_call", "decimal"),
)))

CLR15 = Layout(nested(
    Element("SETTLE", (optional("ClrAccCode", "tca", 12),)),
    Element("TYPE", (Attribute("ComType", "recipient", "integer"),)),
    _CURRENCY,
    Element("FEE", (
        Attribute("FeeType", "fee_type", "integer"),
        Attribute("TotComm", "amount", "decimal"),
        optional("TotVAT", "vat", "decimal"),
        optional("Executed", "withheld", "flag"),
        optional("DateFrom", "period_from", "date"),
        optional("DateTo", "period_to", "date"),
    )),
))

_DUE = Element("SETTLEDATE", (Attribute("SettleDate", "due", "date"),))
_OBLIGATIONS = Element("RECORDS", (
    Attribute("DataType", "type", ("TRADE", "FEE", "DIVIDEND", "ADDITIONAL")),
    *_ASSET,
    optional("BaseSecurityCode", None, 32),
    optional("DebitBeg", "opening_debit", "decimal"),
    optional("CreditBeg", "opening_credit", "decimal"),
    optional("VarMarginBeg", None, "decimal"),
    optional("VarMargin", None, "decimal"),
    optional("DebitIntraday", "intraday_debit", "decimal"),
    optional("CreditIntraday", "intraday_credit", "decimal"),
    optional("DebitCorpEvCorrection", "corporate_debit", "decimal"),
    optional("CreditCorpEvCorrection", "corporate_credit", "decimal"),
    optional("PosExecDebit", "performed_debit", "decimal"),
    optional("PosExecCredit", "performed_credit", "decimal"),
    Attribute("Debit", "debit", "decimal"),
    Attribute("Credit", "credit", "decimal"),
))
CLR23 = Layout(nested(_SETTLE, _DUE, _POSTYPES, _GROUP, _OBLIGATIONS))
CLR23C = Layout(nested(_CLIENT, _DUE, _POSTYPES, _OBLIGATIONS))


def _entitlements(types: tuple[str, ...], *more: Attribute) -> Layout:
    return Layout(nested(_SETTLE, _GROUP, Element("RECORDS", (
        Attribute("TradeNo", "trade_no", "integer"),
        optional("TradeNoOtc", "otc_no", 64),
        optional("ClientCode", "client", 12),
        Attribute("TradeDate", "trade_date", "date"),
        Attribute("SettleDate1", "first_date", "date"),
        optional("SettleDate2", "second_date", "date"),
        Attribute("DebitCredit", "side", ("D", "C")),
        optional("TradeSpecialType", "special_type", 32),
        Attribute("SecurityId", "security", 32),
        optional("SecShortName", "security_name", 256),
        optional("ISIN", "isin", 32),
        Attribute("Quantity", "quantity", "decimal"),
        Attribute("Type", "type", types),
        Attribute("RecordDate", "record_date", "date"),
        Attribute("PaymentDate", "payment_date", "date"),
        Attribute("ObligationDate", "due", "date"),
        *more,
        optional("NewSecurityId", "new_security", 32),
        optional("NewSecShortName", "new_security_name", 256),
        optional("NewISIN", "new_isin", 32),
        optional("CurrencyId", "currency", 12),
        optional("CurrencyName", "currency_name", 30),
        Attribute("Price", "per_security", "decimal"),
        optional("TaxRate", "tax_rate", "decimal"),
        Attribute("Sum", "amount", "decimal"),
    ))))


CLR98 = _entitlements(
    (*INCOMES, *SPLITS, SPIN_OFF),
    optional("FullNetto", lambda row: not hasattr(row, "operation_no") if row.performed else None, "flag"),
    optional("OperationNo", lambda row: getattr(row, "operation_no", None), "integer"),
)
CLR98A = _entitlements(INCOMES)
# fmt: on

CLEARING_LAYOUTS = {
    "CLR06": CLR06,
    "CLR06C": CLR06C,
    "CLR13": CLR13,
    "CLR14": CLR14,
    "CLR15": CLR15,
    "CLR23": CLR23,
    "CLR23C": CLR23C,
    "CLR98": CLR98,
    "CLR98A": CLR98A,
}
