"""Sound message lines for the lifecycle tests, so that a test spells out only the field that it is about."""

import datetime as dt
from decimal import Decimal

import pytest

from clearing_register.domain import commands

in_memory = pytest.mark.parametrize("scenario_store", [":memory:"], ids=["memory"])
"""For a rule that storage has no part in: run the `its` fixture once, not once in each database."""

BROKER = "TIN990140000002"
USD_ACCOUNT = "EXMPKZKA_1001"


def march(day):
    """Scenarios start on Monday 2 March 2026."""
    return dt.date(2026, 3, day)


def tca(code, **fields):
    return {"tca": code, "type": "p", "pays_fees": False} | fields


def correction(code, **fields):
    return {"tca": code, "pays_fees": False} | fields


def account(number="1001", **fields):
    return {
        "bank_swift": "EXMPKZKA",
        "account_number": number,
        "recipient_name": "Example Firm",
        "currency": "USD",
        "recipient_address": "1 Sample Street, Astana, Kazakhstan, 010000",
    } | fields


def rouble_account(**fields):
    return {
        "bank_name": "Банк Пример",
        "account_number": "40701810300000000001",
        "correspondent_account": "30101810200000000002",
        "bik": "044599999",
        "recipient_name": "ООО Образец",
        "recipient_inn": "0000000018",
    } | fields


def link(account, tca, operation="A"):
    return {"account": account, "tca": tca, "operation": operation}


def claim(amount, **fields):
    return {"tca": "OWN1", "account": USD_ACCOUNT, "currency": "USD", "amount": amount} | fields


def fund_claim(amount, **fields):
    return {"account": USD_ACCOUNT, "currency": "USD", "amount": amount} | fields


def transfer(amount, **fields):
    return {"from_tca": "OWN1", "to_tca": "OWN2", "currency": "USD", "amount": amount} | fields


def client(code, operation="A", **fields):
    """An individual, whose passport follows from the short code unless it is given."""
    identity = {"type": "7A", "identification": f"N{code.upper()}", "country": "398"}
    return {"short_code": code, "operation": operation} | identity | fields


def broker(code="BRK", operation="A", **fields):
    return client(code, operation, **{"type": "7", "identification": BROKER} | fields)


def deletion(code):
    return {"short_code": code, "operation": "D"}


def confirm(its, *codes):
    its.execute(commands.ConfirmClientDocuments(member="ALFAK", short_codes=codes))


def confirmed(its, *lines):
    """Register clients and confirm their documents."""
    its.accept("CLIENTS", *lines)
    confirm(its, *(line["short_code"] for line in lines))


def fund(its, amount="1000"):
    """OWN1 with dollars on it, an empty OWN2, and a dollar account."""
    its.accept("TCA_REGISTER", tca("OWN1"), tca("OWN2"))
    its.accept("ACC_WITHDRAW_USD", account())
    its.deposit("OWN1", amount)


def contribute(its, amount="500", reference="GF1"):
    its.execute(commands.DepositDefaultFund(member="ALFAK", currency="USD", amount=amount, reference=reference))


def block(its, amount):
    its.execute(commands.SetBlockedCollateral(member="ALFAK", tca="OWN1", currency="USD", amount=amount))


def charge(its, amount):
    """The platform's debit of OWN1, which may leave a debt."""
    entry = {"tca": "OWN1", "currency": "USD", "side": "debit", "operation": 36, "debt_type": "CLEARING"}
    its.execute(commands.PostEntry(member="ALFAK", amount=amount, reference="FEE1", **entry))


def settlement(document_no):
    return commands.SettleWithdrawal(member="ALFAK", document_no=document_no)


def failure(document_no):
    return commands.FailWithdrawal(member="ALFAK", document_no=document_no, reason="The bank returned it")


def set_trading_day(its, day, open):
    its.execute(commands.SetTradingDay(day=day, open=open))


def cash(its, tca="OWN1", currency="USD", member="ALFAK"):
    """The total, what is reserved and what is available."""
    balance = its.state.balance(member, tca, currency)
    return balance.total, balance.reserved, balance.available


def amounts(*texts):
    return tuple(map(Decimal, texts))


def outcomes(answer):
    """The name of each line's first result."""
    return [result.codes[0].name for result in answer.results]
