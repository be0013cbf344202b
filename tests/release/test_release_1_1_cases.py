"""A store in which release 1.1.0 met each rule that has changed since. Its `story.py` tells the cases."""

import datetime as dt
from collections import Counter
from decimal import Decimal

import pytest
from eventsourcing.cryptography import AESCipher
from freezegun import freeze_time

from clearing_register import projections
from clearing_register.adapters import import_log, open_register, replay, to_xml
from clearing_register.domain import Rejected, commands, events
from support.audit_story import astana
from support.promises import FIXTURES
from support.released import assert_forgery_unexplained
from support.tampering import forge, written_by

LOG = FIXTURES / "release-1.1-cases" / "register.jsonl"
TUE, WED, THU, FRI, MON = (dt.date(2026, 3, day) for day in (3, 4, 5, 6, 9))
TRADERS = ("ALFAK", "BETAK")
ENTITLED, ACCEPTED = events.EntitlementArose.topic, events.AgreementAccepted.topic


@pytest.fixture
def clock():
    with freeze_time(astana("2026-03-06 09:00").astimezone(dt.UTC)) as frozen:
        yield frozen


@pytest.fixture
def path(tmp_path, clock):
    import_log(LOG, tmp_path / "r.db")
    return tmp_path / "r.db"


@pytest.fixture
def old(path):
    """On the Friday after its last entry."""
    with open_register(path) as register:
        yield register


def unexplained(register):
    return [str(each) for each in replay(register) if not each.may_be_changed_rule]


def assert_sound(register):
    assert (projections.verify(register).problems, unexplained(register)) == ((), [])


def owed(register, asset, member="ALFAK"):
    """The member's net claims in an asset, by due date."""
    nets = Counter()
    for each in register.as_of().obligations(member):
        nets[each.due] += each.net if each.asset == asset else 0
    return {due: net for due, net in nets.items() if net}


def action(security, **terms):
    if "old" in terms:
        terms["type"] = "REVERSE_SPLIT" if terms["new"] < terms["old"] else "STOCK_SPLIT"
    else:
        terms |= {"type": "DIVIDEND_PAYMENT", "currency": "USD"}
    usual = {"reference": f"NEW-{security}", "record_date": TUE, "payment_date": WED, "due": FRI}
    return commands.ApplyMarketAction(security=security, **usual | terms)


def trade(trade_no, security, quantity, **terms):
    terms = {"trade_no": trade_no, "security": security, "quantity": quantity, "price": 10, "due": MON} | terms
    pair = zip(TRADERS, "BS", strict=True)
    return [commands.AcceptAgreement(member=m, side=side, tca="OWN1", currency="USD", **terms) for m, side in pair]


def cancellation(trade_no):
    pair = zip(TRADERS, "BS", strict=True)
    return [commands.CancelAgreement(member=m, trade_no=trade_no, side=side, reason="In error") for m, side in pair]


def wednesdays_reports(register):
    """Less the header, which says when each was made."""
    return [
        to_xml(report(register, "ALFAK", WED)).splitlines()[3:] for report in (projections.clr06c, projections.clr98)
    ]


# Replay


def test_it_verifies_and_replay_lists_just_the_entries_that_met_a_changed_rule(old):
    found = list(replay(old))

    assert (projections.verify(old).problems, all(each.may_be_changed_rule for each in found)) == ((), True)
    entries = {
        member: sorted({e.entry for e in found if e.journal == member}) for member in ("ALFAK", "GAMAK", "DELTK")
    }
    assert entries == {
        "ALFAK": [8, 10, 11, 12, 15, 17, 18, 20, 22],  # and not 21, which mixes cancellations, an action and trades
        "GAMAK": [6, 10, 12, 13, 15, 16, 19, 20, 21],
        "DELTK": [5, 6],
    }


@pytest.mark.parametrize(
    ("topic", "stored", "forged"),
    [
        (ENTITLED, b'"amount":"-90"', b'"amount":"-91"'),
        (ENTITLED, b'"amount":"-90"', b'"amount":"-180"'),
        (ENTITLED, b'"reference":"AGAIN2","action":"AGAIN2"', b'"reference":"AGAIN2","action":"AGAIN"'),
        (ACCEPTED, b'"price":"5050"', b'"price":"5051"'),
        (ACCEPTED, b'"amount":"50500.00"', b'"amount":"50600.00"'),
        (ACCEPTED, b'"amount":"3960.00"', b'"amount":"3961.00"'),
        (events.WithdrawalOrdered.topic, b'"111.00"', b'"119.00"'),
        (events.WithdrawalOrdered.topic, b'"222.00"', b'"229.00"'),
        (events.AccountRegistered.topic, b'"account_number":"1001"', b'"account_number":"6666"'),
        (events.CashPosted.topic, b'"-33.00"', b'"-93.00"'),
        (events.CurrencyReplaced.topic, b'"5010.00"', b'"9010.00"'),
        (events.SessionHeld.topic, b'"debit":"200"', b'"debit":"100"'),
    ],
)
def test_a_figure_forged_where_a_rule_has_changed_is_unexplained(path, topic, stored, forged):
    assert_forgery_unexplained(path, topic, stored, forged)


def test_so_is_an_entitlement_that_was_taken_out(path):
    forge(path, lambda rows: [row for row in rows if row.topic != ENTITLED or b'"AGAIN2"' not in row.state])

    with open_register(path) as register:
        assert any("is due, but is not stored" in text for text in unexplained(register))


def test_an_entry_that_claims_1_1_0_cannot_have_a_later_rules_result(path):
    with open_register(path) as register:
        register.execute(commands.DeleteTca(member="GAMAK", tca="SEP1"))
    forge(path, lambda rows: rows[:-1] + written_by(rows[-1:], "1.1.0"))

    with open_register(path) as register:
        assert ["TCA_PAYS_COMMISSION" in text for text in unexplained(register)] == [True]


# Carrying on


@pytest.mark.parametrize(
    ("security", "terms", "wrong", "right"),
    [
        ("TWO", {"corrects": "TWO", "old": 1, "new": 2}, {MON: 110}, {MON: 20}),
        ("MIDNIGHT", {"corrects": "MIDNIGHT", "old": 1, "new": 10}, {MON: -900}, {}),
        ("EARLY", {"corrects": "EARLY", "old": 1, "new": 2}, {WED: -200}, {WED: -100, FRI: -100}),
        ("AGAIN", {"corrects": "AGAIN2", "old": 1, "new": 1}, {MON: 300}, {MON: 200}),
        ("MISSED", {"corrects": "MISSED", "old": 1, "new": 2}, {MON: 100}, {MON: 200}),
        (
            "THIRDS",
            {"corrects": "THIRDS", "old": 3, "new": 1, "fraction_price": 30, "currency": "USD"},
            {MON: Decimal("-0.00000001")},
            {},
        ),
    ],
)
def test_a_correction_puts_a_wrong_split_right(old, security, terms, wrong, right):
    assert owed(old, security) == wrong
    old.execute(action(security, **terms))
    assert (owed(old, security), owed(old, security, "BETAK")) == (right, {due: -net for due, net in right.items()})


def test_a_correction_puts_right_a_split_that_a_wrong_clock_doubled(old):
    assert owed(old, "CLOCK", "GAMAK") == {MON: 300}
    old.execute(action("CLOCK", corrects="CLOCK2", old=1, new=2))
    assert owed(old, "CLOCK", "GAMAK") == {MON: 200}


def test_a_correction_moves_a_postponed_dividend_and_charges_the_seller_who_failed(old):
    def dividends():
        return {each.due: each.net for each in old.as_of().obligations("ALFAK") if each.type == "DIVIDEND" and each.net}

    assert dividends() == {FRI: -50}
    old.execute(action("MOVED", corrects="MOVED", per_security="0.5", due=MON))
    assert dividends() == {MON: -50}
    old.execute(action("FAILED", corrects="FAILED", per_security=1))
    assert dividends() == {FRI: -100, MON: -50}


def test_a_later_action_leaves_the_earlier_rows_alone(old):
    old.execute(action("TWO", old=1, new=3, record_date=THU, payment_date=FRI))
    assert owed(old, "TWO") == {MON: 330}


def test_an_action_of_1_1_0_is_not_taken_again_and_reaches_a_late_trade(old):
    with pytest.raises(Rejected, match="already has this action"):
        old.execute(action("MISSED", old=1, new=2))
    old.execute_all(trade(90, "MISSED", 7, traded_at=astana("2026-03-03 12:00")))
    assert owed(old, "MISSED") == {MON: 114}


def test_a_tranche_with_both_kinds_of_listing_is_emptied_by_its_last_cancellation(old):
    def emptied_by(batch):
        start = old.as_of().position
        old.execute_all(batch)
        return sum(isinstance(event, events.TrancheEmptied) for _, event in old.events(after=start))

    assert emptied_by(trade(90, "MIXED", 1)) == 0
    assert emptied_by([*trade(91, "ACME", 1, pool="A"), *cancellation(15)]) == 2  # that of each side's fee
    assert emptied_by(cancellation(91)) == 2
    assert_sound(old)


def test_what_1_1_0_left_open_still_binds_a_client_and_a_tca(old):
    with pytest.raises(Rejected, match="open obligation"):
        old.execute(commands.DeleteClient(member="ALFAK", short_code="ANN"))
    with pytest.raises(Rejected, match="obligations"):
        old.execute(commands.DeleteTca(member="GAMAK", tca="OWN1"))


@pytest.mark.parametrize("cipher", [None, AESCipher({"CIPHER_KEY": AESCipher.create_key(32)})])
def test_old_and_new_agreements_are_settled_and_reported_together(tmp_path, clock, cipher):
    import_log(LOG, tmp_path / "r.db", cipher=cipher)
    with open_register(tmp_path / "r.db", cipher=cipher) as old:
        wednesday = wednesdays_reports(old)
        old.execute_all([*trade(90, "TWO", 5), action("TWO", corrects="TWO", old=1, new=2), *cancellation(9)])
        old.execute(commands.CancelAgreement(member="GAMAK", trade_no=10, side="B", reason="No other side"))
        assert list(projections.unmatched(old)) == []

        clock.move_to(astana("2026-03-09 09:00").astimezone(dt.UTC))
        for pool in "CAD":
            for member, nets in old.execute(commands.DetermineMarket(pool=pool)).items():
                for net in (net for net in nets if net.shortage and net.asset not in ("USD", "KZT", "GBP")):
                    cover = {"tca": net.tca, "security": net.asset, "quantity": net.shortage, "side": "credit"}
                    old.execute(commands.PostSecurities(member=member, reference=pool + net.asset, **cover))
            old.execute(commands.SettleMarket(pool=pool, allow_debt=True))
        old.execute(commands.DeleteClient(member="ALFAK", short_code="ANN"))

        state = old.as_of()
        assert [each.quantity for each in state.holdings("ALFAK") if each.security == "TWO"] == [25]
        assert (state.obligations("ALFAK"), projections.house_book(old, since=TUE).balanced) == ([], True)
        performed = to_xml(projections.clr06(old, "ALFAK"))
        assert (b'TradeNo="1"' in performed, b'TradeNo="90"' in performed) == (True, True)
        assert wednesdays_reports(old) == wednesday
        assert_sound(old)
