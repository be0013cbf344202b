"""The state at a position of the log."""

import pytest

from clearing_register.domain import commands


def credit(member, reference):
    return commands.DepositFunds(member=member, tca="OWN1", currency="USD", amount=1, reference=reference)


def totals(state):
    return [state.balance(member, "OWN1", "USD").total for member in ("ALFAK", "BETAK")]


def test_every_row_of_a_transaction_gives_the_state_after_all_of_it(its):
    its.admit("BETAK")
    for member in ("ALFAK", "BETAK"):
        its.accept("TCA_REGISTER", sender=member, tca="OWN1", type="p", pays_fees=False)
    start = its.state.position
    its.register.execute_all([credit("ALFAK", "A"), credit("BETAK", "A")])
    end = its.state.position
    its.execute(credit("ALFAK", "B"))

    assert totals(its.register.as_of(position=start)) == [0, 0]
    for position in range(start + 1, end + 1):
        state = its.register.as_of(position=position)
        assert (totals(state), state.position) == ([1, 1], end)
    assert totals(its.register.as_of(position=end + 1)) == [2, 1]


def test_it_shows_what_was_due_at_the_time_of_that_transaction(its):
    its.accept("TCA_REGISTER", tca="OWN1", type="p", pays_fees=False)
    position, then = its.state.position, its.now
    its.next_day().admit("BETAK")
    state = its.register.as_of(position=position)
    assert (state.moment, state.tca("ALFAK", "OWN1").status, len(state.members())) == (then, "inactive", 1)
    assert its.register.as_of(position=its.state.position).tca("ALFAK", "OWN1").status == "active"


def test_position_zero_is_the_empty_store(its):
    assert its.register.as_of(position=0).members() == []


def test_a_position_outside_the_log_or_beside_a_moment_is_an_error(its):
    for position in (-1, its.state.position + 1):
        with pytest.raises(ValueError, match="no position"):
            its.register.as_of(position=position)
    with pytest.raises(ValueError, match="not both"):
        its.register.as_of(its.now, position=1)
