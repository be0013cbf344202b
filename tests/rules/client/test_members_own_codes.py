"""A short code with the member's own type, data and country."""

import pytest

from clearing_register.adapters import replay
from clearing_register.domain import commands
from clearing_register.domain.model.clearing.agreement import known_agreement
from clearing_register.projections import clr20, clr82
from support.lifecycles import (
    account,
    broker,
    client,
    confirmed,
    contribute,
    deletion,
    fund_claim,
    in_memory,
    march,
    settlement,
    tca,
)

pytestmark = in_memory


def identify(its, identification):
    its.execute(commands.UpdateMember(member="ALFAK", identification=identification))


@pytest.fixture(autouse=True)
def _desk(its):
    identify(its, "TIN1")
    its.accept("CLIENTS", broker("DESK", identification="TIN1"))
    its.next_day()


def row(its, code="DESK", day=None):
    return next(row for row in clr82(its.register, "ALFAK", day).rows if row.short_code == code)


def test_it_follows_the_members_identification_from_the_day_of_the_change(its):
    its.accept("TCA_REGISTER", tca("OWN1", client="DESK"))
    identify(its, "TIN2")
    identify(its, "TIN3")

    now, before, view = row(its), row(its, day=march(2)), its.state.short_code("ALFAK", "DESK")
    assert (now.principal, now.identification, now.changed) == (True, "TIN3", True)
    assert (before.principal, before.identification) == (True, "TIN1")
    assert (view.identification, view.can_trade) == ("TIN3", True)
    [named] = clr20(its.register, "ALFAK").rows
    assert now.client_code == view.client_code == named.client_code == "ALFAK_TIN3_TIN3_7_398"


def test_it_shows_the_members_status(its):
    assert row(its).status == "A"
    its.execute(commands.SuspendMember(member="ALFAK"))
    assert (row(its).status, row(its).changed) == ("N", True)
    its.next_day().execute(commands.TerminateMember(member="ALFAK"))
    assert (row(its).status, row(its).deleted_on) == ("D", march(4))
    assert (row(its.next_day()).status, row(its).changed) == ("D", False)


def test_its_row_changes_on_the_day_that_a_scheduled_suspension_begins(its):
    its.accept("ACC_WITHDRAW_USD", account())
    contribute(its)
    its.execute(settlement(its.accept("GUARANTEE_WITHDRAW", fund_claim(1))))

    assert (row(its).status, row(its).changed) == ("A", False)
    assert (row(its.next_day()).status, row(its).changed) == ("N", True)


def test_its_own_suspension_and_deletion_show_too(its):
    its.execute(commands.SuspendClient(member="ALFAK", short_code="DESK"))
    assert row(its).status == "N"
    its.accept("CLIENTS", deletion("DESK"))
    assert (row(its).status, row(its).deleted_on) == ("D", march(3))


def test_it_is_no_separate_client_before_or_after_a_change(its):
    apart = tca("SEP", type="c", client="desk", separate_client=True)

    its.refuse("OWN_SHORT_CODE", "TCA_REGISTER", apart)
    identify(its, "TIN2")
    its.refuse("OWN_SHORT_CODE", "TCA_REGISTER", apart)


def test_an_update_with_the_members_new_data_keeps_it_trading(its):
    identify(its, "TIN2")

    its.accept("CLIENTS", broker("DESK", "U", identification="TIN2", cross_trades=True))

    assert its.state.can_cross_trade("ALFAK", "DESK")
    assert list(replay(its.register)) == []


def test_it_lends_nothing_to_the_identification_that_the_member_has_left(its):
    identify(its, "TIN2")
    tier = client("TIER", type="22", identification="TIN1/N1/860")

    its.refuse("INTERMEDIARY_NOT_CONFIRMED", "CLIENTS", tier)
    its.accept("CLIENTS", broker("OTHER", identification="TIN1"))
    other = its.state.short_code("ALFAK", "OTHER")
    assert (other.stopped_because, other.first_trading_day, row(its, "OTHER").principal) == (
        "unconfirmed",
        march(3),
        False,
    )

    its.execute(commands.ConfirmClientDocuments(member="ALFAK", short_codes=["OTHER"]))
    its.accept("CLIENTS", tier)


@pytest.mark.parametrize(("next_day", "right"), [(False, "TIN1"), (True, "TIN1"), (False, "TIN2")])
def test_a_client_whose_tin_the_member_was_given_by_mistake_stays_itself(its, next_day, right):
    confirmed(its, broker(identification="TIN7"))

    identify(its, "TIN7")
    identify(its.next_day() if next_day else its, right)

    assert [(row(its, code).principal, row(its, code).identification) for code in ("BRK", "DESK")] == [
        (False, "TIN7"),
        (True, right),
    ]


def test_a_code_that_had_the_members_new_data_first_follows_it_too(its):
    confirmed(its, broker("EARLY", identification="TIN2"), broker("GONE", identification="TIN2"))
    its.accept("CLIENTS", deletion("GONE"))

    identify(its, "TIN2")
    identify(its.next_day(), "TIN3")

    assert [its.state.short_code("ALFAK", code).identification for code in ("EARLY", "GONE")] == ["TIN3", "TIN2"]
    its.accept("CLIENTS", deletion("EARLY"))
    assert (row(its, "EARLY").identification, row(its, "EARLY").principal) == ("TIN3", True)


def test_the_member_cannot_become_its_separate_client(its):
    confirmed(its, broker(identification="TIN2"))
    its.accept("TCA_REGISTER", tca("SEP", type="c", client="brk", separate_client=True))

    for country in ("398", None):
        update = commands.UpdateMember(member="ALFAK", identification="TIN2", country=country)
        its.refuse_command("MEMBER_IS_SEPARATE_CLIENT", update)
    its.execute(commands.UpdateMember(member="ALFAK", identification="TIN2", country="860"))
    its.accept("TCA_DELETE", tca="SEP")
    its.execute(commands.UpdateMember(member="ALFAK", country="398"))


def test_a_member_with_no_country_has_its_own_code_in_any(its):
    its.execute(commands.UpdateMember(member="ALFAK", country=None))
    its.accept("CLIENTS", broker("NEW", identification="TIN1", country="860"))
    assert (row(its, "NEW").status, its.state.short_code("ALFAK", "NEW").confirmed) == ("A", False)

    identify(its, "TIN2")

    assert [row(its, code).client_code for code in ("DESK", "NEW")] == [
        "ALFAK_TIN2_TIN2_7_398",
        "ALFAK_TIN2_TIN2_7_860",
    ]


def test_it_is_no_broker_under_the_identification_that_the_member_has_left(its):
    identify(its, "TIN2")
    confirmed(its, broker(identification="TIN1"))
    confirmed(its, client("TIER", type="22", identification="TIN1/N1/860"))
    live = its.register.live(max_age=3600)
    assert live.can_trade("ALFAK", "TIER")

    its.accept("CLIENTS", deletion("BRK"))

    assert its.state.short_code("ALFAK", "TIER").stopped_because == "no_broker"
    assert not its.state.can_trade("ALFAK", "TIER")
    assert not live.can_trade("ALFAK", "TIER")


def test_a_trade_under_it_carries_the_members_identification_of_the_day(its):
    its.accept("TCA_REGISTER", tca("OWN1"))
    its.execute(commands.RegisterSecurity(security="ACME", name="Acme"))
    identify(its.next_day(), "TIN2")
    terms = {"tca": "OWN1", "side": "B", "security": "ACME", "currency": "USD", "price": 1, "quantity": 1}

    its.execute(commands.AcceptAgreement(member="ALFAK", trade_no=1, client="DESK", due=its.today, **terms))

    assert known_agreement(its.state._as_of.cut("ALFAK"), 1, "B").terms.client_details == "TIN2"
