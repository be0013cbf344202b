"""Bank details as people paste them: a way of writing is dropped, and a slip is refused."""

import pytest

from clearing_register.domain import BankDetails, commands
from clearing_register.domain.events import AccountRegistered
from clearing_register.domain.model.withdrawal_account import account_named
from support.lifecycles import account, claim, fund, in_memory, link, outcomes, rouble_account
from support.released import as_released

pytestmark = [in_memory, pytest.mark.usefixtures("its")]

IBAN = "KZ86125KZT5004100100"
MALTESE = "MT84MALT011000012345MTLCAST001S"
KEYED = {"bik": "044525999", "account_number": "40702810600000012345", "correspondent_account": "30101810600000000999"}


def grouped(number, separator=" "):
    return separator.join(number[at : at + 4] for at in range(0, len(number), 4))


def with_check_digits(wanted):
    """A German IBAN whose check digits are these, and which passes the division by 97."""
    bodies = (f"{n:018}" for n in range(200))
    return next(f"DE{wanted}{body}" for body in bodies if int(f"{body}1314{wanted}") % 97 == 1)


def test_an_iban_is_one_account_however_it_is_written(its):
    assert its.accept("ACC_WITHDRAW_USD", account(f"iban: {grouped(IBAN, '-')}")) == f"EXMPKZKA_{IBAN}"

    spellings = [IBAN, f"IBAN{IBAN}", f"IBAN {IBAN.lower()}", *(grouped(IBAN, each) for each in " -./\xa0")]
    its.refuse("ACCOUNT_EXISTS", "ACC_WITHDRAW_USD", *map(account, spellings))


def test_an_ibans_size_is_measured_without_its_label_and_grouping(its):
    code = its.accept("ACC_WITHDRAW_USD", account(f"IBAN {grouped(MALTESE)}", correspondent_account=grouped(MALTESE)))

    details = its.state.account("ALFAK", code).details
    assert (details.account_number, details.correspondent_account) == (MALTESE, MALTESE)


@pytest.mark.parametrize("field", ["account_number", "correspondent_account"])
def test_whatever_is_meant_as_an_iban_must_be_a_sound_one(its, field):
    slips = [f"IBAN {IBAN[:-1]}1", f"IBAN {IBAN[:-1]}", "IBAN 1001", "KZ8G125KZT5004100100", "KZO6-125K-ZT50-0410-0100"]

    its.refuse("BAD_CHECK_DIGITS", "ACC_WITHDRAW_USD", *(account(**{field: slip}) for slip in slips))


def test_an_ibans_check_digits_run_from_02_to_98(its):
    lines = (account(with_check_digits(digits)) for digits in ("00", "01", "02", "98", "99"))

    bad = "BAD_CHECK_DIGITS"
    assert outcomes(its.send("ACC_WITHDRAW_USD", *lines)) == [bad, bad, "OK", "OK", bad]


def test_a_number_that_only_starts_like_an_iban_is_kept_as_typed(its):
    assert its.accept("ACC_WITHDRAW_USD", account("KZT-1001/2")) == "EXMPKZKA_KZT-1001/2"


@pytest.mark.parametrize("field", ["bank_swift", "correspondent_swift", "recipient_swift"])
def test_a_swift_code_may_start_with_digits_and_must_be_of_a_country(its, field):
    codes = ("E042AEXX", "EXMPXKPR", "EXMPZKKA")
    lines = (account(str(n), correspondent_account="7", **{field: code}) for n, code in enumerate(codes))

    assert outcomes(its.send("ACC_WITHDRAW_USD", *lines)) == ["OK", "OK", "UNKNOWN_SWIFT_COUNTRY"]


@pytest.mark.parametrize("field", ["account_number", "correspondent_account"])
def test_any_one_wrong_digit_of_a_rouble_account_is_refused(its, field):
    number = KEYED[field]
    slips = [number[:at] + str((int(number[at]) + 1) % 10) + number[at + 1 :] for at in range(20)]

    lines = (rouble_account(**KEYED | {field: slip}) for slip in slips)
    assert f"({field})" in its.refuse("BAD_ACCOUNT_KEY", "ACC_WITHDRAW_RUB", *lines).description
    its.accept("ACC_WITHDRAW_RUB", rouble_account(**KEYED))


def test_a_rouble_account_at_another_bank_is_refused_to_a_direct_command_too(its):
    command = commands.RegisterRoubleAccount(member="ALFAK", **rouble_account(**KEYED | {"bik": "044525998"}))

    assert its.refuse_command("BAD_ACCOUNT_KEY", command).field == "account_number"


def test_treasury_accounts_and_the_bank_of_russias_offices_have_no_key(its):
    treasury = {"account_number": "03100643000000010000", "correspondent_account": "40102810000000000001"}
    offices = ({"bik": f"044525{end}", "account_number": "4" * 20} for end in ("000", "001", "002", "003"))

    answer = its.send("ACC_WITHDRAW_RUB", *(rouble_account(**fields) for fields in (treasury, *offices)))

    assert outcomes(answer) == ["OK", "OK", "OK", "OK", "BAD_ACCOUNT_KEY"]


@pytest.mark.parametrize("bik", ["044525999", "044525000"])
def test_swapped_account_columns_are_named_even_where_no_key_is_checked(its, bik):
    swapped = {"account_number": KEYED["correspondent_account"], "correspondent_account": KEYED["account_number"]}

    its.refuse("ACCOUNTS_SWAPPED", "ACC_WITHDRAW_RUB", rouble_account(bik=bik, **swapped))


@pytest.mark.parametrize("field", ["recipient_name", "bank_name"])
def test_a_name_that_lost_a_kazakh_letter_in_saving_is_refused(its, field):
    saved = [letter.encode("kz1048").decode("cp1251") for letter in "ӘәҒғҚқҢңӨөҰұҮүҺһІі"]

    its.refuse("LETTERS_LOST", "ACC_WITHDRAW_RUB", *(rouble_account(**{field: f"ТОО {c}лан"}) for c in [*saved, "?"]))
    its.accept("ACC_WITHDRAW_RUB", rouble_account(**{field: "ТОО Ёлка и её Яя Ltd № 1"}))


def test_a_latin_name_that_lost_a_letter_is_refused(its):
    its.refuse("LETTERS_LOST", "ACC_WITHDRAW_USD", account(recipient_name="M?ller Example GmbH"))


def test_a_direct_command_drops_soft_hyphens():
    lines = {commands.RegisterSwiftAccount: account(IBAN), commands.RegisterRoubleAccount: rouble_account()}
    for kind, fields in lines.items():
        pasted = {name: f"{text[:2]}\xad{text[2:]}" for name, text in fields.items() if name != "currency"}

        assert kind(member="ALFAK", **fields | pasted) == kind(member="ALFAK", **fields)


@pytest.mark.parametrize("stored", [grouped(IBAN, "-"), f"IBAN{IBAN}"])
def test_an_iban_that_the_first_release_kept_as_typed_is_still_one_account_under_its_code(its, stored):
    fund(its)
    code, line = f"EXMPKZKA_{stored}", account(IBAN)
    details = BankDetails(
        "EXMPKZKA", stored, recipient_name="Example Firm", recipient_address=line["recipient_address"]
    )
    kept = {"account": code, "currency": "USD", "details": details, "default": False}
    as_released(its, lambda books: account_named(books, code).record(books.now, AccountRegistered, **kept))

    assert code in its.refuse("ACCOUNT_EXISTS", "ACC_WITHDRAW_USD", line).description
    assert its.accept("ACC_WITHDRAW_USD", line | {"currency": "EUR"}) == code
    its.accept("ACC_WITHDRAW_TCA", link(code, "OWN1"))
    its.accept("CANCEL_WITHDRAW", document_no=its.accept("CLAIM_WITHDRAW", claim("5", account=code)))

    its.accept("ACC_WITHDRAW_DELETE", account=code)
    assert its.accept("ACC_WITHDRAW_USD", line) == f"EXMPKZKA_{IBAN}"


@pytest.mark.parametrize(("name", "plain"), [("O’Example Ltd", "'"), ("Example – Firm", "-")])
def test_a_typographic_character_in_a_latin_name_is_refused_with_the_one_to_type(its, name, plain):
    result = its.refuse("TYPOGRAPHIC_CHARACTER", "ACC_WITHDRAW_USD", account(recipient_name=name))

    assert f"Type {plain} instead" in result.description
