import string

import pytest

from clearing_register.adapters import Gateway, check_format
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import ResultCode, commands
from clearing_register.domain.rulebooks.catalogue import RULEBOOKS
from support.messages import CROSS_TRADES, HOUSES, codes_of, file_of, prepare, receive, rows_of


def placeholders(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


def test_every_cause_is_worded_in_both_languages_for_an_answer_file():
    for code in set(ResultCode) - {ResultCode.OK}:
        english, russian = code.wording
        assert placeholders(english) == placeholders(russian), code
        assert (english.isascii(), russian.isascii()) == (True, False), code
        for text in code.wording:
            assert text.encode("cp1251").decode("cp1251").isprintable(), code
            assert ";" not in text, code


def test_the_format_faults_of_a_line_come_together_in_field_order():
    answer = check_format(file_of("QUANTITY_26", ["", "EUR", "1,5"]))
    assert rows_of(answer)[2][3:] == [
        "202;205;211",
        "Field 1 (tca): A value is required. Fill it in;"
        "Field 2 (currency): 'EUR' is not valid. Use one of USD, KZT;"
        "Field 3 (amount): '1,5' has a comma. Write the number with a decimal dot and no grouping, as 1234.50",
    ]


def test_a_fault_that_only_the_rulebook_sees_comes_with_the_others():
    line = ["C 1", "A", "7", "N0000001", "398", *[""] * 7]
    assert codes_of(check_format(file_of("CLIENTS", line))) == [["BAD_FORMAT", "BAD_IDENTIFICATION"]]


@pytest.mark.parametrize("language", ["EN", "RU"])
@pytest.mark.parametrize("rulebook", HOUSES)
def test_as_many_whole_faults_are_given_as_fit_the_two_fields(rulebook, language):
    with Scenario(rulebook=rulebook) as scenario:
        for kind, line in prepare(scenario).items():
            alone = [[*line[:at], "#;" * 300, *line[at + 1 :]] for at in range(len(line))]
            for cells in (*alone, ["#;" * 300] * len(line)):
                data = file_of(kind, cells, recipient=HOUSES[rulebook])
                (result,) = check_format(data, rulebook=rulebook, language=language).results
                assert result.description.startswith("Field " if language == "EN" else "Поле ")
                assert len(result.description) <= 255
                assert len(result.description.split(";")) == len(result.codes) <= 8
                assert not result.description.endswith("...")


@pytest.mark.parametrize("language", ["EN", "RU"])
@pytest.mark.parametrize("rulebook", HOUSES)
def test_a_bad_identification_is_answered_with_a_whole_example_of_its_type(rulebook, language):
    for kind in RULEBOOKS[rulebook].client_types.values():
        example, country = kind.example
        line = ["C1", "A", kind.code, "/", country or "", *[""] * (7 if rulebook == "its" else 8)]
        answer = check_format(
            file_of("CLIENTS", line, recipient=HOUSES[rulebook]), rulebook=rulebook, language=language
        )
        assert answer.results[0].description.endswith(example)


def test_a_vetos_reason_cannot_break_the_answers_layout():
    with Scenario(veto=lambda command: "no;\tnever\r\n" + "x" * 500) as scenario:
        result = scenario.refuse("VETOED", "CLIENT_BOOKING", short_code="B1")
    assert result.description.startswith("The clearing house declines this: no,?never??x")


def test_descriptions_are_in_the_members_language_unless_the_gateway_has_one(its):
    its.execute(commands.UpdateMember(member="ALFAK", language="RU"))
    data = file_of("TCA_DELETE", ["OWN1"])
    assert Gateway(its.register, "en").check(data).results[0].description.startswith("Field 1 (tca): TCA OWN1 is not")
    assert receive(its, data).results[0].description.startswith("Поле 1 (tca): ТКС OWN1 не зарегистрирован")
    assert Gateway(its.register, "RU").receive(b"").results[0].description.startswith("Файл пуст")
    with pytest.raises(ValueError, match="EN or RU"):
        Gateway(its.register, "KZ")


@pytest.mark.parametrize(
    ("kind", "line", "field"),
    [
        ("CLIENT_BOOKING", ["B1", "", "x", "", ""], 3),
        ("TCA_CORRECTION", ["OWN1", "Y", "", "x", "", "", ""], 4),
        ("CLIENTS", ["C1", "D", "7A", *[""] * 9], 3),
        ("CLIENTS", ["C1", "D", *[""] * 9, "x"], 12),
    ],
)
def test_a_field_that_is_not_used_must_be_blank(kind, line, field):
    (result,) = check_format(file_of(kind, line)).results
    assert result.codes == (ResultCode.MUST_BE_BLANK,)
    assert result.description.startswith(f"Field {field} (")


@pytest.mark.parametrize(("kind", "line"), [("TCA_DELETE", ["-"]), ("CLIENTS", ["C1", "-", *[""] * 10])])
def test_a_dash_is_never_a_code(kind, line):
    assert codes_of(check_format(file_of(kind, line))) == [["MISSING"]]


@pytest.mark.parametrize("quotes", ["{}", '"{}"', '"""{}"""', "«{}»", "“{}”"])
def test_the_spb_phrase_is_read_with_any_quotation_marks_or_none(quotes):
    line = ["C1", "A", "7A", "N0000001", "398", *[""] * 5, quotes.format(CROSS_TRADES), "", ""]
    with Scenario(rulebook="spb") as scenario:
        assert receive(scenario, file_of("CLIENTS", line, recipient="MFBIK")).accepted
        scenario.execute(commands.ConfirmClientDocuments(member="ALFAK", short_codes=["C1"]))
        assert scenario.next_trading_day().state.can_cross_trade("ALFAK", "C1")
