"""CLIENTS, operation D."""

import pytest

from clearing_register.domain import ClientStatus, commands
from support.lifecycles import client, confirmed, correction, deletion, in_memory, march, outcomes, tca


@pytest.fixture
def its(its):
    confirmed(its, client("CL1"))
    return its


def test_a_deleted_client_stops_trading_at_once(its):
    assert its.accept("CLIENTS", deletion("cl1")) is None

    found = its.state.short_code("ALFAK", "CL1")
    assert (found.status, found.deleted_on, found.can_trade) == (ClientStatus.DELETED, march(2), False)


@in_memory
def test_a_deletion_has_nothing_after_the_operation(its):
    extras = [{"type": "7A"}, {"identification": "N1"}, {"country": "398"}, {"spare_6": "X"}, {"cross_trades": "N"}]

    its.refuse("MUST_BE_BLANK", "CLIENTS", *(deletion("CL1") | extra for extra in extras))
    its.accept("CLIENTS", deletion("CL1") | {"type": "-", "country": "-"})


@in_memory
def test_only_a_registered_client_can_be_deleted(its):
    answer = its.send("CLIENTS", deletion("NONE"), deletion("CL1"), deletion("CL1"))

    assert outcomes(answer) == ["UNKNOWN_CLIENT", "OK", "UNKNOWN_CLIENT"]


def test_a_deleted_short_code_is_free_from_the_next_calendar_day(its):
    its.at("2026-03-06 10:00").accept("CLIENTS", deletion("CL1"))

    its.at("23:59:59.999999").refuse("SHORT_CODE_DELETED_TODAY", "CLIENTS", client("CL1"))
    its.refuse("SHORT_CODE_DELETED_TODAY", "CLIENT_BOOKING", short_code="CL1")
    its.next_day().accept("CLIENTS", client("CL1"))


@in_memory
def test_the_next_holder_of_a_short_code_inherits_nothing(its):
    its.execute(commands.SuspendClient(member="ALFAK", short_code="CL1"))
    its.accept("CLIENTS", deletion("CL1"))

    its.next_day().accept("CLIENTS", client("cl1"))

    found = its.state.short_code("ALFAK", "CL1")
    assert (found.short_code, found.status, found.confirmed) == ("cl1", ClientStatus.REGISTERED, False)
    assert (found.registered_on, found.deleted_on) == (march(3), None)


def test_a_client_stays_while_a_live_tca_names_it(its):
    its.accept("TCA_REGISTER", tca("CLI1", type="c", client="CL1"))
    assert "CLI1" in its.refuse("CLIENT_NAMED_BY_TCA", "CLIENTS", deletion("cl1")).description

    its.accept("TCA_DELETE", tca="CLI1")
    its.accept("CLIENTS", deletion("CL1"))


@in_memory
def test_the_client_that_a_tca_names_today_and_the_one_it_names_from_tomorrow_both_stay(its):
    confirmed(its, client("CL2"))
    its.accept("TCA_REGISTER", tca("CLI1", type="c", client="CL1"))
    its.accept("TCA_CORRECTION", correction("CLI1", client="CL2"))

    its.at("23:59:59").refuse("CLIENT_NAMED_BY_TCA", "CLIENTS", deletion("CL1"), deletion("CL2"))
    assert outcomes(its.next_day().send("CLIENTS", deletion("CL1"), deletion("CL2"))) == ["OK", "CLIENT_NAMED_BY_TCA"]
