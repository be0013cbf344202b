import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands, events
from clearing_register.projections import clr99
from support.treasury import available, block, contribute, fault_of, open_tca, total


def application(**fields):
    terms = {"tca": "OWN1", "recipient": "BETAK", "recipient_tca": "IN1", "currency": "USD", "amount": "40"}
    return commands.RequestMemberTransfer(member="ALFAK", **terms | fields)


def counter_statement(**fields):
    terms = {"member": "BETAK", "tca": "IN1", "sender": "ALFAK", "sender_tca": "OWN1", "currency": "USD"}
    return commands.AcceptMemberTransfer(**terms | {"amount": "40.00"} | fields)


def cancellation(document_no, member="ALFAK"):
    return commands.CancelMemberTransfer(member=member, document_no=document_no)


def totals(scenario):
    return total(scenario), total(scenario, "IN1", member="BETAK")


def statuses(scenario):
    return [transfer.status for transfer in scenario.state.transfers("ALFAK")]


def set_up(scenario):
    scenario.admit("BETAK")
    open_tca(scenario, "IN1", "BETAK")
    open_tca(scenario)
    scenario.deposit("OWN1", "100")
    return scenario


@pytest.fixture
def pair(its):
    return set_up(its)


def test_money_moves_only_once_the_counter_statement_is_in(pair):
    number = pair.execute(application())
    assert (totals(pair), available(pair), statuses(pair)) == (("100.00", "0.00"), 100, ["pending"])
    assert pair.next_day().execute(counter_statement()) == number
    assert (totals(pair), statuses(pair)) == (("60.00", "40.00"), ["executed"])


def test_both_postings_are_one_commit_under_both_journals(pair):
    pair.execute(application())
    before = pair.state.position
    pair.execute(counter_statement())
    recorded = [event for _, event in pair.register.events(before)]
    postings = {event.journal: event for event in recorded if isinstance(event, events.CashPosted)}
    assert {member: event.amount for member, event in postings.items()} == {"ALFAK": -40, "BETAK": 40}
    assert {event.journal: event.joint for event in recorded if isinstance(event, events.EntrySealed)} == {
        "ALFAK": {"BETAK": postings["BETAK"].entry},
        "BETAK": {"ALFAK": postings["ALFAK"].entry},
    }


def test_a_counter_statement_must_follow_an_application_and_match_it_in_every_term(pair):
    pair.refuse_command("NO_MATCHING_APPLICATION", counter_statement())
    pair.execute(application())
    pair.admit("GAMMK")
    open_tca(pair, "IN1", "GAMMK")
    open_tca(pair, "IN2", "BETAK")
    differences = {"amount": "40.01", "currency": "KZT", "tca": "IN2", "sender_tca": "OWN2", "member": "GAMMK"}
    for field, value in (*differences.items(), ("sender", "GAMMK"), ("sender", "NONEK")):
        pair.refuse_command("NO_MATCHING_APPLICATION", counter_statement(**{field: value}))
    assert totals(pair) == ("100.00", "0.00")


def test_each_counter_statement_executes_one_application_the_oldest_first(pair):
    numbers = [pair.execute(application()), pair.execute(application())]
    assert [pair.execute(counter_statement()), pair.execute(counter_statement())] == numbers
    pair.refuse_command("NO_MATCHING_APPLICATION", counter_statement())
    assert totals(pair) == ("20.00", "80.00")


def test_funds_are_checked_at_both_steps_and_the_recipient_never_learns_the_balance(pair):
    pair.refuse_command("INSUFFICIENT_FUNDS", application(amount="100.01"))
    pair.execute(application())
    block(pair, "60.01")
    assert "39.99" not in str(pair.refuse_command("SENDER_CANNOT_PAY", counter_statement()))
    block(pair, "60")
    pair.execute(counter_statement())
    assert totals(pair) == ("60.00", "40.00")


def test_an_application_tells_nothing_of_the_recipients_tcas(pair):
    pair.execute(application(recipient_tca="NONE"))
    pair.execute(application(recipient="NONEK"))
    assert statuses(pair) == ["pending", "pending"]
    pair.refuse_command("UNKNOWN_TCA", counter_statement(tca="NONE"))


def test_only_the_sender_can_cancel_and_only_before_execution(pair):
    first, second = pair.execute(application()), pair.execute(application())
    pair.refuse_command("UNKNOWN_DOCUMENT", cancellation(first, "BETAK"))
    pair.execute(cancellation(first))
    assert pair.execute(counter_statement()) == second
    for number in (first, second):
        pair.refuse_command("TRANSFER_ENDED", cancellation(number))
    assert statuses(pair) == ["cancelled", "executed"]


def test_an_application_id_is_used_once_and_shows_in_the_senders_clr99_alone(pair):
    number = pair.execute(application(application_id="LETTER-7"))
    assert number in str(pair.refuse_command("DUPLICATE_APPLICATION", application(application_id="LETTER-7")))
    pair.execute(counter_statement())
    postings = [next(iter(clr99(pair.register, member).rows)).postings[-1] for member in ("ALFAK", "BETAK")]
    assert [(p.operation, p.document_no, p.reference) for p in postings] == [(2, number, "LETTER-7"), (2, number, None)]


def test_a_former_member_neither_pays_nor_receives(pair):
    pair.execute(application())
    pair.execute(commands.TerminateMember(member="ALFAK"))
    pair.refuse_command("SENDER_CANNOT_PAY", counter_statement())
    pair.execute(commands.TerminateMember(member="BETAK"))
    pair.refuse_command("MEMBER_TERMINATED", counter_statement())


def test_a_transfer_is_of_dollars_or_tenge_between_two_members_own_tcas(pair):
    contribute(pair, "100")
    contribute(pair, "100", member="BETAK")
    pair.refuse_command("PLATFORM_TCA", application(tca="ALFAK.GF"))
    pair.execute(application(recipient_tca="BETAK.GF"))
    pair.refuse_command("PLATFORM_TCA", counter_statement(tca="BETAK.GF"))
    pair.refuse_command("SAME_MEMBER", application(recipient="ALFAK"))
    pair.refuse_command("SAME_MEMBER", counter_statement(sender="BETAK"))
    assert fault_of(application, currency="EUR") == ("BAD_FORMAT", "currency")


def test_the_platform_can_veto_the_counter_statement():
    with Scenario(veto=lambda command: "Not agreed" if type(command) is commands.AcceptMemberTransfer else None) as s:
        set_up(s).execute(application())
        s.refuse_command("VETOED", counter_statement())
        assert totals(s) == ("100.00", "0.00")


def test_the_applications_of_one_batch_are_listed_in_the_order_given(pair):
    numbers = pair.register.execute_all(application(amount=1) for _ in range(11))
    assert [transfer.document_no for transfer in pair.state.transfers("ALFAK")] == numbers
