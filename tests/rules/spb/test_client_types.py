"""Each of the 27 client types, with values that fit it and values that do not."""

import pytest

from clearing_register.domain import commands
from clearing_register.domain.rulebooks.spb import SPB
from support.spb_clients import FOREIGN, RUSSIAN, STEMS, line
from support.spb_clients import FOREIGN_BROKER as KZ
from support.spb_clients import RUSSIAN_BROKER as RU

PASSPORT, PARENT, TRAVEL, CERTIFICATE = "00 00 000001", "00 00 000002", "00 0000001", "IV АБ 000001"
INN, FOREIGN_INN, BIC, SWIFT = "7700000030", "9909000011", "044500002", "SWIFTEXMPKZKA"
TRUSTORS = [
    "0L/S1/000",
    f"1/{INN}",
    f"1/{INN}_{BIC}",
    f"3/{PASSPORT}",
    f"4/{CERTIFICATE}/{PARENT}",
    "7A/N1/860",
    f"7A/N1/860/{PARENT}",
    f"6/{FOREIGN_INN}/REG1/{BIC}/860",
    f"7/KIO1/{SWIFT}/998",
]
NOT_TRUSTORS = [PASSPORT, "0L/S1", f"3/{PASSPORT}/643", f"4/{CERTIFICATE}", f"5/{TRAVEL}", "7A/N1", "8/3/N1"]
GROUP = f"3/{PASSPORT}|1/{INN}"


def under(intermediary, *values):
    return [f"{intermediary}/{value}" for value in values]


# The type, its field 5, good values of field 4, and bad ones.
# fmt: off
TYPES = [
    ("0L", "000", ["S1", "S" * 20, f"S1/{PARENT}", "S1/R1/860"], ["S" * 21, "S1/000", "S1/R1"]),
    ("1", None, [INN, f"{INN}_{BIC}"], [INN[1:], f"{INN}/{BIC}", f"{INN}_{BIC[1:]}", "TIN1"]),
    ("3", None, [PASSPORT, f"{PASSPORT}/{PARENT}", f"{PASSPORT}/R1/860"],
     ["0000 000001", "00 00 00001", TRAVEL, f"{PASSPORT}/R1", f"{PASSPORT}/R1/643"]),
    ("4", None, [f"{CERTIFICATE}/{PARENT}", "I АБ 000001/R1/860", f"XXVIII ЁЖ 000001/{PARENT}"],
     [CERTIFICATE, f"IV AB 000001/{PARENT}", f"IV-АБ 000001/{PARENT}", f"XXXVIII АБ 000001/{PARENT}"]),
    ("5", None, [TRAVEL, "00 00 00001", f"{TRAVEL}/00 0000002"], [f"{TRAVEL}/", f"{TRAVEL}/R1/643", "N1|N2"]),
    ("6", "860", [f"{FOREIGN_INN}/{rest}" for rest in ("TIN1", "0001", f"REG1/{BIC}", f"REG1/{SWIFT}")],
     [FOREIGN_INN, "REG1", f"{FOREIGN_INN}/KIO1", f"{FOREIGN_INN}/REG1/", f"{FOREIGN_INN}/REG1/EXMPKZKA"]),
    ("7", "998", ["KIO1", "TIN1", "REG1", "0001", "LEI000000EXAMPLE0000094", f"KIO1/{BIC}", f"TIN1/{SWIFT}XXX"],
     ["1", "KIO", "BIN1", "TIN1/", "TIN1/860", f"{FOREIGN_INN}/TIN1"]),
    ("7A", "860", ["N1", f"N1/{PARENT}", "N1/R1/398"], ["N1/860", "N1/R1", "N1|N2"]),
    ("8", None, [*TRUSTORS, "7/KIO1/860"], [*NOT_TRUSTORS, "7/KIO1//860", GROUP]),
    ("8A", None, [GROUP, f"7A/N1/860|0L/S1/000|4/{CERTIFICATE}/{PARENT}"],
     [f"3/{PASSPORT}", f"{GROUP}|", f"{GROUP}|7A/N1", GROUP.replace("|", "I")]),
    ("9", None, under(RU, *TRUSTORS), [*under(RU, *NOT_TRUSTORS, GROUP), f"3/{PASSPORT}", f"{KZ}/3/{PASSPORT}"]),
    ("9A", None, under(RU, GROUP, f"{GROUP}|7A/N1/860"), [GROUP, *under(RU, f"1/{INN}", f"1/{INN}|{RU}/1/{INN}")]),
    ("1L", None, under(RU, "S1", f"S1/{PARENT}"), [RU, f"{KZ}/S1", *under(RU, "S" * 21, "S1/000")]),
    ("11", None, under(RU, INN, f"{INN}_{BIC}"), [INN, f"{RU}_{BIC}/{INN}", *under(RU, "TIN1", f"{INN}/{BIC}")]),
    ("12", None, under(RU, "N1/860", f"N1/860/{PARENT}", f"N1/{PARENT}/860", "N1/860/R1/398"),
     under(RU, "N1", "N1/643", "N1/000", "N1/998")),
    ("13", None, under(RU, PASSPORT, f"{PASSPORT}/{PARENT}"), [PASSPORT, *under(RU, TRAVEL, f"{PASSPORT}/643")]),
    ("14", None, under(RU, f"{CERTIFICATE}/{PARENT}", f"{CERTIFICATE}/R1/860"), under(RU, CERTIFICATE, PASSPORT)),
    ("16", None, under(f"{RU}/{FOREIGN_INN}", "REG1//860", f"TIN1/{BIC}/860", f"0001/{SWIFT}/998"),
     [f"{RU}/REG1//860", *under(f"{RU}/{FOREIGN_INN}", "REG1/860", "KIO1//860", f"REG1/{BIC}")]),
    ("17", None, under(RU, "KIO1//860", f"REG1/{SWIFT}/998"), under(RU, "KIO1/860", "KIO1//643", "1//860")),
    ("2L", "398", under(KZ, "S1", "S1/R1/860"), [f"{RU}/S1", *under(KZ, "S" * 21, "S1/000")]),
    ("21", "398", under(KZ, INN, f"{INN}_{BIC}"), [f"{RU}/{INN}", *under(KZ, "TIN1", f"{INN}/643")]),
    ("22", "398", under(KZ, "N1/860", f"{'U' * 20}/860", f"N1/860/{PARENT}"), under(KZ, "N1", "N1/643", "N1/998")),
    ("23", "398", under(KZ, PASSPORT, f"{PASSPORT}/R1/860"), [f"{RU}/{PASSPORT}", *under(KZ, TRAVEL, "N1/860")]),
    ("25", "398", under(KZ, TRAVEL, f"{TRAVEL}/00 0000002"), [TRAVEL, *under(KZ, f"{TRAVEL}/R1/643")]),
    ("26", "398", under(f"{KZ}/{FOREIGN_INN}", "REG1//860", f"TIN1/{SWIFT}/998"),
     [f"{KZ}/REG1//860", f"{KZ}/{FOREIGN_INN}/REG1/860"]),
    ("27", "398", under(KZ, "KIO1//860", f"0001/{BIC}/998"), under(KZ, "KIO1/860", f"KIO1/{BIC}", "KIO1//000")),
    ("30", "398", under(KZ, *TRUSTORS, "7/KIO1//860"), [*under(KZ, *NOT_TRUSTORS, "7/KIO1/860"), f"{RU}/1/{INN}"]),
]
# fmt: on
each_type = pytest.mark.parametrize(("type", "country", "good", "bad"), TYPES, ids=[row[0] for row in TYPES])


def member_for(type):
    return RUSSIAN if type in ("8", "8A") else FOREIGN


def lines(type, country, values):
    return [line(type, value, country, short_code=f"CL{n}") for n, value in enumerate(values)]


def test_the_rulebook_has_these_types_and_no_others(members):
    refusal = members.refuse("UNKNOWN_CLIENT_TYPE", "CLIENTS", line("8P", "FUND1"))
    assert refusal.description.endswith("Use one of " + ", ".join(row[0] for row in TYPES))
    assert len(TYPES) == 27


@each_type
def test_a_type_takes_its_own_forms_and_no_others(brokers, type, country, good, bad):
    member = member_for(type)
    brokers.refuse("BAD_IDENTIFICATION", "CLIENTS", *lines(type, country, bad), sender=member)

    joint = "/" if type in ("8", "8A") else "_"
    ending = "_000" if type in ("1L", "2L") else f"_{country}" if country else ""
    answer = brokers.send("CLIENTS", *lines(type, country, good), sender=member)
    assert [result.assigned for result in answer.results] == [
        f"{STEMS[member]}{joint}{value}_{type}{ending}" for value in good
    ]


def test_each_type_takes_only_its_own_kind_of_country(brokers):
    for type, country, good, _ in TYPES:
        wrong = {None: ["398", "643", "000"], "000": [None, "398", "643"]}.get(country, [None, "643", "000"])
        brokers.refuse("BAD_COUNTRY", "CLIENTS", *(line(type, good[0], each) for each in wrong))


def test_only_a_legal_entity_can_be_an_international_organisation(members):
    members.refuse("BAD_COUNTRY", "CLIENTS", line("7A", "N1", "998"))
    assert members.accept("CLIENTS", line("6", f"{FOREIGN_INN}/REG1", "998")).endswith("_6_998")


def test_a_foreign_brokers_stateless_client_has_000_in_its_code_and_the_brokers_country_in_field_5(brokers):
    assert brokers.accept("CLIENTS", line("22", f"{KZ}/S1/000", "398")).endswith("/S1/000_22_000")
    assert brokers.state.short_code(FOREIGN, "CL1").country == "398"


def test_a_stateless_representative_does_not_make_the_client_stateless(brokers):
    assert brokers.accept("CLIENTS", line("22", f"{KZ}/N1/860/S1/000", "398")).endswith("_22_398")


def test_check_digits_and_countries_are_checked_wherever_they_stand(brokers):
    wrong_inn, wrong_lei = "7700000031", "LEI000000EXAMPLE0000075"
    brokers.refuse(
        "BAD_CHECK_DIGITS",
        "CLIENTS",
        line("1", f"{wrong_inn}_{BIC}"),
        line("11", f"{wrong_inn}/{INN}"),
        line("9A", f"{RU}/7A/N1/860|1/{wrong_inn}"),
        line("27", f"{KZ}/{wrong_lei}//860", "398"),
    )
    brokers.refuse(
        "UNKNOWN_COUNTRY",
        "CLIENTS",
        line("7A", "N1", "999"),
        line("12", f"{RU}/N1/999"),
        line("3", f"{PASSPORT}/R1/999"),
    )


def test_a_cyrillic_look_alike_is_named_even_beside_a_birth_certificate(brokers):
    look_alikes = [
        (line("7A", "АВ123456", "860"), 1),
        (line("4", f"ХI АБ 000001/{PARENT}"), 1),
        (line("4", f"{CERTIFICATE}/Р1/860"), 14),
        (line("9", f"{RU}/7A/АВ123456/860"), 15),
    ]
    for each, place in look_alikes:
        assert f"Character {place}," in brokers.refuse("CYRILLIC_NOT_ALLOWED", "CLIENTS", each).description


@pytest.mark.parametrize("language", ["EN", "RU"])
def test_a_refusal_shows_the_whole_form_and_an_example_within_255_characters(members, language):
    members.execute(commands.UpdateMember(member=FOREIGN, language=language))
    bad = [line(type, bad[0], country) for type, country, _, bad in TYPES]
    results = members.send("CLIENTS", *bad).results
    for kind, result in zip(SPB.client_types.values(), results, strict=True):
        assert result.description.startswith("Field 4" if language == "EN" else "Поле 4")
        assert kind.form.of(language) in result.description
        assert result.description.endswith(kind.example[0])
        assert len(result.description) <= 255


def test_the_form_in_a_refusal_spells_out_each_part(members):
    assert members.refuse("BAD_IDENTIFICATION", "CLIENTS", line("17", f"{RU}/KIO1/860")).description == (
        "Field 4 (identification): Type 17 takes "
        "<broker's INN>/<KIO|TIN|REG|LEI|000><number>/[<BIC or SWIFT+code>]/<country>, "
        "for example 7700000023/KIO00001//398"
    )


def test_the_example_that_a_refusal_gives_is_itself_accepted(brokers):
    for type, kind in SPB.client_types.items():
        answer = brokers.send("CLIENTS", line(type, *kind.example, short_code=f"T{type}"), sender=member_for(type))
        assert answer.accepted, answer.results
