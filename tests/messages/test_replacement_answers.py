"""A currency replacement as it is keyed in from the member's paper, and the answer that goes back."""

import datetime as dt
import io

import docx
import pytest
from pydantic import TypeAdapter

from clearing_register.adapters import Gateway, blank_form, replacement_answer
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import CorrespondenceKind, commands
from support.treasury import open_tca, total

FORM = {"member": "ALFAK", "tca": "OWN1", "from_currency": "USD", "amount": "10", "to_currency": "KZT"}


def replacement(**fields):
    return commands.ReplaceCurrency(**FORM | {"rate": "500", "commission": "0"} | fields)


@pytest.fixture
def funded():
    with Scenario() as scenario:
        open_tca(scenario)
        scenario.deposit("OWN1", "100")
        yield scenario


def test_a_replacement_into_yen_credits_and_charges_whole_yen(funded):
    up = funded.execute(replacement(amount="1", to_currency="JPY", rate="150.5", commission="0.5"))
    down = funded.execute(replacement(amount="1", to_currency="JPY", rate="150.499", commission="0.499"))
    assert (up.credited, up.commission, down.credited, down.commission) == (151, 1, 150, 0)
    assert total(funded, currency="JPY") == "300.00"
    funded.refuse_command("NOTHING_TO_CREDIT", replacement(amount="1", to_currency="JPY", rate="0.49"))


def answer_of(scenario, number, **options):
    answer = replacement_answer(scenario.register, "ALFAK", dt.date(2026, 3, 2), number, **options)
    [table] = docx.Document(io.BytesIO(answer.content)).tables
    return answer, dict(tuple(cell.text for cell in row.cells) for row in table.rows[1:])


def test_the_answer_has_the_members_own_row_number_and_the_sums(funded):
    funded.execute(replacement())
    done = funded.execute(replacement(row=7, rate="512.3450", commission="5.12"))
    answer, items = answer_of(funded, done.number)
    assert answer.filename == "ANSWER_Application for replacement of the currency of funds_ALFAK_2026-03-02_2.docx"
    assert items == {
        "In answer to the application": "TCA OWN1: 10.00 USD into KZT",
        "Your row number": "7",
        "Date": "02.03.2026",
        "Our number within the day": "2",
        "Document number": done.document_no,
        "Executed at the rate": "512.345",
        "Amount debited": "10.00 USD",
        "Amount credited": "5123.45 KZT",
        "Commission withheld": "5.12 KZT",
        "TCA that paid the commission": "OWN1",
        "Decision": "Executed",
    }
    assert "Your row number" not in answer_of(funded, 1)[1]


def test_a_declined_application_is_answered_with_its_reason_in_the_members_language_of_that_day(funded):
    funded.execute(commands.UpdateMember(member="ALFAK", language="RU"))
    number = funded.execute(commands.RefuseCurrencyReplacement(**FORM, row=3, reason="Нет <курса> & денег"))
    answer, items = answer_of(funded, number)
    assert answer.filename.startswith("ANSWER_Заявление на замену валюты денежных средств")
    assert (items["Ваш номер строки"], items["Причина отказа"]) == ("3", "Нет <курса> & денег")
    assert answer_of(funded, number, language="EN")[1]["Decision"] == "Declined"
    funded.next_day().execute(commands.UpdateMember(member="ALFAK", language="EN"))
    assert answer_of(funded, number)[0] == answer


def test_an_invoiced_commission_is_not_called_withheld(funded):
    funded.execute(commands.ChooseInvoicedFees(member="ALFAK", items=[5], currency="USD"))
    _, items = answer_of(funded, funded.execute(replacement(commission="7")).number)
    assert (items["Commission to be invoiced"], "Commission withheld" in items) == ("7.00 KZT", False)


def test_there_is_no_answer_to_what_was_not_decided_on_that_day(funded):
    funded.next_day().execute(replacement())
    with pytest.raises(ValueError, match="no currency replacement 1 of 2026-03-02"):
        answer_of(funded, 1)


@pytest.mark.parametrize("kind", [kind for kind in CorrespondenceKind if kind not in ("letter", "attachment")])
def test_a_paper_form_that_is_named_as_it_says_is_kept_as_that_application(funded, kind):
    form = blank_form(kind)
    guide = docx.Document(io.BytesIO(form)).paragraphs[1].text
    answer = Gateway(funded.register).receive(form, guide.split('"')[1] + " 1.docx", "ALFAK@REGISTER")
    assert funded.state.correspondence(answer.results[0].assigned).kind is kind


def test_a_replacement_keeps_its_day_number_and_row_when_the_clock_is_corrected(funded):
    done = {}
    for row, moment in enumerate(("03-02 10:00", "03-02 10:00", "03-04 10:00", "03-02 11:00", "03-04 10:00"), 1):
        funded.at(f"2026-{moment}")
        if row == 4:
            funded.execute(commands.CorrectClock(journal="ALFAK", reason="Two days ahead"))
        done[row] = funded.execute(replacement(row=row))

    assert [(each.day.day, each.number) for each in done.values()] == [(2, 1), (2, 2), (4, 1), (2, 3), (4, 2)]
    for row, each in done.items():
        answer = replacement_answer(funded.register, "ALFAK", each.day, each.number)
        [table] = docx.Document(io.BytesIO(answer.content)).tables
        items = {line.cells[0].text: line.cells[1].text for line in table.rows}
        assert (items["Your row number"], items["Date"]) == (str(row), "04.03.2026" if row == 5 else "02.03.2026")


def test_answers_come_back_from_json_whole(funded):
    funded.execute(commands.UpdateMember(member="ALFAK", language="RU"))
    done = funded.execute(replacement())
    in_russian = Gateway(funded.register).receive(funded.message("TCA_DELETE", tca="NONE"))
    for answer in (in_russian, replacement_answer(funded.register, "ALFAK", done.day, done.number)):
        adapter = TypeAdapter(type(answer))
        assert adapter.validate_json(adapter.dump_json(answer)) == answer
