"""An SPB register with a member of each kind, and a broker of each kind under both."""

from clearing_register.domain import commands

FOREIGN, RUSSIAN = "ALFAK", "RUSK"
STEMS = {FOREIGN: "ALFAK_TIN990140000001", RUSSIAN: "RUSK_7700000016"}
RUSSIAN_BROKER, FOREIGN_BROKER = "7700000023", "TIN990140000002"


def admit_members(scenario):
    scenario.execute(commands.UpdateMember(member=FOREIGN, identification="TIN990140000001"))
    scenario.admit(RUSSIAN, identification="7700000016_044500001", country=None, credit_institution=True)


def admit_brokers(scenario):
    for member in STEMS:
        lines = line("1", RUSSIAN_BROKER, short_code="RUB1"), line("7", FOREIGN_BROKER, "398", short_code="KZB1")
        scenario.accept("CLIENTS", *lines, sender=member)
        scenario.execute(commands.ConfirmClientDocuments(member=member, short_codes=["RUB1", "KZB1"]))


def line(type, identification, country=None, **fields):
    details = {"type": type, "identification": identification, "country": country}
    return {"short_code": "CL1", "operation": "A", **details, **fields}
