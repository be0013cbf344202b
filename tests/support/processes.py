"""Real processes for tests, and the work that they do, which must be importable from here."""

import multiprocessing
import os
import pwd
import resource
import traceback
from contextlib import ExitStack, suppress
from itertools import count

from clearing_register.adapters import to_xml
from clearing_register.domain import StorageError
from clearing_register.projections import clr20, verify

from .storage import DAY, admit, claim, claim_file, clients_file, deposit, opened, submit

PATIENCE = 120

# Children are forks of a clean process that has done the imports: quick, and sharing no connection with the test.
_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(
    ["pytest", "eventsourcing.postgres", "clearing_register.adapters", "clearing_register.projections"]
)


class Child:
    """Runs `work(pipe, *arguments)` in another process, and sends what it returns. Leaving the block kills it."""

    def __init__(self, work, *arguments):
        self.pipe, theirs = _context.Pipe()
        self._process = _context.Process(target=_run, args=(work, theirs, *arguments), daemon=True)
        self._process.start()
        theirs.close()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        self.pipe.close()

    def receive(self):
        assert self.pipe.poll(PATIENCE), "The other process is silent."
        if isinstance(received := self.pipe.recv(), RuntimeError):
            raise received
        return received

    def kill(self):
        """SIGKILL. Returns what the process had sent and nobody has read."""
        self._process.kill()
        self._process.join()
        unread = []
        with suppress(EOFError, OSError):
            while True:
                unread.append(self.receive())
        return unread


def _run(work, pipe, *arguments):
    try:
        pipe.send(work(pipe, *arguments))
    except Exception:
        pipe.send(RuntimeError(traceback.format_exc()))


def elsewhere(work, *arguments):
    with Child(work, *arguments) as child:
        return child.receive()


def at_once(*jobs):
    """Start each `(work, *arguments)`, hold them all at their `_wait`, let them go together, and return the results."""
    with ExitStack() as stack:
        children = [stack.enter_context(Child(*job)) for job in jobs]
        assert [child.receive() for child in children] == ["ready"] * len(jobs)
        for child in children:
            child.pipe.send("go")
        return [child.receive() for child in children]


def race(store, *requests, request_id=None):
    """Every process has read the journal before any commits, so all but one are sure to collide."""
    return at_once(*((_submit_on_signal, store, request, request_id) for request in requests))


def overtake(store, slow, fast):
    """`fast` commits after `slow` has read the journal and before it commits. Returns both outcomes."""
    with Child(_submit_on_signal, store, slow, None) as child, opened(store) as register:
        assert child.receive() == "ready"
        outcome = submit(register, fast)
        child.pipe.send("go")
        return child.receive(), outcome


def _wait(pipe):
    pipe.send("ready")
    pipe.recv()


def _submit_on_signal(pipe, store, request, request_id):
    calls = count()
    with opened(store, veto=lambda _: None if next(calls) else _wait(pipe)) as register:
        return submit(register, request, request_id)


def hold_turn(pipe, store):
    """Wait in the first decision and again in the second, which has reserved its turn."""
    with opened(store, veto=lambda _: _wait(pipe)) as register:
        return submit(register, claim(1))


def create_and_admit(pipe, store, member, rulebook=None):
    _wait(pipe)
    try:
        with opened(store, rulebook=rulebook) as register:
            admit(register, member)
            return register.rulebook
    except StorageError as error:
        return str(error)


def submit_all(_, store, *requests):
    with opened(store) as register:
        return [submit(register, request) for request in requests]


def deposit_for_ever(pipe, store):
    with opened(store) as register:
        for number in count():
            register.execute(deposit(1, f"D{number}"))
            if not number:
                pipe.send("started")


def stream_item(number):
    """In turn: a file of three claims of 1, a file of 20 clients, and a direct claim of 1."""
    codes = [f"C{number}X{line}" for line in range(20)]
    return (claim_file(f"M{number}", 1, 1, 1), clients_file(f"M{number}", codes), claim(1))[number % 3]


def work_through_stream(pipe, store, first):
    with opened(store) as register:
        for number in count(first):
            pipe.send(submit(register, stream_item(number), f"R{number}"))


def submit_on_full_disk(_, store, request):
    """Fail with no room for the write-ahead log to grow, then make room. Returns the error, and the log's growth."""
    with opened(store) as register:
        submit(register, deposit(1, "LAST"))
        before, limits = register.as_of().position, resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (os.stat(f"{store}-wal").st_size + 5000, limits[1]))  # noqa: PTH116
        failure = _failure_of(submit, register, request, "R1")
        written = register.as_of().position - before
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        return failure, written, submit(register, request, "R1")


def audit_without_rights(pipe, store):
    """Read as a user whom permissions bind, try to write, and after a signal read again."""

    def audit(register):
        return verify(register).ok, to_xml(clr20(register, "ALFAK", DAY)), _failure_of(submit, register, claim(1))

    with opened(":memory:") as rehearsal:  # another user may not be able to reach the modules that are loaded late
        admit(rehearsal)
        audit(rehearsal)
    if os.geteuid() == 0:
        os.setuid(pwd.getpwnam("nobody").pw_uid)
    with opened(store, create=False) as register:
        pipe.send(audit(register))
        pipe.recv()
        return _failure_of(register.as_of)


def _failure_of(call, *arguments):
    try:
        call(*arguments)
    except StorageError as error:
        return str(error)
    return None
