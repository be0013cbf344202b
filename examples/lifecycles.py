"""The four lifecycles: a TCA, a withdrawal account, a short code and a withdrawal order.

Run: python examples/lifecycles.py. The scenario kit freezes the clock, so it needs the `testing` extra.
"""

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands

ALFAK = {"member": "ALFAK"}

with Scenario("2026-03-02 10:00") as its:
    # A TCA is active from the next calendar day.
    its.execute(commands.RegisterTca(**ALFAK, tca="OWN1", type="p", pays_fees=False))
    print("TCA on Monday:", its.state.tca("ALFAK", "OWN1").status)
    print("TCA on Tuesday:", its.next_day().state.tca("ALFAK", "OWN1").status)

    # A withdrawal account is given a code. Once linked, it takes money from that TCA alone.
    payee = {"bank_swift": "EXMPKZKA", "recipient_name": "Example Firm", "recipient_address": "1 Example Street"}
    account = its.execute(commands.RegisterSwiftAccount(**ALFAK, **payee, account_number="1001", currency="USD"))
    its.execute(commands.LinkAccount(**ALFAK, account=account, tca="OWN1"))
    print("Account:", account)

    # A client can trade once the platform has confirmed its documents.
    its.execute(commands.RegisterClient(**ALFAK, short_code="CL1", type="7A", identification="N1", country="398"))
    print("Client is stopped:", its.state.short_code("ALFAK", "CL1").stopped_because)
    its.execute(commands.ConfirmClientDocuments(**ALFAK, short_codes=["CL1"]))
    print("Client can trade:", its.state.can_trade("ALFAK", "CL1"))

    # An order reserves its amount, and settling debits it.
    cash = {**ALFAK, "tca": "OWN1", "currency": "USD"}
    its.execute(commands.DepositFunds(**cash, amount="100", reference="WIRE-1"))
    order = its.execute(commands.WithdrawCollateral(**cash, account=account, amount="100"))
    print("Reserved:", its.state.balance("ALFAK", "OWN1", "USD").reserved)
    its.execute(commands.StartPayment(**ALFAK, document_no=order))
    its.execute(commands.SettleWithdrawal(**ALFAK, document_no=order))
    print("Order:", its.state.order("ALFAK", order).status)

    # Nothing now depends on the other three, so they can be deleted.
    its.execute(commands.DeleteClient(**ALFAK, short_code="CL1"))
    its.execute(commands.DeleteAccount(**ALFAK, account=account))
    its.execute(commands.DeleteTca(**ALFAK, tca="OWN1"))
    print("TCA at the end:", its.state.tca("ALFAK", "OWN1").status)
