"""What a spreadsheet or a script leaves in place of an identifier or a name."""

import pytest

from clearing_register.adapters import check_format
from clearing_register.domain import commands
from clearing_register.domain.values.releases import deciding_as
from support.lifecycles import account, broker, claim, client, confirmed, fund, in_memory, march, rouble_account, tca
from support.messages import codes_of

pytestmark = in_memory

ERRORS = ["#REF!", "#N/A", "#DIV/0!", "#NAME?", "#VALUE!", "#NUM!", "#NULL!", "#SPILL!", "#####", "Err:502"]
RUSSIAN_ERRORS = ["#ССЫЛКА!", "#Н/Д", "#ДЕЛ/0!", "#ИМЯ?"]
IDENTIFIERS = {
    **dict.fromkeys(["NULL", "null", "None", "NaN", "N/A", "n/a"], "LOST_VALUE"),
    **dict.fromkeys(["100200300.0", "N1.0"], "SAVED_AS_NUMBER"),
    "1.5E-05": "EXPONENT",
}
SOUND = ["NULL1", "ANNAN", "NONE 1", "1.01", "1.00", "1.0A", "12E45", "123E-45", "0000000000"]


def codes(its, kind, lines):
    """Of each line. A check with no register must find the same."""
    found = codes_of(its.send(kind, *lines))
    assert codes_of(check_format(its.message(kind, *lines), rulebook=its.register.rulebook)) == found
    return [" ".join(each) for each in found]


def test_identification_data(its):
    cases = IDENTIFIERS | dict.fromkeys(ERRORS + RUSSIAN_ERRORS, "LOST_VALUE") | dict.fromkeys(SOUND, "OK")
    lines = [client(f"C{n}", identification=value) for n, value in enumerate(cases)]

    assert dict(zip(cases, codes(its, "CLIENTS", lines), strict=True)) == cases


def test_each_segment_of_identification_data_is_judged(its):
    confirmed(its, broker(identification="TIN1"))
    tiers = ["TIN1/#REF!/860", "TIN1/None/860", "TIN1/5.0/860", "TIN1/N1/860"]
    lines = [client(f"C{n}", type="22", identification=data) for n, data in enumerate(tiers)]
    lines += [broker(f"B{n}", identification=data) for n, data in enumerate(["TIN9.9014E+11", "TINnan", "REG1e+16"])]

    assert codes(its, "CLIENTS", lines) == [
        *("LOST_VALUE", "LOST_VALUE", "SAVED_AS_NUMBER", "OK"),
        *("EXPONENT", "LOST_VALUE", "EXPONENT"),
    ]


def test_account_numbers(its):
    cases = IDENTIFIERS | dict.fromkeys(SOUND, "OK")
    own = [account(value) for value in cases]
    correspondent = [account(f"7{n}", correspondent_account=value) for n, value in enumerate(cases)]
    trading = [tca(f"T{n}", trading_account=value) for n, value in enumerate(cases)]

    for kind, lines in (("ACC_WITHDRAW_USD", own), ("ACC_WITHDRAW_USD", correspondent), ("TCA_REGISTER", trading)):
        assert dict(zip(cases, codes(its, kind, lines), strict=True)) == cases
    its.refuse("BAD_FORMAT", "ACC_WITHDRAW_USD", *map(account, ERRORS))


def test_a_name_refuses_an_error_value_but_may_be_null(its):
    lines = [account(recipient_name="#REF!"), account(recipient_address="#N/A"), account(recipient_name="Null #1")]
    assert codes(its, "ACC_WITHDRAW_USD", lines) == ["LOST_VALUE", "LOST_VALUE", "OK"]
    lines = [rouble_account(bank_name="#Н/Д"), rouble_account(recipient_name="#ССЫЛКА!")]
    assert codes(its, "ACC_WITHDRAW_RUB", lines) == ["LOST_VALUE"] * 2


def test_a_clients_name_and_inn(spb):
    lines = [client(f"C{n}", name=name) for n, name in enumerate(["?аза?", "#REF!", "None"])]
    lines += [client("F", type="1", identification=inn, country=None) for inn in ("0000000000", "0000000018")]

    assert codes(spb, "CLIENTS", lines) == ["LETTERS_LOST", "LOST_VALUE", "OK", "LOST_VALUE", "OK"]
    spb.accept("ACC_WITHDRAW_RUB", rouble_account(recipient_inn="0000000000"))


def test_an_update_and_an_activation_bring_nothing_spoilt_in(spb):
    spb.accept("CLIENTS", client("CL1"))
    spb.accept("CLIENT_BOOKING", short_code="B1")

    spb.refuse("LOST_VALUE", "CLIENTS", client("CL1", "U", identification="NULL"), client("CL1", "U", name="#REF!"))
    spb.refuse("LOST_VALUE", "CLIENT_ONLINE", client("B1", "K", identification="NULL"))


@pytest.mark.parametrize(
    ("code", "spoilt"),
    [
        ("LETTERS_LOST", {"name": "?аза? Example"}),
        ("LETTERS_LOST", {"name": "\ufffdаза Example"}),
        ("LOST_VALUE", {"name": "#REF!"}),
        ("EXPONENT", {"identification": "TIN9.9014E+11"}),
        ("LOST_VALUE", {"identification": "0000000000", "country": None}),
    ],
)
def test_a_member(spb, code, spoilt):
    new = {"member": "BETAK", "name": "Қазақ Example", "identification": "TIN1", "country": "398"}

    spb.refuse_command(code, commands.RegisterMember(**new | spoilt))
    spb.refuse_command(code, commands.MoveInMember(**new | spoilt, registered_on=march(1)))
    spb.execute(commands.RegisterMember(**new))
    assert spb.refuse_command(code, commands.UpdateMember(member="BETAK", **spoilt)).field in spoilt


@pytest.mark.parametrize(
    ("kind", "fields"),
    [
        (commands.MoveInClient, {"short_code": "C", "type": "7A", "identification": "NULL", "country": "398"}),
        (commands.MoveInTca, tca("OWN1", trading_account="NULL")),
        (commands.MoveInSwiftAccount, account("NULL", account="OLD1")),
        (commands.MoveInRoubleAccount, rouble_account(bank_name="#REF!", account="OLD1")),
    ],
)
def test_moving_in_is_no_way_round(its, kind, fields):
    own = {"member": "BETAK", "registered_on": march(1)}
    member = commands.MoveInMember(**own, name="Example", identification="TIN1")

    with pytest.raises(ValueError, match="lost value"):
        its.register.execute_all([member, kind(**own, **fields)])


def test_codes_references_and_the_names_of_securities_may_be_anything(its):
    its.accept("CLIENTS", client("NULL", identification="N1"))
    its.accept("TCA_REGISTER", tca("NONE"))
    its.execute(commands.DepositFunds(member="ALFAK", tca="NONE", currency="USD", amount=1, reference="1.0"))
    its.execute(commands.RegisterSecurity(security="NAN", name="Why? #REF!"))

    assert its.state.security("NAN").name == "Why? #REF!"


def test_a_kbe_code_has_exactly_two_digits(its):
    fund(its)
    lines = [claim(1, purpose=purpose) for purpose in ("KBE2", "KBE255", "KBE25", "KBE25 5", "KBE25,INV7")]

    assert codes(its, "CLAIM_WITHDRAW", lines) == ["KBE_MISSING", "KBE_MISSING", "OK", "OK", "OK"]


@pytest.mark.parametrize("error", [*ERRORS, *RUSSIAN_ERRORS, "Ошибка:502", "#ОЖИДАНИЕ_ДАННЫХ", "#GETTING_DATA"])
def test_an_error_value_is_refused_wherever_it_stands(its, error):
    its.refuse_command("LOST_VALUE", commands.UpdateMember(member="ALFAK", name=error))
    lines = [broker(identification=f"TIN{error}"), client("C", identification=f"N1/{error}/398")]
    assert codes(its, "CLIENTS", lines) == ["LOST_VALUE"] * 2


def test_a_check_of_format_cannot_tell_that_an_update_keeps_a_spoilt_value(spb):
    lines = [
        broker("A", "U", identification="TIN55.0", name="?нна"),
        client("B", "U", type="1", identification="0000000000", country=None),
        broker("C", "U", identification="TIN55.0", country="999"),
    ]

    found = codes_of(check_format(spb.message("CLIENTS", *lines), rulebook="spb"))

    assert found == [["OK"], ["OK"], ["UNKNOWN_COUNTRY"]]


def test_an_investment_account_is_no_cause_to_judge_a_held_inn_again(spb):
    spb.execute(commands.UpdateMember(member="ALFAK", identification="7700000016", country=None))
    held = {"type": "13", "identification": "0000000000/45 01 123456", "country": None}
    with deciding_as((1, 2, 0)):
        confirmed(spb, broker(type="1", identification="0000000000", country=None))
        spb.accept("CLIENTS", client("K", **held))

    spb.accept("CLIENTS", client("K", "U", **held, investment_account=True))

    assert spb.state.short_code("ALFAK", "K").investment_account
