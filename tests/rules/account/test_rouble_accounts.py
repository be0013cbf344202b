"""ACC_WITHDRAW_RUB, field by field."""

import pytest

from clearing_register.domain import BankDetails
from support.lifecycles import in_memory, rouble_account


def test_a_rouble_account_is_coded_by_its_bik_and_number_and_keeps_its_cyrillic_names(its):
    code = its.accept("ACC_WITHDRAW_RUB", rouble_account())

    found = its.state.account("ALFAK", code)
    assert (code, found.currencies) == ("044599999_40701810300000000001", ("RUB",))
    assert found.details == BankDetails(
        bank="044599999",
        account_number="40701810300000000001",
        bank_name="Банк Пример",
        correspondent_account="30101810200000000002",
        recipient_name="ООО Образец",
        recipient_inn="0000000018",
    )


@in_memory
def test_a_rouble_account_is_registered_once(its):
    its.accept("ACC_WITHDRAW_RUB", rouble_account())

    its.refuse("ACCOUNT_EXISTS", "ACC_WITHDRAW_RUB", rouble_account())


@in_memory
def test_a_bank_withdrawing_to_its_correspondent_account_gives_twenty_zeros(its):
    assert its.accept("ACC_WITHDRAW_RUB", rouble_account(account_number="0" * 20)) == "044599999_" + "0" * 20


@in_memory
def test_the_banks_name_may_hold_quotation_marks_but_the_recipients_may_not(its):
    names = [f"ООО {left}Образец{right}" for left, right in ['""', "«»", "“”", "„“", "‹›", "‘’", "‚‘"]]

    its.refuse("QUOTATION_MARKS", "ACC_WITHDRAW_RUB", *(rouble_account(recipient_name=name) for name in names))
    its.accept("ACC_WITHDRAW_RUB", rouble_account(bank_name="Банк «Пример»", recipient_name="ООО Д’Образец"))


@in_memory
def test_an_inn_may_have_twelve_digits(its):
    its.accept("ACC_WITHDRAW_RUB", rouble_account(recipient_inn="000000000184"))


@in_memory
@pytest.mark.parametrize(
    "field",
    ["bank_name", "account_number", "correspondent_account", "bik", "currency", "recipient_name", "recipient_inn"],
)
def test_every_field_but_the_default_sign_is_required(its, field):
    assert f"({field})" in its.refuse("MISSING", "ACC_WITHDRAW_RUB", rouble_account(**{field: ""})).description


@in_memory
@pytest.mark.parametrize(
    ("fields", "refusal"),
    [
        ({"bank_name": "B" * 129}, "TOO_LONG"),
        ({"account_number": "4" * 19}, "BAD_FORMAT"),
        ({"account_number": "4" * 21}, "TOO_LONG"),
        ({"correspondent_account": "3" * 19}, "BAD_FORMAT"),
        ({"bik": "44599999"}, "BAD_FORMAT"),
        ({"bik": "0445999990"}, "TOO_LONG"),
        ({"currency": "USD"}, "BAD_FORMAT"),
        ({"recipient_name": "O" * 106}, "TOO_LONG"),
        ({"recipient_inn": "0000000019"}, "BAD_CHECK_DIGITS"),
        ({"recipient_inn": "000000000185"}, "BAD_CHECK_DIGITS"),
        ({"recipient_inn": "00000000018"}, "BAD_FORMAT"),
    ],
    ids=lambda value: str(value)[:50],
)
def test_a_bad_field_is_refused_by_name(its, fields, refusal):
    result = its.refuse(refusal, "ACC_WITHDRAW_RUB", rouble_account(**fields))

    assert f"({next(iter(fields))})" in result.description
    assert its.state.accounts("ALFAK") == []
