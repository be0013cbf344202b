"""One control that every writer passes, and who did what."""

import pytest

from clearing_register.adapters import Gateway, close_day, issue_packages, open_register, replay
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import Rejected, ResultCode, StorageError, commands, events
from clearing_register.projections import history, verify
from support.exchange import Exchange, new_tca, outcomes
from support.lifecycles import fund, march, tca
from support.lifecycles import outcomes as results

SUSPEND = commands.SuspendMember(member="ALFAK")


def allow(_command, _actor):
    return None


def deposit(reference, amount=1):
    return commands.DepositFunds(member="ALFAK", tca="OWN1", currency="USD", amount=amount, reference=reference)


def test_it_sees_every_command_with_its_actor_but_not_the_librarys_records(tmp_path):
    seen = []
    with Scenario(policy=lambda command, actor: seen.append((type(command).__name__, actor))) as its:
        gateway, line = Gateway(its.register), {"type": "p", "pays_fees": True}
        gateway.receive(its.message("TCA_REGISTER", tca="OWN1", **line))
        gateway.receive(its.message("TCA_REGISTER", tca="OWN2", **line), sender="ALFAK@REGISTER")
        gateway.receive(its.message("TCA_REGISTER", tca="OWN3", **line), sender="ALFAK@REGISTER", actor="desk 2")
        its.register.execute_all([deposit("A"), commands.DetermineMarket()], "treasury")
        close_day(its.next_day().register, tmp_path, march(2), actor="night job")
        recorded = [event.actor for _, event in its.register.events() if isinstance(event, events.EntrySealed)]
    actors = ["scenario", "ALFAK", "ALFAK@REGISTER", "desk 2", "treasury", "treasury", "night job"]
    names = ["RegisterMember", *["RegisterTca"] * 3, "DepositFunds", "DetermineMarket", "CloseDay"]
    assert (seen, recorded[3:6]) == (list(zip(names, actors, strict=True)), actors[1:4])


def test_it_runs_after_the_veto_sees_the_transaction_so_far_and_replays_without_either():
    def veto(command):
        return "by the veto" if command.tca == "BOTH" else None

    def policy(command, _actor):
        if isinstance(command, commands.RegisterTca) and its.state.tcas("ALFAK"):
            return "one is enough"
        return None

    with Scenario(veto=veto, policy=policy) as its:
        answer = its.send("TCA_REGISTER", tca("OWN1"), tca("BOTH"), tca("OWN2"))
        assert results(answer) == ["OK", "VETOED", "VETOED"]
        assert [each.description.split(": ")[-1] for each in answer.results[1:]] == ["by the veto", "one is enough"]
        assert list(replay(its.register)) == []


def test_its_refusal_stops_a_whole_batch():
    with Scenario(policy=lambda command, _: "too much" if getattr(command, "amount", 0) > 1000 else None) as its:
        fund(its)
        position = its.state.position
        with pytest.raises(Rejected) as refused:
            its.register.execute_all([deposit("A", 1000), deposit("B", "1000.01")])
        assert (refused.value.code, refused.value.index, its.state.position) == (ResultCode.VETOED, 1, position)


@pytest.mark.parametrize("hook", ["veto", "policy"])
def test_an_awaitable_is_the_hosts_mistake_and_stores_nothing(tmp_path, hook):
    async def later(*_):
        return None

    with Scenario(store=tmp_path / "r.db") as its, open_register(tmp_path / "r.db", **{hook: later}) as register:
        file, position = its.message("TCA_REGISTER", tca("OWN1")), its.state.position
        with pytest.raises(TypeError, match=f"The {hook} returned an awaitable"):
            Gateway(register).receive(file)
        assert (its.state.position, Gateway(its.register).receive(file).accepted) == (position, True)


def test_a_register_without_a_policy_only_reads_while_one_is_required(store, tmp_path):
    with Scenario(store=store, veto=lambda _: None) as its, open_register(store, policy=allow) as guarded:
        exchange = Exchange(tmp_path)
        exchange.drop("1.txt", new_tca(its, "OWN1"))
        guarded.execute(commands.RequirePolicy(required=True))
        for write in (
            lambda: its.execute(SUSPEND),
            lambda: its.register.execute(SUSPEND, dry_run=True),
            lambda: its.execute(commands.RequirePolicy(required=False)),
            lambda: Gateway(its.register).receive(b"no message"),
            lambda: issue_packages(its.register, tmp_path / "reports"),
        ):
            with pytest.raises(StorageError, match="requires a policy"):
                write()
        assert (outcomes(exchange.serve(its.register)), exchange.waiting()) == ([("1.txt", "failed")], ["1.txt"])
        assert list(tmp_path.glob("reports/*/*")) == []
        assert (verify(its.register).ok, list(replay(its.register))) == (True, [])

        guarded.execute(commands.RequirePolicy(required=False))
        assert outcomes(exchange.serve(its.register)) == [("1.txt", "answered")]


def test_a_dry_run_decides_in_the_same_way_and_uses_nothing_up(its):
    fund(its)
    position = its.state.position
    rehearsed = its.register.execute_all([deposit("A"), deposit("B")], request_id="R", dry_run=True)
    with pytest.raises(Rejected, match="reference"):
        its.register.execute_all([deposit("A"), deposit("A")], dry_run=True)
    assert (its.register.execute(deposit("A"), dry_run=True), its.state.position) == (rehearsed[0], position)
    assert its.register.execute_all([deposit("A"), deposit("B")], request_id="R") == rehearsed


def test_who_brought_a_letter_in_is_recorded_and_must_be_text(its):
    gateway = Gateway(its.register)
    gateway.receive(b"%PDF-1.4 %%EOF", "LETTER_1.pdf", "ALFAK@REGISTER", actor="post room")
    assert list(history(its.register, "ALFAK"))[-1].cause.actor == "post room"
    with pytest.raises(ValueError, match="actor"):
        gateway.receive(b"", actor="")


@pytest.mark.parametrize(
    ("source", "code"),
    [("BETAK-2-1", "ANOTHER_MEMBERS"), ("BETAK-3-1", "UNKNOWN"), ("NONEK-2-1", "UNKNOWN"), ("INVOICE7", "UNKNOWN")],
)
def test_only_a_paper_that_exists_is_called_another_members(its, source, code):
    its.admit("BETAK")
    Gateway(its.register).receive(b"%PDF-1.4 %%EOF", "LETTER_1.pdf", "BETAK@REGISTER")
    with pytest.raises(Rejected) as refused:
        its.register.execute(SUSPEND, source=source)
    assert (refused.value.code.name, refused.value.field) == (f"{code}_CORRESPONDENCE", "source")
