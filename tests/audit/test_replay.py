"""Deciding everything again finds what was altered with its hashes made good, and nothing in an honest store."""

import datetime as dt
import logging
import shutil
import tempfile
from pathlib import Path

import pytest
from eventsourcing.cryptography import AESCipher

from clearing_register.adapters import Gateway, import_log, open_register, replay
from clearing_register.adapters.messages.reading import SIZE_LIMIT
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import StorageError, commands, events
from clearing_register.projections import verify
from support.audit_story import ACCOUNT, BANK, fund, long_story, person, short_story
from support.tampering import Table, edited, forge, written_by

RELEASED = Path(__file__).parents[1] / "fixtures" / "format-1"
ORDERED, POSTED = events.WithdrawalOrdered.topic, events.CashPosted.topic
CLAIM = {"tca": "OWN1", "account": ACCOUNT, "currency": "USD"}


def entry(side, reference, member="ALFAK"):
    cash = {"tca": "OWN1", "currency": "USD", "amount": 7, "operation": 5}
    return commands.PostEntry(member=member, **cash, side=side, reference=reference)


def replayed(store):
    with open_register(store) as register:
        return list(replay(register))


def everywhere(old, new):
    return lambda rows: [row._replace(state=row.state.replace(old, new)) for row in rows]


@pytest.fixture
def story(tmp_path):
    """A SQLite store with a deposit of 1,000, a settled order of 300 and a pending one of 200."""
    with Scenario(store=tmp_path / "story.db") as scenario:
        short_story(scenario)
    return tmp_path / "story.db"


@pytest.fixture
def released(tmp_path):
    return shutil.copy(RELEASED / "register.db", tmp_path)


def test_an_honest_store_shows_nothing_however_much_later_and_is_neither_written_nor_logged(its, tmp_path, caplog):
    long_story(its, tmp_path)
    end, steps = its.at("2031-01-01 10:00").state.position, []
    with caplog.at_level(logging.DEBUG, "clearing_register"):
        caplog.clear()
        assert list(replay(its.register, lambda *step: steps.append(step))) == []
    assert (its.state.position, steps[-1], caplog.text) == (end, (end, end), "")


def test_the_first_releases_store_shows_nothing_nor_does_what_is_added_to_it(released):
    with Scenario("2026-03-10 10:00", store=released) as scenario:
        for order in scenario.state.pending_orders():
            scenario.execute(commands.FailWithdrawal(member=order.member, document_no=order.document_no, reason="No"))
        assert list(replay(scenario.register)) == []


def test_batches_letters_junk_answers_in_russian_and_a_corrected_clock_are_honest_too(its):
    its.admit("BETAK")
    fund(its)
    fund(its, sender="BETAK")
    its.register.execute_all([entry("debit", "N1"), entry("credit", "N1", "BETAK"), entry("debit", "N2")], None, "EOD")
    russian = Gateway(its.register, "RU")
    russian.receive(its.message("CLAIM_WITHDRAW", CLAIM | {"amount": "1,5", "currency": "XXX", "tca": "Ж"}))
    russian.receive(b"%PDF-1.7", "LETTER_1.pdf", "ALFAK@REGISTER")
    russian.receive(b"junk")
    russian.receive(b"x" * (SIZE_LIMIT + 1))
    its.at("2027-03-02 10:00").accept("TCA_REGISTER", tca="OWN2", type="p", pays_fees=True)
    its.at("2026-03-02 11:00").execute(commands.CorrectClock(journal="ALFAK", reason="A year ahead"))
    its.next_day().deposit("OWN2", 5)
    assert list(replay(its.register)) == []


def test_vetoes_come_from_the_record_and_the_hook_is_not_asked():
    limit = [500]
    with Scenario(veto=lambda command: "Too much" if getattr(command, "amount", 0) > limit[0] else None) as scenario:
        fund(scenario)
        answer = scenario.send("CLAIM_WITHDRAW", *(CLAIM | {"amount": amount} for amount in (100, 600, 200)))
        assert [result.accepted for result in answer.results] == [True, False, True]
        limit.clear()
        assert list(replay(scenario.register)) == []


def test_a_calendar_that_changed_while_a_file_was_being_decided_is_no_difference(tmp_path):
    def close_tomorrow(command):
        if getattr(command, "short_code", None) == "C3":
            with open_register(tmp_path / "r.db") as other:
                other.execute(commands.SetTradingDay(day=dt.date(2026, 3, 3), open=False))

    with Scenario(store=tmp_path / "r.db", veto=close_tomorrow) as scenario:
        scenario.accept("CLIENTS", person("C1"), person("C2"), person("C3", "N0000002"))
        assert scenario.state.short_code("ALFAK", "C2").first_trading_day == dt.date(2026, 3, 3)
        assert list(replay(scenario.register)) == []


def test_a_changed_payee_passes_verify_and_is_found_once(store):
    with Scenario(store=store) as scenario:
        short_story(scenario)
    forge(store, lambda rows: edited(rows, ORDERED, b'"1001"', b'"6666"'))
    with open_register(store) as register:
        assert verify(register).ok
        [found] = replay(register)
    assert (found.journal, found.entry, found.line, found.may_be_changed_rule) == ("ALFAK", 5, 2, False)
    assert "details.account_number is '6666', not '1001'" in str(found)


@pytest.mark.parametrize("library", [None, "1.99.0"])
def test_claiming_another_release_does_not_explain_a_changed_payee(story, library):
    forge(story, lambda rows: written_by(edited(rows, ORDERED, b"Example Firm", b"Somebody Else"), library))
    assert [(found.library, found.may_be_changed_rule) for found in replayed(story)] == [(library or "1.0.0", False)]


def test_nor_does_putting_the_order_down_to_another_line(story):
    def moved(rows):
        return edited(edited(rows, ORDERED, b'"1001"', b'"6666"'), ORDERED, b'"line":2', b'"line":9')

    forge(story, lambda rows: written_by(moved(rows), "1.99.0"))
    [found] = replayed(story)
    assert (found.may_be_changed_rule, "'6666', not '1001'" in found.text) == (False, True)


def test_a_correction_among_entries_a_few_seconds_apart_is_honest(its):
    fund(its)
    for second in range(0, 30, 3):
        its.at(f"11:00:{second:02}").deposit("OWN1", 1)
    its.at("11:00:10").execute(commands.CorrectClock(journal="ALFAK", reason="Twenty seconds ahead"))
    assert list(replay(its.register)) == []


@pytest.mark.parametrize(
    ("topic", "old", "new"),
    [(ORDERED, b'"recipient_name":"', b'"recipient_name":"X'), (POSTED, b'"amount":"', b'"amount":"1')],
)
def test_a_forgery_in_the_first_releases_store_is_not_taken_for_a_changed_rule(released, topic, old, new):
    forge(released, lambda rows: edited(rows, topic, old, new))
    found = replayed(released)
    assert found
    assert not any(each.may_be_changed_rule for each in found)


def test_what_an_earlier_release_accepted_and_this_one_refuses_may_be_a_changed_rule_and_spoils_nothing(tmp_path):
    with Scenario(store=(store := tmp_path / "r.db")) as scenario:
        bank = BANK | {"recipient_swift": "OTHRKZKA", "account_number": "1002", "currency": "USD"}
        account = scenario.execute(commands.RegisterSwiftAccount(member="ALFAK", **bank))
        fund(scenario)
        scenario.accept("CLAIM_WITHDRAW", CLAIM | {"account": account, "amount": 5})
    forge(store, everywhere(b"OTHRKZKA", b"OTHRQQKA"))  # of no country, which the first release let pass
    [found] = replayed(store)
    assert "it was accepted, but is now refused with 515 UNKNOWN_SWIFT_COUNTRY" in found.text
    assert not found.may_be_changed_rule

    forge(store, lambda rows: written_by(rows, None))
    assert [(each.entry, each.may_be_changed_rule) for each in replayed(store)] == [(2, True)]


def test_no_release_accepted_an_order_beyond_the_funds(story):
    forge(story, lambda rows: written_by(everywhere(b'"1000.00"', b'"100.00"')(rows), None))
    first = replayed(story)[0]
    assert ("INSUFFICIENT_FUNDS" in first.text, first.line, first.may_be_changed_rule) == (True, 2, False)


def test_the_first_release_cannot_have_written_after_a_later_one(story):
    with Scenario(store=story) as scenario:
        scenario.deposit("OWN1", 5)
    forge(story, lambda rows: rows[:-1] + written_by(rows[-1:], None))
    [found] = replayed(story)
    assert ("cannot write after" in found.text, found.may_be_changed_rule) == (True, False)


def test_an_altered_line_of_a_batch_is_named(tmp_path):
    with Scenario(store=tmp_path / "r.db") as scenario:
        scenario.admit("BETAK")
        fund(scenario)
        fund(scenario, sender="BETAK")
        scenario.register.execute_all([entry("debit", "N1"), entry("credit", "N2", "BETAK")])
    forge(tmp_path / "r.db", lambda rows: edited(rows, POSTED, b'"N2"', b'"N3"'))
    assert [(found.journal, found.line) for found in replayed(tmp_path / "r.db")] == [("BETAK", 2)]


def without(topic):
    def change(rows):
        first = next(row for row in rows if row.topic == topic)
        return [row for row in rows if row is not first]

    return change


def with_a_planted_posting(rows):
    posted = next(row for row in rows if row.topic == POSTED)
    return [*rows[:-2], posted._replace(stream="ALFAK/cash/OWN1/EUR"), *rows[-2:]]


@pytest.mark.parametrize(
    ("change", "text"),
    [
        (without(events.ReferenceNoted.topic), "is due, but is not stored"),
        (with_a_planted_posting, "CashPosted of ALFAK/cash/OWN1/EUR is stored, but nothing gives it"),
        (without(events.FileAnswered.topic), "it has no file or command"),
        (everywhere(b"DepositFunds", b"MintFunds"), "no command 'MintFunds'"),
        (everywhere(b'"result":"ALFAK-4-1"', b'"result":"ALFAK-4-9"'), "result is 'ALFAK-4-9', not 'ALFAK-4-1'"),
        (lambda rows: edited(rows, events.ReferenceNoted.topic, b"{", b"["), "cannot be read"),
    ],
)
def test_each_kind_of_alteration_is_one_difference(story, change, text):
    forge(story, change)
    [found] = replayed(story)
    assert (text in found.text, found.may_be_changed_rule) == (True, False)


def test_a_hosts_own_command_replays_once_imported_and_is_otherwise_unknown_but_no_forgery(story):
    class HostsDeposit(commands.DepositFunds):
        pass

    with Scenario("2026-03-09 10:00", store=story) as scenario:
        scenario.execute(HostsDeposit(member="ALFAK", tca="OWN1", currency="USD", amount=1, reference="H1"))
    assert replayed(story) == []

    forge(story, everywhere(b"HostsDeposit", b"NotImported"))
    [found] = replayed(story)
    assert "its command is unknown" in found.text
    assert "import it and call replay from Python" in found.text
    assert str(found).endswith(". The transaction was not checked.")


def test_rows_whose_entry_is_unreadable_are_reported(story):
    table = Table(str(story))
    table.write([*table.original[:-1], table.original[-1]._replace(state=b"?")])
    table.close()
    assert [found.text for found in replayed(story)] == ["no entry seals these rows"]


def test_a_failure_of_the_store_is_raised_and_not_listed(story):
    with open_register(story) as register, pytest.raises(StorageError):
        list(replay(register, lambda *_: register.close()))


def test_an_encrypted_store_replays_and_nothing_is_put_on_disk(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    cipher = AESCipher({"CIPHER_KEY": AESCipher.create_key(32)})
    import_log(RELEASED / "register.jsonl", tmp_path / "r.db", cipher=cipher)
    with open_register(tmp_path / "r.db", cipher=cipher) as register:
        register.execute(commands.SuspendMember(member="ALFAK"), request_id="NEW")
        register.execute(commands.RegisterMember(member="GAMAK", name="Gamma", identification="TIN1", country="398"))
        before = {path: path.stat().st_size for path in tmp_path.iterdir()}
        assert list(replay(register)) == []
        assert {path: path.stat().st_size for path in tmp_path.iterdir()} == before
