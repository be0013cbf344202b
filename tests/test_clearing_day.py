"""The example's end-of-day job comes to the same end wherever it is killed, and whenever it is run again."""

import ast
import datetime as dt
import runpy
from dataclasses import replace
from decimal import Decimal
from importlib import import_module
from zipfile import ZipFile

import pytest

from clearing_register.adapters import replay
from clearing_register.domain import Rejected, events
from clearing_register.projections import verify
from support.end_of_day import EVENING, EXAMPLE, example, job_that_stops
from support.processes import Child

LATER, AFTER_MIDNIGHT, ON_MONDAY = "2026-03-06 19:30", "2026-03-07 00:10", "2026-03-09 08:00"
STEPS = ["apply_actions", "cure_fails", "settle", "check_book", "send_packages"]
POINTS = [(step, False) for step in STEPS] + [(step, True) for step in ("apply_actions", "cure_fails", "send_packages")]

# ALFAK: 1,600 paid in, 500 lent, 1,000 for shares and 1 in fees. The dividend of 20 comes in, and goes on to GAMAK.
# BETAK: 1,000 paid in, 800 for shares, 1,000 from its sale, 700 for the cure and 1 in fees.
# GAMAK: 1,000 paid in, 500 and 700 borrowed, 800 from its sale, 60 and 20 of dividend, and 1 in fees.
CLOSING = {
    "ALFAK": {"USD": 99, "ACME": 150},
    "BETAK": {"USD": 499, "WIDGET": 80},
    "GAMAK": {"USD": 3079, "ACME": 80, "WIDGET": 20},
}


@pytest.fixture
def traded(tmp_path):
    example.trade_until_friday_evening(store := tmp_path / "register.db")
    return store


def assert_the_day_is_done(register, outbox):
    state = register.as_of()
    for member, closing in CLOSING.items():
        held = {each.security: each.quantity for each in state.holdings(member)}
        assert {"USD": state.balance(member, "OWN1", "USD").total, **held} == closing
    cure = state.agreement("BETAK", 202603060001, "B").second
    assert (cure.due, cure.balance, cure.amount) == (dt.date(2026, 3, 9), 70, Decimal("699.58"))
    files = sorted(path.relative_to(outbox).as_posix() for path in outbox.rglob("*") if path.is_file())
    assert files == [f"{member}/CLR20260306_2.zip" for member in CLOSING]
    issues = [(each.journal, each.issue) for _, each in register.events() if isinstance(each, events.ReportsIssued)]
    assert issues == [(member, 1) for member in CLOSING]
    assert (verify(register).problems, list(replay(register))) == ((), [])


def kill_and_run_again(store, outbox, step, midway, restart):
    with Child(job_that_stops, store, outbox, step, midway) as child:
        assert child.receive() == "stopped"
    with example.opened(store, restart) as register:
        example.fridays_job(register, outbox).run()
        assert_the_day_is_done(register, outbox)


def test_the_example_runs_as_it_stands(capsys):
    runpy.run_path(str(EXAMPLE), run_name="__main__")

    assert capsys.readouterr().out.splitlines() == [
        "ALFAK has 99.00 USD, 150 ACME and CLR20260306_2.zip",
        "BETAK has 499.00 USD, 80 WIDGET and CLR20260306_2.zip",
        "GAMAK has 3079.00 USD, 80 ACME, 20 WIDGET and CLR20260306_2.zip",
        "2026-03-06 is closed, with 4 heads to keep",
    ]


def test_the_example_imports_only_public_names():
    imports = [node for node in ast.walk(ast.parse(EXAMPLE.read_text("utf-8"))) if isinstance(node, ast.ImportFrom)]
    ours = [(node.module, each.name) for node in imports if "clearing_register" in node.module for each in node.names]

    assert ours
    assert [name for module, name in ours if module.count(".") > 1 or name not in import_module(module).__all__] == []


@pytest.mark.parametrize("restart", [LATER, AFTER_MIDNIGHT])
@pytest.mark.parametrize(("step", "midway"), POINTS)
def test_a_job_that_is_killed_and_run_again_ends_the_day_once(traded, tmp_path, step, midway, restart):
    kill_and_run_again(traded, tmp_path / "outbox", step, midway, restart)


def test_a_job_that_is_run_again_on_monday_leaves_mondays_repos_alone(store, tmp_path):
    example.trade_until_friday_evening(store)

    kill_and_run_again(store, tmp_path / "outbox", "cure_fails", False, ON_MONDAY)


def test_a_session_after_midnight_reaches_members_in_the_package_of_the_day_off(traded, tmp_path):
    with example.opened(traded, AFTER_MIDNIGHT) as register:
        friday = example.fridays_job(register, tmp_path)
        friday.run()
        replace(friday, day=dt.date(2026, 3, 7), statements=what_issuers_paid(friday)).run()

    for day, has_session in (("20260306", False), ("20260307", True)):
        with ZipFile(tmp_path / "ALFAK" / f"CLR{day}_2.zip") as package:
            assert any("CLR13" in name for name in package.namelist()) is has_session


def test_a_deposit_after_the_evening_job_reaches_its_member_with_the_close(traded, tmp_path):
    for now, step in (
        (EVENING, lambda job: job.run()),
        ("2026-03-06 21:00", lambda job: example.deposit(job.register, "BETAK", "USD", 5)),
        (AFTER_MIDNIGHT, lambda job: job.close()),
    ):
        with example.opened(traded, now) as register:
            step(example.fridays_job(register, tmp_path))
    assert list(tmp_path.glob("*/*CORRECTION*")) == [tmp_path / "BETAK/CLR20260306_2_CORRECTION.zip"]


def what_issuers_paid(job):
    return {asset: example.Movements(from_issuers=each.from_issuers) for asset, each in job.statements.items()}


@pytest.mark.parametrize("asset", ["USD", "WIDGET", "EUR"])
def test_a_statement_that_differs_stops_the_job_before_any_package(traded, tmp_path, asset):
    with example.opened(traded, EVENING) as register:
        job = example.fridays_job(register, tmp_path / "outbox")
        wrong = job.statements.get(asset, example.Movements())._replace(paid_out=Decimal("0.01"))
        with pytest.raises(example.BookDiffers, match=f"^{asset} has"):
            replace(job, statements=job.statements | {asset: wrong}).run()
        assert not job.outbox.exists()

        job.run()
        assert_the_day_is_done(register, job.outbox)


def test_a_fail_that_the_lender_cannot_cover_stops_the_job_and_nobody_is_paid(traded, tmp_path):
    with example.opened(traded, EVENING) as register:
        example.trade(register, "ALFAK", "BETAK", trade_no=4, security="ACME", quantity=81, price=1, due=example.FRIDAY)

        with pytest.raises(Rejected, match="GAMAK's TCA OWN1 is short of 1 ACME"):
            example.fridays_job(register, tmp_path / "outbox").run()

        assert register.as_of().holding("ALFAK", "OWN1", "ACME") == 50
