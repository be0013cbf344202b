"""Types 22 and 27 need their broker: a registered, confirmed legal entity among the member's clients."""

import pytest

from support.lifecycles import BROKER, broker, client, confirm, confirmed, deletion, in_memory


def second_tier(code="SUB1", operation="A", *, of=BROKER, type="22", **fields):
    data = {"22": "N0001/860", "27": "REG00042//860"}[type]
    return client(code, operation, type=type, identification=f"{of}/{data}", **fields)


@pytest.mark.parametrize("type", ["22", "27"])
def test_the_broker_is_registered_and_confirmed_first(its, type):
    its.refuse("INTERMEDIARY_NOT_CONFIRMED", "CLIENTS", second_tier(type=type))
    its.accept("CLIENTS", broker())
    its.refuse("INTERMEDIARY_NOT_CONFIRMED", "CLIENTS", second_tier(type=type))

    confirm(its, "BRK")
    its.accept("CLIENTS", second_tier(type=type))


@in_memory
def test_activation_and_updates_need_the_broker_too(its):
    its.accept("CLIENT_BOOKING", short_code="SUB1")
    its.accept("CLIENTS", client("CL1"))

    its.refuse("INTERMEDIARY_NOT_CONFIRMED", "CLIENT_ONLINE", second_tier("SUB1", "K"))
    its.refuse("INTERMEDIARY_NOT_CONFIRMED", "CLIENTS", second_tier("CL1", "U"))


@in_memory
def test_the_country_field_is_the_brokers(its):
    confirmed(its, broker(country="398"))

    its.refuse("INTERMEDIARY_NOT_CONFIRMED", "CLIENTS", second_tier(country="860"))


@in_memory
def test_only_a_legal_entity_can_be_a_broker(its):
    confirmed(its, broker(type="7A"))

    its.refuse("INTERMEDIARY_NOT_CONFIRMED", "CLIENTS", second_tier())


@in_memory
def test_the_member_itself_cannot_be_the_broker(its):
    own = its.state.member("ALFAK").identification
    confirmed(its, broker(identification=own))

    its.refuse("INTERMEDIARY_IS_MEMBER", "CLIENTS", second_tier(of=own))


@in_memory
def test_a_broker_cannot_be_updated_into_its_own_client_unless_another_code_stands_for_it(its):
    confirmed(its, broker("BRK"))
    its.refuse("INTERMEDIARY_NOT_CONFIRMED", "CLIENTS", second_tier("BRK", "U"))
    assert its.state.short_code("ALFAK", "BRK").type == "7"

    its.accept("CLIENTS", broker("BRK2"), second_tier("BRK", "U"))


@in_memory
def test_a_second_tier_client_needs_documents_of_its_own(its):
    confirmed(its, broker())

    its.accept("CLIENTS", second_tier())

    assert not its.state.can_trade("ALFAK", "SUB1")


@in_memory
@pytest.mark.parametrize("change", [deletion("BRK"), broker("BRK", "U", identification="REG9")], ids=["D", "U"])
def test_a_client_trades_only_while_its_broker_is_a_confirmed_client(its, change):
    confirmed(its, broker())
    confirmed(its, second_tier())
    assert its.state.can_trade("ALFAK", "SUB1")

    its.accept("CLIENTS", change, broker("BRK2"))
    assert not its.state.can_trade("ALFAK", "SUB1")

    confirm(its, "BRK2")
    assert its.state.can_trade("ALFAK", "SUB1")


@in_memory
def test_any_one_of_the_brokers_short_codes_is_enough(its):
    confirmed(its, broker("BRK"))
    confirmed(its, second_tier())

    its.accept("CLIENTS", broker("BRK2"), deletion("BRK"))

    assert its.state.can_trade("ALFAK", "SUB1")
