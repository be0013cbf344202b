"""CLIENTS, operation A, and the platform's confirmation of documents."""

import pytest

from clearing_register.domain import ClientStatus, Rejected, ResultCode, commands
from support.lifecycles import client, confirm, confirmed, deletion, in_memory, march, outcomes


def test_a_client_is_registered_at_once_and_trades_as_soon_as_its_documents_are_confirmed(its):
    its.accept("CLIENTS", client("CL1"))

    found = its.state.short_code("ALFAK", "CL1")
    assert (found.status, found.registered_on, found.can_trade) == (ClientStatus.REGISTERED, march(2), False)
    confirm(its, "CL1")
    assert its.state.can_trade("ALFAK", "CL1")


def test_a_short_code_is_shown_as_first_typed_and_compared_without_regard_to_case(its):
    its.accept("CLIENTS", client("Cl_1"))

    its.refuse("CLIENT_EXISTS", "CLIENTS", client("CL_1"), client("cl_1", identification="N2"))
    its.accept("CLIENTS", client("cL_1", "U", cross_trades=True))
    confirm(its, "cl_1")

    assert [found.short_code for found in its.state.short_codes("ALFAK")] == ["Cl_1"]
    assert its.state.can_trade("ALFAK", "CL_1")


def test_short_codes_that_resemble_each_other_are_different_clients(its):
    its.accept("CLIENTS", *map(client, ["C1", "C10", "C_0", "C"]))

    confirm(its, "C1", "C_0")

    assert [(found.short_code, found.can_trade) for found in its.state.short_codes("ALFAK")] == [
        ("C", False),
        ("C1", True),
        ("C10", False),
        ("C_0", True),
    ]


@in_memory
def test_a_short_code_is_up_to_twelve_latin_letters_digits_and_underscores(its):
    expected = {
        "Abc_12345678": "OK",
        "Abc_123456789": "TOO_LONG",
        "CL-1": "BAD_FORMAT",
        "CL 1": "BAD_FORMAT",
        "СL1": "CYRILLIC_NOT_ALLOWED",
        "-": "MISSING",
    }

    answer = its.send("CLIENTS", *(client(code, identification="N1") for code in expected))

    assert outcomes(answer) == list(expected.values())


@in_memory
def test_the_members_own_short_code_cannot_be_registered_changed_or_deleted(its):
    its.refuse("OWN_SHORT_CODE", "CLIENTS", client("ALFAK"), client("alfak"), client("ALFAK", "U"), deletion("ALFAK"))
    its.refuse("OWN_SHORT_CODE", "CLIENT_BOOKING", short_code="Alfak")
    its.refuse("OWN_SHORT_CODE", "CLIENT_ONLINE", client("ALFAK", "K"))


@in_memory
def test_the_operation_is_a_u_or_d(its):
    assert outcomes(its.send("CLIENTS", *(client("CL1", operation) for operation in ["K", "", "a"]))) == [
        "BAD_FORMAT",
        "MISSING",
        "OK",
    ]


@in_memory
@pytest.mark.parametrize(("kind", "lines"), [("CLIENTS", client), ("CLIENT_BOOKING", lambda c: {"short_code": c})])
def test_a_message_holds_up_to_2000_clients(its, kind, lines):
    too_many = [lines(f"C{number}") for number in range(2001)]

    its.refuse("TOO_MANY_LINES", kind, *too_many)
    its.accept(kind, *too_many[:2000])


def test_documents_are_confirmed_for_all_the_codes_named_or_for_none(its):
    its.accept("CLIENTS", client("CL1"))

    its.refuse_command("UNKNOWN_CLIENT", commands.ConfirmClientDocuments(member="ALFAK", short_codes=["CL1", "NONE"]))

    assert not its.state.short_code("ALFAK", "CL1").confirmed


@in_memory
def test_documents_confirmed_twice_do_not_outlive_their_client(its):
    confirmed(its, client("CL1", identification="N1"))
    confirm(its, "CL1", "cl1")

    its.accept("CLIENTS", deletion("CL1"), client("CL2", identification="N1"))

    assert not its.state.short_code("ALFAK", "CL2").confirmed


@pytest.mark.parametrize(("codes", "cause"), [([], ResultCode.MISSING), (["CL 1"], ResultCode.BAD_FORMAT)])
def test_a_confirmation_names_at_least_one_short_code_and_a_mistake_gets_one_cause(codes, cause):
    with pytest.raises(Rejected) as refusal:
        commands.ConfirmClientDocuments(member="ALFAK", short_codes=codes)

    assert [(fault.field, fault.code) for fault in refusal.value.faults] == [("short_codes", cause)]
