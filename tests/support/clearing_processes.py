"""What another process does in the races and kills of clearing sessions."""

from itertools import count

from clearing_register.adapters import open_register
from clearing_register.domain import Rejected


def execute_on_signal(pipe, store, moment, batch):
    """Decide a batch, say so, and wait before committing it. Sends its results, or the refusal."""
    decisions = count()

    def wait_once(done, total):
        if done == total and not next(decisions):
            pipe.send("ready")
            pipe.recv()

    with open_register(store, sandbox=True, clock=lambda: moment) as register:
        try:
            results = register.execute_all(batch, progress=wait_once)
        except Rejected as rejected:
            results = rejected
        pipe.send(results)
