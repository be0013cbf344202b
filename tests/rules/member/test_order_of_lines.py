"""Each line sees the accepted lines before it, also when the store is read afresh for each batch of lines."""

import pytest

from support.lifecycles import (
    BROKER,
    USD_ACCOUNT,
    account,
    broker,
    cash,
    claim,
    client,
    confirmed,
    correction,
    deletion,
    fund,
    in_memory,
    link,
    outcomes,
    tca,
    transfer,
)


@pytest.fixture(params=[0, 100], ids=["adjacent", "far apart"])
def send(its, request):
    """Send lines with refused ones between them, and return the outcomes of the lines given."""
    step = request.param + 1

    def send(kind, *lines):
        spaced = [each for line in lines for each in [line, *[{next(iter(line)): "?" * 200}] * request.param]]
        return outcomes(its.send(kind, *spaced))[::step]

    return send


@in_memory
def test_a_tca_can_be_named_by_a_later_line_but_not_by_an_earlier_one(send):
    charged = tca("OWN2", commission_tca="OWN1")

    assert send("TCA_REGISTER", charged, tca("OWN1"), charged, tca("OWN1")) == ["UNKNOWN_TCA", "OK", "OK", "TCA_EXISTS"]


@in_memory
def test_a_later_correction_replaces_an_earlier_one(its, send):
    fund(its)
    lines = correction("OWN1", commission_tca="OWN2"), correction("OWN1"), correction("OWN1", pays_fees=True)

    assert send("TCA_CORRECTION", *lines) == ["OK"] * 3

    terms = its.next_day().state.tca("ALFAK", "OWN1").terms
    assert (terms.pays_fees, terms.commission_tca) == (True, None)


@in_memory
def test_a_deletion_counts_the_tcas_deleted_before_it(its, send):
    its.accept("TCA_REGISTER", tca("FEE1", pays_fees=True), tca("FEE2", pays_fees=True))

    assert send("TCA_DELETE", {"tca": "FEE1"}, {"tca": "FEE2"}, {"tca": "FEE1"}) == [
        "OK",
        "ONLY_FEE_TCA",
        "TCA_DELETED",
    ]


@in_memory
def test_the_default_sign_passes_from_line_to_line(its, send):
    assert send("ACC_WITHDRAW_USD", *(account(n, default=True) for n in "1231")) == ["OK"] * 3 + ["ACCOUNT_EXISTS"]
    assert [found.default_in for found in its.state.accounts("ALFAK")] == [(), (), ("USD",)]


@in_memory
def test_a_link_made_by_one_line_can_be_removed_by_another(its, send):
    fund(its)
    add, remove = link(USD_ACCOUNT, "OWN1", "A"), link(USD_ACCOUNT, "OWN1", "D")

    assert send("ACC_WITHDRAW_TCA", add, add, remove, remove) == ["OK", "LINK_EXISTS", "OK", "UNKNOWN_LINK"]


def test_an_order_sees_the_funds_and_the_ids_that_earlier_orders_took(its, send):
    fund(its, "1000")
    lines = claim("600", application_id="W-1"), claim("400.01"), claim("1", application_id="W-1"), claim("400")

    assert send("CLAIM_WITHDRAW", *lines) == ["OK", "INSUFFICIENT_FUNDS", "DUPLICATE_APPLICATION", "OK"]
    assert cash(its) == (1000, 1000, 0)


@in_memory
def test_funds_transferred_by_one_line_can_be_passed_on_by_another(its, send):
    fund(its, "1000")
    back = transfer("700", from_tca="OWN2", to_tca="OWN1")

    assert send("TRANSFER_SETTLE", back, transfer("1000"), back) == ["INSUFFICIENT_FUNDS", "OK", "OK"]
    assert (cash(its, "OWN1"), cash(its, "OWN2")) == ((700, 0, 700), (300, 0, 300))


def test_a_client_can_be_registered_updated_and_deleted_in_one_message(send):
    lines = client("CL1"), client("cl1"), client("CL1", "U", identification="N9"), deletion("CL1"), client("CL1")

    assert send("CLIENTS", *lines) == ["OK", "CLIENT_EXISTS", "OK", "OK", "SHORT_CODE_DELETED_TODAY"]


@in_memory
def test_a_code_is_additional_to_one_registered_by_an_earlier_line(its, send):
    send("CLIENTS", client("CL1", identification="N1"), client("CL2", identification="N1"))

    assert [found.first_trading_day == its.today for found in its.state.short_codes("ALFAK")] == [True, False]


@in_memory
def test_a_broker_deleted_by_one_line_takes_no_clients_in_the_next(its, send):
    confirmed(its, broker("BRK"))
    first, second = (client(code, type="22", identification=f"{BROKER}/{code}/398") for code in ["SUB1", "SUB2"])

    assert send("CLIENTS", first, deletion("BRK"), second) == ["OK", "OK", "INTERMEDIARY_NOT_CONFIRMED"]


def test_250_orders_in_one_message_stop_at_the_balance_and_can_all_be_cancelled(its):
    fund(its, "2.05")

    answer = its.send("CLAIM_WITHDRAW", *[claim("0.01")] * 250)
    assert outcomes(answer) == ["OK"] * 205 + ["INSUFFICIENT_FUNDS"] * 45

    its.accept("CANCEL_WITHDRAW", *({"document_no": result.assigned} for result in answer.results[:205]))
    assert its.state.balance("ALFAK", "OWN1", "USD").reserved == 0
    its.accept("ACC_WITHDRAW_DELETE", account=USD_ACCOUNT)
