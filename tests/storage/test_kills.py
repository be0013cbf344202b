"""SIGKILL at random points in a stream. Set CLEARING_REGISTER_KILLS=200 for a longer run."""

import os
import random
import time

import pytest

from clearing_register.domain import events
from clearing_register.projections import verify
from support.processes import Child, stream_item, work_through_stream
from support.storage import deposit, funded, opened, submit

KILLS_PER_STORE = 5
STORES = -(-int(os.environ.get("CLEARING_REGISTER_KILLS", KILLS_PER_STORE)) // KILLS_PER_STORE)


def stored_outcomes(register):
    """The answer of each file and the result of each request in the log."""
    outcomes = []
    for _, event in register.events():
        if isinstance(event, events.FileAnswered):
            outcomes.append(event.answer)
        elif isinstance(event, events.CommandExecuted) and event.request_id:
            outcomes.append(event.result)
    return outcomes


def require_exactly(register, items):
    """The state is that of the stream's first items, each of them whole."""
    state, kinds = register.as_of(), [number % 3 for number in range(items)]
    claims = 3 * kinds.count(0) + kinds.count(2)
    assert len(state.orders("ALFAK")) == state.balance("ALFAK", "OWN1", "USD").reserved == claims
    assert len(list(state.short_codes("ALFAK"))) == 20 * kinds.count(1)
    assert not verify(register).problems


def plain(outcomes):
    return [getattr(outcome, "content", outcome) for outcome in outcomes]


@pytest.mark.parametrize("seed", range(STORES))
def test_a_killed_writer_loses_no_answer_and_leaves_no_half_message(store, seed):
    funded(store, funds=10**6).close()
    chance, given = random.Random(seed), []
    for kill in range(KILLS_PER_STORE):
        with Child(work_through_stream, store, len(given)) as writer:  # it starts with what got no answer
            given += [writer.receive() for _ in range(chance.choice([0, 1, 3, 3, 3]))]
            time.sleep(chance.uniform(0, 0.04))
            given += writer.kill()
        with opened(store, create=False) as register:
            submit(register, deposit(1, f"K{kill}"))  # waits for any commit that the server has in hand
            stored = stored_outcomes(register)
            assert stored[: len(given)] == plain(given)
            assert len(stored) - len(given) in (0, 1)
            require_exactly(register, len(stored))

    with opened(store) as register:
        items = len(given) + 3
        resent = [submit(register, stream_item(number), f"R{number}") for number in range(items)]
        assert resent[: len(given)] == given
        require_exactly(register, items)
