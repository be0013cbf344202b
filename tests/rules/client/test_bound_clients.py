"""While the register holds money in a client's name, its short code stays that person's."""

import pytest

from clearing_register.domain import Rejected, commands, events
from support.lifecycles import broker, claim, client, confirmed, deletion, failure, fund, in_memory, settlement, tca
from support.spb_clients import line
from support.treasury import post


def bind_by_tca(its, code):
    its.accept("TCA_REGISTER", tca("SEP", type="c", client=code, separate_client=True))


def bind_by_order(its, code):
    return its.accept("CLAIM_WITHDRAW", claim("10", client=code))


@pytest.fixture
def clients(its):
    fund(its)
    confirmed(its, client("Ivan"), client("OLGA"), broker("ACME"))


@in_memory
@pytest.mark.parametrize("bind", [bind_by_tca, bind_by_order])
def test_a_bound_client_may_bring_new_documents_but_not_become_someone_else(its, clients, bind):
    bind(its, "IVAN")

    others = (
        broker("ivan", "U"),
        broker("IVAN", "U", identification="TIN5"),
        client("IVAN", "U", identification="NOLGA"),
    )
    its.refuse("CLIENT_IDENTITY_FIXED", "CLIENTS", *others)
    its.accept("CLIENTS", client("IVAN", "U", cross_trades=True), client("IVAN", "U", identification="N9000009"))


@in_memory
def test_a_client_that_is_only_a_tcas_default_is_not_bound(its, clients):
    its.accept("TCA_REGISTER", tca("CL", type="c", client="IVAN"))

    its.accept("CLIENTS", client("IVAN", "U", identification="NOLGA"))


def test_a_client_stays_until_the_last_order_that_names_it_has_ended(its, clients):
    first, second, third = (bind_by_order(its, code) for code in ("IVAN", "ivan", "Ivan"))
    its.accept("CLIENTS", deletion("OLGA"))
    its.execute(settlement(first))
    its.execute(failure(second))

    its.refuse("CLIENT_BOUND", "CLIENTS", deletion("IVAN"))
    its.accept("CANCEL_WITHDRAW", document_no=third)
    its.accept("CLIENTS", deletion("IVAN"))


@in_memory
def test_a_batch_sees_the_bindings_that_it_has_made_and_ended(its, clients):
    separate = commands.RegisterTca(member="ALFAK", **tca("SEP", type="c", client="IVAN", separate_client=True))
    delete_olga, delete_ivan = (commands.DeleteClient(member="ALFAK", short_code=code) for code in ("OLGA", "IVAN"))
    with pytest.raises(Rejected) as refused:
        its.register.execute_all([delete_olga, separate, delete_ivan])
    assert (refused.value.index, refused.value.code.name) == (2, "CLIENT_NAMED_BY_TCA")

    its.register.execute_all([separate, delete_olga, commands.DeleteTca(member="ALFAK", tca="SEP"), delete_ivan])

    assert its.state.short_code("ALFAK", "IVAN").status == "deleted"


@in_memory
def test_another_bank_code_does_not_make_a_legal_entity_someone_new(spb):
    fund(spb)
    confirmed(spb, line("1", "7700000023", short_code="ONE"), line("1", "7700000030", short_code="TWO"))
    bind_by_order(spb, "ONE")

    spb.refuse("CLIENT_IDENTITY_FIXED", "CLIENTS", line("1", "7700000030_044500001", short_code="ONE", operation="U"))
    spb.accept("CLIENTS", line("1", "7700000023_044500001", short_code="ONE", operation="U"))


@in_memory
@pytest.mark.parametrize(
    ("itself", "its_client"),
    [
        (line("1", "9909000004", short_code="SELF"), line("13", "9909000004/00 00 000001")),
        (line("6", "9909000004/TIN77", "398", short_code="SELF"), line("23", "TIN77/00 00 000001", "398")),
    ],
    ids=["by its INN", "by another identifier given with its INN"],
)
def test_a_foreign_member_is_not_its_own_clients_broker_through_its_inn(spb, itself, its_client):
    confirmed(spb, itself)
    confirmed(spb, its_client)
    assert spb.state.can_trade("ALFAK", "CL1")

    spb.execute(commands.UpdateMember(member="ALFAK", identification="9909000004/REG00042"))

    assert not spb.state.can_trade("ALFAK", "CL1")
    spb.refuse("INTERMEDIARY_IS_MEMBER", "CLIENTS", its_client | {"short_code": "CL2"})


@in_memory
def test_a_representative_makes_nobody_another_person(its, clients):
    bind_by_tca(its, "IVAN")

    its.refuse("CLIENT_IDENTITY_FIXED", "CLIENTS", client("IVAN", "U", identification="NOLGA/N3/398"))
    its.accept("CLIENTS", client("IVAN", "U", identification="NIVAN/NOLGA/398"))


def pass_on(its, code):
    """Its client leaves, and comes back the next day as BACK, while a stranger takes the code."""
    its.accept("CLIENTS", deletion(code))
    its.next_day("10:00")
    confirmed(its, client(code, identification="NSTRANGER"), client("BACK", identification=f"N{code}"))


def returned(number, **fields):
    return commands.ReturnWithdrawal(member="ALFAK", document_no=number, reason="Account closed", **fields)


@in_memory
def test_a_separate_clients_payment_comes_back_to_that_person_under_whatever_code(its, clients):
    bind_by_tca(its, "OLGA")
    its.deposit("SEP", 10)
    number = its.accept("CLAIM_WITHDRAW", claim("10", tca="SEP", client="OLGA"))
    its.execute(settlement(number))
    its.accept("TCA_DELETE", tca="SEP")
    pass_on(its, "OLGA")
    for code in ("OLGA", "BACK"):
        its.accept("TCA_REGISTER", tca(code, type="c", client=code, separate_client=True))

    its.refuse_command("SEPARATE_CLIENT_FIXED", returned(number, tca="OLGA"))
    its.execute(returned(number, tca="BACK"))

    assert [posted.client for posted in postings(its)[-1:]] == ["BACK"]


@in_memory
@pytest.mark.parametrize(("passed_on", "named"), [(False, "OLGA"), (True, None)])
def test_a_return_or_a_reversal_names_a_client_unless_its_code_has_passed_to_another(its, clients, passed_on, named):
    number = bind_by_order(its, "OLGA")
    its.execute(settlement(number))
    wrong = post(its, "credit", "5", client="OLGA")
    if passed_on:
        pass_on(its, "OLGA")
    else:
        its.accept("CLIENTS", deletion("OLGA"))

    its.execute(returned(number))
    its.execute(commands.ReverseEntry(member="ALFAK", document_no=wrong, reason="Keyed in twice"))

    assert [posted.client for posted in postings(its)[-2:]] == [named, named]


def postings(its):
    return [event for _, event in its.register.events() if isinstance(event, events.CashPosted)]
