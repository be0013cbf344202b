import pytest

from clearing_register.domain import FundsLeft, FundsOrdered, Termination, commands
from support.treasury import block, claim, contribute, debts, link, open_account, open_tca, post, total

TERMINATION = commands.TerminateMember(member="ALFAK")


@pytest.fixture
def funded(its):
    open_tca(its)
    its.deposit("OWN1", "100")
    return its


def destinations(outcome):
    return [(order.tca, order.currency, order.amount, order.account) for order in outcome.ordered]


def test_available_funds_are_ordered_to_the_default_account_and_leave_when_paid(funded):
    default = open_account(funded, default=True)
    outcome = funded.execute(TERMINATION)
    (order,) = funded.state.pending_orders()
    assert outcome == Termination((FundsOrdered("OWN1", "USD", 100, default, order.document_no),), ())
    assert (order.kind, total(funded)) == ("termination", "100.00")
    funded.execute(commands.SettleWithdrawal(member="ALFAK", document_no=order.document_no))
    assert total(funded) == "0.00"


def test_the_account_linked_last_comes_before_the_default_account(funded):
    open_account(funded, "1", default=True)
    second, third = open_account(funded, "2"), open_account(funded, "3")
    link(funded, third, "OWN1")
    link(funded, second, "OWN1")
    assert destinations(funded.execute(TERMINATION)) == [("OWN1", "USD", 100, second)]


def test_each_tca_and_currency_finds_its_own_account_or_stays(funded):
    dollars, tenge = open_account(funded, "1", default=True), open_account(funded, "2", "KZT", default=True)
    link(funded, linked := open_account(funded, "3"), "OWN1")
    open_account(funded, "4", "EUR")
    open_tca(funded, "OWN2")
    for tca, amount, currency in (("OWN1", 500, "KZT"), ("OWN1", 7, "EUR"), ("OWN2", 20, "USD")):
        funded.deposit(tca, amount, currency)
    outcome = funded.execute(TERMINATION)
    assert destinations(outcome) == [
        ("OWN1", "KZT", 500, tenge),
        ("OWN1", "USD", 100, linked),
        ("OWN2", "USD", 20, dollars),
    ]
    assert outcome.stayed == (FundsLeft("OWN1", "EUR", 7, "no_account"),)


def test_pending_orders_stand_and_blocked_funds_stay(funded):
    default = open_account(funded, default=True)
    claim(funded, default, "30")
    block(funded, "25")
    outcome = funded.execute(TERMINATION)
    assert outcome.stayed == (FundsLeft("OWN1", "USD", 25, "blocked"),)
    assert [order.amount for order in funded.state.pending_orders()] == [30, 45]


def test_a_debt_in_any_currency_holds_the_whole_tca_back_and_no_other(funded):
    default = open_account(funded, default=True)
    post(funded, "debit", "5", currency="KZT", debt_type="TRADE")
    open_tca(funded, "OWN2")
    funded.deposit("OWN2", "20")
    outcome = funded.execute(TERMINATION)
    assert outcome.stayed == (FundsLeft("OWN1", "KZT", -5, "debt"), FundsLeft("OWN1", "USD", 100, "debt"))
    assert destinations(outcome) == [("OWN2", "USD", 20, default)]


def test_pending_orders_beyond_the_balance_are_reported_as_the_debt_that_they_will_leave(funded):
    claim(funded, open_account(funded, default=True), "80")
    post(funded, "debit", "30")
    assert funded.execute(TERMINATION) == Termination((), (FundsLeft("OWN1", "USD", -10, "debt"),))


def test_open_obligations_hold_a_tca_back(funded):
    open_account(funded, default=True)
    funded.execute(commands.SetOpenObligations(member="ALFAK", tca="OWN1", open=True))
    assert funded.execute(TERMINATION) == Termination((), (FundsLeft("OWN1", "USD", 100, "open_obligations"),))


def test_the_default_fund_and_additional_collateral_stay(its):
    default = open_account(its, default=True)
    contribute(its, "50")
    for type, tca in (("e", "EXTRA"), ("x", "TRUSTEE")):
        its.deposit(its.execute(commands.OpenTca(member="ALFAK", type=type, tca=tca)), "10")
    outcome = its.execute(TERMINATION)
    assert outcome.stayed == (FundsLeft("ALFAK.GF", "USD", 50, "house_tca"), FundsLeft("EXTRA", "USD", 10, "house_tca"))
    assert destinations(outcome) == [("TRUSTEE", "USD", 10, default)]


def test_termination_is_final_even_from_suspension(its):
    its.execute(commands.SuspendMember(member="ALFAK"))
    assert its.execute(TERMINATION) == Termination((), ())
    for command in (commands.TerminateMember, commands.ResumeMember, commands.SuspendMember):
        its.refuse_command("MEMBER_TERMINATED", command(member="ALFAK"))
    again = commands.RegisterMember(member="ALFAK", name="Again", identification="TIN1", country="398")
    its.refuse_command("MEMBER_EXISTS", again)
    assert not its.state.can_trade("ALFAK", "ALFAK")


def test_a_repeated_request_returns_what_was_first_ordered(funded):
    open_account(funded, default=True)
    block(funded, "1")
    first = funded.register.execute(TERMINATION, request_id="end")
    assert funded.register.execute(TERMINATION, request_id="end") == first
    assert len(funded.state.pending_orders()) == 1


def test_a_former_member_keeps_the_account_link_withdrawal_and_cancellation_messages(funded):
    contribute(funded, "50")
    funded.execute(TERMINATION)
    account = open_account(funded)
    link(funded, account, "OWN1")
    funded.accept("CANCEL_WITHDRAW", document_no=claim(funded, account, "100"))
    fund = funded.accept("GUARANTEE_WITHDRAW", account=account, currency="USD", amount="50")
    funded.execute(commands.SettleWithdrawal(member="ALFAK", document_no=fund))
    funded.accept("ACC_WITHDRAW_DELETE", account=account)
    assert funded.next_trading_day().state.member("ALFAK").status == "terminated"


def test_every_other_message_and_paper_application_is_closed_to_it(funded):
    funded.execute(TERMINATION)
    client = {"short_code": "CL1", "type": "7A", "identification": "N1", "country": "398"}
    messages = [
        ("TCA_REGISTER", {"tca": "OWN2", "type": "p", "pays_fees": False}),
        ("TCA_CORRECTION", {"tca": "OWN1", "pays_fees": False}),
        ("TCA_DELETE", {"tca": "OWN1"}),
        ("TRANSFER_SETTLE", {"from_tca": "OWN1", "to_tca": "OWN2", "currency": "USD", "amount": "1"}),
        ("QUANTITY_26", {"tca": "OWN1", "currency": "USD", "amount": "1"}),
        ("REPO_LIMIT", {"tca": "OWN1", "isin": "KZ0000000005", "quantity": "1"}),
        ("CLIENTS", {**client, "operation": "A"}),
        ("CLIENTS", {**client, "operation": "U"}),
        ("CLIENTS", {"short_code": "CL1", "operation": "D"}),
        ("CLIENT_BOOKING", {"short_code": "CL1"}),
        ("CLIENT_ONLINE", client),
    ]
    for kind, fields in messages:
        funded.refuse("MEMBER_TERMINATED", kind, fields)
    money = {"member": "ALFAK", "tca": "OWN1", "amount": "1"}
    for command in (
        commands.ChooseFeeTiming(member="ALFAK"),
        commands.ChooseInvoicedFees(member="ALFAK", items=[1], currency="USD"),
        commands.ReplaceCurrency(**money, from_currency="USD", to_currency="KZT", rate="500", commission="0"),
        commands.RequestMemberTransfer(**money, currency="USD", recipient="BETAK", recipient_tca="IN1"),
    ):
        funded.refuse_command("MEMBER_TERMINATED", command)


def test_the_platform_can_still_settle_a_former_members_debts(funded):
    funded.execute(TERMINATION)
    post(funded, "debit", "110", debt_type="CLEARING")
    assert debts(funded) == [("CLEARING", "10.00")]
    funded.deposit("OWN1", "10")
    assert debts(funded) == []
