"""The sender's own ID protects each of the three messages that move money from being applied twice."""

import pytest

from clearing_register.domain import commands
from support.lifecycles import cash, claim, contribute, fund, fund_claim, in_memory, outcomes, transfer

KINDS = {"CLAIM_WITHDRAW": claim, "GUARANTEE_WITHDRAW": fund_claim, "TRANSFER_SETTLE": transfer}
each_kind = pytest.mark.parametrize(("kind", "line"), KINDS.items(), ids=KINDS)


@pytest.fixture
def its(its):
    fund(its, "1000")
    contribute(its, "1000")
    return its


@each_kind
def test_a_repeated_id_is_refused_for_ever_and_names_the_earlier_document(its, kind, line):
    first = its.accept(kind, line("10", application_id="W-1"))
    balances = its.state.balances("ALFAK")

    result = its.at("2031-01-01 10:00").refuse("DUPLICATE_APPLICATION", kind, line("20", application_id="W-1"))

    assert first in result.description
    assert its.state.balances("ALFAK") == balances


@in_memory
@each_kind
def test_a_refused_line_does_not_use_its_id_up_and_an_accepted_one_does_at_once(its, kind, line):
    answer = its.send(kind, *(line(amount, application_id="W-1") for amount in ["5000", "10", "10"]))

    assert outcomes(answer) == ["INSUFFICIENT_FUNDS", "OK", "DUPLICATE_APPLICATION"]


@in_memory
@each_kind
def test_lines_with_a_blank_or_a_dash_for_an_id_are_all_applied(its, kind, line):
    answer = its.send(kind, *(line("10", application_id=absent) for absent in ["", "", "-", "-"]))

    assert answer.accepted
    assert len({result.assigned for result in answer.results}) == 4


@in_memory
def test_each_message_type_has_ids_of_its_own(its):
    numbers = {its.accept(kind, line("10", application_id="W-1")) for kind, line in KINDS.items()}

    assert len(numbers) == 3


@in_memory
def test_the_id_of_a_cancelled_order_stays_used(its):
    its.accept("CANCEL_WITHDRAW", document_no=its.accept("CLAIM_WITHDRAW", claim("10", application_id="W-1")))

    its.refuse("DUPLICATE_APPLICATION", "CLAIM_WITHDRAW", claim("10", application_id="W-1"))


@in_memory
def test_a_repeat_is_called_a_repeat_even_when_the_funds_are_gone(its):
    its.accept("CLAIM_WITHDRAW", claim("1000", application_id="W-1"))

    its.refuse("DUPLICATE_APPLICATION", "CLAIM_WITHDRAW", claim("1000", application_id="W-1"))


@in_memory
def test_an_id_is_up_to_64_characters_and_is_compared_whole_and_as_typed(its):
    ids = ["a" * 63 + "1", "a" * 63 + "2", "A" * 63 + "1", "a" * 65]

    answer = its.send("CLAIM_WITHDRAW", *(claim("1", application_id=each) for each in ids))

    assert outcomes(answer) == ["OK", "OK", "OK", "TOO_LONG"]


@in_memory
def test_a_repeated_deposit_is_refused_and_names_the_earlier_document(its):
    deposit = commands.DepositFunds(member="ALFAK", tca="OWN1", currency="USD", amount="5", reference="IN-1")
    first = its.execute(deposit)

    assert first in str(its.refuse_command("DUPLICATE_REFERENCE", deposit))
    assert cash(its) == (1005, 0, 1005)
