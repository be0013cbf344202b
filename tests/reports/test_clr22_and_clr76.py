from clearing_register.domain import commands
from clearing_register.projections import clr22, clr76
from support.report_xml import attributes, values, xml
from support.treasury import contribute, open_account, open_tca, post


def test_clr22_lists_debts_by_tca_cash_register_and_type(its):
    for tca in ("OWN1", "OWN2", "OWN3"):
        open_tca(its, tca)
    its.deposit("OWN3", "1")
    post(its, "debit", "1.50", debt_type="TRADE")
    post(its, "debit", "2", debt_type="BANK")
    post(its, "debit", "3", debt_type="CLEARING", currency="KZT")
    post(its, "debit", "4", debt_type="TRADE", tca="OWN2")
    first, second = xml(clr22, its).iterfind("REPORT/FIRM/SETTLE")
    assert (dict(first.attrib), dict(second.attrib)) == ({"ClrAccCode": "OWN1"}, {"ClrAccCode": "OWN2"})
    assert attributes(first, "GROUP") == [
        {"BankAccCode": "ALFAK_OWN1_KZT", "CurrencyId": "KZT", "CurrencyName": "Kazakhstani tenge"},
        {"BankAccCode": "ALFAK_OWN1_USD", "CurrencyId": "USD", "CurrencyName": "US dollar"},
    ]
    assert [values(group, "DEBTS", "DebtsType", "DebtsSum") for group in (*first, *second)] == [
        [("CLEARING", "3.00")],
        [("BANK", "2.00"), ("TRADE", "1.50")],
        [("TRADE", "4.00")],
    ]


def test_a_debt_is_in_clr22_until_the_day_it_is_repaid(its):
    open_tca(its)
    post(its, "debit", "5", debt_type="TRADE")
    tuesday = its.next_day().today
    its.next_day().deposit("OWN1", "5")
    assert values(xml(clr22, its, tuesday), "DEBTS", "DebtsSum") == ["5.00"]
    assert attributes(xml(clr22, its), "SETTLE") == []


def test_clr76_shows_the_obligation_the_contribution_and_its_share_of_that_currencys_fund(its):
    its.admit("BETAK")
    contribute(its, "100", member="BETAK")
    contribute(its, "900", "KZT", member="BETAK")
    contribute(its, "200")
    its.execute(commands.SetDefaultFundObligation(member="ALFAK", currency="USD", amount="250"))
    root = xml(clr76, its)
    assert attributes(root, "REPORT/GUARANTEE") == [
        {
            "GuaranteeCurrency": "USD",
            "GuaranteeCurrencyName": "US dollar",
            "GFObligation": "250.00",
            "GFContribution": "200.00",
            "ContributionSharePart": "0.66666667",
        }
    ]
    assert attributes(root, "GUARANTEE/ASSET") == [
        {"AssetType": "C", "CurrencyId": "USD", "CurrencyName": "US dollar", "ContributionValue": "200.00"}
    ]


def test_an_obligation_or_a_contribution_alone_makes_a_row(its):
    its.execute(commands.SetDefaultFundObligation(member="ALFAK", currency="USD", amount="250"))
    contribute(its, "7", "KZT")
    root = xml(clr76, its)
    assert values(root, "GUARANTEE", "GFObligation", "GFContribution", "ContributionSharePart") == [
        ("0.00", "7.00", "1.00000000"),
        ("250.00", "0.00", "0.00000000"),
    ]
    assert values(root, "ASSET", "CurrencyId") == ["KZT"]


def test_a_withdrawal_lowers_the_contribution_once_it_is_paid(its):
    contribute(its, "100")
    order = its.accept("GUARANTEE_WITHDRAW", account=open_account(its), currency="USD", amount="40")
    assert values(xml(clr76, its), "GUARANTEE", "GFContribution") == ["100.00"]
    its.execute(commands.SettleWithdrawal(member="ALFAK", document_no=order))
    assert values(xml(clr76, its), "GUARANTEE", "GFContribution") == ["60.00"]


def test_a_past_share_ignores_what_others_paid_in_later(its):
    monday = its.today
    contribute(its, "100")
    its.next_day().admit("BETAK")
    contribute(its, "300", member="BETAK")
    assert values(xml(clr76, its, monday), "GUARANTEE", "ContributionSharePart") == ["1.00000000"]
    assert values(xml(clr76, its), "GUARANTEE", "ContributionSharePart") == ["0.25000000"]


def test_a_fund_in_debt_contributes_nothing(its):
    contribute(its, "10")
    post(its, "debit", "15", tca="ALFAK.GF", operation=18, debt_type="CLEARING")
    assert values(xml(clr76, its), "GUARANTEE", "GFContribution", "ContributionSharePart") == [("0.00", "0.00000000")]
    assert values(xml(clr22, its), "DEBTS", "DebtsSum") == ["5.00"]
