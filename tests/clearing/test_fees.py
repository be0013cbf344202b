"""Who pays a fee and when, and how CLR15 shows it."""

from collections import Counter

import pytest

from clearing_register.domain import TcaTerms, events
from clearing_register.domain.model.tca import Tca
from support.having import Having
from support.market import FRI, MON, THU, TUE, WED
from support.released import as_released


def fees(market):
    return market.rows("clr15", tag="FEE")


def charge(market, operation=33, amount=12, **more):
    return market.do(
        "ChargeFee", reference=market.reference(), operation=operation, currency="USD", amount=amount, **more
    )


def post(market, side, operation, amount, **more):
    fields = {"tca": "OWN1", "currency": "USD", "side": side, "operation": operation, "amount": amount}
    return market.do("PostEntry", reference=market.reference(), **fields, **more)


def fees_owed(market):
    return [each for each in market.obligations() if each.type == "FEE"]


def test_fees_fall_on_the_commission_tca_in_force_at_acceptance(market):
    market.trade(tca="CL1", clearing_fee=1)
    market.scenario.accept("TCA_CORRECTION", tca="CL1", pays_fees=False)
    market.trade(tca="CL1", clearing_fee=2)
    assert fees_owed(market) == [Having(tca="CL1", due=TUE, net="-2.00"), Having(tca="OWN1", due=TUE, net="-1.00")]


def name_the_separate_tca_as_earlier_releases_could(market):
    terms = {"tca": "CL1", "terms": TcaTerms(commission_tca="SEP"), "effective": WED, "commission_at_once": True}
    as_released(market.scenario, lambda books: books.load(Tca, "CL1").record(books.now, events.TcaCorrected, **terms))


def test_a_separate_clients_tca_pays_only_its_own(market):
    name_the_separate_tca_as_earlier_releases_could(market)
    market.trade(tca="CL1", clearing_fee=1)
    market.trade(tca="SEP", clearing_fee=2)
    assert fees_owed(market) == [Having(tca="CL1", due=TUE, net="-1.00"), Having(tca="SEP", due=TUE, net="-2.00")]


def test_a_separate_clients_tca_cannot_be_named_to_pay_for_another(market, refused):
    market.scenario.refuse(
        "SEPARATE_TCA_PAYS_FOR_NONE", "TCA_CORRECTION", tca="CL1", pays_fees=False, commission_tca="SEP"
    )
    market.deposit(10)
    market.deposit(10, "SEP")
    terms = {"from_currency": "USD", "to_currency": "KZT", "amount": 10, "rate": 500, "commission": 50}
    with refused("SEPARATE_TCA_PAYS_FOR_NONE", "commission_tca"):
        market.do("ReplaceCurrency", tca="OWN1", commission_tca="SEP", **terms)
    assert market.do("ReplaceCurrency", tca="SEP", commission_tca="SEP", **terms).commission == 50


def test_a_separate_clients_tca_is_not_the_other_payer_that_allows_a_deletion(market):
    market.scenario.accept(
        "TCA_CORRECTION", tca="SEP", pays_fees=True, client=market.state.tca("ALFAK", "SEP").terms.client
    )
    market.scenario.accept("TCA_DELETE", tca="CL1")
    market.on(WED).scenario.refuse("ONLY_FEE_TCA", "TCA_DELETE", tca="OWN1")


def test_a_separate_clients_tca_that_an_earlier_release_let_be_named_can_be_deleted(market):
    name_the_separate_tca_as_earlier_releases_could(market)
    market.scenario.accept("TCA_DELETE", tca="SEP")
    assert market.state.tca("ALFAK", "SEP").status == "deleted"


def test_fees_are_in_pool_c_and_due_at_once_or_with_the_first_part(market):
    market.deposit(7)
    market.trade(due=THU, pool="D", exchange_fee=1)
    market.do("ChooseFeeTiming")
    market.trade(due=TUE, pool="D", exchange_fee=2)
    market.trade(due=THU, pool="D", second_due=FRI, rate=1, licence_fee=4)
    assert fees(market) == [
        Having(ClrAccCode="OWN1", ComType=1, FeeType=2, Executed="N", TotComm="1.00"),
        Having(ClrAccCode="OWN1", ComType=1, FeeType=6, Executed="N", TotComm="2.00"),
        Having(ClrAccCode="OWN1", ComType=3, FeeType=6, Executed="N", TotComm="4.00"),
    ]
    market.settle()
    assert fees(market) == [
        Having(ClrAccCode="OWN1", ComType=1, FeeType=2, Executed="Y", TotComm="1.00"),
        Having(ClrAccCode="OWN1", ComType=1, FeeType=6, Executed="Y", TotComm="2.00"),
        Having(ClrAccCode="OWN1", ComType=3, FeeType=6, Executed="N", TotComm="4.00"),
    ]
    assert fees(market.on(WED)) == [Having(FeeType=6, Executed="N", DateTo=THU)]
    market.on(THU).settle()
    assert fees(market) == [Having(ClrAccCode="OWN1", ComType=3, FeeType=6, Executed="Y", TotComm="4.00")]
    assert (fees(market.on(FRI)), market.cash()) == ([], 0)


def test_a_charged_fee_is_withheld_at_once_as_a_debt_if_need_be(market):
    market.deposit(5)
    charge(market, vat=2, period_from=MON, period_to=FRI)
    assert [(debt.type, debt.amount) for debt in market.state.balance("ALFAK", "OWN1", "USD").debts] == [
        ("CLEARING", 7)
    ]
    assert fees(market) == [Having(FeeType=3, Executed="Y", TotComm="12.00", TotVAT="2.00", DateFrom=MON, DateTo=FRI)]


def test_it_takes_the_first_fee_paying_tca_that_is_no_separate_clients(market):
    apart = {"type": "c", "pays_fees": True, "client": "ANN", "separate_client": True}
    market.scenario.accept(
        "TCA_REGISTER", {"tca": "AAA", **apart}, *({"tca": c, "type": "p", "pays_fees": True} for c in "BC")
    )
    market.scenario.accept("TCA_DELETE", tca="B")
    charge(market)
    assert fees(market) == [Having(ClrAccCode="C", ComType=2, FeeType=3, Executed="Y", TotComm="12.00")]


def test_an_invoiced_fee_is_recorded_and_shown_that_day_but_not_withheld(market, refused):
    market.do("ChooseInvoicedFees", items=[2], currency="USD")
    number = charge(market, 33)
    charge(market, 31, 1)
    assert fees(market) == [
        Having(ClrAccCode="OWN1", ComType=2, FeeType=3, Executed="N", TotComm="12.00"),
        Having(ClrAccCode="OWN1", ComType=2, FeeType=16, Executed="Y", TotComm="1.00"),
    ]
    assert market.cash() == -1
    assert fees(market.on(WED)) == []
    with refused("NOT_REVERSIBLE", "document_no"):
        market.do("ReverseEntry", document_no=number, reason="Nothing was posted")


def test_a_member_that_is_not_active_pays_only_from_a_tca_that_is_named(market):
    market.do("SuspendMember")
    charge(market)
    charge(market, amount=1, tca="CL1")
    assert fees(market) == [
        Having(ClrAccCode=None, ComType=2, FeeType=3, Executed="N", TotComm="12.00"),
        Having(ClrAccCode="CL1", ComType=2, FeeType=3, Executed="Y", TotComm="1.00"),
    ]
    assert (market.cash(), market.cash("CL1")) == (0, -1)


@pytest.mark.parametrize(
    ("fields", "code", "field"),
    [
        ({"operation": 5}, "BAD_FORMAT", "operation"),
        ({"vat": "12.01"}, "VAT_ABOVE_FEE", "vat"),
        ({"period_from": WED, "period_to": TUE}, "PERIOD_REVERSED", "period_to"),
        ({"tca": "NONE"}, "UNKNOWN_TCA", "tca"),
    ],
)
def test_an_unsound_fee_is_refused(market, refused, fields, code, field):
    with refused(code, field):
        charge(market, **fields)


def test_every_fee_operation_has_its_recipient_and_type(market):
    kinds = {
        "1": {10: 2, 13: 14, 35: 18, 47: 20},
        "2": {11: 2, 17: 5, 25: 7, 29: 12, 30: 13, 31: 16, 33: 3, 34: 17, 37: 19, 40: 23, 41: 24, 42: 25}
        | dict.fromkeys((24, 32, 36, 38, 39), 20)
        | dict.fromkeys((43, 46, 50, 51, 52, 53), 26),
        "3": {12: 2, 14: 20, 16: 20},
    }
    totals = Counter()
    for recipient, types in kinds.items():
        for operation, fee_type in types.items():
            charge(market, operation, 2**operation)
            totals[recipient, fee_type] += 2**operation
    assert fees(market) == [
        Having(ComType=recipient, FeeType=fee_type, TotComm=f"{total}.00")
        for (recipient, fee_type), total in sorted(totals.items())
    ]


def test_a_credit_on_agreements_is_a_premium_and_any_other_credit_subtracts(market):
    market.deposit(100)
    for side, operation, amount in (
        ("debit", 10, 9),
        ("credit", 10, 4),
        ("debit", 13, 9),
        ("credit", 13, 4),
        ("debit", 19, 1),
    ):
        post(market, side, operation, amount)
    assert fees(market) == [
        Having(ClrAccCode="OWN1", ComType=1, FeeType=2, Executed="Y", TotComm="9.00"),
        Having(ClrAccCode="OWN1", ComType=1, FeeType=4, Executed="Y", TotComm="4.00"),
        Having(ClrAccCode="OWN1", ComType=1, FeeType=14, Executed="Y", TotComm="5.00"),
    ]


def test_a_reversal_subtracts_from_what_it_undoes_and_a_purpose_cannot_pass_for_one(market):
    market.deposit(100)
    numbers = post(market, "debit", 10, 9), post(market, "credit", 11, 4), charge(market, vat=2, period_to=FRI)
    market.on(WED)
    for number in numbers:
        market.do("ReverseEntry", document_no=number, reason="A mistake")
    post(market, "credit", 10, 1, purpose=f"Reversal of {numbers[0]}: not really")
    assert fees(market) == [
        Having(ComType=1, FeeType=2, TotComm="-9.00", TotVAT=None, DateTo=None),
        Having(ComType=1, FeeType=4, TotComm="1.00", TotVAT=None, DateTo=None),
        Having(ComType=2, FeeType=3, TotComm="-12.00", TotVAT="-2.00", DateTo=FRI),
        Having(ComType=2, FeeType=4, TotComm="-4.00", TotVAT=None, DateTo=None),
    ]


def test_the_commission_of_a_currency_replacement_is_included(market):
    market.deposit(100)
    form = {"tca": "OWN1", "from_currency": "USD", "amount": 10, "to_currency": "EUR", "rate": 1}
    market.do("ReplaceCurrency", **form, commission=1)
    market.do("ChooseInvoicedFees", items=[5], currency="USD")
    market.do("ReplaceCurrency", **form, commission=2)
    assert fees(market) == [
        Having(CurrencyId="EUR", FeeType=7, Executed="Y", TotComm="1.00"),
        Having(CurrencyId="EUR", FeeType=7, Executed="N", TotComm="2.00"),
    ]
