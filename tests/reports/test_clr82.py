from clearing_register.domain import commands
from clearing_register.projections import clr82
from support.report_xml import attributes, values, xml
from support.spb_clients import RUSSIAN, admit_members, line
from support.treasury import confirmed_client, contribute, open_account


def shown(scenario, *names):
    root = xml(clr82, scenario)
    return dict(zip(values(root, "RECORDS", "ClientCode"), values(root, "RECORDS", *names), strict=True))


def register(scenario, short_code="CL1", operation="A", **fields):
    details = {"type": "7A", "identification": f"N{short_code}", "country": "860"} | fields
    scenario.accept("CLIENTS", short_code=short_code, operation=operation, **details)


def test_the_member_and_its_client_each_have_a_row(its):
    its.execute(commands.UpdateMember(member="ALFAK", identification="TIN1"))
    register(its.next_day(), "cl1", cross_trades=True)
    assert attributes(xml(clr82, its), "FIRM/RECORDS") == [
        {
            "ClientCode": "ALFAK",
            "Principal": "Y",
            "Type": "7",
            "Details": "TIN1",
            "CountryCode": "398",
            "IdentificationCode": "ALFAK_TIN1_398",
            "Status": "A",
            "DateOpen": "2026-03-02",
            "DataChanged": "N",
        },
        {
            "ClientCode": "cl1",
            "Principal": "N",
            "Type": "7A",
            "Details": "NCL1",
            "CountryCode": "860",
            "IdentificationCode": "ALFAK_TIN1_NCL1_7A_860",
            "CheckCrossMarket": "Y",
            "Status": "a",
            "DateOpen": "2026-03-03",
            "DataChanged": "Y",
        },
    ]


def test_rows_are_in_code_order_whatever_their_case_with_the_member_among_them(its):
    for code in ("b_1", "B10", "a1", "B1", "9"):
        register(its, code)
    assert list(shown(its, "Status")) == ["9", "a1", "ALFAK", "B1", "B10", "b_1"]


def test_the_first_days_leave_to_cross_trade_is_not_reported(its):
    confirmed_client(its)
    assert its.state.can_cross_trade("ALFAK", "CL1")
    assert shown(its, "CheckCrossMarket")["CL1"] == "N"


def test_codes_for_the_member_itself_or_as_a_manager_are_principal(its):
    own = its.state.member("ALFAK").identification
    register(its, "SELF", type="7", identification=own, country="398")
    register(its, "NAMESAKE", type="7", identification=own, country="860")
    register(its, "TRUST", type="8", identification="7A/N1/398", country=None)
    register(its, "FUND", type="8P", identification="F1", country=None)
    assert shown(its, "Principal") == {"ALFAK": "Y", "FUND": "Y", "NAMESAKE": "N", "SELF": "Y", "TRUST": "Y"}


def test_a_booked_code_appears_only_once_it_is_activated(its):
    its.accept("CLIENT_BOOKING", {"short_code": "B1"}, {"short_code": "B2"})
    its.accept("CLIENTS", short_code="B2", operation="D")
    assert list(shown(its, "Status")) == ["ALFAK"]
    its.next_day().accept("CLIENT_ONLINE", short_code="B1", type="7A", identification="N1", country="398")
    assert shown(its, "DateOpen", "DataChanged") == {"ALFAK": ("2026-03-02", "N"), "B1": ("2026-03-03", "Y")}


def test_a_deleted_client_appears_on_the_day_of_deletion_only(its):
    register(its)
    its.next_day().accept("CLIENTS", short_code="CL1", operation="D")
    assert shown(its.at("23:59:59"), "Status", "DateClose", "DataChanged")["CL1"] == ("d", "2026-03-03", "Y")
    assert "CL1" not in shown(its.next_day(), "Status")
    register(its)
    assert shown(its, "Status", "DateOpen", "DateClose", "DataChanged")["CL1"] == ("a", "2026-03-04", None, "Y")


def test_a_row_is_changed_only_if_it_differs_from_yesterdays(its):
    for code in ("QUIET", "UPDATED", "SAME", "CONFIRMED", "STOPPED", "RESUMED"):
        register(its, code)
    its.next_day()
    register(its, "UPDATED", "U", cross_trades=True)
    register(its, "SAME", "U")
    its.execute(commands.ConfirmClientDocuments(member="ALFAK", short_codes=["CONFIRMED"]))
    for code in ("STOPPED", "RESUMED"):
        its.execute(commands.SuspendClient(member="ALFAK", short_code=code))
    its.execute(commands.ResumeClient(member="ALFAK", short_code="RESUMED"))
    changed = {code: status for code, (status, flag) in shown(its, "Status", "DataChanged").items() if flag == "Y"}
    assert changed == {"STOPPED": "n", "UPDATED": "a"}
    assert set(shown(its.next_day(), "DataChanged").values()) == {"N"}


def test_a_members_new_identification_changes_every_row_and_its_new_name_none(its):
    register(its)
    its.next_day().execute(commands.UpdateMember(member="ALFAK", name="Renamed"))
    assert shown(its, "DataChanged") == {"ALFAK": "N", "CL1": "N"}
    its.execute(commands.UpdateMember(member="ALFAK", identification="REG2"))
    assert shown(its, "IdentificationCode", "DataChanged") == {
        "ALFAK": ("ALFAK_REG2_398", "Y"),
        "CL1": ("ALFAK_REG2_NCL1_7A_860", "Y"),
    }


def test_the_members_status_changes_on_the_day_it_falls_due_and_its_clients_keep_theirs(its):
    register(its)
    contribute(its.next_day(), "1")
    order = its.accept("GUARANTEE_WITHDRAW", account=open_account(its), currency="USD", amount="1")
    its.execute(commands.SettleWithdrawal(member="ALFAK", document_no=order))
    names = "Status", "DateClose", "DataChanged"
    assert shown(its, *names)["ALFAK"] == ("A", None, "N")
    assert shown(its.next_day(), *names)["ALFAK"] == ("N", None, "Y")
    its.next_day().execute(commands.TerminateMember(member="ALFAK"))
    assert shown(its, *names) == {"ALFAK": ("D", "2026-03-05", "Y"), "CL1": ("a", None, "N")}
    assert shown(its.next_day(), *names)["ALFAK"] == ("D", "2026-03-05", "N")


def test_under_spb_rules_it_is_mfb82_from_mfbik(spb):
    admit_members(spb)
    child, group = "IV АБ 000001/00 00 000002", "7A/N1/860|0L/S1/000"
    clients = line("4", child, cross_trades=True), line("8A", group, short_code="CL2")
    spb.accept("CLIENTS", *clients, line("1", "7700000016", short_code="CL3"), sender=RUSSIAN)
    root = xml(clr82, spb, member=RUSSIAN)
    assert values(root, "DOC_INFO", "ReportCode") + values(root, "DOC_REQUISITES", "SENDER_ID") == ["MFB82", "MFBIK"]
    assert values(root, "RECORDS", "Type", "Principal", "CountryCode", "CheckCrossMarket", "IdentificationCode") == [
        ("4", "N", None, "Y", f"RUSK_7700000016_{child}_4"),
        ("8A", "Y", None, "N", f"RUSK_7700000016/{group}_8A"),
        ("1", "Y", None, "N", "RUSK_7700000016_7700000016_1"),
        ("1", "Y", None, None, "RUSK_7700000016_044500001"),
    ]
