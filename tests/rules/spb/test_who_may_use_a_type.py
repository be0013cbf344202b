import pytest

from clearing_register.domain import commands
from support.spb_clients import FOREIGN, FOREIGN_BROKER, RUSSIAN, RUSSIAN_BROKER, line

PASSPORT = "00 00 000001"
SECOND_TIER = {
    "9": f"3/{PASSPORT}",
    "9A": f"3/{PASSPORT}|7A/N1/860",
    "1L": "S1",
    "11": "7700000030",
    "12": "N1/860",
    "13": PASSPORT,
    "14": f"IV АБ 000001/{PASSPORT}",
    "16": "9909000011/REG1//860",
    "17": "KIO1//860",
    "2L": "S1",
    "21": "7700000030",
    "22": "N1/860",
    "23": PASSPORT,
    "25": "00 0000001",
    "26": "9909000011/REG1//860",
    "27": "KIO1//860",
    "30": "7A/N1/860",
}


def under_russian(broker):
    return [line(t, f"{broker}/{rest}", short_code=f"T{t}") for t, rest in SECOND_TIER.items() if t[0] in "19"]


def under_foreign(broker, country="398"):
    return [line(t, f"{broker}/{rest}", country, short_code=f"T{t}") for t, rest in SECOND_TIER.items() if t[0] in "23"]


def confirm(scenario, *short_codes):
    scenario.execute(commands.ConfirmClientDocuments(member=FOREIGN, short_codes=short_codes))


@pytest.mark.parametrize(
    ("client", "allowed", "barred"),
    [
        (line("5", "00 0000001"), FOREIGN, RUSSIAN),
        (line("25", f"{FOREIGN_BROKER}/00 0000001", "398"), FOREIGN, RUSSIAN),
        (line("8", f"3/{PASSPORT}"), RUSSIAN, FOREIGN),
        (line("8A", f"3/{PASSPORT}|7A/N1/860"), RUSSIAN, FOREIGN),
    ],
)
def test_travel_passports_are_for_foreign_members_and_own_trusts_for_russian_ones(brokers, client, allowed, barred):
    brokers.refuse("TYPE_NOT_FOR_MEMBER", "CLIENTS", client, sender=barred)
    brokers.accept("CLIENTS", client, sender=allowed)


def test_a_foreign_member_with_an_inn_is_still_foreign(members):
    members.admit("BETAK", identification="9909000004/REG1")
    members.refuse("TYPE_NOT_FOR_MEMBER", "CLIENTS", line("8", f"3/{PASSPORT}"), sender="BETAK")


def test_an_update_cannot_bring_in_a_type_that_is_barred(members):
    members.accept("CLIENTS", line("3", PASSPORT), sender=RUSSIAN)
    members.refuse("TYPE_NOT_FOR_MEMBER", "CLIENTS", line("5", "00 0000001", operation="U"), sender=RUSSIAN)


def test_every_second_tier_type_needs_its_intermediary_registered_and_confirmed(spb):
    clients = [*under_russian(RUSSIAN_BROKER), *under_foreign(FOREIGN_BROKER)]
    spb.refuse("INTERMEDIARY_NOT_CONFIRMED", "CLIENTS", *clients)
    spb.accept("CLIENTS", line("1", RUSSIAN_BROKER, short_code="B1"), line("7", FOREIGN_BROKER, "398", short_code="B2"))
    spb.refuse("INTERMEDIARY_NOT_CONFIRMED", "CLIENTS", *clients)
    confirm(spb, "B1", "B2")
    spb.accept("CLIENTS", *clients)


def test_an_intermediary_is_named_without_its_bank_code(members):
    members.accept("CLIENTS", line("1", "7700000023_044500002", short_code="B1"))
    members.accept("CLIENTS", line("7", "KIO9/SWIFTEXMPKZKA", "398", short_code="B2"))
    confirm(members, "B1", "B2")
    members.accept("CLIENTS", *under_russian("7700000023"), *under_foreign("KIO9"))


def test_a_foreign_broker_with_an_inn_is_named_by_its_additional_identifier(members):
    members.accept("CLIENTS", line("6", "9909000004/REG9", "398", short_code="B1"))
    confirm(members, "B1")
    members.refuse("INTERMEDIARY_NOT_CONFIRMED", "CLIENTS", *under_russian("9909000004"))
    members.accept("CLIENTS", *under_foreign("REG9"))


def test_field_5_is_the_foreign_intermediarys_country(brokers):
    brokers.refuse("INTERMEDIARY_NOT_CONFIRMED", "CLIENTS", *under_foreign(FOREIGN_BROKER, "860"))


def test_a_second_tier_legal_entity_is_no_intermediary(brokers):
    brokers.accept("CLIENTS", line("11", f"{RUSSIAN_BROKER}/7700000030"))
    confirm(brokers, "CL1")
    brokers.refuse("INTERMEDIARY_NOT_CONFIRMED", "CLIENTS", *under_russian("7700000030"))


def test_the_member_cannot_be_its_own_intermediary(members):
    members.refuse("INTERMEDIARY_IS_MEMBER", "CLIENTS", *under_russian("7700000016"), sender=RUSSIAN)
    members.refuse("INTERMEDIARY_IS_MEMBER", "CLIENTS", *under_foreign("TIN990140000001"))


def test_a_trustor_stops_trading_when_its_trustee_is_deleted(brokers):
    brokers.accept("CLIENTS", line("9", f"{RUSSIAN_BROKER}/3/{PASSPORT}"))
    confirm(brokers, "CL1")
    assert brokers.state.can_trade(FOREIGN, "CL1")
    brokers.accept("CLIENTS", short_code="RUB1", operation="D")
    assert not brokers.state.can_trade(FOREIGN, "CL1")
