"""History says what changed, when it was recorded, when it took effect, and what caused it."""

import datetime as dt
from dataclasses import replace

import pytest

from clearing_register.adapters import Gateway
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import Rejected, ResultCode, commands, events
from clearing_register.projections import Cause, history, stored_file
from support.audit_story import ACCOUNT, astana, claim, fund, long_story, open_account, open_tca, person
from support.later_story import later_story

TUESDAY = dt.date(2026, 3, 3)
SOURCES = {"BatchExecuted", "CommandExecuted", "FileAnswered", "RegisterOpened"}
BOOKKEEPING = SOURCES | {"EntrySealed"}


def texts(scenario, **subject):
    return [change.text for change in history(scenario.register, "ALFAK", **subject)]


def test_a_change_names_its_message_line_and_sender(its):
    lines = [{"tca": code, "type": "p", "pays_fees": True} for code in ("OWN1", "OWN2")]
    message = its.at("15:00").message("TCA_REGISTER", *lines)
    number = message.split(b"\t")[1].decode()
    Gateway(its.register).receive(message, "TCA_REGISTER_1.txt", sender="ALFAK@REGISTER")

    [change] = history(its.register, "ALFAK", tca="own2")

    assert (change.subject, change.key, change.event.tca) == ("tca", "OWN2", "OWN2")
    assert change.text == "TCA OWN2 registered: type p, pays fees, no client, commission from itself"
    assert (change.recorded_at, change.effective_at) == (astana("2026-03-02 15:00"), astana("2026-03-03 00:00"))
    assert change.cause == Cause("ALFAK", 2, "ALFAK@REGISTER", None, "TCA_REGISTER", number, "TCA_REGISTER_1.txt", 3)
    assert str(change.cause) == f"TCA_REGISTER {number} (TCA_REGISTER_1.txt), line 3, from ALFAK@REGISTER, entry 2"


def test_a_change_by_the_platform_names_its_command_and_actor(its):
    its.at("15:00").register.execute(commands.SuspendMember(member="ALFAK"), actor="risk desk")

    *_, change = history(its.register, "ALFAK")

    assert (change.text, str(change.cause)) == ("Member suspended", "SuspendMember, by risk desk, entry 2")
    assert change.recorded_at == change.effective_at == astana("2026-03-02 15:00")


def test_a_tcas_history_has_its_terms_money_limits_and_links_but_no_other_tcas(its):
    fund(its)
    open_tca(its, "OWN10")
    its.deposit("OWN10", 7)
    its.accept("QUANTITY_26", *({"tca": tca, "currency": "USD", "amount": 70} for tca in ("OWN1", "OWN10")))
    its.accept("ACC_WITHDRAW_TCA", account=ACCOUNT, tca="OWN1", operation="A")
    number = claim(its, 300)
    its.execute(commands.SettleWithdrawal(member="ALFAK", document_no=number))
    its.accept("TCA_CORRECTION", tca="OWN1", pays_fees=False, commission_tca="OWN10")

    assert texts(its, tca="OWN1")[1:] == [
        "TCA OWN1 credited 1000.00 USD (operation 1, document ALFAK-4-1), leaving 1000.00",
        "Limit of TCA OWN1 set to 70.00 USD",
        f"Account {ACCOUNT} linked to TCA OWN1",
        f"TCA OWN1 reserved 300.00 USD for order {number}",
        f"TCA OWN1 released 300.00 USD from order {number}",
        f"TCA OWN1 debited 300.00 USD (operation 1, document {number}), leaving 700.00",
        "TCA OWN1 corrected: pays no fees, no client, commission from OWN10. The commission account applies at once",
    ]


def test_a_correction_after_the_cut_off_takes_effect_wholly_the_next_day(its):
    open_tca(its)
    its.at("19:00").accept("TCA_CORRECTION", tca="OWN1", pays_fees=False)

    *_, change = history(its.register, "ALFAK", tca="OWN1")

    assert change.text == "TCA OWN1 corrected: pays no fees, no client, commission from itself"
    assert (change.recorded_at, change.effective_at) == (astana("2026-03-02 19:00"), astana("2026-03-03 00:00"))


def test_an_accounts_history_runs_through_its_deletion_and_second_registration(its):
    open_tca(its)
    open_account(its, default=True)
    open_account(its, "1002", default=True)
    its.accept("ACC_WITHDRAW_TCA", account=ACCOUNT, tca="OWN1", operation="A")
    its.accept("ACC_WITHDRAW_DELETE", account=ACCOUNT)
    open_account(its, currency="EUR")

    assert [text.removeprefix(f"Account {ACCOUNT} ") for text in texts(its, account=ACCOUNT.lower())] == [
        "registered in USD as DEFAULT",
        "lost the DEFAULT sign in USD to a newer account",
        "linked to TCA OWN1",
        "unlinked from TCA OWN1",
        "deleted",
        "registered in EUR",
    ]


def test_an_orders_history_has_its_end_and_the_cancellation_that_came_too_late(its):
    fund(its)
    number, _ = claim(its, 300), claim(its, 1)
    its.execute(commands.FailWithdrawal(member="ALFAK", document_no=number, reason="Account closed"))
    its.refuse("ORDER_FAILED", "CANCEL_WITHDRAW", document_no=number)

    placed, failed, late = history(its.register, "ALFAK", order=number)

    assert placed.text == f"Order {number} placed: 300.00 USD from TCA OWN1 to account {ACCOUNT}"
    assert (failed.text, failed.cause.command) == (f"Order {number} failed: Account closed", "FailWithdrawal")
    assert (late.refused, late.cause.message_type) == ((ResultCode.ORDER_FAILED,), "CANCEL_WITHDRAW")


def test_a_short_codes_history_starts_with_a_booking_that_takes_effect_on_the_next_trading_day(its):
    its.at("2026-03-06 15:00").accept("CLIENT_BOOKING", {"short_code": "C1"}, {"short_code": "C10"})
    its.accept("CLIENT_ONLINE", person("C1", operation="K"))
    its.accept("CLIENTS", short_code="C1", operation="D")

    booked, registered, deleted = history(its.register, "ALFAK", short_code="c1")

    assert (booked.text, booked.effective_at) == ("Short code C1 booked", astana("2026-03-09 00:00"))
    assert registered.text == (
        "Short code C1 registered: type 7A, N0000001, country 398, no cross trades, documents not confirmed, "
        "first trading day 2026-03-09"
    )
    assert (deleted.text, deleted.effective_at) == ("Short code C1 deleted", astana("2026-03-06 15:00"))


def test_refused_lines_stand_among_the_accepted_ones_and_are_found_by_what_they_name(its):
    answer = its.send("CLIENTS", person("C1"), person("C2") | {"country": "KZ"}, person("C3"), person("c1"))

    _, *changes = history(its.register, "ALFAK")

    assert [(change.cause.line, change.refused) for change in changes] == [
        (2, ()),
        (3, (ResultCode.COUNTRY_IN_LETTERS,)),
        (4, ()),
        (5, (ResultCode.CLIENT_EXISTS,)),
    ]
    refusal = changes[1]
    assert refusal.text == f"Line refused: {answer.results[1].description}"
    assert (refusal.recorded_at, refusal.effective_at, refusal.event) == (its.now, None, None)
    assert list(history(its.register, "ALFAK", short_code="C2")) == [refusal]
    assert list(history(its.register, "ALFAK", short_code="C1")) == [changes[0], changes[3]]
    assert texts(its, tca="C1") == []


def test_a_refused_code_with_a_letter_that_is_not_latin_is_found_as_it_was_typed(its):
    its.refuse("CYRILLIC_NOT_ALLOWED", "TCA_DELETE", tca="Оwn1")  # with a Cyrillic O

    [refusal] = history(its.register, "ALFAK", tca="Оwn1")

    assert refusal.refused == (ResultCode.CYRILLIC_NOT_ALLOWED,)


def test_a_file_refused_whole_is_in_its_members_history_and_an_unreadable_one_in_the_houses(its):
    its.refuse("NO_LINES", "TCA_DELETE")
    Gateway(its.register).receive(b"", "EMPTY.txt")

    *_, ours = history(its.register, "ALFAK")
    *_, nobodys = history(its.register, "house")

    assert (ours.refused, ours.cause.line, ours.text[:13]) == ((ResultCode.NO_LINES,), None, "File refused:")
    assert (nobodys.refused, str(nobodys.cause)) == ((ResultCode.FILE_EMPTY,), "file (EMPTY.txt), entry 3")


def test_every_event_that_is_not_bookkeeping_is_told_once_in_words(its, tmp_path):
    long_story(its, tmp_path)
    later_story(its, tmp_path)
    logged = [event for _, event in its.register.events()]
    kinds = {name for name in events.__all__ if hasattr(getattr(events, name), "topic")}
    unspoken = BOOKKEEPING | {name for name in kinds if name.endswith("Noted")}

    for journal in ("ALFAK", "BETAK", "GAMAK", "house"):
        told = [change for change in history(its.register, journal) if not change.refused]
        expected = [e for e in logged if e.journal == journal and type(e).__name__ not in unspoken]
        assert [replace(change.event, timestamp=None) for change in told] == [
            replace(e, timestamp=None) for e in expected
        ]
        assert [change.text for change in told if "None" in change.text or " " not in change.text] == []


@pytest.mark.parametrize(("story", "member"), [(long_story, "ALFAK"), (later_story, "GAMAK")])
def test_the_history_of_one_thing_has_all_that_the_members_history_says_of_it(tmp_path, story, member):
    with Scenario() as its:
        story(its, tmp_path)
        whole = list(history(its.register, member))
        asked_as = {"tca": "tca", "account": "account", "short_code": "short_code", "order": "order"}

        for change in whole:
            if subject := (asked_as | {"transfer": "order"}).get(change.subject):
                own = list(history(its.register, member, **{subject: change.key}))
                assert change in own
                assert own == [each for each in whole if each in own]


def test_one_members_history_shows_nothing_of_anothers(its):
    its.admit("BETAK")
    fund(its, sender="BETAK")

    assert texts(its, tca="OWN1") == texts(its, account=ACCOUNT) == []


def test_history_is_of_a_known_member_and_of_one_thing_at_a_time(its):
    with pytest.raises(Rejected) as unknown:
        history(its.register, "BETAK")
    assert unknown.value.code is ResultCode.UNKNOWN_MEMBER
    with pytest.raises(ValueError, match="one thing at a time"):
        history(its.register, "ALFAK", tca="OWN1", order="ALFAK-1-1")


@pytest.mark.parametrize(
    ("journal", "save"),
    [
        ("ALFAK", lambda data: data),
        ("ALFAK", lambda data: data.decode("cp1251").replace("\r\n", "\n").encode("utf-16")),
        ("house", lambda data: bytes(range(256)) + data),
        ("house", lambda data: b""),
    ],
    ids=["clean", "utf-16", "binary", "empty"],
)
def test_a_file_and_its_answer_are_fetched_byte_for_byte(its, journal, save):
    data = save(its.message("TCA_REGISTER", *({"tca": t, "type": "p", "pays_fees": True} for t in ("OWN1", "СЧЁТ"))))
    answer = Gateway(its.register).receive(data, "TCA_REGISTER_1.txt")
    *_, last = history(its.register, journal)

    kept = stored_file(its.register, journal, last.cause.entry)

    assert (kept.filename, kept.content) == ("TCA_REGISTER_1.txt", data)
    assert (kept.answer_filename, kept.answer) == (answer.filename, answer.content)


@pytest.mark.parametrize("entry", [-1, 0, 1, 3])
def test_only_an_entry_that_a_file_caused_has_a_file(entry):
    with Scenario() as its:
        open_tca(its)

        with pytest.raises(ValueError, match=f"Entry {entry} of ALFAK is not a file"):
            stored_file(its.register, "ALFAK", entry)


@pytest.fixture
def week():
    """Deposits at the edges of Tuesday, by turns to two members and by two actors, and a holiday set at noon."""
    with Scenario() as its:
        its.admit("BETAK")
        for member in ("ALFAK", "BETAK"):
            open_tca(its, sender=member)
        for n, moment in enumerate(["02 23:59:59.999999", "03 00:00", "03 00:00", "03 23:59:59.999999", "04 00:00"]):
            if n == 3:
                its.at("12:00").register.execute(commands.SetTradingDay(day=dt.date(2026, 3, 9), open=False), "day")
            money = {"member": ("ALFAK", "BETAK")[n % 2], "tca": "OWN1", "currency": "USD", "amount": 1}
            deposit = commands.DepositFunds(**money, reference=f"R{n}")
            its.at(astana(f"2026-03-{moment}")).register.execute(deposit, "night" if n < 3 else "day", f"id{n}")
        yield its


@pytest.mark.parametrize(
    ("asked", "requests"),
    [
        ({"since": TUESDAY, "until": TUESDAY}, ["id1", "id2", None, "id3"]),
        ({"since": TUESDAY, "actor": "day"}, [None, "id3", "id4"]),
        ({"until": TUESDAY, "actor": "night", "member": "ALFAK"}, ["id0", "id2"]),
        ({"since": astana("2026-03-03 00:00"), "until": astana("2026-03-03 00:00")}, ["id1", "id2"]),
        ({"since": astana("2026-03-03 00:00:00.000001"), "tca": "OWN1"}, ["id3", "id4"]),
        ({"since": TUESDAY, "until": TUESDAY, "tca": "OWN1", "member": "ALFAK"}, ["id2"]),
        ({"since": dt.date(2026, 3, 5)}, []),
        ({"until": dt.date(2026, 3, 1)}, []),
        ({"actor": "Day"}, []),
    ],
)
def test_history_is_narrowed_to_a_period_and_an_actor_in_one_journal_or_all(week, asked, requests):
    assert [change.cause.request_id for change in history(week.register, **asked)] == requests


def test_the_history_of_all_journals_is_in_the_order_of_the_log(week):
    assert [change.event for change in history(week.register)] == [e for _, e in week.register.events() if e._told()]


@pytest.mark.parametrize(
    ("asked", "error"),
    [
        ({"since": dt.date(2026, 3, 4), "until": TUESDAY}, ValueError),
        ({"since": dt.datetime(2026, 3, 4)}, ValueError),  # noqa: DTZ001
        ({"until": dt.date.max}, ValueError),
        ({"until": "2026-03-03"}, TypeError),
    ],
)
def test_a_period_that_makes_no_sense_is_refused_at_once(week, asked, error):
    with pytest.raises(error):
        history(week.register, **asked)


def test_an_entry_of_a_wrong_clock_is_in_the_period_of_its_correction(week):
    week.at("2027-03-03 10:00").deposit("OWN1", 7)
    week.at("2026-03-05 10:00").execute(commands.CorrectClock(journal="ALFAK", reason="Ahead"))
    day = dt.date(2026, 3, 5)

    assert [c.cause.command for c in history(week.register, since=day, until=day)] == ["DepositFunds", "CorrectClock"]
    assert list(history(week.register, since=dt.date(2026, 3, 6))) == []


def test_a_file_that_an_operator_brought_in_is_not_told_as_the_members(its):
    message = its.message("TCA_REGISTER", tca="OWN1", type="p", pays_fees=True)
    Gateway(its.register).receive(message, actor="desk 2")

    [change] = history(its.register, actor="desk 2")

    assert str(change.cause).endswith(", line 2, brought in by desk 2, entry 2")


def test_refused_lines_are_found_before_between_and_after_letters(its):
    for n in range(3):
        its.refuse("UNKNOWN_TCA", "TCA_DELETE", tca="NONE")
        for copy in range(2 - n):
            Gateway(its.register).receive(b"%%PDF-1.4 %d %d" % (n, copy), "LETTER_1.pdf", "ALFAK@REGISTER")

    assert [change.cause.entry for change in history(its.register, "ALFAK", tca="NONE")] == [2, 5, 7]


def test_a_number_that_names_no_order_has_only_its_refusals_and_an_order_none_from_before_it(its):
    fund(its)
    for number in ("ALFAK-7-1", "ALFAK-99-1"):
        its.send("CANCEL_WITHDRAW", document_no=number)

    assert claim(its, 1) == "ALFAK-7-1"
    assert [change.refused for change in history(its.register, "ALFAK", order="ALFAK-7-1")] == [()]
    assert [change.cause.entry for change in history(its.register, "ALFAK", order="ALFAK-99-1")] == [6]
