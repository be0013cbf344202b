"""Letters, attachments and paper applications are kept for the staff, and never executed."""

import pytest

from clearing_register.adapters import Gateway, check_format
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import Rejected, commands
from clearing_register.projections import history, stored_file, verify
from support.messages import booking, codes_of, file_of, receive

PDF = b"%PDF-1.7 Dear Sirs %%EOF"
TRANSFER = "Application for the transfer of funds between TCA of Clearing Members"


@pytest.fixture
def desk():
    with Scenario() as scenario:
        yield scenario


def post(scenario, name="LETTER_1.pdf", data=PDF, sender="ALFAK@REGISTER", **recipient):
    return receive(scenario, data, name, sender=sender, **recipient)


def number_of(answer):
    return answer.results[0].assigned


def waiting(scenario, member=None):
    return [view.filename for view in scenario.state.unhandled_correspondence(member)]


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("LETTER_1.txt", "letter"),
        ("answer_letter_7.docx", "letter"),
        ("out\\Attachment_1_draft.txt", "attachment"),
        ("Application for replacement of the currency of funds 2.txt", "currency_replacement"),
        ("ЗАЯВЛЕНИЕ НА ЗАМЕНУ ВАЛЮТЫ ДЕНЕЖНЫХ СРЕДСТВ_2.txt", "currency_replacement"),
        ("Заявление на изменение порядка удержания сборов за заключение Договоров_1", "fee_timing"),
        ("Application for change of the procedure aimed at withholding of charges during clearing", "invoiced_fees"),
        (TRANSFER.replace(" ", "_") + ".pdf", "member_transfer"),
        ("Application for Updating the Registration Code of the Clearing Member.pdf", "member_code"),
    ],
)
def test_a_sound_message_under_the_name_of_correspondence_is_kept_and_not_executed(desk, name, kind):
    data = desk.message("TCA_REGISTER", tca="OWN1", type="p", pays_fees=True)
    answer = post(desk, name, data)
    assert (answer.accepted, answer.filename[:8], answer.filename[-4:]) == (True, "RECEIPT_", ".txt")
    assert [(view.number, view.kind) for view in desk.state.unhandled_correspondence()] == [(number_of(answer), kind)]
    assert desk.state.tcas("ALFAK") == []
    assert (check_format(data, name).filename, number_of(check_format(data, name))) == (answer.filename, None)


@pytest.mark.parametrize("name", ["LETTERS.txt", "my LETTER_1.txt", "LETTER_/1.txt", "Application.txt"])
def test_a_name_that_only_resembles_a_prefix_is_a_messages(desk, name):
    assert receive(desk, file_of("CLIENT_BOOKING", booking("B1")), name).results[0].line == 2


def test_a_letter_is_listed_fetched_and_marked_handled(its):
    number = number_of(post(its))
    before = its.state.moment
    [view] = its.state.unhandled_correspondence("ALFAK")
    assert (view.number, view.sender, view.received_at) == ("ALFAK-2-1", "ALFAK@REGISTER", before)
    assert stored_file(its.register, view.journal, view.entry).content == PDF

    its.at("11:00").execute(commands.MarkCorrespondenceHandled(number=number.lower(), remark="Answered by post"))
    first = its.state.moment
    its.at("12:00").execute(commands.MarkCorrespondenceHandled(number=number))
    handled = its.state.correspondence(number)
    assert (waiting(its), handled.handled_at, handled.remark) == ([], first, "Answered by post")
    assert its.register.as_of(before).unhandled_correspondence() == [view]
    assert [change.text for change in history(its.register, "ALFAK")][1:3] == [
        "Correspondence ALFAK-2-1 received: letter",
        "Correspondence ALFAK-2-1 handled: Answered by post",
    ]
    assert verify(its.register).ok


@pytest.mark.parametrize("number", ["ALFAK-1-1", "NONEK-2-1", "HOUSE-1-1", "7", "-1-1"])
def test_only_correspondence_that_exists_can_be_marked(desk, number):
    post(desk)
    desk.refuse_command("UNKNOWN_CORRESPONDENCE", commands.MarkCorrespondenceHandled(number=number))
    assert desk.state.correspondence(number) is None


def test_it_goes_to_the_journal_of_the_senders_address_or_else_to_the_houses(desk):
    desk.admit("BETAK", edms_code="BETAEDM")
    senders = ["betaedm@client", "BETAK@REGISTER", "NONEK@REGISTER", "ALFAK/TCA@REGISTER", None]
    numbers = [number_of(post(desk, f"LETTER_{n}.pdf", sender=sender)) for n, sender in enumerate(senders)]
    assert [desk.state.correspondence(number).journal for number in numbers] == ["BETAK"] * 2 + ["house"] * 3
    desk.execute(commands.MarkCorrespondenceHandled(number=numbers[2]))
    assert (waiting(desk, "ALFAK"), waiting(desk, "house")) == ([], ["LETTER_3.pdf", "LETTER_4.pdf"])


def test_all_that_waits_is_listed_oldest_first(desk):
    desk.admit("BETAK")
    for hour, sender in enumerate(["BETAK@REGISTER", None, "ALFAK@REGISTER"], 11):
        post(desk.at(f"{hour}:00"), f"LETTER_{hour}.pdf", sender=sender)
    assert waiting(desk) == ["LETTER_11.pdf", "LETTER_12.pdf", "LETTER_13.pdf"]


def test_a_file_delivered_again_gets_its_first_receipt_and_is_not_listed_again(desk):
    first = post(desk)
    desk.execute(commands.MarkCorrespondenceHandled(number=number_of(first)))
    position, again = desk.state.position, post(desk.next_day(), sender="ALFAK@CLIENT")
    assert (again, again.redelivered, first.redelivered) == (first, True, False)
    assert (waiting(desk), desk.state.position) == ([], position)


def test_another_name_makes_another_attachment_but_not_another_application(desk):
    names = ["ATTACHMENT_1_a.pdf", "ATTACHMENT_1_b.pdf", f"{TRANSFER}.pdf", f"{TRANSFER} (1).pdf"]
    assert [post(desk, name).redelivered for name in names] == [False, False, False, True]
    assert not post(desk, names[2], PDF + b" amended").redelivered


def test_no_unknown_sender_gets_anothers_receipt(desk):
    assert [post(desk, sender=f"{firm}@REGISTER").redelivered for firm in "ABA"] == [False, False, True]


@pytest.mark.parametrize(
    ("cause", "envelope"),
    [
        ("WRONG_SENDER_ADDRESS", {"sender": "ALFAK@BOOKING"}),
        ("WRONG_SENDER_ADDRESS", {"sender": "ALFAK@CLIENT", "name": TRANSFER}),
        ("WRONG_RECIPIENT_ADDRESS", {"recipient": "MFBIK@REGISTER"}),
        ("FILE_TOO_LARGE", {"data": bytes(16 * 2**20 + 1)}),
    ],
)
def test_what_is_misaddressed_or_too_large_is_refused_and_not_listed(desk, cause, envelope):
    assert (codes_of(post(desk, **envelope)), waiting(desk)) == ([[cause]], [])


def test_a_dry_run_keeps_nothing_and_a_receipt_is_in_the_members_language(desk):
    desk.execute(commands.UpdateMember(member="ALFAK", language="RU"))
    answer = Gateway(desk.register).check(PDF, "LETTER_1.pdf", "ALFAK@REGISTER")
    assert (answer.results[0].description[:8], waiting(desk)) == ("Получено", [])


@pytest.mark.parametrize("name", ["LETTER_\udcff.txt", "x" * 1000 + "/LETTER_1.txt"])
def test_the_stored_name_is_still_that_of_correspondence(desk, name):
    first = post(desk, name)
    stored = stored_file(desk.register, "ALFAK", 2)
    again = post(desk, stored.filename)
    assert (again, again.redelivered) == (first, True)


@pytest.mark.parametrize("folder", ["", "Входящие/"])
def test_a_name_that_is_not_utf_8_is_read_as_windows_1251(desk, folder):
    name = "Заявление на замену валюты денежных средств №1.pdf"
    on_disk = folder + name.encode("cp1251").decode(errors="surrogateescape")
    assert post(desk, on_disk).filename == check_format(PDF, on_disk).filename == f"RECEIPT_{name[:-4]}.txt"
    assert waiting(desk) == [name]
    assert stored_file(desk.register, "ALFAK", 2).filename == folder + name


def test_a_members_paper_is_no_source_for_another_members_command(desk):
    desk.admit("BETAK")
    own, unknown = (number_of(post(desk, sender=sender)) for sender in ("ALFAK@REGISTER", None))
    command = commands.ChooseFeeTiming(member="BETAK")
    with pytest.raises(Rejected, match="from another member"):
        desk.register.execute(command, source=own)
    desk.register.execute(command, source=unknown)
    assert [view.number for view in desk.state.unhandled_correspondence()] == [own]
