"""A member's identifier, its code, its EDMS code, and changes to them."""

import dataclasses

import pytest

from clearing_register.adapters import Gateway
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import MemberStatus, Rejected, commands
from support.lifecycles import in_memory, march, outcomes, tca


def admission(member="BETAK", **fields):
    details = {"name": "Beta Example", "identification": "TIN990140000001", "country": "398"}
    return commands.RegisterMember(member=member, **details | fields)


def update(**fields):
    return commands.UpdateMember(member="BETAK", **fields)


def send_as(its, edms_code, line):
    """Send BETAK's TCA_REGISTER with another sender in its header."""
    known = its.state.member("BETAK").edms_code
    data = its.message("TCA_REGISTER", line, sender="BETAK")
    return outcomes(Gateway(its.register).receive(data.replace(known.encode(), edms_code.encode(), 1)))


def test_a_member_code_is_the_identifier_the_identification_and_the_country(its):
    assert its.execute(admission(identification="tin990140000001", country="036")) == "BETAK_TIN990140000001_036"

    found = its.state.member("BETAK")
    assert (found.code, found.status, found.registered_on) == (
        "BETAK_TIN990140000001_036",
        MemberStatus.ACTIVE,
        march(2),
    )
    assert (found.edms_code, found.credit_institution, found.booking_cap) == ("BETAK", False, None)


@in_memory
def test_an_identifier_is_up_to_five_capitals_digits_or_signs_and_ends_in_k(its):
    for member in ["K", "1+-_K", "BETAK"]:
        assert its.execute(admission(member)).startswith(f"{member}_TIN")


@pytest.mark.parametrize("member", ["BETA", "GAMMAK", "betak", "BE/AK", "BE AK", "BETAК", ""])
def test_any_other_identifier_is_refused(member):
    with pytest.raises(Rejected) as refusal:
        admission(member)

    assert refusal.value.field == "member"


@in_memory
def test_a_member_is_identified_by_a_tax_number_or_a_registration_number_in_a_real_country(its):
    its.refuse_command("BAD_IDENTIFICATION", admission(identification="990140000001"))
    its.refuse_command("BAD_IDENTIFICATION", admission(identification="00012345"))
    its.refuse_command("UNKNOWN_COUNTRY", admission(country="999"))
    its.refuse_command("BAD_COUNTRY", admission(country="000"))

    assert its.execute(admission(identification="REG42", country=None)) == "BETAK_REG42"


@in_memory
def test_a_member_is_registered_once(its):
    its.execute(admission())

    its.refuse_command("MEMBER_EXISTS", admission(name="Another Firm"))


@in_memory
def test_a_member_that_is_not_registered_can_do_nothing(its):
    its.refuse_command("UNKNOWN_MEMBER", update(name="Beta Example"))
    its.refuse_command("UNKNOWN_MEMBER", commands.RegisterTca(member="BETAK", **tca("OWN1")))
    its.refuse("UNKNOWN_SENDER", "TCA_REGISTER", tca("OWN1"), sender="BETAK")


def test_an_update_changes_the_fields_given_and_keeps_the_others(its):
    its.execute(admission(credit_institution=True, edms_code="BETA001", language="RU", booking_cap=5))
    before = its.state.member("BETAK")

    assert its.execute(update(identification="REG42")) == "BETAK_REG42_398"

    assert its.state.member("BETAK") == dataclasses.replace(before, identification="REG42", code="BETAK_REG42_398")


@in_memory
def test_an_update_meets_the_rules_of_registration(its):
    its.execute(admission())

    its.refuse_command("BAD_IDENTIFICATION", update(identification="42"))
    its.refuse_command("MISSING", update(name=None))


def test_a_member_signs_its_headers_with_its_edms_code_and_its_lines_with_its_identifier(its):
    its.execute(admission(edms_code="BETA001"))

    assert send_as(its, "BETAK", tca("OWN1")) == ["UNKNOWN_SENDER"]
    assert send_as(its, "BETA001", tca("OWN1", member="BETA001")) == ["WRONG_MEMBER"]
    assert send_as(its, "BETA001", tca("OWN1", member="BETAK")) == ["OK"]


def test_an_edms_code_is_unique_across_the_register(its):
    its.execute(admission(edms_code="GAMAK"))

    its.refuse_command("EDMS_CODE_TAKEN", admission("DELTK", edms_code="ALFAK"))
    its.refuse_command("EDMS_CODE_TAKEN", admission("GAMAK"))
    its.refuse_command("EDMS_CODE_TAKEN", update(edms_code="ALFAK", name="Renamed Firm"))

    assert [(found.member, found.edms_code) for found in its.state.members()] == [("ALFAK",) * 2, ("BETAK", "GAMAK")]
    assert its.state.member("BETAK").name == "Beta Example"


@pytest.mark.parametrize(("rulebook", "house"), [("its", "ITSCP"), ("spb", "MFBIK")])
def test_no_member_can_have_the_clearing_houses_own_edms_code(rulebook, house):
    with Scenario(rulebook=rulebook) as scenario:
        scenario.refuse_command("EDMS_CODE_TAKEN", admission(edms_code=house))
        scenario.refuse_command("EDMS_CODE_TAKEN", commands.UpdateMember(member="ALFAK", edms_code=house))


@in_memory
def test_a_changed_edms_code_is_given_up_at_once(its):
    its.execute(admission(edms_code="BETA001"))

    its.execute(update(edms_code="BETA002"))

    assert send_as(its, "BETA001", tca("OWN1")) == ["UNKNOWN_SENDER"]
    assert send_as(its, "BETA002", tca("OWN1")) == ["OK"]
    its.execute(admission("GAMAK", edms_code="BETA001"))


@in_memory
def test_an_edms_code_may_be_repeated_and_none_sets_it_back_to_the_identifier(its):
    its.execute(admission(edms_code="BETA001"))

    its.execute(update(edms_code="BETA001"))
    its.execute(update(edms_code=None))

    assert its.state.member("BETAK").edms_code == "BETAK"
