"""ACC_WITHDRAW_USD, field by field."""

import pytest

from clearing_register.domain import BankDetails
from support.lifecycles import USD_ACCOUNT, account, in_memory, outcomes

IBAN = "KZ86125KZT5004100100"
MISTYPED_IBAN = "KZ86125KZT5004100101"


def test_an_account_keeps_all_that_its_line_said(its):
    details = {
        "correspondent_swift": "SMPLUS33",
        "correspondent_account": "778899",
        "recipient_name": "Example Firm",
        "recipient_swift": "ALFAKZKA",
        "recipient_address": "1 Sample Street",
    }

    code = its.accept("ACC_WITHDRAW_USD", account("1001", **details))

    found = its.state.account("ALFAK", code)
    assert found.details == BankDetails("EXMPKZKA", "1001", **details)
    assert (found.currencies, found.default_in, found.tcas) == (("USD",), (), ())


@in_memory
@pytest.mark.parametrize(
    ("swift", "number", "code"),
    [
        ("EXMPKZKA", "1001", "EXMPKZKA_1001"),
        ("EXMPKZKAXXX", "1001", "EXMPKZKA_1001"),
        ("EXMPKZKA001", "1001", "EXMPKZKA001_1001"),
        ("EXMPMXXX", "1001", "EXMPMXXX_1001"),
        ("exmpkzkaxxx", "kz86 125k zt50 0410 0100", f"EXMPKZKA_{IBAN}"),
    ],
)
def test_the_code_is_the_bank_and_the_number_in_capitals_without_spaces_or_the_branch_xxx(its, swift, number, code):
    assert its.accept("ACC_WITHDRAW_USD", account(number, bank_swift=swift)) == code


@in_memory
def test_an_account_is_registered_once_in_a_currency_however_it_is_spelled(its):
    its.accept("ACC_WITHDRAW_USD", account("1001"))

    its.refuse("ACCOUNT_EXISTS", "ACC_WITHDRAW_USD", account("1001"), account("10 01", bank_swift="exmpkzkaxxx"))


def test_a_multi_currency_account_is_registered_in_each_currency_under_one_code(its):
    currencies = ("AUD", "CAD", "CHF", "EUR", "GBP", "JPY", "KZT", "TRY", "USD")

    answer = its.send("ACC_WITHDRAW_USD", *(account(currency=currency) for currency in currencies))

    assert {result.assigned for result in answer.results} == {USD_ACCOUNT}
    assert [found.currencies for found in its.state.accounts("ALFAK")] == [currencies]


@in_memory
def test_a_further_currency_needs_the_same_details(its):
    its.accept("ACC_WITHDRAW_USD", account())
    changes = [
        {"recipient_name": "Another Firm"},
        {"recipient_address": "2 Sample Street"},
        {"recipient_swift": "ALFAKZKA"},
        {"correspondent_swift": "SMPLUS33", "correspondent_account": "778899"},
    ]

    its.refuse("ACCOUNT_DETAILS_DIFFER", "ACC_WITHDRAW_USD", *(account(currency="EUR", **new) for new in changes))
    its.accept("ACC_WITHDRAW_USD", account(currency="EUR", bank_swift="EXMPKZKAXXX"))


@in_memory
def test_the_recipients_name_or_swift_code_is_enough(its):
    its.refuse("RECIPIENT_MISSING", "ACC_WITHDRAW_USD", account(recipient_name="-"))

    its.accept("ACC_WITHDRAW_USD", account("1"), account("2", recipient_name="", recipient_swift="ALFAKZKA"))


@in_memory
def test_a_correspondent_bank_needs_the_account_held_there(its):
    line = account(correspondent_swift="SMPLUS33")

    its.refuse("CORRESPONDENT_ACCOUNT_MISSING", "ACC_WITHDRAW_USD", line)
    its.accept("ACC_WITHDRAW_USD", line | {"correspondent_account": "778899"})


@in_memory
def test_only_a_credit_institution_may_leave_the_address_out(its):
    its.admit("BANKK", credit_institution=True)

    its.refuse("ADDRESS_MISSING", "ACC_WITHDRAW_USD", account(recipient_address=""))
    its.accept("ACC_WITHDRAW_USD", account(recipient_address=""), sender="BANKK")


@in_memory
def test_a_name_holds_no_quotation_marks_but_may_hold_an_apostrophe(its):
    its.refuse("QUOTATION_MARKS", "ACC_WITHDRAW_USD", account(recipient_name='Firm "Example" Ltd'))
    its.accept("ACC_WITHDRAW_USD", account(recipient_name="O'Example Ltd"))


@in_memory
@pytest.mark.parametrize("field", ["account_number", "correspondent_account"])
@pytest.mark.parametrize("separator", ["", " ", "-", "."])
def test_an_iban_needs_sound_check_digits_however_it_is_grouped(its, field, separator):
    bad, good = (separator.join(iban[at : at + 4] for at in range(0, 20, 4)) for iban in (MISTYPED_IBAN, IBAN))

    answer = its.send("ACC_WITHDRAW_USD", account(**{field: bad}), account(**{field: good}))

    assert outcomes(answer) == ["BAD_CHECK_DIGITS", "OK"]


@in_memory
def test_a_number_that_is_not_shaped_like_an_iban_has_no_check_digits(its):
    its.accept("ACC_WITHDRAW_USD", account("9" * 34), account("123-456.7/8"), account("AB12345"))


@in_memory
@pytest.mark.parametrize(
    ("fields", "refusal"),
    [
        ({"bank_swift": ""}, "MISSING"),
        ({"bank_swift": "EXMPKZK"}, "BAD_FORMAT"),
        ({"bank_swift": "EXMPKZKA00"}, "BAD_FORMAT"),
        ({"correspondent_swift": "EXMP1ZKA"}, "BAD_FORMAT"),
        ({"recipient_swift": "EXMPKZKA0001"}, "BAD_FORMAT"),
        ({"account_number": ""}, "MISSING"),
        ({"account_number": "9" * 35}, "BAD_FORMAT"),
        ({"account_number": "4.07E+19"}, "EXPONENT"),
        ({"recipient_name": "Фирма"}, "CYRILLIC_NOT_ALLOWED"),
        ({"recipient_name": "A" * 71}, "TOO_LONG"),
        ({"currency": "RUB"}, "BAD_FORMAT"),
        ({"currency": "CNY"}, "BAD_FORMAT"),
        ({"default": "Y"}, "BAD_FORMAT"),
        ({"recipient_address": "Астана"}, "CYRILLIC_NOT_ALLOWED"),
        ({"recipient_address": "A" * 71}, "TOO_LONG"),
    ],
    ids=str,
)
def test_a_bad_field_is_refused_by_name(its, fields, refusal):
    result = its.refuse(refusal, "ACC_WITHDRAW_USD", account() | fields)

    assert f"({next(iter(fields))})" in result.description
    assert its.state.accounts("ALFAK") == []
