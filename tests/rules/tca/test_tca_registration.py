"""TCA_REGISTER, field by field."""

import pytest

from clearing_register.domain import TcaStatus, TcaTerms, commands
from support.lifecycles import client, confirmed, contribute, deletion, in_memory, march, outcomes, tca


def test_a_tca_is_active_from_the_next_calendar_day(its):
    its.accept("TCA_REGISTER", tca("OWN1"))

    assert its.at("23:59:59.999999").state.tca("ALFAK", "OWN1").status is TcaStatus.INACTIVE
    assert its.next_day("00:00").state.tca("ALFAK", "OWN1").status is TcaStatus.ACTIVE


@in_memory
def test_activation_does_not_wait_for_a_trading_day(its):
    its.at("2026-03-06 23:59:59").accept("TCA_REGISTER", tca("OWN1"))

    assert not its.state.is_trading_day(march(7))
    assert its.next_day().state.tca("ALFAK", "OWN1").status is TcaStatus.ACTIVE


def test_a_tca_keeps_all_that_its_line_said(its):
    confirmed(its, client("Cl1"))
    its.accept("TCA_REGISTER", tca("OWN1"))
    terms = {"pays_fees": True, "client": "CL1", "commission_tca": "OWN1", "sales_instead_of_repo": True}

    its.accept("TCA_REGISTER", tca("TRUST1", type="m", trading_account="DEPO-7", separate=True, **terms))

    found = its.state.tca("ALFAK", "TRUST1")
    assert (found.type, found.trading_account, found.separate, found.separate_client) == ("m", "DEPO-7", True, False)
    assert found.terms == TcaTerms(pays_fees=True, client="Cl1", commission_tca="OWN1", sales_instead_of_repo=True)
    assert (found.registered_on, found.active_from) == (march(2), march(3))


@in_memory
@pytest.mark.parametrize(
    ("fields", "refusal"),
    [
        ({"member": "BETAK"}, "WRONG_MEMBER"),
        ({"member": ""}, "MISSING"),
        ({"depository": "OTHER"}, "BAD_FORMAT"),
        ({"depository": ""}, "MISSING"),
        ({"trading_account": "1" * 33}, "TOO_LONG"),
        ({"tca": "own1"}, "BAD_FORMAT"),
        ({"tca": "OWN 1"}, "BAD_FORMAT"),
        ({"tca": "ALFAK.GF"}, "BAD_FORMAT"),
        ({"tca": "A" * 13}, "TOO_LONG"),
        ({"tca": "ОWN1"}, "CYRILLIC_NOT_ALLOWED"),
        ({"tca": "-"}, "MISSING"),
        ({"type": "g"}, "BAD_FORMAT"),
        ({"type": "e"}, "BAD_FORMAT"),
        ({"type": "x"}, "BAD_FORMAT"),
        ({"pays_fees": ""}, "MISSING"),
        ({"pays_fees": "1"}, "BAD_FORMAT"),
        ({"spare_8": "X"}, "MUST_BE_BLANK"),
        ({"spare_12": "X"}, "MUST_BE_BLANK"),
    ],
    ids=str,
)
def test_a_bad_field_is_refused_by_name(its, fields, refusal):
    result = its.refuse(refusal, "TCA_REGISTER", tca("OWN1") | fields)

    assert f"({next(iter(fields))})" in result.description
    assert its.state.tcas("ALFAK") == []


@in_memory
def test_a_code_is_up_to_twelve_capitals_digits_and_signs(its):
    codes = ["+A", "-1", "A" * 12, "A_B-C+9"]

    its.accept("TCA_REGISTER", *map(tca, codes))

    assert [found.tca for found in its.state.tcas("ALFAK")] == codes


@in_memory
def test_a_member_registers_own_client_and_trust_tcas_without_naming_a_client(its):
    its.accept("TCA_REGISTER", tca("T1", type="p"), tca("T2", type="c"), tca("T3", type="M"))

    assert [(found.type, found.terms.client) for found in its.state.tcas("ALFAK")] == [(t, None) for t in "pcm"]


def test_a_code_is_registered_once(its):
    its.accept("TCA_REGISTER", tca("OWN1"))

    its.refuse("TCA_EXISTS", "TCA_REGISTER", tca("OWN1", type="c"))

    assert its.state.tca("ALFAK", "OWN1").type == "p"


@in_memory
def test_the_client_of_a_tca_is_registered_and_has_confirmed_documents(its):
    confirmed(its, client("GOOD"), client("GONE"))
    its.accept("CLIENTS", client("NEW"), deletion("GONE"))
    its.accept("CLIENT_BOOKING", short_code="HELD")
    names = ["NOBODY", "GONE", "HELD", "NEW", "ALFAK", "GOOD"]

    answer = its.send("TCA_REGISTER", *(tca("CLI1", type="c", client=name) for name in names))

    assert outcomes(answer) == [
        "UNKNOWN_CLIENT",
        "UNKNOWN_CLIENT",
        "SHORT_CODE_BOOKED",
        "DOCUMENTS_NOT_CONFIRMED",
        "OWN_SHORT_CODE",
        "OK",
    ]


def test_commission_is_charged_to_a_live_tca_of_the_member(its):
    its.accept("TCA_REGISTER", tca("LIVE"), tca("GONE"))
    its.accept("TCA_DELETE", tca="GONE")
    contribute(its)

    answer = its.send("TCA_REGISTER", *(tca("NEW", commission_tca=t) for t in ["NONE", "GONE", "ALFAK.GF", "live"]))

    assert outcomes(answer) == ["UNKNOWN_TCA", "TCA_DELETED", "PLATFORM_TCA", "OK"]
    assert its.state.tca("ALFAK", "NEW").terms.commission_tca == "LIVE"


@in_memory
def test_naming_itself_for_commission_is_the_same_as_blank(its):
    its.accept("TCA_REGISTER", tca("OWN1", commission_tca="OWN1"))

    assert its.state.tca("ALFAK", "OWN1").terms.commission_tca is None


@in_memory
def test_a_separate_clients_tca_needs_its_client(its):
    its.refuse("SEPARATE_CLIENT_MISSING", "TCA_REGISTER", tca("SEP1", type="c", separate_client=True))


@in_memory
def test_a_separate_clients_tca_is_accounted_for_separately(its):
    confirmed(its, client("CL1"))

    its.accept("TCA_REGISTER", tca("CLI1", client="CL1"), tca("SEP1", client="CL1", separate_client=True))

    assert [(t.separate, t.separate_client) for t in its.state.tcas("ALFAK")] == [(False, False), (True, True)]


@in_memory
def test_only_a_trust_tca_may_cure_defaults_by_sales(its):
    answer = its.send("TCA_REGISTER", *(tca("T1", type=type, sales_instead_of_repo=True) for type in "pcm"))

    assert outcomes(answer) == ["SALES_NEED_TRUST_TCA", "SALES_NEED_TRUST_TCA", "OK"]


@in_memory
def test_the_fee_sign_is_ignored_while_the_member_is_suspended(its):
    its.accept("TCA_REGISTER", tca("OWN1", pays_fees=True))
    assert its.state.tca("ALFAK", "OWN1").charged_for_fees

    its.execute(commands.SuspendMember(member="ALFAK"))
    found = its.state.tca("ALFAK", "OWN1")
    assert (found.terms.pays_fees, found.charged_for_fees) == (True, False)

    its.execute(commands.ResumeMember(member="ALFAK"))
    assert its.state.tca("ALFAK", "OWN1").charged_for_fees


def test_a_trading_account_that_a_spreadsheet_turned_into_an_exponent_is_refused(its):
    its.refuse("EXPONENT", "TCA_REGISTER", tca("OWN1", trading_account="1.23457E+11"))


@in_memory
def test_only_the_tca_that_a_fee_would_fall_on_is_charged_for_fees(its):
    confirmed(its, client("CL1"))
    apart = tca("A", type="c", client="CL1", separate_client=True, pays_fees=True)
    its.accept("TCA_REGISTER", apart, tca("B"), tca("C1", pays_fees=True), tca("C", pays_fees=True))

    its.execute(commands.ChargeFee(member="ALFAK", operation=36, currency="USD", amount=1, reference="F1"))

    assert [balance.tca for balance in its.state.balances("ALFAK")] == ["C"]
    assert [found.tca for found in its.state.tcas("ALFAK") if found.charged_for_fees] == ["C"]
    assert [code for code in ("A", "B", "C", "C1") if its.state.tca("ALFAK", code).charged_for_fees] == ["C"]
