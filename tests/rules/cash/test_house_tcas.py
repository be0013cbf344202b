"""The TCAs that only the platform opens, and the Default Fund."""

from decimal import Decimal

from clearing_register.domain import commands
from support.treasury import claim, contribute, fault_of, open_account, open_tca, post, total


def opening(type, tca=None):
    return commands.OpenTca(member="ALFAK", type=type, tca=tca)


def oblige(scenario, amount, currency="USD"):
    scenario.execute(commands.SetDefaultFundObligation(member="ALFAK", currency=currency, amount=amount))


def test_the_platform_opens_types_e_g_and_x_and_they_too_are_active_from_the_next_day(its):
    codes = [its.execute(command) for command in (opening("g"), opening("e", "EXTRA"), opening("x", "TRUSTEE"))]
    assert codes == ["ALFAK.GF", "EXTRA", "TRUSTEE"]
    assert [(tca.type, tca.status) for tca in its.state.tcas("ALFAK")] == [(type, "inactive") for type in "gex"]
    assert {tca.status for tca in its.next_day().state.tcas("ALFAK")} == {"active"}


def test_members_and_the_platform_each_open_only_their_own_types(its):
    its.refuse("BAD_FORMAT", "TCA_REGISTER", *({"tca": "T1", "type": type, "pays_fees": False} for type in "egx"))
    assert {fault_of(opening, type, "T1") for type in "pcm"} == {("BAD_FORMAT", "type")}


def test_the_funds_code_is_fixed_and_any_other_must_be_given_and_free(its):
    its.refuse_command("MUST_BE_BLANK", opening("g", "FUND"))
    its.refuse_command("MISSING", opening("e"))
    open_tca(its, "OWN1")
    its.refuse_command("TCA_EXISTS", opening("x", "OWN1"))


def test_the_first_contribution_opens_the_funds_tca(its):
    assert its.state.tca("ALFAK", "ALFAK.GF") is None
    contribute(its, "100")
    contribute(its, "50")
    assert (its.state.tca("ALFAK", "ALFAK.GF").type, total(its, "ALFAK.GF")) == ("g", "150.00")
    its.refuse_command("TCA_EXISTS", opening("g"))


def test_a_member_may_name_an_x_tca_but_not_an_e_or_a_g(its):
    account = open_account(its)
    for command in (opening("g"), opening("e", "EXTRA"), opening("x", "TRUSTEE")):
        its.deposit(its.execute(command), "10")
    claim(its, account, "10", tca="TRUSTEE")
    for tca in ("ALFAK.GF", "EXTRA"):
        its.refuse("PLATFORM_TCA", "CLAIM_WITHDRAW", tca=tca, account=account, currency="USD", amount="1")
        its.refuse("PLATFORM_TCA", "TCA_DELETE", tca=tca)
        post(its, "debit", "4", tca=tca)
        assert total(its, tca) == "6.00"


def test_an_obligation_replaces_the_last_in_its_currency_and_moves_no_money(its):
    oblige(its, "100")
    oblige(its, "5000", "KZT")
    oblige(its, "0")
    assert its.state.member("ALFAK").default_fund_obligations == {"KZT": Decimal(5000), "USD": 0}
    assert its.state.balances("ALFAK") == []
    assert fault_of(oblige, its, "-1") == ("NEGATIVE", "amount")


def test_an_obligation_does_not_hold_a_contribution_back_but_a_block_does(its):
    contribute(its, "100")
    oblige(its, "100")
    its.execute(commands.SetBlockedCollateral(member="ALFAK", tca="ALFAK.GF", currency="USD", amount="30"))
    order = {"account": open_account(its), "currency": "USD"}
    its.refuse("INSUFFICIENT_FUNDS", "GUARANTEE_WITHDRAW", **order, amount="70.01")
    its.accept("GUARANTEE_WITHDRAW", **order, amount="70")
