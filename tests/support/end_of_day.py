"""The example's end-of-day job, and a run of it in another process that stops at a chosen point."""

import runpy
from pathlib import Path
from types import SimpleNamespace

from clearing_register.domain import Register

EXAMPLE = Path(__file__).parents[2] / "examples" / "clearing_day.py"
EVENING = "2026-03-06 19:00"
example = SimpleNamespace(**runpy.run_path(str(EXAMPLE)))


def job_that_stops(pipe, store, outbox, step, midway):
    """It waits to be killed after a step, or `midway` through it, which is after the step's first commit."""

    def then_stop(action):
        return lambda *arguments, **named: (action(*arguments, **named), pipe.send("stopped"), pipe.recv())

    def stopping_midway():
        Register.execute, Register.execute_all = then_stop(Register.execute), then_stop(Register.execute_all)
        take_step()

    with example.opened(store, EVENING) as register:
        job = example.fridays_job(register, outbox)
        take_step = getattr(job, step)
        setattr(job, step, stopping_midway if midway else then_stop(take_step))
        job.run()
