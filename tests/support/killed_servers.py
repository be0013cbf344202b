"""Run as `python -m support.killed_servers ROOT`. The server of ROOT/<n> is killed just before its nth step.

Each starts from a copy of ROOT/register.db and the files of ROOT/messages. The last is the first to finish.
"""

import datetime as dt
import os
import shutil
import signal
import sys
from itertools import count
from pathlib import Path

from clearing_register.adapters import open_register
from clearing_register.domain import ASTANA
from support.exchange import Exchange

MONDAY = dt.datetime(2026, 3, 2, 23, 59, tzinfo=ASTANA)


def serve_until(last_step, exchange, store):
    steps = count()

    def step(_=None):
        if next(steps) == last_step:
            os.kill(os.getpid(), signal.SIGKILL)

    def before_each_write(event, arguments):
        if event in ("os.mkdir", "os.link", "os.rename", "os.remove") or (event == "open" and arguments[1] == "x"):
            step()

    with open_register(store, clock=lambda: MONDAY, veto=step) as register:  # the veto runs in mid-transaction
        server = exchange.server(register)
        sys.addaudithook(before_each_write)
        for _ in server.run_once():
            step()


def main(root):
    for step in count():
        exchange = Exchange(root / str(step))
        store = shutil.copy(root / "register.db", root / str(step))
        for message in sorted((root / "messages").iterdir()):
            exchange.drop(message.name, message.read_bytes())
        if not (child := os.fork()):
            return serve_until(step, exchange, store)
        if (code := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])) != -signal.SIGKILL:
            return code
    return None


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
