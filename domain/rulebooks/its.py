"""The rulebook of International Trading System (ITS)."""

from ..values.words import Words
from .grammar import (
    DOCUMENT,
    NOTHING,
    STATELESS,
    STATELESS_DOCUMENT,
    country,
    free_text,
    identifier,
    literal,
    optional,
    represented,
)
from .rulebook import ClientType, CountryRule, Rulebook, by_code

COUNTRY = country()
ENTITY = identifier("TIN", "REG", "LEI", "000")
BROKER = ENTITY.playing("intermediary").called("<broker>", "<брокер>")
_WITH_COUNTRY = (DOCUMENT / COUNTRY | STATELESS_DOCUMENT / STATELESS).playing()
REPRESENTATIVE = _WITH_COUNTRY.called("<representative's document>/<country>", "<документ представителя>/<страна>")
PERSON = represented(DOCUMENT, COUNTRY, REPRESENTATIVE) | represented(STATELESS_DOCUMENT, STATELESS, REPRESENTATIVE)
TRUSTOR = (literal("7") / ENTITY / COUNTRY | literal("7A") / PERSON).called(
    "<7 or 7A>/<data of that type>/<country>", "<7 или 7A>/<данные этого типа>/<страна>"
)

_A_COUNTRY = Words("an ISO 3166-1 numeric code", "цифровой код ISO 3166-1")
ANY_COUNTRY = CountryRule(_A_COUNTRY, COUNTRY)
NO_COUNTRY = CountryRule(Words("a blank or a dash", "пустое поле или прочерк"), NOTHING)
COUNTRY_OR_STATELESS = CountryRule(
    Words("an ISO 3166-1 numeric code, or 000 if stateless,", "цифровой код ISO 3166-1 или 000 без гражданства"),
    COUNTRY | STATELESS,
)

# fmt: off
ITS = Rulebook(
    name="its",
    house="ITSCP",
    house_name="International Trading System Limited",
    clients_report="CLR82",
    member_types=(
        ClientType("7", "Legal entity", identifier("TIN", "REG"), CountryRule(_A_COUNTRY, COUNTRY | NOTHING),
                   ("TIN990140000001", "398")),
    ),
    client_types=by_code(
        ClientType("7", "Legal entity", ENTITY, ANY_COUNTRY, ("TIN990140000002", "398"), legal_entity=True),
        ClientType("7A", "Individual", DOCUMENT / optional(REPRESENTATIVE), COUNTRY_OR_STATELESS,
                   ("N0000001", "398"), stateless=STATELESS_DOCUMENT / optional(REPRESENTATIVE)),
        ClientType("8", "The member as trust manager", TRUSTOR, NO_COUNTRY, ("7A/N0000001/398", None), trust=True),
        ClientType("8P", "The member as a fund's management company",
                   free_text("<fund identifier, up to 13>", "<идентификатор фонда, до 13>", size=13), NO_COUNTRY,
                   ("FUND0001", None), trust=True),
        ClientType("22", "A broker's individual client", BROKER / PERSON, ANY_COUNTRY,
                   ("TIN990140000002/N0000001/860", "398")),
        ClientType("27", "A broker's corporate client", BROKER / ENTITY / NOTHING / COUNTRY, ANY_COUNTRY,
                   ("TIN990140000002/REG00042//860", "398")),
    ),
)
# fmt: on
