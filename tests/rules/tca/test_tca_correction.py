"""TCA_CORRECTION: everything from the next calendar day, but the commission account at once before 19:00."""

import pytest

from clearing_register.domain import TcaTerms
from support.lifecycles import client, confirmed, correction, in_memory, march, outcomes, tca


@pytest.fixture
def its(its):
    """Tuesday at 10:00, with three active TCAs and two confirmed clients."""
    confirmed(its, client("CL1"), client("CL2"))
    its.accept("TCA_REGISTER", tca("OWN1", type="m"), tca("OWN2"), tca("OWN3"))
    return its.next_day("10:00")


def terms(its, code="OWN1"):
    return its.state.tca("ALFAK", code).terms


def test_a_correction_applies_from_the_next_calendar_day(its):
    its.accept("TCA_CORRECTION", correction("OWN1", pays_fees=True, client="CL1", sales_instead_of_repo=True))
    corrected = TcaTerms(pays_fees=True, client="CL1", sales_instead_of_repo=True)

    waiting = its.at("23:59:59.999999").state.tca("ALFAK", "OWN1")
    assert (waiting.terms, waiting.pending_terms, waiting.pending_from) == (TcaTerms(), corrected, march(4))
    applied = its.next_day().state.tca("ALFAK", "OWN1")
    assert (applied.terms, applied.pending_terms, applied.pending_from) == (corrected, None, None)


def test_the_commission_account_alone_changes_at_once_before_19_00(its):
    its.at("18:59:59.999999").accept("TCA_CORRECTION", correction("OWN1", pays_fees=True, commission_tca="OWN2"))

    assert terms(its) == TcaTerms(pays_fees=False, commission_tca="OWN2")
    assert terms(its.next_day()) == TcaTerms(pays_fees=True, commission_tca="OWN2")


def test_from_19_00_the_commission_account_waits_for_the_next_day_too(its):
    its.at("19:00:00").accept("TCA_CORRECTION", correction("OWN1", commission_tca="OWN2"))

    assert terms(its.at("23:59:59")).commission_tca is None
    assert terms(its.next_day()).commission_tca == "OWN2"


@in_memory
def test_a_blank_field_clears_its_term(its):
    full = correction("OWN1", pays_fees=True, client="CL1", commission_tca="OWN2", sales_instead_of_repo=True)
    its.accept("TCA_CORRECTION", full)

    its.next_day("10:00").accept("TCA_CORRECTION", correction("OWN1", client="-"))

    assert terms(its) == TcaTerms(pays_fees=True, client="CL1", commission_tca=None, sales_instead_of_repo=True)
    assert terms(its.next_day()) == TcaTerms()


@in_memory
def test_of_two_corrections_due_on_one_day_the_later_wins(its):
    its.accept("TCA_CORRECTION", correction("OWN1", pays_fees=True, client="CL1"))
    its.at("11:00").accept("TCA_CORRECTION", correction("OWN1", client="CL2"))

    assert terms(its) == TcaTerms()
    assert terms(its.next_day()) == TcaTerms(client="CL2")


@in_memory
def test_an_evening_correction_leaves_the_mornings_commission_account_for_the_day(its):
    its.accept("TCA_CORRECTION", correction("OWN1", commission_tca="OWN2"))
    its.at("20:00").accept("TCA_CORRECTION", correction("OWN1", commission_tca="OWN3"))

    assert terms(its).commission_tca == "OWN2"
    assert terms(its.next_day()).commission_tca == "OWN3"


@in_memory
def test_a_tca_can_be_corrected_before_it_is_active(its):
    its.accept("TCA_REGISTER", tca("NEW"))

    its.accept("TCA_CORRECTION", correction("NEW", pays_fees=True))

    assert not terms(its, "NEW").pays_fees
    assert terms(its.next_day(), "NEW").pays_fees


@in_memory
def test_a_correction_keeps_what_it_has_no_field_for(its):
    its.accept("TCA_REGISTER", tca("NEW", type="c", trading_account="DEPO-7", separate=True))

    its.accept("TCA_CORRECTION", correction("NEW"))

    found = its.next_day().state.tca("ALFAK", "NEW")
    assert (found.type, found.trading_account, found.separate) == ("c", "DEPO-7", True)


@in_memory
def test_only_a_live_tca_can_be_corrected(its):
    its.accept("TCA_DELETE", tca="OWN3")

    its.refuse("UNKNOWN_TCA", "TCA_CORRECTION", correction("NONE"))
    its.refuse("TCA_DELETED", "TCA_CORRECTION", correction("OWN3"))


@in_memory
def test_new_terms_meet_the_rules_of_registration(its):
    its.accept("CLIENTS", client("NEW"))

    its.refuse("UNKNOWN_CLIENT", "TCA_CORRECTION", correction("OWN2", client="NOBODY"))
    its.refuse("DOCUMENTS_NOT_CONFIRMED", "TCA_CORRECTION", correction("OWN2", client="NEW"))
    its.refuse("UNKNOWN_TCA", "TCA_CORRECTION", correction("OWN2", commission_tca="NONE"))
    its.refuse("SALES_NEED_TRUST_TCA", "TCA_CORRECTION", correction("OWN2", sales_instead_of_repo=True))
    its.refuse("MUST_BE_BLANK", "TCA_CORRECTION", correction("OWN2", spare_4="X"), correction("OWN2", spare_6="X"))
    its.refuse("MISSING", "TCA_CORRECTION", correction("OWN2", pays_fees=""))
    assert terms(its.next_day(), "OWN2") == TcaTerms()


@in_memory
def test_a_separate_clients_tca_can_neither_change_nor_lose_its_client(its):
    its.accept("TCA_REGISTER", tca("SEP1", type="c", client="CL1", separate_client=True))

    answer = its.send("TCA_CORRECTION", *(correction("SEP1", client=name) for name in ["CL2", "", "cl1"]))

    assert outcomes(answer) == ["SEPARATE_CLIENT_FIXED", "SEPARATE_CLIENT_FIXED", "OK"]
    assert terms(its.next_day(), "SEP1").client == "CL1"


@in_memory
def test_separate_accounting_alone_does_not_fix_the_client(its):
    its.accept("TCA_REGISTER", tca("SEP1", type="c", client="CL1", separate=True))

    its.accept("TCA_CORRECTION", correction("SEP1", client="CL2"))

    assert terms(its.next_day(), "SEP1").client == "CL2"
