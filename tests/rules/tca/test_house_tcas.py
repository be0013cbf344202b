"""Types g, e and x, which only the platform opens."""

import pytest

from clearing_register.domain import commands
from support.lifecycles import USD_ACCOUNT, claim, contribute, correction, fund, in_memory, link, tca, transfer


def test_the_default_funds_tca_appears_with_the_first_contribution(its):
    assert its.state.tcas("ALFAK") == []

    contribute(its, "500", reference="GF1")
    contribute(its, "250", reference="GF2")

    assert [(found.tca, found.type) for found in its.state.tcas("ALFAK")] == [("ALFAK.GF", "g")]
    assert its.state.balance("ALFAK", "ALFAK.GF", "USD").total == 750


@in_memory
@pytest.mark.parametrize("opening", [{"type": "g"}, {"type": "e", "tca": "EXTRA"}], ids=["g", "e"])
def test_no_message_may_name_a_tca_that_the_house_runs(its, opening):
    fund(its)
    code = its.execute(commands.OpenTca(member="ALFAK", **opening))
    its.deposit(code, "100")

    its.refuse("PLATFORM_TCA", "TCA_REGISTER", tca("NEW", commission_tca=code))
    its.refuse("PLATFORM_TCA", "TCA_CORRECTION", correction(code), correction("OWN1", commission_tca=code))
    its.refuse("PLATFORM_TCA", "TCA_DELETE", tca=code)
    its.refuse("PLATFORM_TCA", "ACC_WITHDRAW_TCA", link(USD_ACCOUNT, code), link(USD_ACCOUNT, code, "D"))
    its.refuse("PLATFORM_TCA", "CLAIM_WITHDRAW", claim("1", tca=code))
    its.refuse("PLATFORM_TCA", "TRANSFER_SETTLE", transfer("1", from_tca=code), transfer("1", to_tca=code))
    its.refuse("PLATFORM_TCA", "QUANTITY_26", tca=code, currency="USD", amount="1")
    its.refuse("PLATFORM_TCA", "REPO_LIMIT", tca=code, isin="KZ0000000005", quantity="1")


@in_memory
def test_a_member_may_use_a_tca_of_type_x_once_the_platform_has_opened_it(its):
    fund(its)
    its.execute(commands.OpenTca(member="ALFAK", type="x", tca="TRUSTEE"))

    its.accept("TRANSFER_SETTLE", transfer("10", to_tca="TRUSTEE"))

    assert its.state.balance("ALFAK", "TRUSTEE", "USD").total == 10


@in_memory
def test_the_platform_chooses_a_free_code_for_every_type_but_the_fund(its):
    its.accept("TCA_REGISTER", tca("OWN1"))

    its.refuse_command("MUST_BE_BLANK", commands.OpenTca(member="ALFAK", type="g", tca="FUND"))
    its.refuse_command("MISSING", commands.OpenTca(member="ALFAK", type="e"))
    its.refuse_command("TCA_EXISTS", commands.OpenTca(member="ALFAK", type="e", tca="OWN1"))
