"""A sound line of each message type, a register that accepts it, and files written without `compose`."""

from clearing_register.adapters import Gateway
from clearing_register.domain import commands

ACCOUNT = "EXMPKZKA_100200300"
CROSS_TRADES, INVESTMENT_ACCOUNT = "РАЗРЕШИТЬ КРОСС-СДЕЛКИ", "ЗАКЛЮЧЕН ДОГОВОР О ВЕДЕНИИ ИИС"
HOUSES = {"its": "ITSCP", "spb": "MFBIK"}

_LINES = {
    "TCA_REGISTER": "ALFAK|CCPSD|DEPO7|NEW1|m|N|CL1||OWN1|Y|N|-|Y",
    "TCA_CORRECTION": "OWN2|N|CL1||OWN1|-|N",
    "TCA_DELETE": "OWN2",
    "ACC_WITHDRAW_USD": "EXMPKZKA|EXMPUS33|555|777|Example Firm|FIRMKZKA|EUR|DEFAULT|1 Example Street, Astana",
    "ACC_WITHDRAW_RUB": 'АО "Пример Банк"|40702810000000000001|30101810000000000001|044500001|RUB|ООО Ёлки и район'
    "|7700000016|DEFAULT",
    "ACC_WITHDRAW_TCA": f"{ACCOUNT}|OWN1|A",
    "ACC_WITHDRAW_DELETE": "EXMPKZKA_999",
    "CLAIM_WITHDRAW": f"OWN1|{ACCOUNT}|USD|1250.50|APP-2|KBE25|CL1",
    "GUARANTEE_WITHDRAW": f"{ACCOUNT}|USD|10.00|APP-3",
    "CANCEL_WITHDRAW": "{order}|USD|1.00|APP-1",
    "TRANSFER_SETTLE": "OWN1|OWN2|USD|20.00|APP-4|CL1|-",
    "QUANTITY_26": "OWN1|KZT|300.00",
    "REPO_LIMIT": "OWN1|KZ0000000005|40",
    "CLIENT_BOOKING": "BK2|-||-|",
    "CLIENTS": "CL2|A|7A|N0000002|036|f6|f7|f8|f9|f10|Y|f12",
    "CLIENT_ONLINE": "BK1|K|7A|N0000003|036|f6|f7|f8|f9|f10|Y|f12|f13",
}
_SPB_LINES = {
    "CLIENTS": f"CL2|A|7A|N0000002|036|f6|f7|f8|f9|f10|{CROSS_TRADES}|-|Иван Примеров",
    "CLIENT_ONLINE": f"BK1|K|7A|N0000003|036|f6|f7|f8|f9|f10|{CROSS_TRADES}|-|Иван Примеров",
}
TYPES = list(_LINES)


def prepare(scenario):
    """Give ALFAK all that the sound lines name, and return those lines by type."""
    scenario.accept("CLIENTS", short_code="CL1", operation="A", type="7A", identification="N0000001", country="398")
    scenario.execute(commands.ConfirmClientDocuments(member="ALFAK", short_codes=["CL1"]))
    scenario.accept("CLIENT_BOOKING", short_code="BK1")
    scenario.accept("TCA_REGISTER", *({"tca": tca, "type": "p", "pays_fees": True} for tca in ("OWN1", "OWN2")))
    bank = {"bank_swift": "EXMPKZKA", "recipient_name": "Example", "currency": "USD", "recipient_address": "Astana"}
    scenario.accept("ACC_WITHDRAW_USD", *(bank | {"account_number": number} for number in ("100200300", "999")))
    scenario.deposit("OWN1", 100_000)
    scenario.execute(commands.DepositDefaultFund(member="ALFAK", currency="USD", amount=500, reference="FUND"))
    order = scenario.accept(
        "CLAIM_WITHDRAW", tca="OWN1", account=ACCOUNT, currency="USD", amount=1, application_id="APP-1"
    )
    lines = _LINES | (_SPB_LINES if scenario.register.rulebook == "spb" else {})
    return {kind: line.format(order=order).split("|") for kind, line in lines.items()}


def header(kind, count=1, *, date="02.03.26", number="M1", sender="ALFAK", recipient="ITSCP"):
    return [date, number, sender, recipient, kind, str(count)]


def text_of(*rows):
    return "".join("\t".join(row) + "\r\n" for row in rows) + "\r\n"


def file_of(kind, *lines, count=None, **fields):
    return text_of(header(kind, len(lines) if count is None else count, **fields), *lines).encode("cp1251")


def rows_of(answer):
    assert answer.content.endswith(b"\r\n\r\n")
    return [line.split("\t") for line in answer.content.decode("cp1251").split("\r\n")[:-2]]


def codes_of(answer):
    """The names of each result's codes."""
    return [[code.name for code in result.codes] for result in answer.results]


def receive(scenario, data, filename=None, **addresses):
    return Gateway(scenario.register).receive(data, filename, **addresses)


def booking(short_code):
    return [short_code, "", "", "", ""]
