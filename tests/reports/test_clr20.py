from clearing_register.domain import commands
from clearing_register.projections import clr20
from support.report_xml import attributes, values, xml
from support.treasury import block, confirmed_client, contribute, open_tca, post


def shown(scenario, *names):
    return values(xml(clr20, scenario), "CLEARING_ACC", *names)


def test_a_plain_tca_has_no_optional_values_and_no_children(its):
    open_tca(its)
    (tca,) = xml(clr20, its).iterfind("REPORT/FIRM/CLEARING_ACC")
    assert len(tca) == 0
    assert dict(tca.attrib) == {
        "ClrAccCode": "OWN1",
        "ClrAccStatus": "N",
        "ClrAccType": "p",
        "DataChanged": "Y",
        "DateCreated": "2026-03-02",
        "CommPaymentAcc": "N",
        "SeparateAccounting": "N",
        "FeeClutch": "N",
        "RepoUnavailable": "N",
    }


def test_every_field_of_the_registration_has_its_attribute(its):
    code = confirmed_client(its, "Cl1")
    open_tca(its, "ZFEES")
    terms = {"pays_fees": True, "client": "CL1", "commission_tca": "ZFEES", "sales_instead_of_repo": True}
    open_tca(its, "TRUST", type="m", trading_account="D-77", separate_client=True, **terms)
    its.execute(commands.ChooseFeeTiming(member="ALFAK"))
    root = xml(clr20, its)
    assert attributes(root, "CLEARING_ACC")[0] == {
        "ClrAccCode": "TRUST",
        "ClrAccStatus": "N",
        "ClrAccType": "m",
        "DataChanged": "Y",
        "DateCreated": "2026-03-02",
        "DefaultClient": "Cl1",
        "CommPaymentAcc": "Y",
        "BrokerFeeAccount": "ZFEES",
        "SeparateAccounting": "Y",
        "TrustClientIdentifier": code,
        "FeeClutch": "Y",
        "RepoUnavailable": "Y",
    }
    assert attributes(root, "DEPO_ACC") == [{"DepositaryName": "CCPSD", "DepoAccountNumber": "D-77"}]
    assert attributes(root, "DEPO_ACC/CLIENT") == [{"ClientCode": "Cl1", "ClientIdentification": code}]


def test_separate_accounting_alone_names_no_trust_client(its):
    confirmed_client(its)
    open_tca(its, client="CL1", separate=True)
    assert shown(its, "SeparateAccounting", "DefaultClient", "TrustClientIdentifier") == [("Y", "CL1", None)]


def test_tcas_of_all_six_types_come_in_code_order(its):
    for tca, type in (("T_1", "p"), ("T10", "c"), ("T1", "m")):
        open_tca(its, tca, type=type)
    for tca, type in (("T-1", "e"), ("+T", "x")):
        its.execute(commands.OpenTca(member="ALFAK", type=type, tca=tca))
    contribute(its, "1")
    assert shown(its, "ClrAccCode") == ["+T", "ALFAK.GF", "T-1", "T1", "T10", "T_1"]
    assert shown(its, "ClrAccType") == list("xgemcp")


def test_a_row_is_changed_on_the_days_of_registration_activation_and_deletion_only(its):
    open_tca(its)
    days = [shown(its.at("23:59:59"), "ClrAccStatus", "DataChanged", "DateDeleted")]
    for delete in (False, False, True, False):
        its.next_day()
        if delete:
            its.accept("TCA_DELETE", tca="OWN1")
        days.append(shown(its, "ClrAccStatus", "DataChanged", "DateDeleted"))
    assert [row for (row,) in days] == [
        ("N", "Y", None),
        ("A", "Y", None),
        ("A", "N", None),
        ("D", "Y", "2026-03-05"),
        ("D", "N", "2026-03-05"),
    ]


def test_a_correction_shows_as_a_change_on_the_day_it_takes_effect(its):
    for tca in ("EARLY", "LATE", "ZFEES"):
        open_tca(its, tca)
    its.at("2026-03-04 18:59:59").accept("TCA_CORRECTION", tca="EARLY", pays_fees=False, commission_tca="ZFEES")
    its.at("19:00").accept("TCA_CORRECTION", tca="LATE", pays_fees=True, commission_tca="ZFEES")
    names = "BrokerFeeAccount", "CommPaymentAcc", "DataChanged"
    assert shown(its, *names)[:2] == [("ZFEES", "N", "Y"), (None, "N", "N")]
    assert shown(its.next_day(), *names)[:2] == [("ZFEES", "N", "N"), ("ZFEES", "Y", "Y")]


def test_a_new_fee_timing_changes_every_live_row_unless_it_is_undone_that_day(its):
    open_tca(its)
    its.at("2026-03-04 10:00").execute(commands.ChooseFeeTiming(member="ALFAK"))
    assert shown(its, "FeeClutch", "DataChanged") == [("Y", "Y")]
    its.execute(commands.ChooseFeeTiming(member="ALFAK", on_settlement_date=False))
    assert shown(its, "FeeClutch", "DataChanged") == [("N", "N")]


def test_a_currency_is_listed_from_its_first_posting_for_good_and_changes_no_attribute(its):
    open_tca(its)
    block(its.at("2026-03-04 10:00"), "5")
    assert attributes(xml(clr20, its), "BANK_ACC") == []
    its.deposit("OWN1", "1")
    post(its, "debit", "1")
    its.deposit("OWN1", "1", "EUR")
    assert attributes(xml(clr20, its), "BANK_ACC") == [
        {"CurrencyId": "EUR", "CurrencyName": "Euro", "AccountNumber": "ALFAK_OWN1_EUR"},
        {"CurrencyId": "USD", "CurrencyName": "US dollar", "AccountNumber": "ALFAK_OWN1_USD"},
    ]
    assert shown(its, "DataChanged") == ["N"]


def test_a_deleted_tca_stays_as_it_was_whatever_becomes_of_its_client_and_member(its):
    code = confirmed_client(its)
    open_tca(its, client="CL1", separate_client=True)
    its.accept("TCA_CORRECTION", tca="OWN1", pays_fees=False, client="CL1")
    its.accept("TCA_DELETE", tca="OWN1")
    its.accept("CLIENTS", short_code="CL1", operation="D")
    confirmed_client(its.next_day(), identification="OTHER")
    its.execute(commands.UpdateMember(member="ALFAK", identification="TIN2"))
    its.execute(commands.ChooseFeeTiming(member="ALFAK"))
    assert shown(its, "TrustClientIdentifier", "FeeClutch", "DataChanged") == [(code, "N", "N")]


def test_a_deleted_tca_shows_what_came_before_it_in_its_batch_and_nothing_that_came_after(its):
    confirmed_client(its)
    open_tca(its, client="CL1", separate_client=True, pays_fees=False)
    client = {"member": "ALFAK", "short_code": "CL1", "type": "7A", "country": "398"}
    code, *_ = its.register.execute_all(
        [
            commands.UpdateClient(**client, identification="RENEWED"),
            commands.DeleteTca(member="ALFAK", tca="OWN1"),
            commands.UpdateClient(**client, identification="OTHER"),
            commands.ChooseFeeTiming(member="ALFAK"),
        ]
    )
    assert shown(its, "TrustClientIdentifier", "FeeClutch") == [(code, "N")]


def test_a_long_client_code_is_never_cut(its):
    code = confirmed_client(its, identification="N" * 64)
    open_tca(its, client="CL1", separate_client=True)
    assert len(code) > 64
    assert shown(its, "TrustClientIdentifier") == [code]
