"""Lines are decided alike whether they come in one message or each in its own."""

import random

import pytest

from clearing_register.adapters.testing import Scenario
from support.lifecycles import client, confirm, correction, deletion, outcomes, tca

TCAS, CLIENTS = "ABCDE", ["C1", "C2", "C3"]


def story(seed):
    """(time, type, lines): TCAs that rely on each other and on clients are corrected, and then deleted."""
    chance = random.Random(seed)

    def terms():
        commission_tca, named = chance.choice([*TCAS, *[None] * 8]), chance.choice([*CLIENTS, *[None] * 5])
        return {"pays_fees": chance.random() < 0.4, "commission_tca": commission_tca, "client": named}

    yield "2026-03-02 11:00", "TCA_REGISTER", [tca(code, **terms()) for code in TCAS * 2]
    for time in ("2026-03-03 18:00", "2026-03-03 19:30"):
        yield time, "TCA_CORRECTION", [correction(code, **terms()) for code in chance.choices(TCAS, k=3)]
    for time in ("2026-03-03 20:00", "2026-03-04 10:00"):
        yield time, "TCA_DELETE", [{"tca": code} for code in chance.choices(TCAS, k=5)]
        yield time, "CLIENTS", [deletion(code) for code in chance.choices(CLIENTS, k=3)]


def results(seed, together):
    with Scenario() as its:
        its.accept("CLIENTS", *map(client, CLIENTS))
        confirm(its, *CLIENTS)
        return [
            outcome
            for time, kind, lines in story(seed)
            for message in ([lines] if together else [[line] for line in lines])
            for outcome in outcomes(its.at(time).send(kind, *message))
        ]


@pytest.mark.parametrize("seed", range(25))
def test_corrections_and_deletions_fare_alike_together_and_singly(seed):
    assert results(seed, together=True) == results(seed, together=False)
