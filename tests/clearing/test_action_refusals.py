"""Corporate actions that are unsound, that stand already, or whose TCA has gone."""

import pytest

from support.audit_story import astana
from support.having import Having
from support.market import CONSOLIDATION, DIVIDEND, FRI, MON, NEXT_MON, NEXT_TUE, SAT, SPIN_OFF, SPLIT, THU, TUE


@pytest.mark.parametrize(
    ("action", "again"),
    [
        (DIVIDEND, {}),
        (DIVIDEND, {"due": NEXT_MON, "per_security": "0.50"}),
        (CONSOLIDATION, {}),
        (SPIN_OFF, {"fraction_price": 1, "currency": "USD"}),
    ],
)
def test_the_same_action_under_another_reference_is_refused_by_name(lent, refused, action, again):
    lent.act(**action, reference="FIRST")
    with refused("ACTION_REPEATED", "reference") as caught:
        lent.act(**action | again)
    assert "FIRST" in str(caught.value)


@pytest.mark.parametrize(
    "change",
    [
        {"type": "COUPON_PAYMENT"},
        {"security": "NEWCO"},
        {"record_date": TUE},
        {"payment_date": FRI},
        {"currency": "EUR"},
        {"currency": None, "new_security": "NEWCO"},
        {"per_security": "0.51"},
        {"tax_rate": "0.01"},
    ],
)
def test_an_action_that_differs_in_one_term_is_another(lent, change):
    lent.trade(security="NEWCO", due=TUE, traded_at=astana(f"{TUE} 12:00"))
    lent.act(**DIVIDEND)
    lent.act(**DIVIDEND | change)
    assert len(lent.rows("clr98")) == 2


def test_an_action_stands_as_last_corrected(lent, refused):
    lent.act(**DIVIDEND | {"per_security": 1}, corrects=lent.act(**DIVIDEND))
    with refused("ACTION_REPEATED", "reference"):
        lent.act(**DIVIDEND | {"per_security": 1})
    lent.act(**DIVIDEND)
    assert lent.claims("USD", type="DIVIDEND") == {FRI: -150}


@pytest.mark.parametrize("second", [CONSOLIDATION, SPLIT | {"old": 2, "new": 6}, SPLIT | {"payment_date": FRI}])
def test_a_security_has_one_split_for_a_record_date(lent, refused, second):
    lent.act(**SPLIT, reference="FIRST")
    with refused("SECOND_SPLIT", "record_date") as caught:
        lent.act(**second)
    assert "FIRST" in str(caught.value)
    lent.act(**second, record_date=TUE)
    lent.act(**second, security="NEWCO")


def test_a_split_that_was_called_off_makes_room_for_another_and_cannot_then_come_back(lent, refused):
    first = lent.act(**SPLIT)
    lent.act(**SPLIT | {"new": 1}, corrects=first)
    lent.act(**CONSOLIDATION)
    with refused("SECOND_SPLIT", "record_date"):
        lent.act(**SPLIT, corrects=first)
    assert lent.claims() == {NEXT_TUE: -10}


def test_the_rows_of_a_deleted_tca_need_another_to_take_them(market, refused):
    market.deposit(100, "CL1")
    market.trade(due=THU, tca="CL1")
    market.on(THU).settle()
    market.scenario.accept("TCA_DELETE", tca="CL1")
    with refused("FALLBACK_TCA_NEEDED", "fallback_tca") as caught:
        market.act(**SPLIT)
    assert "CL1" in str(caught.value)
    with refused("SEPARATE_CLIENT_FIXED", "fallback_tca"):
        market.act(**SPLIT, fallback_tca="SEP")
    market.act(**SPLIT, fallback_tca="OWN1")
    assert market.rows("clr98") == [Having(ClrAccCode="OWN1", Sum=20)]


@pytest.mark.parametrize(
    ("fields", "code", "field"),
    [
        (DIVIDEND | {"record_date": THU}, "RECORD_DATE_NOT_ENDED", "record_date"),
        (DIVIDEND | {"due": SAT}, "NOT_A_TRADING_DAY", "due"),
        (DIVIDEND | {"due": MON}, "DUE_TOO_EARLY", "due"),
        (DIVIDEND | {"security": "NONE"}, "UNKNOWN_SECURITY", "security"),
        (DIVIDEND | {"currency": None}, "MISSING", "currency"),
        (DIVIDEND | {"per_security": None}, "MISSING", "per_security"),
        (DIVIDEND | {"per_security": 0}, "ACTION_GIVES_NOTHING", "per_security"),
        (DIVIDEND | {"new_security": "NEWCO"}, "NOT_FOR_THIS_ACTION", "currency"),
        (DIVIDEND | {"old": 1}, "NOT_FOR_THIS_ACTION", "old"),
        (DIVIDEND | {"tax_rate": 30}, "BAD_FORMAT", "tax_rate"),
        (DIVIDEND | {"corrects": "NONE"}, "UNKNOWN_ACTION", "corrects"),
        ({"type": "SPIN_OFF", "per_security": 1}, "MISSING", "new_security"),
        ({"type": "SPIN_OFF", "per_security": 1, "new_security": "NONE"}, "UNKNOWN_SECURITY", "new_security"),
        (SPLIT | {"tax_rate": "0.1"}, "NOT_FOR_THIS_ACTION", "tax_rate"),
        (SPLIT | {"new": 1}, "ACTION_GIVES_NOTHING", "new"),
        (SPLIT | {"new": 10**19}, "AMOUNT_OUT_OF_RANGE", "new"),
        (SPLIT | {"fraction_price": 1}, "MISSING", "currency"),
        (SPLIT | {"currency": "USD"}, "NOT_FOR_THIS_ACTION", "currency"),
        (DIVIDEND | {"fraction_price": 0}, "NOT_FOR_THIS_ACTION", "fraction_price"),
        (SPLIT | {"old": 4}, "SPLIT_THE_OTHER_WAY", "new"),
        (SPLIT | {"type": "REVERSE_SPLIT"}, "SPLIT_THE_OTHER_WAY", "new"),
    ],
)
def test_an_unsound_action_is_refused(lent, refused, fields, code, field):
    with refused(code, field):
        lent.act(**fields)
