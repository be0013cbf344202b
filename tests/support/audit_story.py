"""Registers with a past, for the audit tests."""

import datetime as dt

from clearing_register.adapters import issue_packages
from clearing_register.domain import ASTANA, commands

BANK = {"bank_swift": "EXMPKZKA", "recipient_name": "Example Firm", "recipient_address": "1 Example Street"}
ACCOUNT = "EXMPKZKA_1001"


def astana(text):
    return dt.datetime.fromisoformat(text).replace(tzinfo=ASTANA)


def person(short_code, passport="N0000001", operation="A"):
    return {
        "short_code": short_code,
        "operation": operation,
        "type": "7A",
        "identification": passport,
        "country": "398",
    }


def open_tca(scenario, tca="OWN1", **fields):
    scenario.accept("TCA_REGISTER", **{"tca": tca, "type": "p", "pays_fees": True} | fields)


def open_account(scenario, number="1001", **fields):
    return scenario.accept("ACC_WITHDRAW_USD", **BANK | {"account_number": number, "currency": "USD"} | fields)


def claim(scenario, amount, **fields):
    return scenario.accept("CLAIM_WITHDRAW", tca="OWN1", account=ACCOUNT, currency="USD", amount=amount, **fields)


def fund(scenario, **sender):
    """OWN1 with 1,000 USD, and an account to withdraw them to."""
    open_tca(scenario, **sender)
    open_account(scenario, **sender)
    scenario.deposit("OWN1", 1000, member=sender.get("sender"))


def short_story(scenario):
    """A deposit, an order of 300 that is settled, and one of 200 that is pending."""
    fund(scenario)
    scenario.execute(commands.SettleWithdrawal(member="ALFAK", document_no=claim(scenario, 300)))
    claim(scenario, 200)


def long_story(scenario, folder):
    """From Monday 2 to Wednesday 4 March 2026, everything that can happen happens to ALFAK or BETAK."""

    def platform(command, member="ALFAK", **fields):
        return scenario.execute(command(member=member, **fields))

    scenario.admit("BETAK")
    fund(scenario)
    fund(scenario, sender="BETAK")
    open_tca(scenario, "OWN2")
    open_account(scenario, "1002", default=True)
    open_account(scenario, "1003", default=True)
    scenario.accept("ACC_WITHDRAW_TCA", account="EXMPKZKA_1002", tca="OWN2", operation="A")
    scenario.accept("CLIENT_BOOKING", {"short_code": "B1"}, {"short_code": "B2"})
    scenario.accept("CLIENTS", person("C1"), person("C2") | {"type": "7", "identification": "TIN990140000002"})
    platform(commands.ConfirmClientDocuments, short_codes=["C1", "C2"])
    scenario.execute(commands.SetTradingDay(day=dt.date(2026, 3, 9), open=False))
    scenario.refuse("UNKNOWN_TCA", "TCA_DELETE", tca="NONE")

    scenario.next_day("10:00")
    platform(commands.UpdateMember, name="Пример и партнёры")
    platform(commands.ChooseFeeTiming)
    platform(commands.ChooseInvoicedFees, items=[1, 2], currency="USD")
    platform(commands.SetDefaultFundObligation, currency="USD", amount=500)
    platform(commands.DepositDefaultFund, currency="USD", amount=500, reference="F1")
    platform(commands.SetBlockedCollateral, tca="OWN1", currency="USD", amount=50)
    platform(commands.SetOpenObligations, tca="OWN1", open=True)
    scenario.accept("TCA_CORRECTION", tca="OWN1", pays_fees=True, client="C1")
    scenario.accept("QUANTITY_26", tca="OWN1", currency="USD", amount=70)
    platform(commands.SettleWithdrawal, document_no=claim(scenario, 10, application_id="W1"))
    platform(commands.FailWithdrawal, document_no=claim(scenario, 20), reason="Account closed")
    scenario.accept("CANCEL_WITHDRAW", document_no=claim(scenario, 30))
    platform(commands.StartPayment, document_no=claim(scenario, 40))
    replacing = {"tca": "OWN1", "from_currency": "USD", "amount": 100, "to_currency": "EUR"}
    platform(commands.ReplaceCurrency, **replacing, rate="0.9", commission=1)
    platform(commands.RefuseCurrencyReplacement, **replacing, reason="No rate")
    money = {"tca": "OWN1", "currency": "USD", "amount": 5}
    platform(commands.RequestMemberTransfer, **money, recipient="BETAK", recipient_tca="OWN1")
    withdrawn = platform(commands.RequestMemberTransfer, **money, recipient="BETAK", recipient_tca="OWN1")
    platform(commands.AcceptMemberTransfer, "BETAK", **money, sender="ALFAK", sender_tca="OWN1")
    platform(commands.CancelMemberTransfer, document_no=withdrawn)

    scenario.next_day("10:00")
    scenario.accept(
        "CLIENTS", person("C1", "N0000002", "U"), *({"short_code": c, "operation": "D"} for c in ("C2", "B2"))
    )
    platform(commands.SuspendClient, short_code="C1")
    platform(commands.ResumeClient, short_code="C1")
    scenario.accept("TCA_DELETE", tca="OWN2")
    scenario.accept("ACC_WITHDRAW_DELETE", account="EXMPKZKA_1002")
    platform(commands.SuspendMember)
    scenario.register.execute(commands.ResumeMember(member="ALFAK"), request_id="R1")
    platform(commands.TerminateMember, "BETAK")
    issue_packages(scenario.register, folder, member="ALFAK")
