"""A store that release 1.0.0 began and 1.1.0 went on with opens, whole, in every later release.

So does its encrypted copy, whose key guards nothing real. The fixtures are never regenerated.
"""

import pytest

from clearing_register import projections
from clearing_register.domain import commands
from support.promises import FIXTURES
from support.released import assert_same_reports, assert_whole, opened_copy

STORED = FIXTURES / "release-1.1"
HEADS = (STORED / "heads.txt").read_text().split()


@pytest.fixture(params=["sqlite", "encrypted", "postgres"])
def old(request, tmp_path):
    with opened_copy(STORED, request, tmp_path, "2026-03-17 09:00") as register:
        yield register


def test_it_is_read_whole_and_verifies_and_replays(old):
    assert_whole(old, STORED)


def test_it_gives_the_reports_that_it_gave(old):
    assert_same_reports(old, STORED, how_many=16)


def test_its_look_ups_still_answer_and_it_takes_writes(old):
    state, member = old.as_of(), {"member": "GAMAK"}
    assert [order.amount for order in state.pending_orders("GAMAK")] == [25]
    assert [letter.filename for letter in state.unhandled_correspondence()] == ["LETTER_2.pdf"]
    split = {"tca": "OWN1", "security": "ACME", "side": "credit", "quantity": 150, "operation": 28}
    _, nets = old.execute_all(
        [commands.PostSecurities(**member, **split, reference="S2"), commands.SettleObligations(**member)]
    )
    assert [(net.asset, str(net.debit), str(net.credit)) for net in nets] == [
        ("USD", "0.00", "901.20"),
        ("ACME", "200", "0"),
    ]
    assert (old.as_of().obligations("GAMAK"), projections.verify(old, HEADS).problems) == ([], ())
