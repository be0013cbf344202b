"""TCA_DELETE and each of its guards."""

import pytest

from clearing_register.domain import TcaStatus, TcaTerms, commands
from support.lifecycles import (
    USD_ACCOUNT,
    account,
    charge,
    claim,
    correction,
    in_memory,
    link,
    march,
    outcomes,
    settlement,
    tca,
    transfer,
)


@pytest.fixture
def its(its):
    """Tuesday at 10:00, with two empty TCAs that pay no fees."""
    its.accept("TCA_REGISTER", tca("OWN1"), tca("OWN2"))
    return its.next_day("10:00")


def test_a_tca_is_deleted_at_once_and_its_code_is_never_used_again(its):
    its.accept("TCA_DELETE", tca="OWN1")

    found = its.state.tca("ALFAK", "OWN1")
    assert (found.status, found.deleted_on) == (TcaStatus.DELETED, march(3))
    its.at("2030-01-01 10:00").refuse("TCA_DELETED", "TCA_REGISTER", tca("OWN1"))


@in_memory
def test_only_a_live_tca_can_be_deleted(its):
    answer = its.send("TCA_DELETE", {"tca": "NONE"}, {"tca": "OWN1"}, {"tca": "OWN1"})

    assert outcomes(answer) == ["UNKNOWN_TCA", "OK", "TCA_DELETED"]


@in_memory
def test_a_deleted_tca_takes_no_money(its):
    its.deposit("OWN1", "10")
    its.accept("TCA_DELETE", tca="OWN2")

    its.refuse("TCA_DELETED", "TRANSFER_SETTLE", transfer("10"))
    deposit = commands.DepositFunds(member="ALFAK", tca="OWN2", currency="USD", amount="1", reference="LATE")
    its.refuse_command("TCA_DELETED", deposit)


def test_a_tca_with_open_obligations_cannot_be_deleted(its):
    its.execute(commands.SetOpenObligations(member="ALFAK", tca="OWN1", open=True))
    its.refuse("TCA_HAS_OBLIGATIONS", "TCA_DELETE", tca="OWN1")

    its.execute(commands.SetOpenObligations(member="ALFAK", tca="OWN1", open=False))
    its.accept("TCA_DELETE", tca="OWN1")


def test_a_tca_with_funds_in_any_currency_cannot_be_deleted(its):
    its.deposit("OWN1", "0.01", "KZT")
    assert "KZT" in its.refuse("TCA_HAS_FUNDS", "TCA_DELETE", tca="OWN1").description

    its.accept("TRANSFER_SETTLE", transfer("0.01", currency="KZT"))
    its.accept("TCA_DELETE", tca="OWN1")


@in_memory
def test_the_funds_of_a_tca_with_a_longer_code_are_no_obstacle(its):
    its.accept("TCA_REGISTER", tca("OWN10"))
    its.deposit("OWN10", "5")

    its.accept("TCA_DELETE", tca="OWN1")


@in_memory
def test_a_tca_with_a_debt_cannot_be_deleted(its):
    charge(its, "0.01")
    its.refuse("TCA_HAS_DEBT", "TCA_DELETE", tca="OWN1")

    its.deposit("OWN1", "0.01")
    its.accept("TCA_DELETE", tca="OWN1")


@in_memory
def test_a_debt_in_one_currency_is_not_netted_against_funds_in_another(its):
    charge(its, "5")
    its.deposit("OWN1", "5", "EUR")

    its.refuse("TCA_HAS_FUNDS", "TCA_DELETE", tca="OWN1")


@in_memory
def test_a_tca_with_a_pending_order_cannot_be_deleted(its):
    its.accept("ACC_WITHDRAW_USD", account())
    its.deposit("OWN1", "100")
    order = its.accept("CLAIM_WITHDRAW", claim("100"))
    its.refuse("TCA_HAS_PENDING_ORDER", "TCA_DELETE", tca="OWN1")

    its.execute(settlement(order))
    its.accept("TCA_DELETE", tca="OWN1")


@in_memory
def test_a_pending_order_holds_a_tca_even_when_its_balance_is_zero(its):
    its.accept("ACC_WITHDRAW_USD", account())
    its.deposit("OWN1", "100")
    its.accept("CLAIM_WITHDRAW", claim("100"))
    charge(its, "100")

    its.refuse("TCA_HAS_PENDING_ORDER", "TCA_DELETE", tca="OWN1")


@in_memory
def test_a_tca_that_will_pay_anothers_commission_from_tomorrow_cannot_be_deleted(its):
    its.at("19:00").accept("TCA_CORRECTION", correction("OWN2", commission_tca="OWN1"))

    assert "OWN2" in its.refuse("TCA_PAYS_COMMISSION", "TCA_DELETE", tca="OWN1").description


def test_a_tca_that_pays_anothers_commission_until_midnight_cannot_be_deleted_before_it(its):
    its.accept("TCA_CORRECTION", correction("OWN2", commission_tca="OWN1"))
    its.at("19:00").accept("TCA_CORRECTION", correction("OWN2"))

    its.at("23:59:59").refuse("TCA_PAYS_COMMISSION", "TCA_DELETE", tca="OWN1")
    its.next_day().accept("TCA_DELETE", tca="OWN1")


@in_memory
def test_clearing_the_commission_account_before_19_00_frees_it_at_once(its):
    its.accept("TCA_CORRECTION", correction("OWN2", commission_tca="OWN1"))
    its.at("18:59:59").accept("TCA_CORRECTION", correction("OWN2"))

    its.accept("TCA_DELETE", tca="OWN1")


@in_memory
def test_a_commission_account_is_held_by_an_inactive_tca_but_not_by_a_deleted_one(its):
    its.accept("TCA_REGISTER", tca("NEW", commission_tca="OWN1"))

    answer = its.send("TCA_DELETE", {"tca": "OWN1"}, {"tca": "NEW"}, {"tca": "OWN1"})

    assert outcomes(answer) == ["TCA_PAYS_COMMISSION", "OK", "OK"]


def test_the_only_fee_paying_tca_stays_until_another_is_registered(its):
    its.accept("TCA_REGISTER", tca("FEE1", pays_fees=True))
    its.next_day().refuse("ONLY_FEE_TCA", "TCA_DELETE", tca="FEE1")

    its.accept("TCA_REGISTER", tca("FEE2", pays_fees=True))
    its.accept("TCA_DELETE", tca="FEE1")
    its.refuse("ONLY_FEE_TCA", "TCA_DELETE", tca="FEE2")


@in_memory
def test_one_message_cannot_delete_the_last_two_fee_paying_tcas(its):
    its.accept("TCA_REGISTER", tca("FEE1", pays_fees=True), tca("FEE2", pays_fees=True))

    assert outcomes(its.send("TCA_DELETE", {"tca": "FEE1"}, {"tca": "FEE2"})) == ["OK", "ONLY_FEE_TCA"]


@in_memory
def test_todays_only_fee_payer_and_tomorrows_both_stay(its):
    its.accept("TCA_REGISTER", tca("FEE1", pays_fees=True))
    its.accept("TCA_CORRECTION", correction("FEE1", pays_fees=False), correction("OWN1", pays_fees=True))

    its.at("23:59:59").refuse("ONLY_FEE_TCA", "TCA_DELETE", {"tca": "FEE1"}, {"tca": "OWN1"})
    its.next_day().accept("TCA_DELETE", tca="FEE1")


@in_memory
def test_a_member_that_pays_fees_from_no_tca_can_delete_them_all(its):
    its.accept("TCA_DELETE", {"tca": "OWN1"}, {"tca": "OWN2"})

    assert {found.status for found in its.state.tcas("ALFAK")} == {TcaStatus.DELETED}


def test_deletion_drops_the_tcas_links_and_no_others(its):
    its.accept("ACC_WITHDRAW_USD", account())
    its.accept("ACC_WITHDRAW_TCA", link(USD_ACCOUNT, "OWN1"), link(USD_ACCOUNT, "OWN2"))

    its.accept("TCA_DELETE", tca="OWN1")

    assert its.state.account("ALFAK", USD_ACCOUNT).tcas == ("OWN2",)


@in_memory
def test_a_correction_that_was_still_waiting_never_applies_to_a_deleted_tca(its):
    its.at("19:00").accept("TCA_CORRECTION", correction("OWN1", commission_tca="OWN2"))

    its.accept("TCA_DELETE", tca="OWN1")

    found = its.next_day().state.tca("ALFAK", "OWN1")
    assert (found.terms, found.pending_terms) == (TcaTerms(), None)


def test_a_tca_is_deleted_while_corrections_that_leave_no_fee_payer_are_pending(its):
    its.accept("TCA_REGISTER", tca("A", pays_fees=True), tca("B", pays_fees=True))
    its.accept("TCA_CORRECTION", correction("A"), correction("B"))
    its.accept("TCA_DELETE", tca="A")


def test_one_message_cannot_delete_both_of_tomorrows_fee_payers(its):
    its.accept("TCA_REGISTER", tca("A"), tca("B"), tca("OLD", pays_fees=True))
    its.accept("TCA_CORRECTION", correction("A", pays_fees=True), correction("B", pays_fees=True), correction("OLD"))
    assert outcomes(its.send("TCA_DELETE", {"tca": "A"}, {"tca": "B"})) == ["OK", "ONLY_FEE_TCA"]


def test_a_deleted_tcas_pending_correction_no_longer_holds_its_commission_tca(its):
    its.accept("TCA_REGISTER", tca("A"), tca("C"))
    its.at("19:30").accept("TCA_CORRECTION", correction("A", commission_tca="C"))
    its.accept("TCA_DELETE", {"tca": "A"}, {"tca": "C"})
