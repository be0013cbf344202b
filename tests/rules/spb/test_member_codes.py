import pytest

from clearing_register.domain import commands
from support.spb_clients import line

LEI = "LEI000000EXAMPLE0000094"


@pytest.mark.parametrize(
    ("identification", "country", "code", "stem"),
    [
        ("7700000030", None, "BETAK_7700000030", "7700000030"),
        ("7700000030_044500002", None, "BETAK_7700000030_044500002", "7700000030"),
        ("9909000004/REG00042", "398", "BETAK_9909000004/REG00042_398", "9909000004/REG00042"),
        ("9909000004/TIN42/044500002", "398", "BETAK_9909000004/TIN42/044500002_398", "9909000004/TIN42"),
        ("9909000004/TIN42/SWIFTEXMPKZKA", "398", "BETAK_9909000004/TIN42/SWIFTEXMPKZKA_398", "9909000004/TIN42"),
        ("KIO00001", "860", "BETAK_KIO00001_860", "KIO00001"),
        ("TIN42/SWIFTEXMPKZKAXXX", "398", "BETAK_TIN42/SWIFTEXMPKZKAXXX_398", "TIN42"),
        (LEI, "398", f"BETAK_{LEI}_398", LEI),
        ("REG00042", "998", "BETAK_REG00042_998", "REG00042"),
    ],
)
def test_a_member_code_has_the_bank_code_and_country_that_client_codes_leave_out(
    members, identification, country, code, stem
):
    assert members.admit("BETAK", identification=identification, country=country) == code
    assert members.accept("CLIENTS", line("7A", "N1", "860"), sender="BETAK") == f"BETAK_{stem}_N1_7A_860"


@pytest.mark.parametrize(
    ("identification", "country", "cause"),
    [
        ("7700000031", None, "BAD_CHECK_DIGITS"),
        ("7700000030", "643", "BAD_COUNTRY"),
        ("7700000030_0445", None, "BAD_IDENTIFICATION"),
        ("7700000030", "398", "BAD_COUNTRY"),
        ("TIN42", None, "BAD_COUNTRY"),
        ("TIN42", "643", "BAD_COUNTRY"),
        ("TIN42", "000", "BAD_COUNTRY"),
        ("TIN42", "999", "UNKNOWN_COUNTRY"),
        ("TIN42/EXMPKZKA", "398", "BAD_IDENTIFICATION"),
        ("9909000004/KIO00001", "398", "BAD_IDENTIFICATION"),
        ("00042", "398", "BAD_IDENTIFICATION"),
        (LEI[:-1] + "0", "398", "BAD_CHECK_DIGITS"),
    ],
)
def test_a_member_must_fit_one_of_the_three_forms(members, identification, country, cause):
    admission = commands.RegisterMember(member="BETAK", name="Beta", identification=identification, country=country)
    members.refuse_command(cause, admission)


def test_client_codes_follow_the_members_new_identification(spb):
    spb.accept("CLIENTS", line("3", "00 00 000001"))
    spb.execute(commands.UpdateMember(member="ALFAK", identification="7700000030_044500002", country=None))
    assert spb.state.short_code("ALFAK", "CL1").client_code == "ALFAK_7700000030_00 00 000001_3"
