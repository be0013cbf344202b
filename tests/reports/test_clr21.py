from clearing_register.domain import commands
from clearing_register.projections import clr21
from support.report_xml import attributes, values, xml
from support.treasury import link, open_account, open_tca


def test_a_swift_account_shows_all_its_details_and_its_linked_tcas(its):
    correspondent = {"correspondent_swift": "EXMPUS33", "correspondent_account": "9"}
    account = open_account(its, recipient_swift="FIRMKZKA", **correspondent)
    for tca in ("OWN2", "OWN1"):
        open_tca(its, tca)
        link(its, account, tca)
    root = xml(clr21, its)
    assert [child.tag for child in root.find("REPORT")] == ["DOC_INFO", "CURRENCY"]
    assert attributes(root, "CURRENCY") == [{"CurrencyId": "USD", "CurrencyName": "US dollar"}]
    assert attributes(root, "CURRENCY/BANK_ACC") == [
        {
            "AccCode": "EXMPKZKA_1001",
            "RecvAccount": "1001",
            "RecvBankName": "EXMPKZKA",
            "CorBankBIC": "EXMPUS33",
            "RecipientName": "Example Firm",
            "RecipientAddress": "1 Example Street",
            "RecipientBIC": "FIRMKZKA",
            "DefaultAccount": "N",
        }
    ]
    assert attributes(root, "BANK_ACC/SETTLE") == [{"ClrAccCode": tca, "FirmID": "ALFAK"} for tca in ("OWN1", "OWN2")]


def test_a_recipient_without_a_name_goes_by_its_swift_code(its):
    open_account(its, recipient_name=None, recipient_swift="FIRMKZKA")
    assert values(xml(clr21, its), "BANK_ACC", "RecipientName") == ["FIRMKZKA"]


def test_a_rouble_account_shows_its_banks_name(its):
    number = "40702810000000000001"
    bank = {"bank_name": 'АО "Банк Пример"', "bik": "044500001", "correspondent_account": "30101810000000000001"}
    recipient = {"recipient_name": "ООО Пример", "recipient_inn": "7700000016"}
    its.accept("ACC_WITHDRAW_RUB", account_number=number, default=True, **bank, **recipient)
    assert attributes(xml(clr21, its), "BANK_ACC") == [
        {
            "AccCode": f"044500001_{number}",
            "RecvAccount": number,
            "RecvBankName": 'АО "Банк Пример"',
            "RecipientName": "ООО Пример",
            "DefaultAccount": "Y",
        }
    ]


def test_accounts_are_grouped_by_currency_and_default_in_each_on_its_own(its):
    open_account(its, "2", default=True)
    open_account(its, "2", "EUR", default=True)
    open_account(its, "1", default=True)
    groups = xml(clr21, its).iterfind("REPORT/CURRENCY")
    assert [(g.get("CurrencyId"), values(g, "BANK_ACC", "RecvAccount", "DefaultAccount")) for g in groups] == [
        ("EUR", [("2", "Y")]),
        ("USD", [("1", "Y"), ("2", "N")]),
    ]


def test_a_deleted_account_and_a_deleted_tcas_link_are_gone_at_once(its):
    open_tca(its)
    link(its, open_account(its, "1"), "OWN1")
    its.accept("ACC_WITHDRAW_DELETE", account=open_account(its, "2"))
    its.accept("TCA_DELETE", tca="OWN1")
    root = xml(clr21, its)
    assert (values(root, "BANK_ACC", "RecvAccount"), attributes(root, "SETTLE")) == (["1"], [])


def test_the_members_type_is_that_of_the_day_shown_in_either_language(its):
    monday = its.today
    its.next_day().execute(commands.UpdateMember(member="ALFAK", credit_institution=True))
    assert values(xml(clr21, its, monday), "DOC_INFO", "MainFirmType") == ["Non-credit"]
    assert values(xml(clr21, its, language="RU"), "DOC_INFO", "MainFirmType") == ["Credit"]
