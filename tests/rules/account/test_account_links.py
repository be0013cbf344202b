"""ACC_WITHDRAW_TCA, and what a link means for a withdrawal."""

import pytest

from support.lifecycles import USD_ACCOUNT, account, claim, fund, in_memory, link, outcomes

OTHER = "EXMPKZKA_2002"


@pytest.fixture
def its(its):
    """Two TCAs with dollars, and two dollar accounts."""
    fund(its)
    its.deposit("OWN2", "1000")
    its.accept("ACC_WITHDRAW_USD", account("2002"))
    return its


def test_a_link_is_added_once_and_removed_once(its):
    add, remove = link(USD_ACCOUNT, "OWN1", "A"), link(USD_ACCOUNT, "OWN1", "D")

    assert outcomes(its.send("ACC_WITHDRAW_TCA", remove, add, add)) == ["UNKNOWN_LINK", "OK", "LINK_EXISTS"]
    assert its.state.account("ALFAK", USD_ACCOUNT).tcas == ("OWN1",)
    assert outcomes(its.send("ACC_WITHDRAW_TCA", remove, remove)) == ["OK", "UNKNOWN_LINK"]
    assert its.state.account("ALFAK", USD_ACCOUNT).tcas == ()


@in_memory
def test_both_sides_of_a_link_must_be_registered(its):
    its.accept("ACC_WITHDRAW_DELETE", account=OTHER)

    its.refuse("UNKNOWN_ACCOUNT", "ACC_WITHDRAW_TCA", link("EXMPKZKA_9", "OWN1"), link(OTHER, "OWN1"))
    its.refuse("UNKNOWN_TCA", "ACC_WITHDRAW_TCA", link(USD_ACCOUNT, "NONE"))


@in_memory
def test_the_operation_is_a_or_d(its):
    its.refuse("BAD_FORMAT", "ACC_WITHDRAW_TCA", link(USD_ACCOUNT, "OWN1", "U"))


@in_memory
def test_without_links_any_account_in_the_currency_serves(its):
    its.accept("ACC_WITHDRAW_USD", account("3003", default=True))

    its.accept("CLAIM_WITHDRAW", *(claim("1", account=code) for code in [USD_ACCOUNT, OTHER, "EXMPKZKA_3003"]))


def test_a_link_binds_both_sides(its):
    its.accept("ACC_WITHDRAW_TCA", link(USD_ACCOUNT, "OWN1"))

    its.accept("CLAIM_WITHDRAW", claim("1", tca="OWN1", account=USD_ACCOUNT), claim("1", tca="OWN2", account=OTHER))
    its.refuse("TCA_LINKED_ELSEWHERE", "CLAIM_WITHDRAW", claim("1", tca="OWN1", account=OTHER))
    its.refuse("ACCOUNT_LINKED_ELSEWHERE", "CLAIM_WITHDRAW", claim("1", tca="OWN2", account=USD_ACCOUNT))


@in_memory
def test_each_side_may_have_several_links(its):
    pairs = [(code, tca) for code in (USD_ACCOUNT, OTHER) for tca in ("OWN1", "OWN2")]

    its.accept("ACC_WITHDRAW_TCA", *(link(code, tca) for code, tca in pairs))

    its.accept("CLAIM_WITHDRAW", *(claim("1", account=code, tca=tca) for code, tca in pairs))


@in_memory
def test_a_link_binds_a_tca_only_in_the_currencies_of_its_account(its):
    euros = its.accept("ACC_WITHDRAW_USD", account("3003", currency="EUR"))
    its.accept("ACC_WITHDRAW_TCA", link(euros, "OWN1"))
    its.accept("CLAIM_WITHDRAW", claim("1"))

    its.accept("ACC_WITHDRAW_USD", account("3003", currency="USD"))
    its.refuse("TCA_LINKED_ELSEWHERE", "CLAIM_WITHDRAW", claim("1"))


@in_memory
def test_a_tca_is_free_again_when_its_last_link_is_removed(its):
    third = its.accept("ACC_WITHDRAW_USD", account("3003"))
    its.accept("ACC_WITHDRAW_TCA", link(OTHER, "OWN1"), link(third, "OWN1"), link(OTHER, "OWN1", "D"))
    its.refuse("TCA_LINKED_ELSEWHERE", "CLAIM_WITHDRAW", claim("1"))

    its.accept("ACC_WITHDRAW_TCA", link(third, "OWN1", "D"))
    its.accept("CLAIM_WITHDRAW", claim("1"))


@in_memory
def test_each_link_stores_no_more_than_the_first_did(its):
    its.accept("TCA_REGISTER", tca="MANY", type="p", pays_fees=False)
    numbers = [str(number) for number in range(3000, 3250)]
    its.accept("ACC_WITHDRAW_USD", *map(account, numbers))
    before = its.state.position
    its.accept("ACC_WITHDRAW_TCA", *(link(f"EXMPKZKA_{number}", "MANY") for number in numbers))
    sizes = [len(repr(event)) for _, event in its.register.events(before) if event.line]
    assert max(sizes) < 2 * min(sizes)

    its.accept("TCA_DELETE", tca="MANY")
    assert {view.tcas for view in its.state.accounts("ALFAK")} == {()}
