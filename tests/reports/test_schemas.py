from copy import deepcopy

import pytest

from clearing_register.projections import clr20, clr21, clr22, clr76, clr82, clr99
from support.report_xml import REPORTS, schema, xml

# An element of each report, and the attributes that it must have.
MANDATORY = {
    clr20: "CLEARING_ACC ClrAccCode ClrAccStatus ClrAccType DataChanged DateCreated SeparateAccounting",
    clr21: "BANK_ACC AccCode RecvAccount RecvBankName RecipientName DefaultAccount",
    clr22: "DEBTS DebtsType DebtsSum",
    clr76: "GUARANTEE GFObligation GFContribution ContributionSharePart",
    clr82: "RECORDS ClientCode Principal Type Details IdentificationCode Status DateOpen DataChanged",
    clr99: "RECORDS OpeningBalance ClosingBalance DebitSum CreditSum",
}
WRONG_VALUES = {
    clr20: [
        ("CLEARING_ACC", "ClrAccStatus", "a"),
        ("CLEARING_ACC", "ClrAccType", "z"),
        ("CLEARING_ACC", "ClrAccCode", "T" * 13),
        ("CLEARING_ACC", "DataChanged", "true"),
        ("CLEARING_ACC", "DateCreated", "02.03.2026"),
        ("CLEARING_ACC", "DateCreated", "2026-02-30"),
        ("CLEARING_ACC", "DateCreated", "2026-03-02+05:00"),
    ],
    clr21: [("DOC_INFO", "MainFirmType", "Bank"), ("BANK_ACC", "RecipientName", "")],
    clr22: [("DEBTS", "DebtsType", "TAX"), ("DEBTS", "DebtsSum", "5,00")],
    clr76: [("ASSET", "AssetType", "X"), ("GUARANTEE", "ContributionSharePart", "0.123456789")],
    clr82: [("RECORDS", "Status", "x"), ("RECORDS", "CountryCode", "3980")],
    clr99: [("ENTRY", "OperationCode", "fee"), ("ENTRY", "Debit", "1E+2"), ("ENTRY", "OperationTime", "10:00:00.5")],
}
WRONG_IN_ANY = [("DOC_INFO", "ReportLang", "KZ"), ("DOC_INFO", "ReportCode", "CLR06"), ("DOC_INFO", "Colour", "red")]


def valid_after(root, tag, damage):
    code, copy = root.find("REPORT/DOC_INFO").get("ReportCode"), deepcopy(root)
    damage(copy.find(f".//{tag}"))
    return schema(code).validate(copy)


@pytest.mark.parametrize("report", REPORTS)
def test_a_schema_refuses_a_wrong_value_or_an_unknown_attribute(busy_in_memory, report):
    root = xml(report, busy_in_memory)
    for tag, name, value in WRONG_VALUES[report] + WRONG_IN_ANY:
        assert not valid_after(root, tag, lambda element, n=name, v=value: element.set(n, v)), (name, value)


@pytest.mark.parametrize("report", REPORTS)
def test_a_schema_insists_on_mandatory_attributes_and_not_on_optional_ones(busy_in_memory, report):
    root, (tag, *mandatory) = xml(report, busy_in_memory), MANDATORY[report].split()
    for name in root.find(f".//{tag}").attrib:
        valid = valid_after(root, tag, lambda element, name=name: element.attrib.pop(name))
        assert valid == (name not in mandatory), name


@pytest.mark.parametrize("report", REPORTS)
def test_a_schema_refuses_a_missing_misplaced_or_unknown_element(busy_in_memory, report):
    root, tag = xml(report, busy_in_memory), MANDATORY[report].split()[0]
    assert not valid_after(root, "DOC_REQUISITES", lambda element: element.getparent().remove(element))
    assert not valid_after(root, "DOC_INFO", lambda element: element.getparent().append(element))
    assert not valid_after(root, tag, lambda element: element.append(element.makeelement("NOTE")))
