"""The thirteen fields of CLIENTS and CLIENT_ONLINE, with their two phrases."""

import pytest

from clearing_register.adapters import Gateway
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import ResultCode, commands
from support.spb_clients import FOREIGN, RUSSIAN, line
from support.spb_clients import FOREIGN_BROKER as KZ
from support.spb_clients import RUSSIAN_BROKER as RU

CROSS, INVESTMENT = "РАЗРЕШИТЬ КРОСС-СДЕЛКИ", "ЗАКЛЮЧЕН ДОГОВОР О ВЕДЕНИИ ИИС"
PASSPORT, CHILD = "00 00 000001", "IV АБ 000001/00 00 000002"


def receive(scenario, fields, kind="CLIENTS", recipient="MFBIK"):
    text = f"02.03.26\tM1\tRUSK\t{recipient}\t{kind}\t1\r\n" + "\t".join(fields) + "\r\n\r\n"
    return Gateway(scenario.register).receive(text.encode("cp1251"))


def rows(answer):
    return [row.split("\t") for row in answer.content.decode("cp1251").split("\r\n")[:-2]]


def thirteen(operation="A", cross=CROSS):
    return ["CL1", operation, "3", PASSPORT, "-", "", "", "", "", "", cross, INVESTMENT, "Образцов Пример"]


@pytest.mark.parametrize(("kind", "operation"), [("CLIENTS", "A"), ("CLIENT_ONLINE", "K")])
def test_the_answer_comes_from_mfbik_and_has_the_name_after_the_client_code(members, kind, operation):
    if operation == "K":
        members.accept("CLIENT_BOOKING", short_code="CL1", sender=RUSSIAN)
    fields = thirteen(operation)
    header, _, answer = rows(receive(members, fields, kind))
    assert header[2:] == ["MFBIK", "RUSK", f"ANSWER_{kind}", "1", "1"]
    assert answer == [*fields[:12], "0", "OK", f"RUSK_7700000016_{PASSPORT}_3", "Образцов Пример"]
    client = members.state.short_code(RUSSIAN, "CL1")
    assert (client.name, client.cross_trades, client.investment_account) == ("Образцов Пример", True, True)


def test_a_message_to_the_other_house_is_refused(members):
    assert receive(members, thirteen(), recipient="ITSCP").results[0].codes == (ResultCode.WRONG_RECIPIENT,)


def test_a_line_of_twelve_fields_is_refused_with_an_answer_of_sixteen(members):
    answer = receive(members, thirteen()[:12])
    assert answer.results[0].codes == (ResultCode.WRONG_FIELD_COUNT,)
    assert len(rows(answer)[2]) == 16


@pytest.mark.parametrize("phrase", [CROSS, f'"{CROSS}"', f'"""{CROSS}"""', CROSS.lower()])
def test_the_cross_trade_phrase_counts_with_or_without_its_quotes(members, phrase):
    assert receive(members, thirteen(cross=phrase)).accepted
    assert members.state.short_code(RUSSIAN, "CL1").cross_trades


@pytest.mark.parametrize(("field", "phrase"), [("cross_trades", CROSS), ("investment_account", INVESTMENT)])
def test_other_words_for_a_phrase_are_refused_and_the_phrase_is_shown(members, field, phrase):
    for words in ("Y", "N", phrase[:-1]):
        refusal = members.refuse("BAD_FORMAT", "CLIENTS", line("3", PASSPORT, **{field: words}), sender=RUSSIAN)
        assert refusal.description.endswith(phrase)


def test_without_the_phrase_cross_trades_end_with_the_day_of_registration(spb):
    spb.accept("CLIENTS", line("3", PASSPORT), line("7A", "N1", "860", short_code="CL2", cross_trades=True))
    spb.execute(commands.ConfirmClientDocuments(member=FOREIGN, short_codes=["CL1", "CL2"]))
    assert spb.at("23:59:59").state.can_cross_trade(FOREIGN, "CL1")
    assert not spb.next_day().state.can_cross_trade(FOREIGN, "CL1")
    assert spb.state.can_cross_trade(FOREIGN, "CL2")


def marked(*clients):
    return [line(*client, short_code=f"CL{n}", investment_account=True) for n, client in enumerate(clients)]


def test_a_russian_member_may_mark_a_russian_citizens_investment_account(brokers):
    citizens = ("3", PASSPORT), ("4", CHILD), ("13", f"{RU}/{PASSPORT}"), ("23", f"{KZ}/{PASSPORT}", "398")
    brokers.accept("CLIENTS", *marked(*citizens, ("30", f"{KZ}/3/{PASSPORT}", "398")), sender=RUSSIAN)


def test_a_foreign_member_may_mark_no_investment_account(brokers):
    citizens = ("3", PASSPORT), ("5", "00 0000001"), ("9", f"{RU}/3/{PASSPORT}")
    brokers.refuse("INVESTMENT_ACCOUNT_NOT_ALLOWED", "CLIENTS", *marked(*citizens))


def test_a_foreigner_or_a_legal_entity_has_no_investment_account_even_with_a_russian_representative(brokers):
    others = marked(
        ("1", "7700000030"),
        ("0L", "S1", "000"),
        ("7A", f"N1/{PASSPORT}", "860"),
        ("12", f"{RU}/N1/860"),
        ("30", f"{KZ}/7A/N1/860", "398"),
    )
    brokers.refuse("INVESTMENT_ACCOUNT_NOT_ALLOWED", "CLIENTS", *others, sender=RUSSIAN)


def test_a_russian_trustees_trustors_may_have_investment_accounts_if_all_are_individuals(brokers):
    entities = ("8", "1/7700000030"), ("9", f"{RU}/7/KIO1/860"), ("8A", f"3/{PASSPORT}|1/7700000030")
    brokers.refuse("INVESTMENT_ACCOUNT_NOT_ALLOWED", "CLIENTS", *marked(*entities), sender=RUSSIAN)
    people = ("8", "0L/S1/000"), ("9", f"{RU}/4/{CHILD}"), ("8A", "7A/N1/860|0L/S1/000")
    brokers.accept("CLIENTS", *marked(*people, ("9A", f"{RU}/3/{PASSPORT}|7A/N1/860")), sender=RUSSIAN)


def test_a_name_has_up_to_512_characters(members):
    members.refuse("TOO_LONG", "CLIENTS", line("3", PASSPORT, name="Я" * 513))
    members.accept("CLIENTS", line("3", PASSPORT, name="Я" * 512))


def test_an_update_replaces_the_name_and_both_marks(members):
    assert receive(members, thirteen()).accepted
    members.accept("CLIENTS", line("3", PASSPORT, operation="U"), sender=RUSSIAN)
    client = members.state.short_code(RUSSIAN, "CL1")
    assert (client.name, client.cross_trades, client.investment_account) == (None, False, False)


def test_a_deletion_carries_no_name(members):
    members.accept("CLIENTS", line("3", PASSPORT))
    members.refuse("MUST_BE_BLANK", "CLIENTS", short_code="CL1", operation="D", name="Образцов Пример")
    members.accept("CLIENTS", short_code="CL1", operation="D")


@pytest.mark.parametrize("field", [{"name": "Example"}, {"investment_account": True}])
def test_its_has_neither_names_nor_investment_accounts(field):
    client = commands.RegisterClient(
        member="ALFAK", short_code="CL1", type="7A", identification="N1", country="398", **field
    )
    with Scenario() as its:
        assert its.refuse_command("MUST_BE_BLANK", client).field in field


def test_messages_other_than_those_about_clients_follow_its(spb):
    spb.accept("TCA_REGISTER", tca="OWN1", type="p", pays_fees=True)
    assert spb.state.tca(FOREIGN, "OWN1").status == "inactive"
    assert spb.next_day().state.tca(FOREIGN, "OWN1").status == "active"
