"""The rulebook of SPB Clearing's Kazakhstan market. It differs from ITS in members and clients only."""

from ..values.words import Words
from .grammar import (
    DOCUMENT,
    NOTHING,
    STATELESS,
    STATELESS_DOCUMENT,
    Grammar,
    country,
    identifier,
    literal,
    optional,
    represented,
    russian_inn,
    segment,
)
from .its import NO_COUNTRY
from .rulebook import ClientType, CountryRule, Rulebook, by_code

# Russia (643) is shown by no country at all, and 998 is an international organisation.
HOME = country(besides="000|643|998")
SEAT = country(besides="000|643", also="998")

INN = russian_inn()
RUSSIAN_ENTITY = russian_inn("(?:_[0-9]{9})?").called("<INN>[_<BIC>]", "<ИНН>[_<БИК>]")
BANK = segment(
    "<BIC or SWIFT+code>", "<БИК или SWIFT+код>", "[0-9]{9}|SWIFT[A-Z0-9]{4}[A-Z]{2}[A-Z0-9]{2}(?:[A-Z0-9]{3})?", "bank"
)
BANK_OR_GAP = (BANK | NOTHING).called("[<BIC or SWIFT+code>]", "[<БИК или SWIFT+код>]")
WITH_INN = INN / identifier("TIN", "REG", "LEI", "000")
WITHOUT_INN = identifier("KIO", "TIN", "REG", "LEI", "000")

PASSPORT = segment("<NN NN NNNNNN>", "<NN NN NNNNNN>", "[0-9]{2} [0-9]{2} [0-9]{6}", "person", "citizen")
TRAVEL_PASSPORT = DOCUMENT.playing("person", "citizen")  # the rules give it no format
BIRTH_CERTIFICATE = segment(
    "<1-6 Latin letters> <2 Cyrillic> <NNNNNN>",
    "<1-6 латинских букв> <2 русские> <NNNNNN>",
    "[A-Z]{1,6} [А-ЯЁ]{2} [0-9]{6}",
    "person",
    "citizen",
)


def _representative(passport: Grammar) -> Grammar:
    either = passport | DOCUMENT / HOME | STATELESS_DOCUMENT / STATELESS
    return either.playing().called(
        "<representative's passport, or document/country>", "<паспорт или документ/страна представителя>"
    )


REPRESENTATIVE = _representative(PASSPORT)
ADULT = PASSPORT / optional(REPRESENTATIVE)
CHILD = BIRTH_CERTIFICATE / REPRESENTATIVE
TRAVELLER = TRAVEL_PASSPORT / optional(_representative(TRAVEL_PASSPORT))
FOREIGNER = represented(DOCUMENT, HOME, REPRESENTATIVE)
STATELESS_PERSON = STATELESS_DOCUMENT.playing("person", "stateless") / optional(REPRESENTATIVE)
STATELESS_WITH_CODE = represented(STATELESS_DOCUMENT, STATELESS, REPRESENTATIVE)


def _trustor(bank: Grammar) -> Grammar:
    either = (
        literal("0L") / STATELESS_WITH_CODE
        | literal("1") / RUSSIAN_ENTITY
        | literal("3") / ADULT
        | literal("4") / CHILD
        | literal("6") / WITH_INN / bank / SEAT
        | literal("7") / WITHOUT_INN / bank / SEAT
        | literal("7A") / FOREIGNER
    )
    return either.called(
        "<0L, 1, 3, 4, 6, 7 or 7A>/<data of that type>[/<country>]",
        "<0L, 1, 3, 4, 6, 7 или 7A>/<данные этого типа>[/<страна>]",
    )


TRUSTOR = _trustor(optional(BANK))
FOREIGN_TRUSTEES_CLIENT = _trustor(BANK_OR_GAP)
BROKER = INN.playing("intermediary").called("<broker's INN>", "<ИНН брокера>")
TRUSTEE = BROKER.called("<trustee's INN>", "<ИНН управляющего>")
FOREIGN_BROKER = WITHOUT_INN.playing("intermediary").called("<broker>", "<брокер>")
FOREIGN_TRUSTEE = FOREIGN_BROKER.called("<trustee>", "<управляющий>")

_ABROAD = Words("the numeric code of a country other than Russia", "цифровой код страны, кроме России")
CITIZENSHIP, ABROAD = CountryRule(_ABROAD, HOME), CountryRule(_ABROAD, SEAT)
NO_CITIZENSHIP = CountryRule(Words("000", "000"), STATELESS)

# fmt: off
SPB = Rulebook(
    name="spb",
    house="MFBIK",
    house_name="SPB Clearing",
    clients_report="MFB82",
    cross_trade_phrase="РАЗРЕШИТЬ КРОСС-СДЕЛКИ",
    investment_account_phrase="ЗАКЛЮЧЕН ДОГОВОР О ВЕДЕНИИ ИИС",
    member_types=(
        ClientType("1", "Russian legal entity", RUSSIAN_ENTITY, NO_COUNTRY, ("7700000016_044500001", None)),
        ClientType("7", "Foreign legal entity without an INN",
                   identifier("KIO", "TIN", "REG", "LEI") / optional(BANK), ABROAD, ("TIN990140000001", "398")),
        ClientType("6", "Foreign legal entity with an INN",
                   INN / identifier("TIN", "REG", "LEI") / optional(BANK), ABROAD, ("9909000004/REG00042", "398")),
    ),
    client_types=by_code(
        ClientType("0L", "Stateless person", STATELESS_PERSON, NO_CITIZENSHIP, ("S0000001", "000")),
        ClientType("1", "Russian legal entity", RUSSIAN_ENTITY, NO_COUNTRY, ("7700000023", None), legal_entity=True),
        ClientType("3", "Russian citizen", ADULT, NO_COUNTRY, ("00 00 000001", None)),
        ClientType("4", "Russian child", CHILD, NO_COUNTRY, ("IV АБ 000001/00 00 000001", None)),
        ClientType("5", "Russian citizen with a travel passport", TRAVELLER, NO_COUNTRY, ("00 0000001", None),
                   members="foreign"),
        ClientType("6", "Foreign legal entity with an INN", WITH_INN / optional(BANK), ABROAD,
                   ("9909000011/REG00043", "398"), legal_entity=True),
        ClientType("7", "Foreign legal entity without an INN", WITHOUT_INN / optional(BANK), ABROAD,
                   ("TIN990140000002", "398"), legal_entity=True),
        ClientType("7A", "Foreign citizen", DOCUMENT / optional(REPRESENTATIVE), CITIZENSHIP, ("N0000001", "398")),
        ClientType("8", "The member as trustee", TRUSTOR, NO_COUNTRY, ("3/00 00 000001", None),
                   members="russian", trust=True),
        ClientType("8A", "The member as trustee of a group", TRUSTOR, NO_COUNTRY,
                   ("3/00 00 000001|7A/N0000001/398", None), group=TRUSTOR, members="russian", trust=True),
        ClientType("9", "A client as trustee", TRUSTEE / TRUSTOR, NO_COUNTRY, ("7700000023/3/00 00 000001", None),
                   trust=True),
        ClientType("9A", "A client as trustee of a group", TRUSTEE / TRUSTOR, NO_COUNTRY,
                   ("7700000023/3/00 00 000001|7A/N0000001/398", None), group=TRUSTOR, trust=True),
        ClientType("1L", "A Russian broker's stateless client", BROKER / STATELESS_PERSON, NO_COUNTRY,
                   ("7700000023/S0000001", None)),
        ClientType("11", "A Russian broker's Russian legal entity", BROKER / RUSSIAN_ENTITY, NO_COUNTRY,
                   ("7700000023/7700000030", None)),
        ClientType("12", "A Russian broker's foreign citizen", BROKER / FOREIGNER, NO_COUNTRY,
                   ("7700000023/N0000001/398", None)),
        ClientType("13", "A Russian broker's Russian citizen", BROKER / ADULT, NO_COUNTRY,
                   ("7700000023/00 00 000001", None)),
        ClientType("14", "A Russian broker's Russian child", BROKER / CHILD, NO_COUNTRY,
                   ("7700000023/IV АБ 000001/00 00 000001", None)),
        ClientType("16", "A Russian broker's foreign entity with an INN", BROKER / WITH_INN / BANK_OR_GAP / SEAT,
                   NO_COUNTRY, ("7700000023/9909000011/REG00043//398", None)),
        ClientType("17", "A Russian broker's foreign entity without an INN",
                   BROKER / WITHOUT_INN / BANK_OR_GAP / SEAT, NO_COUNTRY, ("7700000023/KIO00001//398", None)),
        ClientType("2L", "A foreign broker's stateless client", FOREIGN_BROKER / STATELESS_PERSON, ABROAD,
                   ("TIN990140000002/S0000001", "398")),
        ClientType("21", "A foreign broker's Russian legal entity", FOREIGN_BROKER / RUSSIAN_ENTITY, ABROAD,
                   ("TIN990140000002/7700000030", "398")),
        ClientType("22", "A foreign broker's foreign citizen", FOREIGN_BROKER / (FOREIGNER | STATELESS_WITH_CODE),
                   ABROAD, ("TIN990140000002/N0000001/860", "398")),
        ClientType("23", "A foreign broker's Russian citizen", FOREIGN_BROKER / ADULT, ABROAD,
                   ("TIN990140000002/00 00 000001", "398")),
        ClientType("25", "A foreign broker's Russian citizen with a travel passport", FOREIGN_BROKER / TRAVELLER,
                   ABROAD, ("TIN990140000002/00 0000001", "398"), members="foreign"),
        ClientType("26", "A foreign broker's foreign entity with an INN",
                   FOREIGN_BROKER / WITH_INN / BANK_OR_GAP / SEAT, ABROAD,
                   ("TIN990140000002/9909000011/REG00043//860", "398")),
        ClientType("27", "A foreign broker's foreign entity without an INN",
                   FOREIGN_BROKER / WITHOUT_INN / BANK_OR_GAP / SEAT, ABROAD,
                   ("TIN990140000002/KIO00001//860", "398")),
        ClientType("30", "A foreign trustee's client", FOREIGN_TRUSTEE / FOREIGN_TRUSTEES_CLIENT, ABROAD,
                   ("TIN990140000002/7A/N0000001/860", "398"), trust=True),
    ),
)
# fmt: on
