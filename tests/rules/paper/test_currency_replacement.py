from decimal import Decimal

import pytest

from clearing_register.domain import Replacement, commands, events
from support.treasury import block, contribute, fault_of, open_tca, total

FORM = {"member": "ALFAK", "tca": "OWN1", "from_currency": "USD", "amount": "10", "to_currency": "KZT"}


def replacement(**fields):
    return commands.ReplaceCurrency(**FORM | {"rate": "500", "commission": "0"} | fields)


@pytest.fixture
def funded(its):
    open_tca(its)
    its.deposit("OWN1", "100")
    return its


def test_a_currency_is_replaced_at_the_platforms_rate_less_its_commission(funded):
    done = funded.execute(replacement(rate="512.3456", commission="5.12"))
    sums = map(Decimal, ("512.3456", "10", "5123.46", "5.12"))
    assert done == Replacement(funded.today, 1, done.document_no, *sums, commission_invoiced=False)
    assert (total(funded), total(funded, currency="KZT")) == ("90.00", "5118.34")


def test_the_sum_credited_and_the_commission_are_rounded_half_up_to_two_places(funded):
    up = funded.execute(replacement(amount="1", rate="2.125", commission="0.005"))
    down = funded.execute(replacement(amount="1", rate="2.124999999999", commission="0.004999"))
    assert [f"{sum}" for sum in (up.credited, up.commission, down.credited, down.commission)] == [
        "2.13",
        "0.01",
        "2.12",
        "0.00",
    ]


def test_a_sum_that_rounds_to_nothing_is_not_taken(funded):
    funded.refuse_command("NOTHING_TO_CREDIT", replacement(amount="0.01", rate="0.49"))
    assert funded.execute(replacement(amount="0.01", rate="0.5")).credited == Decimal("0.01")


def test_only_available_funds_are_replaced(funded):
    block(funded, "40")
    funded.refuse_command("INSUFFICIENT_FUNDS", replacement(amount="60.01"))
    funded.execute(replacement(amount="60"))
    assert total(funded) == "40.00"


def test_the_commission_may_come_from_another_tca_and_if_that_cannot_pay_nothing_moves(funded):
    open_tca(funded, "FEES")
    funded.deposit("FEES", "5", "KZT")
    before = funded.state.position
    refusal = funded.refuse_command("INSUFFICIENT_FUNDS", replacement(commission="5.01", commission_tca="FEES"))
    assert (refusal.field, funded.state.position) == ("commission", before)
    funded.execute(replacement(commission="5", commission_tca="FEES"))
    assert (total(funded, currency="KZT"), total(funded, "FEES", "KZT")) == ("5000.00", "0.00")


def test_an_invoiced_commission_is_recorded_and_not_withheld(funded):
    funded.execute(commands.ChooseInvoicedFees(member="ALFAK", items=[5], currency="USD"))
    done = funded.execute(replacement(commission="7"))
    assert (done.commission, done.commission_invoiced, total(funded, currency="KZT")) == (7, True, "5000.00")


def test_executed_and_declined_applications_share_one_numbering_within_the_astana_day(funded):
    decline = commands.RefuseCurrencyReplacement(**FORM, reason="No rate today")
    assert funded.execute(replacement()).number == 1
    funded.refuse_command("SAME_CURRENCY", replacement(to_currency="USD"))
    assert funded.execute(decline) == 2
    assert funded.at("23:59:59").execute(replacement()).number == 3
    assert funded.next_day().execute(decline) == 1


def test_a_declined_application_keeps_its_reason_and_moves_nothing(funded):
    before = funded.state.position
    funded.execute(commands.RefuseCurrencyReplacement(**FORM, reason="Нет курса"))
    kept = [event for _, event in funded.register.events(before) if type(event) is events.CurrencyReplacementRefused]
    assert [(event.tca, event.amount, event.reason) for event in kept] == [("OWN1", 10, "Нет курса")]
    assert total(funded) == "100.00"


def test_a_repeated_request_returns_the_first_result_and_replaces_once(funded):
    first = funded.register.execute(replacement(), request_id="form-1")
    assert funded.next_day().register.execute(replacement(), request_id="form-1") == first
    assert total(funded) == "90.00"


def test_a_replacement_names_only_the_members_own_tcas(funded):
    contribute(funded, "100")
    funded.refuse_command("PLATFORM_TCA", replacement(tca="ALFAK.GF"))
    assert funded.refuse_command("UNKNOWN_TCA", replacement(commission_tca="NONE")).field == "commission_tca"


def test_a_rate_is_a_positive_exact_number():
    assert fault_of(replacement, rate="0") == ("NOT_POSITIVE", "rate")
    assert fault_of(replacement, rate=512.5) == ("BAD_FORMAT", "rate")
    assert fault_of(replacement, commission="-1") == ("NEGATIVE", "commission")
