"""The stores of earlier releases, and writing what they could write and today's commands cannot."""

import datetime as dt
import shutil
from contextlib import contextmanager

from eventsourcing.cryptography import AESCipher
from freezegun import freeze_time

from clearing_register.adapters import import_log, open_register
from clearing_register.domain.journal.entries import CommandExecuted
from clearing_register.domain.register import internals

from .audit_story import astana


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
