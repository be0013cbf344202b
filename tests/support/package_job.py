"""A job of packages that stops at a chosen point, to be run in another process."""

import datetime as dt
from itertools import count

from clearing_register.adapters import issue_packages, open_register
from clearing_register.adapters.reports import archive as archives
from clearing_register.adapters.reports import drafts, package
from clearing_register.domain import ASTANA, Register

MONDAY, MEMBERS = dt.date(2026, 3, 2), ["ALFAK", "BETAK", "GAMAK"]
EVENING = dt.datetime(2026, 3, 2, 23, 59, tzinfo=ASTANA)

# The function after which a job stops.
POINTS = {
    "while writing": (archives, "_add"),
    "before the record": (package, "digest_of"),
    "between the record and the file": (Register, "execute"),
    "after the file": (drafts, "publish"),
}


def opened(store, now=EVENING):
    return open_register(store, sandbox=True, clock=lambda: now)


def job_that_stops(pipe, store, out, point, archive):
    """It serves ALFAK, and then waits at a point of BETAK's package until it is killed or told to go on."""
    owner, name = POINTS[point]
    step, calls = getattr(owner, name), count()

    def stopping(*arguments):
        result = step(*arguments)
        if (out / "BETAK").exists() and next(calls) == 0:
            pipe.send("stopped")
            pipe.recv()
        return result

    setattr(owner, name, stopping)
    with opened(store) as register:
        return [each.member for each in issue_packages(register, out, MONDAY, archive=archive, reissue=False)]
