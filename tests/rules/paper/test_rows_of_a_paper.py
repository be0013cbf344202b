"""One row of a member's paper is decided once, whether it is carried out or declined."""

import pytest

from clearing_register.adapters import Gateway, replay
from clearing_register.domain import Rejected, commands
from support.lifecycles import in_memory
from support.treasury import open_tca, total

FORM = {"member": "ALFAK", "tca": "OWN1", "from_currency": "USD", "amount": "10", "to_currency": "KZT"}


def replacement(row):
    return commands.ReplaceCurrency(**FORM, row=row, rate="500", commission="0")


def refusal(row):
    return commands.RefuseCurrencyReplacement(**FORM, row=row, reason="No rate today")


@pytest.fixture
def papers(its):
    """The numbers of two papers from a member that has 100 dollars."""
    open_tca(its)
    its.deposit("OWN1", "100")
    for name in ("FIRST", "SECOND"):
        Gateway(its.register).receive(f"%PDF {name}".encode(), filename=f"LETTER_{name}.pdf", sender="ALFAK@REGISTER")
    return [paper.number for paper in its.state.unhandled_correspondence()]


@in_memory
@pytest.mark.parametrize("first", [replacement, refusal])
@pytest.mark.parametrize("second", [replacement, refusal])
def test_a_row_is_not_decided_again_in_the_same_batch_or_later(its, papers, first, second):
    with pytest.raises(Rejected) as caught:
        its.register.execute_all([first(1), second(2), second(1)], source=papers[0])
    assert (caught.value.code.name, caught.value.index, total(its)) == ("ROW_ALREADY_DECIDED", 2, "100.00")

    its.register.execute(first(1), source=papers[0])
    left = total(its)
    with pytest.raises(Rejected, match=papers[0]) as caught:
        its.next_day().register.execute(second(1), source=papers[0].lower())
    assert (caught.value.code.name, caught.value.field, total(its)) == ("ROW_ALREADY_DECIDED", "row", left)


def test_a_row_that_was_keyed_in_with_a_batch_is_not_decided_again(its, papers):
    its.register.execute_all([replacement(1), refusal(2)], source=papers[0])
    with pytest.raises(Rejected, match="Row 2"):
        its.register.execute(replacement(2), source=papers[0])


@in_memory
def test_another_row_another_paper_or_no_row_at_all_is_another_application(its, papers):
    for row, source in [(1, papers[0]), (2, papers[0]), (1, papers[1]), *[(1, None), (None, papers[0])] * 2]:
        its.register.execute(replacement(row), source=source)
    assert total(its) == "30.00"
    assert not list(replay(its.register))


@in_memory
def test_a_row_that_could_not_be_carried_out_is_still_to_be_decided(its, papers):
    too_much = commands.ReplaceCurrency(**FORM | {"amount": "101"}, row=1, rate="500", commission="0")
    with pytest.raises(Rejected):
        its.register.execute(too_much, source=papers[0])
    assert its.register.execute(refusal(1), source=papers[0]) == 1


@in_memory
def test_a_repeated_request_returns_the_rows_first_decision(its, papers):
    first, again = (its.register.execute(replacement(1), request_id="KEYED", source=papers[0]) for _ in range(2))
    assert (again, total(its)) == (first, "90.00")
