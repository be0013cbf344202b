"""While the register holds money in a client's name, its short code stays that person's."""

import pytest

from clearing_register.domain import Rejected, commands
from support.lifecycles import broker, claim, client, confirmed, deletion, failure, fund, in_memory, settlement, tca
from support.spb_clients import line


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
