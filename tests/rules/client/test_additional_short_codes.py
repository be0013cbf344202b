"""A further short code with the type, data and country of a live one."""

from support.lifecycles import client, confirm, confirmed, deletion, in_memory, march, set_trading_day


def same(code, operation="A", **fields):
    return client(code, operation, identification="N1", **fields)


def test_an_additional_code_inherits_the_documents_and_trades_from_the_next_trading_day(its):
    confirmed(its, same("CL1"))

    its.at("2026-03-06 10:00").accept("CLIENTS", same("CL2"))

    assert its.state.short_code("ALFAK", "CL2").confirmed
    assert its.state.can_trade("ALFAK", "CL1")
    assert not its.at("2026-03-08 23:59:59.999999").state.can_trade("ALFAK", "CL2")
    assert its.at("2026-03-09 00:00").state.can_trade("ALFAK", "CL2")


@in_memory
def test_both_codes_share_one_client_code(its):
    first, second = its.send("CLIENTS", same("CL1"), same("CL2")).results

    assert first.accepted
    assert first.assigned == second.assigned


@in_memory
def test_the_wait_skips_a_holiday_and_is_not_moved_by_a_later_calendar(its):
    set_trading_day(its, march(3), open=False)
    confirmed(its, same("CL1"), same("CL2"))

    set_trading_day(its, march(3), open=True)

    assert not its.next_day().state.can_trade("ALFAK", "CL2")
    assert its.next_day().state.can_trade("ALFAK", "CL2")


@in_memory
def test_a_code_with_another_type_or_country_is_not_additional(its):
    data = {"identification": "REG1"}

    confirmed(its, client("CL1", **data), client("CL2", type="7", **data), client("CL3", country="860", **data))

    assert [found.can_trade for found in its.state.short_codes("ALFAK")] == [True, True, True]


@in_memory
def test_a_code_is_not_additional_to_a_deleted_one(its):
    confirmed(its, same("CL1"))

    its.accept("CLIENTS", deletion("CL1"), same("CL2"))

    assert not its.state.short_code("ALFAK", "CL2").confirmed
    confirm(its, "CL2")
    assert its.state.can_trade("ALFAK", "CL2")


@in_memory
def test_a_code_inherits_only_what_was_confirmed_before_it_was_registered(its):
    its.accept("CLIENTS", same("CL1"), same("CL2"))
    confirm(its, "CL1")

    its.accept("CLIENTS", same("CL3"))

    assert [found.confirmed for found in its.state.short_codes("ALFAK")] == [True, False, True]


@in_memory
def test_an_additional_code_outlives_the_first(its):
    confirmed(its, same("CL1"))

    its.accept("CLIENTS", same("CL2"), deletion("CL1"))

    assert its.next_trading_day().state.can_trade("ALFAK", "CL2")


@in_memory
def test_an_update_on_the_day_of_registration_is_no_way_round_the_wait(its):
    confirmed(its, same("CL1"))

    its.accept("CLIENTS", client("CL2", identification="N2"), same("CL2", "U"))

    assert not its.state.can_trade("ALFAK", "CL2")
    assert its.next_trading_day().state.can_trade("ALFAK", "CL2")


@in_memory
def test_a_code_with_the_members_own_identification_is_additional_to_the_members_own(its):
    member = its.state.member("ALFAK")

    its.accept("CLIENTS", client("DESK2", type="7", identification=member.identification, country=member.country))

    assert not its.state.can_trade("ALFAK", "DESK2")
    assert its.next_trading_day().state.can_trade("ALFAK", "DESK2")


@in_memory
def test_an_update_never_brings_the_first_trading_day_forward(its):
    set_trading_day(its, march(3), open=False)
    its.accept("CLIENTS", same("CL1"), same("CL2"), client("CL3", identification="N3"))
    set_trading_day(its, march(3), open=True)

    its.accept("CLIENTS", client("CL2", "U", identification="N3"))

    assert its.state.short_code("ALFAK", "CL2").first_trading_day == march(4)


@in_memory
def test_only_a_code_with_the_members_own_identification_and_country_needs_no_documents(its):
    its.admit("GAMK", identification="REG77", country=None)
    its.admit("BETAK", identification="REG77", country="826")
    for member in ("GAMK", "BETAK"):
        its.accept("CLIENTS", client("X", type="7", identification="REG77", country="826"), sender=member)
    assert [its.state.short_code(member, "X").confirmed for member in ("GAMK", "BETAK")] == [False, True]
