"""The feed gives typed events in commit order, without gaps, from any position."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from clearing_register.adapters import open_register
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands, events
from support.audit_story import ACCOUNT, claim, fund, open_tca, person, short_story


def test_a_transaction_is_its_events_then_its_source_then_its_entry(its):
    fund(its)
    start = its.state.position
    number = claim(its, 300)

    recorded = (event for _, event in its.register.events(start))
    order, reserved, source, entry = (event for event in recorded if not type(event).__name__.endswith("Noted"))

    kinds = [events.WithdrawalOrdered, events.FundsReserved, events.FileAnswered, events.EntrySealed]
    assert [type(event) for event in (order, reserved, source, entry)] == kinds
    assert (order.journal, order.document_no, order.account, order.amount) == ("ALFAK", number, ACCOUNT, 300)
    assert (order.timestamp, order.entry, order.line) == (its.now, entry.entry, 2)


def test_events_of_different_members_come_in_commit_order(its):
    its.admit("BETAK")
    for member, tca in [("BETAK", "Z"), ("ALFAK", "Y"), ("BETAK", "X")]:
        open_tca(its, tca, sender=member)

    assert [e.tca for _, e in its.register.events() if isinstance(e, events.TcaRegistered)] == ["Z", "Y", "X"]


def test_positions_count_from_one_without_gaps_across_refusals_and_pages(its):
    its.refuse_command("MEMBER_NOT_SUSPENDED", commands.ResumeMember(member="ALFAK"))
    its.accept("CLIENTS", *(person(f"C{n}", f"N{n:07}") for n in range(1100)))

    assert [position for position, _ in its.register.events()] == list(range(1, its.state.position + 1))
    assert its.state.position > 2200


def test_reading_after_any_position_gives_exactly_the_rest(its):
    short_story(its)
    whole = list(its.register.events())

    for position in range(len(whole) + 1):
        assert list(its.register.events(after=position)) == whole[position:]


def test_a_reading_ends_where_the_log_ended_when_it_was_asked_for(its):
    end, feed = its.state.position, its.register.events()

    open_tca(its)

    assert [position for position, _ in feed][-1] == end
    assert isinstance(next(its.register.events(end)).event, events.TcaRegistered)


def test_a_host_resumes_after_a_restart_from_the_position_that_it_kept(store):
    with Scenario(store=store) as first:
        fund(first)
        seen = list(first.register.events())[:-2]  # it stops inside a transaction

    with Scenario("2026-03-03 09:00", store=store) as second:
        claim(second, 300)
        seen += second.register.events(after=seen[-1].position)

        assert seen == list(second.register.events())


def test_a_follower_misses_nothing_while_writers_race(store):
    def deposit(writer, member):
        with open_register(store) as register:
            for n in range(10):
                money = {"tca": "OWN1", "currency": "USD", "amount": 1, "reference": f"{writer}-{n}"}
                register.execute(commands.DepositFunds(member=member, **money))

    with Scenario(store=store) as its, ThreadPoolExecutor(3) as pool:
        its.admit("BETAK")
        open_tca(its)
        open_tca(its, sender="BETAK")
        seen = list(its.register.events())
        writers = [pool.submit(deposit, *each) for each in enumerate(["ALFAK", "ALFAK", "BETAK"])]
        while not all(writer.done() for writer in writers):
            seen += its.register.events(after=seen[-1].position)
        seen += its.register.events(after=seen[-1].position)

        assert [writer.exception() for writer in writers] == [None] * 3
        assert [position for position, _ in seen] == list(range(1, its.state.position + 1))
        assert sum(isinstance(event, events.CashPosted) for _, event in seen) == 30


def test_a_position_beyond_the_end_is_an_error_and_not_an_empty_feed(its):
    end = its.state.position
    assert list(its.register.events(after=end)) == []
    with pytest.raises(ValueError, match=f"it ends at {end}"):
        its.register.events(after=end + 1)
