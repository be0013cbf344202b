"""CLIENTS, operation U."""

import pytest

from support.lifecycles import client, confirmed, deletion, in_memory, outcomes


def short_code(its, code="CL1"):
    return its.state.short_code("ALFAK", code)


def test_an_update_applies_at_once_and_returns_the_new_client_code(its):
    its.accept("CLIENTS", client("CL1"))

    code = its.accept("CLIENTS", client("CL1", "U", type="7", identification="REG42", country="860"))

    found = short_code(its)
    assert (found.type, found.identification, found.country, found.client_code) == ("7", "REG42", "860", code)
    assert code.endswith("_REG42_7_860")


@in_memory
def test_an_update_gives_every_field_again(its):
    its.accept("CLIENTS", client("CL1"))

    its.refuse("MISSING", "CLIENTS", client("CL1", "U", type=""), client("CL1", "U", identification=""))
    its.refuse("BAD_COUNTRY", "CLIENTS", client("CL1", "U", country=""))


@in_memory
def test_only_a_registered_client_can_be_updated(its):
    its.accept("CLIENTS", client("GONE"), deletion("GONE"))
    its.accept("CLIENT_BOOKING", short_code="HELD")

    answer = its.send("CLIENTS", *(client(code, "U") for code in ["NONE", "GONE", "HELD"]))

    assert outcomes(answer) == ["UNKNOWN_CLIENT", "UNKNOWN_CLIENT", "SHORT_CODE_BOOKED"]


@in_memory
@pytest.mark.parametrize("change", [{"type": "7"}, {"identification": "REG43"}, {"country": "860"}], ids=str)
def test_a_change_of_type_data_or_country_drops_the_confirmation(its, change):
    confirmed(its, client("CL1", identification="REG42"))

    its.accept("CLIENTS", client("CL1", "U", identification="REG42") | change)
    assert (short_code(its).confirmed, short_code(its).can_trade) == (False, False)

    its.accept("CLIENTS", client("CL1", "U", identification="REG42"))
    assert not short_code(its).confirmed


@in_memory
def test_an_update_that_keeps_the_identity_keeps_the_confirmation(its):
    confirmed(its, client("CL1", identification="N1"))

    its.accept("CLIENTS", client("CL1", "U", identification="n1", cross_trades=True))

    assert short_code(its).can_trade


def test_a_new_identity_that_is_confirmed_under_another_code_needs_no_new_confirmation(its):
    confirmed(its, client("CL1", identification="N1"), client("CL2", identification="N2"))

    its.next_day().accept("CLIENTS", client("CL1", "U", identification="N2"))

    assert short_code(its).can_trade


@in_memory
def test_an_update_changes_only_the_short_code_named(its):
    confirmed(its, client("CL1", identification="N1"), client("CL2", identification="N1"))

    its.accept("CLIENTS", client("CL1", "U", identification="N9"))

    assert (short_code(its, "CL2").identification, short_code(its, "CL2").confirmed) == ("N1", True)
