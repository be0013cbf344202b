"""`verify` holds a reversal or a return to its posting and to what it undoes, even with the hashes made good."""

from contextlib import closing

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands
from clearing_register.projections import verify
from support.lifecycles import claim, fund, settlement
from support.tampering import Table, edited, resealed

REVERSED, RETURNED = "clearing.cash.reversed", "clearing.order.returned"


@pytest.mark.parametrize(
    ("topic", "old", "new", "finding"),
    [
        (REVERSED, b'"70.00"', b'"7.00"', "the reversal of ALFAK-5-1 should post -7.00 to ALFAK OWN1 USD"),
        (REVERSED, b'"ALFAK-5-1"', b'"ALFAK-4-1"', "the reversal of ALFAK-4-1 does not match that document"),
        (RETURNED, b'"OWN1"', b'"OWN2"', "the return of ALFAK-7-1 should post 60.00 to ALFAK OWN2 USD"),
        (RETURNED, b'"ALFAK-7-1"', b'"ALFAK-7-2"', "the return of ALFAK-7-2 does not match that document"),
    ],
)
def test_a_forged_correction_is_found(tmp_path, topic, old, new, finding):
    store = str(tmp_path / "register.db")
    with Scenario(store=store) as its:
        fund(its)
        its.execute(commands.ReverseEntry(member="ALFAK", document_no=its.deposit("OWN1", 70), reason="Wrong"))
        order, other = (line.assigned for line in its.send("CLAIM_WITHDRAW", claim("60"), claim("60")).results)
        its.register.execute_all([settlement(order), settlement(other)])
        its.execute(commands.ReturnWithdrawal(member="ALFAK", document_no=order, reason="Closed"))
        assert verify(its.register).ok

        with closing(Table(store)) as table:
            table.write(resealed(edited(table.original, topic, old, new)))

        assert any(finding in problem.text for problem in verify(its.register).problems)
