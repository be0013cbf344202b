"""CLIENT_BOOKING and CLIENT_ONLINE."""

from clearing_register.domain import ClientStatus, commands
from support.lifecycles import client, confirm, confirmed, deletion, in_memory, march, outcomes


def book(its, *codes):
    return outcomes(its.send("CLIENT_BOOKING", *({"short_code": code} for code in codes)))


def cap(its, number):
    its.execute(commands.UpdateMember(member="ALFAK", booking_cap=number))


def test_a_booked_code_cannot_trade_and_reaches_the_risk_gateway_on_the_next_trading_day(its):
    book(its.at("2026-03-06 10:00"), "CL1")

    found = its.next_trading_day().state.short_code("ALFAK", "CL1")
    assert (found.status, found.booked_on, found.visible_from) == (ClientStatus.BOOKED, march(6), march(9))
    assert (found.can_trade, found.can_cross_trade, found.client_code) == (False, False, None)


def test_a_code_activated_on_the_next_trading_day_trades_once_its_documents_are_confirmed(its):
    book(its, "Cl1")

    code = its.next_trading_day().accept("CLIENT_ONLINE", client("CL1", "K"))

    found = its.state.short_code("ALFAK", "CL1")
    assert (found.short_code, found.client_code, found.registered_on) == ("Cl1", code, march(3))
    assert not found.can_trade
    confirm(its, "CL1")
    assert its.state.can_trade("ALFAK", "CL1")


@in_memory
def test_an_early_activation_is_accepted_but_trades_from_the_trading_day_after_booking(its):
    book(its.at("2026-03-06 10:00"), "CL1")

    its.accept("CLIENT_ONLINE", client("CL1", "K"))
    confirm(its, "CL1")

    assert its.state.short_code("ALFAK", "CL1").status is ClientStatus.REGISTERED
    assert not its.at("2026-03-08 23:59:59.999999").state.can_trade("ALFAK", "CL1")
    assert its.at("2026-03-09 00:00").state.can_trade("ALFAK", "CL1")


@in_memory
def test_an_update_does_not_bring_an_early_activation_forward(its):
    book(its, "CL1")
    its.accept("CLIENT_ONLINE", client("CL1", "K"))

    confirmed(its, client("CL1", "U", identification="N9"))

    assert not its.state.can_trade("ALFAK", "CL1")


@in_memory
def test_a_code_activated_as_an_additional_one_waits_for_the_trading_day_after_activation(its):
    confirmed(its, client("CL1", identification="N1"))
    book(its, "CL2")

    its.next_trading_day().accept("CLIENT_ONLINE", client("CL2", "K", identification="N1"))

    assert not its.state.can_trade("ALFAK", "CL2")
    assert its.next_trading_day().state.can_trade("ALFAK", "CL2")


@in_memory
def test_only_a_free_code_can_be_booked(its):
    its.accept("CLIENTS", client("CL1"))

    assert book(its, "cl1", "CL2", "cl2") == ["CLIENT_EXISTS", "OK", "SHORT_CODE_BOOKED"]


@in_memory
def test_the_spare_fields_of_a_booking_are_blank_or_a_dash(its):
    its.refuse("MUST_BE_BLANK", "CLIENT_BOOKING", *({"short_code": "CL1", f"spare_{n}": "X"} for n in range(2, 6)))
    its.accept("CLIENT_BOOKING", {"short_code": "CL1"} | {f"spare_{n}": "-" for n in range(2, 6)})


@in_memory
def test_only_a_booked_code_can_be_activated_and_only_once(its):
    its.refuse("SHORT_CODE_NOT_BOOKED", "CLIENT_ONLINE", client("CL1", "K"))

    book(its, "CL1")
    its.accept("CLIENT_ONLINE", client("CL1", "K"))

    its.refuse("CLIENT_EXISTS", "CLIENT_ONLINE", client("CL1", "K"))


@in_memory
def test_an_activation_is_for_one_client_and_neither_updates_nor_deletes(its):
    book(its, "CL1", "CL2")

    its.refuse("TOO_MANY_LINES", "CLIENT_ONLINE", client("CL1", "K"), client("CL2", "K"))
    for operation in "AUD":
        its.refuse("BAD_FORMAT", "CLIENT_ONLINE", client("CL1", operation))
    assert {found.status for found in its.state.short_codes("ALFAK")} == {ClientStatus.BOOKED}


@in_memory
def test_registering_a_booked_code_is_refused_and_points_to_activation(its):
    book(its, "CL1")

    assert "CLIENT_ONLINE" in its.refuse("SHORT_CODE_BOOKED", "CLIENTS", client("CL1")).description


@in_memory
def test_a_booked_code_has_no_client_to_confirm_or_suspend(its):
    book(its, "CL1")

    its.refuse_command("SHORT_CODE_BOOKED", commands.ConfirmClientDocuments(member="ALFAK", short_codes=["CL1"]))
    its.refuse_command("SHORT_CODE_BOOKED", commands.SuspendClient(member="ALFAK", short_code="CL1"))


def test_deleting_a_booked_code_releases_it_at_once(its):
    book(its, "CL1")

    its.accept("CLIENTS", deletion("CL1"))

    assert its.state.short_code("ALFAK", "CL1") is None
    confirmed(its, client("CL1"))
    assert its.state.can_trade("ALFAK", "CL1")


def test_the_cap_counts_only_codes_that_are_booked_and_not_activated(its):
    cap(its, 2)
    its.accept("CLIENTS", client("CL0"))
    assert book(its, "CL1", "CL2", "CL3") == ["OK", "OK", "BOOKING_CAP_REACHED"]

    its.accept("CLIENT_ONLINE", client("CL1", "K"))
    assert book(its, "CL3", "CL4") == ["OK", "BOOKING_CAP_REACHED"]

    its.accept("CLIENTS", deletion("CL0"), deletion("CL1"), deletion("CL2"))
    assert book(its, "CL4", "CL5") == ["OK", "BOOKING_CAP_REACHED"]


@in_memory
def test_a_cap_of_zero_stops_new_bookings_and_leaves_the_old_until_it_is_lifted(its):
    book(its, "CL1")

    cap(its, 0)
    assert book(its, "CL2") == ["BOOKING_CAP_REACHED"]
    its.accept("CLIENT_ONLINE", client("CL1", "K"))

    cap(its, None)
    assert book(its, "CL2") == ["OK"]
