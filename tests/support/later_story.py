"""A register in which everything happens that the first release did not know of."""

import datetime as dt

from clearing_register.adapters import Gateway, close_day, issue_packages
from clearing_register.domain import commands

from .audit_story import BANK

MEMBER = "GAMAK"
THU, FRI, MON, TUE = (dt.date(2026, 3, day) for day in (5, 6, 16, 17))


def later_story(scenario, folder):
    """From Thursday 5 to Monday 16 March 2026, GAMAK moves in, writes, trades, and suffers a wrong clock."""

    def command(name, /, **fields):
        return getattr(commands, name)(member=MEMBER, **fields)

    def platform(name, /, **fields):
        return scenario.execute(command(name, **fields))

    since, cash = {"registered_on": dt.date(2021, 6, 15)}, {"tca": "OWN1", "currency": "USD"}
    scenario.at(f"{THU} 10:00").register.execute_all(
        [
            command("MoveInMember", name="Gamma Example", identification="TIN990140000003", country="398", **since),
            command("MoveInClient", short_code="C1", type="7A", identification="N0000007", country="398", **since),
            command("MoveInTca", tca="OWN1", type="p", pays_fees=True, trading_account="DEPO1", **since),
            command("MoveInSwiftAccount", account="OLD-1", account_number="3001", currency="USD", **BANK),
            command("MoveInBalance", **cash, amount=5000),
            commands.RegisterSecurity(security="ACME", name="Acme Example", isin="US0000000002"),
            commands.SetCollateralPrice(asset="ACME", price="10.5", discount=20),
            command("PostSecurities", tca="OWN1", security="ACME", side="credit", quantity=50, reference="S1"),
        ],
        request_id="MOVE",
    )

    wrong = platform("DepositFunds", **cash, amount=70, reference="D1")
    platform("ReverseEntry", document_no=wrong, reason="Wrong member")
    paid = platform("WithdrawCollateral", **cash, account="OLD-1", amount=60, client="C1")
    for name in ("StartPayment", "SettleWithdrawal"):
        platform(name, document_no=paid)
    platform("ReturnWithdrawal", document_no=paid, reason="Account closed")
    platform("WithdrawCollateral", **cash, account="OLD-1", amount=25)

    for name in ("LETTER_1.pdf", "LETTER_2.pdf"):
        Gateway(scenario.register).receive(f"%PDF-1.4 {name}".encode(), name, f"{MEMBER}@REGISTER")
    letter = scenario.state.unhandled_correspondence(MEMBER)[0]
    replacing = {"tca": "OWN1", "from_currency": "USD", "amount": 100, "to_currency": "EUR", "row": 1}
    scenario.register.execute(command("ReplaceCurrency", **replacing, rate="0.9", commission=1), source=letter.number)

    terms = {**cash, "security": "ACME", "price": 10, "side": "B"}
    repo = {"due": THU, "second_due": TUE, "rate": "3.65", "client": "C1", "clearing_fee": 1, "comment": "Пример"}
    platform("AcceptRepo", **terms, **repo, trade_no=1, quantity=100)
    platform("AcceptAgreement", **terms, trade_no=2, quantity=5, due=FRI, pool="D")
    platform("CancelAgreement", trade_no=2, side="B", reason="Entered twice")
    platform("DetermineObligations")
    platform("SettleObligations")
    platform("ChargeFee", reference="F1", operation=33, currency="USD", amount=12, vat=2)
    platform("SetMarginCall", tca="OWN1", amount=40)

    scenario.at("2027-03-05 10:00").deposit("OWN1", 5, member=MEMBER)
    scenario.at(f"{MON} 10:00").execute(commands.CorrectClock(journal=MEMBER, reason="The clock was a year ahead"))
    dates = {"security": "ACME", "record_date": FRI, "payment_date": MON, "due": TUE}
    platform("ApplyCorporateAction", reference="A1", type="DIVIDEND_PAYMENT", per_security=1, currency="USD", **dates)
    platform("ApplyCorporateAction", reference="A2", type="STOCK_SPLIT", old=1, new=2, **dates)
    income = {"type": "DIVIDEND_PAYMENT", "per_security": 1, "currency": "USD", **dates, "due": MON}
    platform("ApplyCorporateAction", reference="A3", corrects="A1", **income)
    issue_packages(scenario.register, folder, member=MEMBER, archive=1)
    scenario.execute(commands.RequirePolicy(required=False))

    close_day(scenario.register, folder, FRI)
    scenario.at("2027-03-05 00:05").execute(commands.CloseDay(day=dt.date(2027, 3, 4)))
    journals = ["house", *(each.member for each in scenario.state.members())]
    reopenings = [commands.CorrectClock(journal=each, reason="A year ahead again", reopen=True) for each in journals]
    scenario.at(f"{MON} 11:00").register.execute_all(reopenings)
