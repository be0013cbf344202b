"""A market of two on the night after Tuesday 3 March, and a job that stops at a chosen step in another process."""

import datetime as dt
from contextlib import suppress
from itertools import count

from eventsourcing.cryptography import AESCipher

from clearing_register.adapters import close_day, export_journal, open_register, replay
from clearing_register.adapters.reports import drafts
from clearing_register.domain import ClockError, Register, commands, events
from clearing_register.projections import verify

from .audit_story import astana

MON, TUE, WED, THU, FRI, SAT, SUN, NEXT_MON = (dt.date(2026, 3, day) for day in range(2, 10))
MEMBERS = ["ALFAK", "BETAK"]
KEY = "MDEyMzQ1Njc4OWFiY2RlZjAxMjM0NTY3ODlhYmNkZWY="  # it guards nothing real


def open_market(its):
    """On Tuesday each member has 100 USD on OWN1, and ALFAK has bought from BETAK for Wednesday."""
    its.admit("BETAK")
    for member in MEMBERS:
        its.accept("TCA_REGISTER", tca="OWN1", type="p", pays_fees=True, sender=member)
    its.next_day("12:00")
    for member in MEMBERS:
        its.deposit("OWN1", 100, member=member)
    its.trade(against="BETAK", tca="OWN1", side="B", security="ACME", quantity=5, price=10, due=WED)
    return its


def correct(its, *journals, reopen=False):
    corrections = [commands.CorrectClock(journal=each, reason="A wrong clock", reopen=reopen) for each in journals]
    its.register.execute_all(corrections)


def reopen(its):
    correct(its, "house", *(each.member for each in its.register.as_of(astana("2999-01-01")).members()), reopen=True)


def sent(closing):
    """What a run delivered, as `member/name`."""
    paths = [*(package.path for package in closing.packages), *closing.statements]
    return sorted(f"{path.parent.name}/{path.name}" for path in paths)


def extract(register, path, member="ALFAK", since=None):
    export_journal(register, member, path, since=since)
    return path


def is_sound(register):
    return verify(register).ok and not list(replay(register))


def recorded_files(register):
    """Every file that the journals say went out, as `member/name`."""
    issued = (
        event for _, event in register.events() if isinstance(event, events.ReportsIssued | events.StatementIssued)
    )
    return sorted(f"{each.journal}/{getattr(each, 'archive', None) or each.filename}" for each in issued)


def opened(store, now, encrypted=False):
    cipher = AESCipher({"CIPHER_KEY": KEY}) if encrypted else None
    return open_register(store, sandbox=True, clock=lambda: astana(now), cipher=cipher)


def stop_at_step(step, stop):
    """Call `stop` after the given one, from 0, of the job's writes to the store and to the disk."""
    steps = count()

    def stopping(function):
        def wrapper(*arguments):
            result = function(*arguments)
            if next(steps) == step:
                stop()
            return result

        return wrapper

    return [
        (owner, name, stopping(getattr(owner, name)))
        for owner, name in [(Register, "execute"), (drafts.Draft, "write"), (drafts, "publish")]
    ]


def job_that_stops(pipe, store, out, step, encrypted):
    def wait():
        pipe.send("stopped")
        pipe.recv()

    for patch in stop_at_step(step, wait):
        setattr(*patch)
    with opened(store, f"{WED} 00:05", encrypted) as register:
        return sent(close_day(register, out, TUE))


def depositing(pipe, store, now):
    """A writer whose clock is still in Tuesday. It returns how many deposits it made before it was shut out."""
    with opened(store, now) as register:
        made = 0
        with suppress(ClockError):
            while True:
                fields = {"tca": "OWN1", "currency": "USD", "amount": 1, "reference": f"R{made}"}
                register.execute(commands.DepositFunds(member="ALFAK", **fields))
                made += 1
                if made == 3:
                    pipe.send("running")
        return made
