"""Short ways to set up TCAs, accounts and money, for the tests of cash and of reports."""

from decimal import Decimal

import pytest

from clearing_register.domain import Rejected, commands


def open_tca(scenario, tca="OWN1", member="ALFAK", **fields):
    scenario.accept("TCA_REGISTER", sender=member, **{"tca": tca, "type": "p", "pays_fees": False} | fields)


def open_account(scenario, number="1001", currency="USD", **fields):
    details = {"bank_swift": "EXMPKZKA", "recipient_name": "Example Firm", "recipient_address": "1 Example Street"}
    return scenario.accept("ACC_WITHDRAW_USD", account_number=number, currency=currency, **details | fields)


def link(scenario, account, tca):
    scenario.accept("ACC_WITHDRAW_TCA", account=account, tca=tca, operation="A")


def confirmed_client(scenario, short_code="CL1", **fields):
    details = {"type": "7A", "identification": f"N{short_code}", "country": "398"} | fields
    code = scenario.accept("CLIENTS", short_code=short_code, operation="A", **details)
    scenario.execute(commands.ConfirmClientDocuments(member="ALFAK", short_codes=[short_code]))
    return code


def claim(scenario, account, amount, tca="OWN1", currency="USD", **fields):
    return scenario.accept("CLAIM_WITHDRAW", tca=tca, account=account, currency=currency, amount=amount, **fields)


def entry(scenario, side, amount, **fields):
    """A `PostEntry` under a fresh reference: by default a settlement of trades in dollars on OWN1."""
    usual = {"tca": "OWN1", "currency": "USD", "operation": 5, "reference": f"E{scenario.state.position}"}
    return commands.PostEntry(member="ALFAK", side=side, amount=amount, **usual | fields)


def post(scenario, side, amount, **fields):
    return scenario.execute(entry(scenario, side, amount, **fields))


def contribute(scenario, amount, currency="USD", member="ALFAK"):
    reference = f"F{scenario.state.position}"
    return scenario.execute(
        commands.DepositDefaultFund(member=member, currency=currency, amount=amount, reference=reference)
    )


def block(scenario, amount, tca="OWN1"):
    scenario.execute(commands.SetBlockedCollateral(member="ALFAK", tca=tca, currency="USD", amount=amount))


def total(scenario, tca="OWN1", currency="USD", member="ALFAK"):
    """A balance as text, so that a test also sees its two decimal places."""
    return f"{scenario.state.balance(member, tca, currency).total:f}"


def debts(scenario, tca="OWN1"):
    return [(debt.type, f"{debt.amount:f}") for debt in scenario.state.balance("ALFAK", tca, "USD").debts]


def available(scenario, tca="OWN1", member="ALFAK") -> Decimal:
    return scenario.state.balance(member, tca, "USD").available


def fault_of(build, *arguments, **fields):
    """The cause and the field for which a command cannot even be built."""
    with pytest.raises(Rejected) as refusal:
        build(*arguments, **fields)
    return refusal.value.code.name, refusal.value.field
