"""The stores of earlier releases, and writing what they could write and today's commands cannot."""

import datetime as dt
import shutil
from contextlib import contextmanager

from eventsourcing.cryptography import AESCipher
from freezegun import freeze_time

from clearing_register import projections
from clearing_register.adapters import import_log, open_register, replay, to_xml
from clearing_register.domain.journal.entries import CommandExecuted
from clearing_register.domain.register import internals

from .audit_story import astana
from .tampering import Table, edited, resealed


def as_released(scenario, record, member="ALFAK"):
    """Commit the events that `record(books)` makes, past every handler."""

    def decide(books):
        result = record(books)
        books.conclude(CommandExecuted, command="Released", arguments={})
        return result

    return internals(scenario.register).store.transact([member], None, decide)


@contextmanager
def opened_copy(stored, request, tmp_path, now):
    """A copy of a fixture store, in the form that the test's parameter names, with the clock frozen."""
    store, cipher = tmp_path / "register.db", None
    if request.param == "postgres":
        import_log(stored / "register.jsonl", store := request.getfixturevalue("postgres").new_store())
    elif request.param == "encrypted":
        shutil.copy(stored / "encrypted.db", store)
        cipher = AESCipher({"CIPHER_KEY": (stored / "key.txt").read_text().strip()})
    else:
        shutil.copy(stored / "register.db", store)
    with freeze_time(astana(now).astimezone(dt.UTC)), open_register(store, cipher=cipher) as register:
        yield register


def assert_whole(register, stored):
    """A fixture store has its topics and its heads, verifies, and replays with nothing unexplained."""
    heads, topics = ((stored / name).read_text().split() for name in ("heads.txt", "topics.txt"))
    assert {event.topic for _, event in register.events()} == set(topics)
    found = projections.verify(register, heads)
    assert (found.problems, [str(head) for head in found.heads]) == ((), heads)
    assert [each for each in replay(register) if not each.may_be_changed_rule] == []


def assert_same_reports(register, stored, how_many):
    expected = sorted((stored / "reports").iterdir())
    assert len(expected) == how_many
    for path in expected:
        member, code, day = path.stem.split("_")
        report = getattr(projections, code.lower())(register, member, dt.date.fromisoformat(day))
        assert to_xml(report).decode() == path.read_text("utf-8"), path.name


def assert_forgery_unexplained(path, topic, stored, forged):
    table = Table(str(path))
    position = next(row.position for row in table.original if row.topic == topic and stored in row.state)
    table.write(resealed(edited(table.original, topic, stored, forged)))
    table.close()

    with open_register(path) as register:
        first = next(each for each in replay(register, after=position) if not each.may_be_changed_rule)
    assert first.position <= position
