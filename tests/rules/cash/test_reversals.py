"""A deposit or an entry is undone by a new posting that names it."""

import pytest

from clearing_register.domain import Rejected, commands
from clearing_register.projections import clr99, history, verify
from support.lifecycles import in_memory, settlement, transfer
from support.treasury import claim, confirmed_client, contribute, debts, entry, open_account, open_tca, post, total


def reversal(document_no, reason="Keyed in twice", member="ALFAK"):
    return commands.ReverseEntry(member=member, document_no=document_no, reason=reason)


def deposit(reference="WIRE-1", amount="70", tca="OWN1"):
    return commands.DepositFunds(member="ALFAK", tca=tca, currency="USD", amount=amount, reference=reference)


@pytest.fixture(autouse=True)
def own_tca(its):
    open_tca(its)


def test_a_reversal_is_the_opposite_posting_and_names_what_it_undoes(its):
    confirmed_client(its)
    wrong = post(its, "credit", "70", operation=8, client="CL1", reference="INCOME-1")
    its.next_day()

    number = its.execute(reversal(wrong))

    [position] = clr99(its.register, "ALFAK").rows
    [row] = position.postings
    assert (position.opening, row.debit, position.closing) == (70, 70, 0)
    assert (row.operation, row.document_no, row.reference, row.client) == (8, number, "INCOME-1", "CL1")
    assert row.purpose == f"Reversal of {wrong}: Keyed in twice"
    assert f"TCA OWN1 had document {wrong} reversed by document {number}: Keyed in twice" in [
        change.text for change in history(its.register, "ALFAK")
    ]
    assert wrong in list(history(its.register, "ALFAK", tca="OWN1"))[-1].text


@in_memory
def test_the_longest_reason_is_cut_to_fit_clr99(its):
    its.execute(reversal(its.deposit("OWN1", 1), reason="x" * 512))

    [position] = clr99(its.register, "ALFAK").rows
    assert len(position.postings[-1].purpose) == 512


def test_a_posting_is_reversed_once_and_its_reference_is_then_free(its):
    first = its.execute(deposit())
    number = its.execute(reversal(first))
    second = its.execute(deposit(amount="7"))

    assert number in str(its.refuse_command("ENTRY_REVERSED", reversal(first)))
    assert second in str(its.refuse_command("DUPLICATE_REFERENCE", deposit()))
    assert total(its) == "7.00"


@in_memory
def test_reversing_money_that_has_left_makes_a_clearing_debt_and_reversing_a_debit_repays_it(its):
    arrived = its.deposit("OWN1", 100)
    fee = post(its, "debit", "30", operation=36)

    its.execute(reversal(arrived))
    assert debts(its) == [("CLEARING", "30.00")]
    its.execute(reversal(fee))
    assert (total(its), debts(its)) == ("0.00", [])


@in_memory
def test_a_default_fund_contribution_can_be_reversed_also_after_termination(its):
    number = contribute(its, 500)
    its.execute(commands.TerminateMember(member="ALFAK"))

    its.execute(reversal(number))

    assert total(its, "ALFAK.GF") == "0.00"


@in_memory
def test_nothing_else_can_be_reversed(its):
    open_tca(its, "OWN2")
    its.admit("BETAK")
    open_tca(its, member="BETAK")
    others = its.deposit("OWN1", 5, member="BETAK")
    undone = its.execute(reversal(its.deposit("OWN1", 1)))
    its.deposit("OWN1", 100)
    moved = its.accept("TRANSFER_SETTLE", transfer("1", application_id="T1"))
    order = claim(its, open_account(its), "1", application_id="W1")
    its.execute(settlement(order))

    for number in (moved, order, undone, others, "ALFAK-1-1", "ALFAK-0-1", "ALFAK-99-1", "ALFAK-04-1", "X"):
        its.refuse_command("NOT_REVERSIBLE", reversal(number))


@in_memory
def test_a_posting_on_a_deleted_tca_is_not_reversed(its):
    number = its.deposit("OWN1", 5)
    post(its, "debit", "5")
    its.accept("TCA_DELETE", tca="OWN1")

    its.refuse_command("TCA_DELETED", reversal(number))


@in_memory
def test_any_posting_of_a_long_batch_is_found(its):
    numbers = its.register.execute_all(deposit(f"W{n}", n) for n in range(1, 2501))
    chosen = [1, 2, 625, 626, 1250, 1251, 1252, 1876, 2499, 2500]

    its.register.execute_all(reversal(numbers[n - 1]) for n in chosen)

    assert total(its) == f"{sum(range(1, 2501)) - sum(chosen)}.00"


def test_a_batch_can_reverse_its_own_posting_but_only_once(its):
    open_tca(its, "OWN2")
    own = reversal("ALFAK-4-1")
    with pytest.raises(Rejected) as refused:
        its.register.execute_all([deposit(), own, own])
    assert (refused.value.index, refused.value.code.name) == (2, "ENTRY_REVERSED")

    its.register.execute_all([deposit(), own, deposit(tca="OWN2")])

    assert (total(its), total(its, "OWN2"), verify(its.register).problems) == ("0.00", "70.00", ())


@in_memory
def test_one_side_of_a_transfer_posted_by_the_platform_verifies_in_a_batch_and_reversed(its):
    sides = [entry(its, "credit", amount, operation=2, reference=amount) for amount in ("5", "7")]
    first, _ = its.register.execute_all(sides)

    its.execute(reversal(first))

    assert verify(its.register).problems == ()


@in_memory
def test_reversing_a_debit_takes_away_the_debt_that_it_made_and_no_older_one(its):
    post(its, "debit", "100", debt_type="TRADE", reference="RIGHT")
    owed = debts(its)

    its.execute(reversal(post(its, "debit", "70", debt_type="BANK", reference="WRONG")))

    assert debts(its) == owed
