"""The six ITS client types: their identification data, their country, and the client code that they give."""

import pytest

from clearing_register.domain import commands
from support.lifecycles import BROKER, broker, client, confirmed, in_memory

pytestmark = in_memory

MEMBER = "ALFAK_TIN990140000001"
LEI = "LEIEXAMPLE0000000000184"
MISTYPED_LEI = "LEIEXAMPLE0000000000185"


@pytest.fixture
def its(its):
    its.execute(commands.UpdateMember(member="ALFAK", identification="TIN990140000001"))
    confirmed(its, broker())
    return its


def register(its, type, identification, country=""):
    return its.accept("CLIENTS", client("CL1", type=type, identification=identification, country=country))


@pytest.mark.parametrize("identification", ["TIN990140000003", "REG00042", LEI, "00012345"])
def test_type_7_is_a_legal_entity_with_a_tax_number_a_registration_number_an_lei_or_a_unique_code(its, identification):
    assert register(its, "7", identification, "036") == f"{MEMBER}_{identification}_7_036"


def test_type_7a_is_an_individual_with_an_identity_document(its):
    assert register(its, "7A", "45 01 000001", "643") == f"{MEMBER}_45 01 000001_7A_643"


def test_a_stateless_person_has_country_000_and_a_document_of_up_to_twenty_characters(its):
    assert register(its, "7A", "S" * 20, "000") == f"{MEMBER}_{'S' * 20}_7A_000"


@pytest.mark.parametrize("data", ["B0001/N0002/860", "B0001/S0002/000"])
def test_a_minor_is_followed_by_the_document_and_country_of_a_legal_representative(its, data):
    assert register(its, "7A", data, "398") == f"{MEMBER}_{data}_7A_398"


@pytest.mark.parametrize(
    "trustor",
    ["7/TIN990140000003/398", "7A/N0001/860", "7A/S0001/000", "7A/B0001/398/N0002/860", "7A/B0001/N0002/860/398"],
)
def test_type_8_names_the_trustors_type_data_and_country_and_joins_the_member_code_with_a_slash(its, trustor):
    assert register(its, "8", trustor, "-") == f"{MEMBER}/{trustor}_8"


def test_type_8p_names_a_fund_in_up_to_thirteen_characters(its):
    assert register(its, "8P", "FUND-00000001") == f"{MEMBER}_FUND-00000001_8P"


@pytest.mark.parametrize("person", ["N0001/860", "B0001/860/N0002/643", "B0001/860/S0002/000"])
def test_type_22_is_a_brokers_individual_client_whose_code_ends_in_the_brokers_country(its, person):
    assert register(its, "22", f"{BROKER}/{person}", "398") == f"{MEMBER}_{BROKER}/{person}_22_398"


@pytest.mark.parametrize("person", ["S0001/000", "S0001/000/N0002/860"])
def test_a_stateless_second_tier_clients_code_ends_in_000_while_its_country_stays_the_brokers(its, person):
    assert register(its, "22", f"{BROKER}/{person}", "398") == f"{MEMBER}_{BROKER}/{person}_22_000"
    assert its.state.short_code("ALFAK", "CL1").country == "398"


def test_type_27_is_a_brokers_corporate_client_with_two_slashes_before_its_country(its):
    assert register(its, "27", f"{BROKER}/REG00042//860", "398") == f"{MEMBER}_{BROKER}/REG00042//860_27_398"


def test_identification_data_is_stored_in_capitals(its):
    assert register(its, "7a", "n0001", "398") == f"{MEMBER}_N0001_7A_398"
    assert its.state.short_code("ALFAK", "CL1").identification == "N0001"


def test_a_client_code_is_never_cut(its):
    assert register(its, "7A", "N" * 64, "398") == f"{MEMBER}_{'N' * 64}_7A_398"


def test_a_client_code_follows_the_members_identification_at_the_moment_asked_about(its):
    register(its, "7A", "N0001", "398")
    before = its.now

    its.at("11:00").execute(commands.UpdateMember(member="ALFAK", identification="REG77"))

    assert its.state.short_code("ALFAK", "CL1").client_code == "ALFAK_REG77_N0001_7A_398"
    assert its.register.as_of(before).short_code("ALFAK", "CL1").client_code == f"{MEMBER}_N0001_7A_398"


@pytest.mark.parametrize(
    ("type", "identification", "refusal"),
    [
        ("7", "990140000003", "BAD_IDENTIFICATION"),
        ("7", "TIN", "BAD_IDENTIFICATION"),
        ("7", "TIN1/398", "BAD_IDENTIFICATION"),
        ("7", MISTYPED_LEI, "BAD_CHECK_DIGITS"),
        ("7", "ТIN1", "CYRILLIC_NOT_ALLOWED"),
        ("7A", "", "MISSING"),
        ("7A", "N" * 65, "BAD_FORMAT"),
        ("7A", "B0001/N0002", "BAD_IDENTIFICATION"),
        ("7A", "B0001/N0002/999", "UNKNOWN_COUNTRY"),
        ("7A", f"B0001/{'S' * 21}/000", "BAD_IDENTIFICATION"),
        ("8", "N0001/398", "BAD_IDENTIFICATION"),
        ("8", "22/N0001/398", "BAD_IDENTIFICATION"),
        ("8", "7/N0001/398", "BAD_IDENTIFICATION"),
        ("8", "7/TIN1/000", "BAD_IDENTIFICATION"),
        ("8", f"7A/{'S' * 21}/000", "BAD_IDENTIFICATION"),
        ("8P", "F" * 14, "BAD_IDENTIFICATION"),
        ("22", f"{BROKER}/N0001", "BAD_IDENTIFICATION"),
        ("22", f"{BROKER}/N0001//860", "BAD_IDENTIFICATION"),
        ("22", f"{BROKER}/N0001/999", "UNKNOWN_COUNTRY"),
        ("22", f"{BROKER}/{'S' * 21}/000", "BAD_IDENTIFICATION"),
        ("27", f"{BROKER}/REG00042/860", "BAD_IDENTIFICATION"),
        ("27", f"{BROKER}/N0001//860", "BAD_IDENTIFICATION"),
        ("27", f"{BROKER}/REG00042//000", "BAD_IDENTIFICATION"),
        ("27", f"{BROKER}/{MISTYPED_LEI}//860", "BAD_CHECK_DIGITS"),
    ],
)
def test_identification_data_must_have_the_form_of_its_type(its, type, identification, refusal):
    line = client("CL1", type=type, identification=identification, country="" if type[0] == "8" else "398")

    assert "(identification)" in its.refuse(refusal, "CLIENTS", line).description


def test_a_stateless_persons_document_cannot_be_longer_than_twenty_characters(its):
    its.refuse("BAD_IDENTIFICATION", "CLIENTS", client("CL1", identification="S" * 21, country="000"))


@pytest.mark.parametrize(
    ("type", "identification", "country", "refusal"),
    [
        ("7", "TIN1", "", "BAD_COUNTRY"),
        ("7", "TIN1", "000", "BAD_COUNTRY"),
        ("7A", "N1", "", "BAD_COUNTRY"),
        ("7A", "N1", "998", "UNKNOWN_COUNTRY"),
        ("7A", "N1", "KZ", "COUNTRY_IN_LETTERS"),
        ("7A", "N1", "36", "COUNTRY_LOST_ZEROS"),
        ("8", "7A/N1/398", "398", "BAD_COUNTRY"),
        ("8P", "FUND1", "398", "BAD_COUNTRY"),
        ("22", f"{BROKER}/S1/000", "000", "BAD_COUNTRY"),
        ("27", f"{BROKER}/REG1//860", "", "BAD_COUNTRY"),
    ],
)
def test_the_country_must_suit_the_type(its, type, identification, country, refusal):
    line = client("CL1", type=type, identification=identification, country=country)

    assert "(country)" in its.refuse(refusal, "CLIENTS", line).description


def test_there_are_no_other_types(its):
    its.refuse("UNKNOWN_CLIENT_TYPE", "CLIENTS", *(client("CL1", type=type) for type in ["1", "3", "7B", "8A", "21"]))


def test_a_command_cannot_use_the_fields_that_only_the_spb_rulebook_has(its):
    fields = {"member": "ALFAK", "short_code": "CL1", "type": "7A", "identification": "N1", "country": "643"}

    its.refuse_command("MUST_BE_BLANK", commands.RegisterClient(**fields, name="Sam Sample"))
    its.refuse_command("MUST_BE_BLANK", commands.RegisterClient(**fields, investment_account=True))
