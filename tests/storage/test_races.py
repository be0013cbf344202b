import sqlite3
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest

from clearing_register.domain import ResultCode, StorageError, commands
from clearing_register.projections import clr82, verify
from support.processes import Child, deposit_for_ever, elsewhere, hold_turn, overtake, race, submit_all
from support.storage import (
    ACCOUNT,
    DAY,
    admit,
    claim,
    claim_file,
    clients_file,
    deposit,
    funded,
    opened,
    ordered,
    submit,
)


@pytest.fixture
def register(store):
    """ALFAK with 100 dollars. Whatever the test does, the log must verify afterwards."""
    with funded(store) as register:
        yield register
        assert not verify(register).problems


def test_claims_against_one_balance_take_no_more_than_is_there(store, register):
    answers = race(store, *(claim_file(f"M{number}", 40) for number in range(4)))
    codes = sorted(answer.results[0].codes[0].name for answer in answers)
    assert codes == ["INSUFFICIENT_FUNDS", "INSUFFICIENT_FUNDS", "OK", "OK"]
    assert ordered(register) == [40, 40]


def test_a_claim_overtaken_by_the_deletion_of_its_account_is_refused(store, register):
    deletion = commands.DeleteAccount(member="ALFAK", account=ACCOUNT)
    assert overtake(store, slow=claim(40), fast=deletion) == (ResultCode.UNKNOWN_ACCOUNT, None)
    assert ordered(register) == []


def test_a_deletion_overtaken_by_a_claim_on_the_account_is_refused(store, register):
    refusal, _ = overtake(store, slow=commands.DeleteAccount(member="ALFAK", account=ACCOUNT), fast=claim(40))
    assert refusal is ResultCode.ACCOUNT_HAS_PENDING_ORDER
    assert register.as_of().account("ALFAK", ACCOUNT)
    assert ordered(register) == [40]


def test_of_two_deletions_of_the_last_two_fee_tcas_one_is_refused(store, register):
    register.execute(
        commands.RegisterMember(member="BETAK", name="Beta", identification="TIN000000000002", country="398")
    )
    for tca in ("FEE1", "FEE2"):
        register.execute(commands.RegisterTca(member="BETAK", tca=tca, type="p", pays_fees=True))
    outcomes = race(store, *(commands.DeleteTca(member="BETAK", tca=tca) for tca in ("FEE1", "FEE2")))
    assert set(outcomes) == {None, ResultCode.ONLY_FEE_TCA}
    assert [bool(tca.deleted_on) for tca in register.as_of().tcas("BETAK")] == [o is None for o in outcomes]


def test_one_file_delivered_twice_at_once_is_applied_once_and_answered_alike(store, register):
    first, second = race(store, *[claim_file("M1", 10, 20)] * 2)
    assert first.accepted
    assert first == second
    assert ordered(register) == [10, 20]


def test_one_request_id_used_twice_at_once_is_executed_once(store, register):
    numbers = race(store, claim(10), claim(10), request_id="R1")
    assert numbers == [order.document_no for order in register.as_of().orders("ALFAK")] * 2


def test_two_identical_commands_without_a_request_id_are_both_executed(store, register):
    assert len(set(race(store, claim(10), claim(10)))) == 2
    assert ordered(register) == [10, 10]


def offer(register, sender, recipient, amount):
    """Apply to pay another member, and return the counter-statement that would move the money."""
    terms = {"tca": "OWN1", "currency": "USD", "amount": amount}
    register.execute(commands.RequestMemberTransfer(member=sender, recipient=recipient, recipient_tca="OWN1", **terms))
    return commands.AcceptMemberTransfer(member=recipient, sender=sender, sender_tca="OWN1", **terms)


def available(register):
    return [register.as_of().balance(member, "OWN1", "USD").available for member in ("ALFAK", "BETAK")]


def test_a_transfer_overtaken_by_the_senders_claim_moves_nothing(store, register):
    admit(register, "BETAK")
    refusal, _ = overtake(store, slow=offer(register, "ALFAK", "BETAK", 70), fast=claim(60))
    assert refusal is ResultCode.SENDER_CANNOT_PAY
    assert available(register) == [40, 100]


def test_a_claim_overtaken_by_a_transfer_to_another_member_is_refused(store, register):
    admit(register, "BETAK")
    refusal, _ = overtake(store, slow=claim(60), fast=offer(register, "ALFAK", "BETAK", 70))
    assert refusal is ResultCode.INSUFFICIENT_FUNDS
    assert available(register) == [30, 170]


def test_transfers_in_both_directions_at_once_all_go_through(store, register):
    admit(register, "BETAK")
    there = [offer(register, "ALFAK", "BETAK", amount) for amount in (1, 2)]
    back = [offer(register, "BETAK", "ALFAK", amount) for amount in (10, 20)]
    race(store, *there, *back)
    assert available(register) == [127, 73]


@pytest.mark.parametrize("in_memory", [False, True], ids=["stored", "in memory"])
def test_threads_share_one_register(store, in_memory):
    members = ["ALFAK", "BETAK", "GAMAK"]
    with funded(":memory:" if in_memory else store) as register, ThreadPoolExecutor(24) as threads:
        list(threads.map(lambda member: admit(register, member), members[1:]))

        def work(number):
            register.execute(deposit(1, f"D{number}", members[1 + number % 2]))
            answer = submit(register, claim_file(f"M{number}", 5))
            state = register.as_of()
            assert state.balance("ALFAK", "OWN1", "USD").reserved == 5 * len(state.orders("ALFAK"))
            return answer.accepted

        assert sum(threads.map(work, range(48))) == 20
        assert [register.as_of().balance(member, "OWN1", "USD").available for member in members] == [0, 124, 124]
        assert verify(register).ok


def test_a_view_and_a_long_report_are_one_cut_while_another_process_writes(store, register):
    codes = [f"C{number:04}" for number in range(2400)]  # more than one page of rows
    assert submit(register, clients_file("M1", codes[:2000])).accepted
    assert submit(register, clients_file("M2", codes[2000:])).accepted
    whole = list(clr82(register, "ALFAK", DAY).rows)
    state, rows = register.as_of(), iter(clr82(register, "ALFAK", DAY).rows)
    begun = [next(rows), next(rows)]

    changes = clients_file("M3", ["C2399"], "U"), clients_file("M4", ["Z1"]), claim_file("M5", 40)
    assert all(answer.accepted for answer in elsewhere(submit_all, store, *changes))

    assert [*begun, *rows] == whole
    assert (state.short_code("ALFAK", "Z1"), state.orders("ALFAK")) == (None, [])
    assert register.as_of().short_code("ALFAK", "Z1")


def test_a_long_message_is_decided_at_most_twice_among_a_stream_of_short_ones(store, register):
    lines, message = count(), clients_file("M1", [f"C{number}" for number in range(2000)])

    def veto(_):
        assert next(lines) < 2 * 2000

    with opened(store, veto=veto) as slow, Child(deposit_for_ever, store) as stream:
        assert stream.receive() == "started"
        assert submit(slow, message).accepted
        assert stream.kill() == []  # no short writer has failed meanwhile


def test_a_reserved_turn_holds_up_writers_but_no_reader_and_ends_with_its_process(store, register):
    with Child(hold_turn, store) as holder, opened(store, timeout=0.1) as impatient:
        holder.receive()
        submit(register, claim(10))
        holder.pipe.send("go")
        holder.receive()
        with pytest.raises(StorageError, match="lock"):
            submit(impatient, claim(20))
        assert ordered(impatient) == [10]
    submit(register, claim(30))
    assert ordered(register) == [10, 30]


def test_in_postgres_a_reserved_turn_holds_up_no_other_member(postgres):
    with funded(store := postgres.new_store()) as register, Child(hold_turn, store) as holder:
        holder.receive()
        submit(register, claim(10))
        holder.pipe.send("go")
        holder.receive()
        admit(register, "BETAK")
        holder.pipe.send("go")
        holder.receive()
        assert available(register) == [89, 100]


def test_an_error_of_the_hosts_hook_in_a_reserved_turn_comes_out_as_it_is_and_ends_the_turn(store, register):
    calls = count()

    def veto(_):
        if next(calls):
            raise sqlite3.IntegrityError("in the host's own database")
        submit(register, claim(10))

    with opened(store, veto=veto) as hooked:
        with pytest.raises(sqlite3.IntegrityError, match="host's own"):
            submit(hooked, claim(20))
        submit(register, claim(30))
    assert ordered(register) == [10, 30]
