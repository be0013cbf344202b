"""The scenario kit: its clock, its messages and its failure messages, and the package inside a host's frozen test."""

import asyncio
import datetime as dt
import subprocess
import sys
import time
import traceback
from concurrent.futures import Future
from queue import Empty, Queue
from threading import Thread

import pytest
from eventsourcing.popo import POPOTrackingRecorder
from freezegun import freeze_time

from clearing_register.adapters import issue_packages, open_register
from clearing_register.adapters.testing import Scenario
from clearing_register.adapters.trade_fields import TradeFields
from clearing_register.domain import Rejected, ResultCode, StorageError, commands
from clearing_register.projections import verify
from support.audit_story import astana

OWN1 = {"tca": "OWN1", "type": "p", "pays_fees": True}


@pytest.fixture(params=[True, False], ids=["frozen", "unfrozen"])
def kit(request):
    with Scenario(freeze=request.param) as scenario:
        yield scenario


def test_a_scenario_starts_on_a_monday_morning_in_astana_with_one_member(kit):
    assert (kit.now.isoformat(), kit.today) == ("2026-03-02T10:00:00+05:00", dt.date(2026, 3, 2))
    assert [member.member for member in kit.state.members()] == ["ALFAK"]
    assert kit.register.rulebook == "its"


def test_the_hosts_code_sees_the_same_frozen_clock(clearing_scenario):
    kit = clearing_scenario.at("18:59:59")

    assert dt.datetime.now(dt.UTC) == kit.now == astana("2026-03-02 18:59:59")
    assert time.time() == kit.now.timestamp()


@pytest.mark.parametrize(
    "wait",
    [
        lambda: asyncio.run(asyncio.wait_for(asyncio.sleep(60), 0.01)),
        lambda: Future().result(0.01),
        lambda: Queue().get(timeout=0.01),
        lambda: POPOTrackingRecorder().wait("register", 1, timeout=0.01),  # where ProjectionRunner.wait ends up
    ],
)
def test_a_timeout_runs_out_in_real_time_even_inside_a_hosts_own_freeze(wait):
    with freeze_time("2020-01-06"), Scenario(), pytest.raises((TimeoutError, Empty)):
        wait()


def test_moving_the_clock_ends_no_wait(kit):
    async def overnight():
        kit.next_day()
        return await asyncio.sleep(0.01, kit.today)

    assert asyncio.run(asyncio.wait_for(overnight(), 60)) == dt.date(2026, 3, 3)


def test_a_hosts_own_freeze_stops_every_clock_again_after_a_scenario():
    with freeze_time("2020-01-06"):
        with Scenario():
            assert time.monotonic() != time.time()
        assert time.monotonic() == time.time()


@pytest.mark.parametrize("offset", [5, -8])
def test_freezeguns_offset_does_not_shift_the_registers_time_in_any_thread(offset):
    with freeze_time("2026-03-02 13:30", tz_offset=offset), open_register() as register:
        seen = [register.as_of()]
        (thread := Thread(target=seen.extend, args=[map(register.as_of, [None])])).start()  # a short stack
        thread.join()
    assert [state.moment for state in seen] == [astana("2026-03-02 18:30")] * 2


@pytest.mark.clearing_scenario("2001-01-01 10:00", freeze=False)
def test_unfrozen_the_host_keeps_its_own_time_and_classes(clearing_scenario):
    assert clearing_scenario.state.moment == clearing_scenario.now == astana("2001-01-01 10:00")
    assert (dt.date.__name__, dt.datetime.now(dt.UTC).year > 2001) == ("date", True)


@pytest.mark.parametrize("year", [2001, 2099])
def test_unfrozen_a_real_store_follows_the_scenario_in_every_register_and_only_for_that_long(store, tmp_path, year):
    with open_register(store) as hosts:
        with Scenario(f"{year}-03-02 10:00", store=store, freeze=False) as kit:
            live, day = kit.register.live(max_age=60), kit.today
            hosts.execute(commands.RegisterTca(member="ALFAK", **OWN1))
            kit.accept("CLIENTS", short_code="C1", operation="A", type="7A", identification="N0000001", country="398")
            kit.execute(commands.ConfirmClientDocuments(member="ALFAK", short_codes=["C1"]))
            assert (kit.state.tca("ALFAK", "OWN1").registered_on, live.can_cross_trade("ALFAK", "C1")) == (day, True)
            kit.next_day()
            assert not live.can_cross_trade("ALFAK", "C1")
            assert len(issue_packages(kit.register, tmp_path / "reports", day)) == 1
            assert verify(hosts).ok
        assert (hosts.sandbox, hosts.as_of().moment.year == year) == (False, False)
    with pytest.raises(ValueError, match="real store"):
        open_register(store, clock=lambda: kit.now)


def test_scenarios_nest_and_an_unfrozen_one_keeps_its_own_time():
    with Scenario(freeze=False) as outer:
        for freeze in (True, False):
            with Scenario("2001-01-01 10:00", freeze=freeze) as inner, open_register() as hosts:
                assert outer.next_day().state.moment == outer.now > inner.state.moment == hosts.as_of().moment
        assert outer.today == dt.date(2026, 3, 4)


@pytest.mark.parametrize(
    ("move", "expected"),
    [
        (lambda kit: kit.at("19:00"), "2026-03-02 19:00"),
        (lambda kit: kit.at("2026-03-04 18:59:59.999999"), "2026-03-04 18:59:59.999999"),
        (lambda kit: kit.at("2026-03-04"), "2026-03-04 00:00"),
        (lambda kit: kit.at(dt.datetime(2026, 3, 2, 19, tzinfo=dt.UTC)), "2026-03-03 00:00"),
        (lambda kit: kit.next_day(), "2026-03-03 00:00"),
        (lambda kit: kit.next_day().at("01:00"), "2026-03-03 01:00"),
        (lambda kit: kit.at("2026-03-06").next_day("09:30"), "2026-03-07 09:30"),
        (lambda kit: kit.next_trading_day(), "2026-03-03 00:00"),
        (lambda kit: kit.at("2026-03-06").next_trading_day("09:30"), "2026-03-09 09:30"),
    ],
)
def test_the_clock_moves_in_astana_time(kit, move, expected):
    assert move(kit).now == astana(expected)


def test_the_next_trading_day_follows_the_registers_calendar(kit):
    kit.execute(commands.SetTradingDay(day=dt.date(2026, 3, 3), open=False))

    assert kit.next_trading_day().today == dt.date(2026, 3, 4)


def test_astana_was_an_hour_further_east_before_march_2024():
    with Scenario("2024-02-28 10:00") as kit:
        assert (kit.now.isoformat(), kit.at("2024-03-01 10:00").now.isoformat()) == (
            "2024-02-28T10:00:00+06:00",
            "2024-03-01T10:00:00+05:00",
        )


def test_the_clock_thaws_when_a_scenario_ends_or_fails_to_start():
    with Scenario("2001-01-01 10:00") as kit:
        assert time.gmtime().tm_year == 2001
    with pytest.raises(Rejected), Scenario("2001-01-01 10:00", member="not a member"):
        pass

    assert time.gmtime().tm_year > 2001
    with pytest.raises(StorageError, match="closed"):
        kit.register.as_of()


def test_fields_are_named_and_the_kit_counts_the_tabs(kit):
    header, line, *_ = kit.message("TCA_REGISTER", **OWN1).decode("cp1251").split("\r\n")

    day, _, *rest = header.split("\t")
    assert (day, rest) == ("02.03.26", ["ALFAK", "ITSCP", "TCA_REGISTER", "1"])
    assert line.split("\t") == ["ALFAK", "CCPSD", "", "OWN1", "p", "Y", *[""] * 7]


def test_a_mistyped_field_lists_the_real_ones(kit):
    with pytest.raises(ValueError, match=r"TCA_DELETE has no column 'code'\. Its columns are: tca\."):
        kit.send("TCA_DELETE", code="OWN1")


def test_the_same_line_sent_again_is_a_new_message_even_from_a_later_scenario(tmp_path):
    with Scenario(store=tmp_path / "register.db") as first:
        first.accept("TCA_REGISTER", OWN1)
        first.refuse("TCA_EXISTS", "TCA_REGISTER", OWN1)
    with Scenario(store=tmp_path / "register.db") as second:
        assert second.refuse(ResultCode.TCA_EXISTS, "TCA_REGISTER", OWN1).line == 2


def test_a_message_comes_from_the_sender_named_under_its_edms_code():
    with Scenario(member=None, rulebook="spb") as kit:
        kit.admit("BETAK", edms_code="BETA")
        kit.accept("TCA_REGISTER", OWN1, sender="BETAK")
        kit.deposit("OWN1", "12.50", "KZT", member="BETAK")

        assert str(kit.state.balance("BETAK", "OWN1", "KZT").total) == "12.50"
        with pytest.raises(ValueError, match="no member of its own"):
            kit.send("TCA_REGISTER", OWN1)


def test_acceptance_returns_what_was_assigned(kit):
    code = kit.accept("CLIENTS", short_code="C1", operation="A", type="7A", identification="N0000001", country="398")

    assert code == kit.state.short_code("ALFAK", "C1").client_code


def test_the_hosts_veto_hook_is_under_test_too():
    with Scenario(veto=lambda command: "not today") as kit:
        assert "not today" in kit.refuse("VETOED", "TCA_REGISTER", OWN1).description


def test_the_hosts_policy_sees_the_kits_commands_and_its_messages():
    with Scenario(policy=lambda command, actor: f"not by {actor}" if hasattr(command, "tca") else None) as kit:
        assert "not by ALFAK" in kit.refuse("VETOED", "TCA_REGISTER", OWN1).description
        assert "not by scenario" in str(kit.refuse_command("VETOED", commands.RegisterTca(member="ALFAK", **OWN1)))


def failure(check, *arguments):
    with pytest.raises(AssertionError) as error:
        check(*arguments)
    return str(error.value).splitlines()


def test_an_unexpected_refusal_shows_each_lines_result_and_the_answer(kit):
    said = failure(kit.accept, "TCA_REGISTER", OWN1, OWN1)

    assert said[:2] == ["Expected every line to be accepted, but got:", "  line 2: OK: OK"]
    assert said[2].startswith("  line 3: TCA_EXISTS: Field 4 (tca): ")
    assert said[3].startswith("ANSWER_TCA_REGISTER_")
    assert said[-1].startswith("ALFAK | CCPSD |  | OWN1 | p | Y | ")


def test_a_file_refused_whole_is_not_an_acceptance(kit):
    assert failure(kit.accept, "TCA_DELETE")[1].startswith("  file: NO_LINES: ")


def test_an_unexpected_acceptance_or_another_cause_fails_a_refusal(kit):
    accepted = failure(kit.refuse, "TCA_EXISTS", "TCA_REGISTER", OWN1, OWN1)
    otherwise = failure(kit.refuse, "TCA_DELETED", "TCA_REGISTER", OWN1)

    assert accepted[:2] == ["Expected the refusal TCA_EXISTS, but got:", "  line 2: OK: OK"]
    assert otherwise[1].startswith("  line 2: TCA_EXISTS: ")


def test_a_commands_refusal_is_asserted_in_the_same_way(kit):
    suspend = commands.SuspendMember(member="ALFAK")

    [accepted] = failure(kit.refuse_command, "MEMBER_SUSPENDED", suspend)
    [otherwise] = failure(kit.refuse_command, "UNKNOWN_MEMBER", suspend)

    assert accepted == "Expected the refusal MEMBER_SUSPENDED, but SuspendMember(member='ALFAK') was accepted."
    assert otherwise.startswith("Expected the refusal UNKNOWN_MEMBER, but got MEMBER_SUSPENDED: ")
    assert kit.refuse_command("MEMBER_SUSPENDED", suspend).code is ResultCode.MEMBER_SUSPENDED


@pytest.mark.parametrize("name", ["TCA_EXIST", "OK", ResultCode.OK])
def test_only_a_real_refusal_can_be_expected(kit, name):
    with pytest.raises(ValueError, match="not the name of a refusal"):
        kit.refuse(name, "TCA_REGISTER", OWN1)


def python(code, *arguments, cwd):
    done = subprocess.run([sys.executable, "-c", code, *arguments], cwd=cwd, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


FROZEN_HOST = """
import datetime as dt, importlib, pkgutil, sys
import freezegun, pydantic

class HostsOwnModel(pydantic.BaseModel):
    day: dt.date
    moment: dt.datetime

with freezegun.freeze_time("2020-01-06 12:00"):
    from clearing_register import adapters, domain, projections
    from clearing_register.adapters.testing import Scenario

    with adapters.open_register() as register:
        print(register.as_of().moment.date())

    for store in (":memory:", sys.argv[1]):
        with Scenario(store=store) as its:
            its.accept("TCA_REGISTER", tca="OWN1", type="p", pays_fees=True)
            its.execute(domain.commands.SetTradingDay(day=dt.date(2026, 3, 3), open=False))
            adapters.issue_packages(its.next_trading_day().register, "reports", dt.date(2026, 3, 2))
            print(its.today, its.state.tca("ALFAK", "OWN1").status, projections.verify(its.register).ok)

    for package in (domain, projections, adapters):
        for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            if not module.name.endswith("__main__"):
                importlib.import_module(module.name)
    for command in domain.commands.__all__:
        getattr(domain.commands, command).model_rebuild(force=True)
    print(adapters.check_format(adapters.blank_form("TCA_DELETE")).accepted, dt.date.today())
    print(*(name for name in ("docx", "psycopg", "typer") if name in sys.modules))
"""


def test_the_package_imports_and_runs_inside_a_frozen_test_of_a_host_that_imported_pydantic(postgres, tmp_path):
    assert python(FROZEN_HOST, postgres.new_store(), cwd=tmp_path) == [
        "2020-01-06",
        *["2026-03-04", "active", "True"] * 2,
        *["False", "2020-01-06"],
        *["docx", "psycopg", "typer"],
    ]


def test_importing_the_domain_loads_no_command_line_xml_or_optional_package(tmp_path):
    loaded = python("import sys, clearing_register.domain; print(*sys.modules)", cwd=tmp_path)

    assert "clearing_register.domain.register" in loaded
    assert not {"click", "docx", "freezegun", "lxml", "psycopg", "rich", "typer", "xml"} & set(loaded)


def test_securities_and_trades_need_only_what_the_test_is_about():
    with Scenario() as its:
        its.accept("TCA_REGISTER", tca="OWN1", type="p", pays_fees=True)
        its.deposit_securities("OWN1", 30, "ACME")
        its.next_day("11:00")
        sale = {"tca": "OWN1", "side": "S", "quantity": 10, "security": "ACME", "price": 2}
        numbers = [its.trade(**sale), its.trade(**sale, rate=0, second_due=dt.date(2026, 3, 4))]
        its.execute(commands.SettleObligations(member="ALFAK"))

        assert [its.state.agreement("ALFAK", number, "S").status for number in numbers] == ["performed", "open"]
        assert (its.state.holding("ALFAK", "OWN1", "ACME"), its.state.balance("ALFAK", "OWN1", "USD").total) == (10, 40)


PURCHASE = {"tca": "OWN1", "side": "B", "quantity": 10, "security": "ACME", "price": 2}


@pytest.fixture
def two_members(kit):
    kit.accept("TCA_REGISTER", OWN1)
    kit.admit("BETAK")
    kit.accept("TCA_REGISTER", OWN1, sender="BETAK")
    kit.accept("CLIENTS", short_code="C1", operation="A", type="7A", identification="N0000001", country="398")
    return kit.next_day("11:00")


@pytest.mark.parametrize(("side", "other"), [("B", "S"), ("S", "B")])
@pytest.mark.parametrize("repo", [{}, {"rate": 5, "second_due": dt.date(2026, 3, 10)}])
def test_a_trade_against_a_member_gives_it_the_other_side_for_no_client(two_members, side, other, repo):
    number = two_members.trade(**PURCHASE | {"side": side}, **repo, client="C1", against="BETAK")

    state = two_members.state
    ours, theirs = state.agreement("ALFAK", number, side), state.agreement("BETAK", number, other)
    assert (ours.client, theirs.client) == ("C1", None)
    assert (theirs.first.amount, theirs.second is None) == (20, not repo)


def test_neither_side_is_accepted_if_the_other_is_refused(two_members):
    two_members.admit("GAMAK")
    with pytest.raises(Rejected) as refused:
        two_members.trade(**PURCHASE, against="GAMAK")

    assert (refused.value.code, list(two_members.state.agreements("ALFAK"))) == (ResultCode.UNKNOWN_TCA, [])


def test_a_trade_is_typed_with_every_field_of_the_commands():
    fields = commands.AcceptRepo.model_fields.keys() | commands.AcceptAgreement.model_fields.keys()

    assert TradeFields.__annotations__.keys() == fields - {"member"}


@pytest.mark.parametrize(
    "refused",
    [
        lambda kit: kit.execute(commands.ResumeMember(member="ALFAK")),
        lambda kit: kit.deposit("NONE", 1),
        lambda kit: kit.trade(**PURCHASE),
        lambda kit: kit.trade(**PURCHASE | {"price": "dear"}),
    ],
)
def test_an_unexpected_refusal_shows_the_tests_line_and_no_frame_of_the_register(kit, refused):
    with pytest.raises(Rejected) as caught:
        refused(kit)

    frames = [frame for frame, _ in traceback.walk_tb(caught.tb) if not frame.f_globals.get("__tracebackhide__")]
    assert {frame.f_code.co_filename for frame in frames} == {__file__}
