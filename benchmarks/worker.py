"""Work that needs a process of its own: `worker.py JOB STORE MOMENT|MEMBER` prints two numbers."""

import datetime as dt
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from figures import seconds
from workload import LINES, MEMBER, Workload

from clearing_register.adapters import export_log, issue_packages, open_register, replay, to_xml
from clearing_register.projections import clr82, verify

WORKER = [sys.executable, __file__]


def in_a_process(job: str, work: Workload) -> list[float]:
    """The seconds and the peak megabytes of one of `read`'s jobs."""
    return [float(number) for number in subprocess.check_output([*WORKER, job, work.store, str(work.now)]).split()]


def lines_a_second(job: str, store: str, writers: int, duration: float) -> float:
    """What that many processes write together, each for a member of its own."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    processes = [subprocess.Popen([*WORKER, job, store, f"W{n}K"], **pipes) for n in range(writers)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        print(duration, file=process.stdin, flush=True)
    results = [map(float, process.communicate()[0].split()) for process in processes]
    return sum(lines / taken for lines, taken in results)


def peak_megabytes() -> float:
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, getrusage would report the parent's peak if that is higher
        return int(re.findall(r"VmHWM:\s+(\d+)", status.read_text())[0]) * 1024 / 10**6
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 10**6


def read(job: str, store: str, moment: str) -> tuple[float, float]:
    """Seconds, and the peak memory of the whole process."""
    now = dt.datetime.fromisoformat(moment)
    register, nowhere = open_register(store, create=False, clock=lambda: now), Path(os.devnull)
    with register, TemporaryDirectory() as folder, nowhere.open("wb") as output:
        jobs = {
            "CLR82": lambda: to_xml(clr82(register, MEMBER), output),
            "verify": lambda: verify(register).ok or sys.exit("the store does not verify"),
            "export": lambda: export_log(register, output),
            "package": lambda: issue_packages(register, folder),
            "replay": lambda: next(replay(register), None) and sys.exit("the store does not replay"),
        }
        return seconds(jobs[job]), peak_megabytes()


def write(job: str, store: str, member: str) -> tuple[float, float]:
    """Lines written and seconds taken, from the moment the parent gives the word."""
    work = Workload(store, member)
    account, lines = work.open_accounts(member), 0
    print("ready", flush=True)
    duration, start = float(input()), time.perf_counter()
    while time.perf_counter() - start < duration:
        if job == "claims":
            work.claim(member, account)
        else:
            work.fill(member, LINES)
        lines += 1 if job == "claims" else LINES
    return lines, time.perf_counter() - start


if __name__ == "__main__":
    print(*(write if sys.argv[1] in ("claims", "clients") else read)(*sys.argv[1:]))
