"""The DEFAULT sign: one account in each currency, and never a linked one."""

from clearing_register.domain import commands
from support.lifecycles import USD_ACCOUNT, account, in_memory, link, rouble_account, tca


def defaults(its):
    return {found.details.account_number: found.default_in for found in its.state.accounts("ALFAK") if found.default_in}


def test_the_last_account_registered_as_default_takes_the_sign(its):
    its.accept("ACC_WITHDRAW_USD", account("1", default=True))

    its.accept("ACC_WITHDRAW_USD", account("2", default=True), account("3", default="default"))

    assert defaults(its) == {"3": ("USD",)}


@in_memory
def test_a_blank_or_a_dash_leaves_the_sign_where_it_is(its):
    its.accept("ACC_WITHDRAW_USD", account("1", default=True), account("2", default=""), account("3", default="-"))

    assert defaults(its) == {"1": ("USD",)}


@in_memory
def test_each_currency_has_its_own_default_account(its):
    its.accept("ACC_WITHDRAW_USD", account("1", default=True), account("1", currency="EUR", default=True))
    its.accept("ACC_WITHDRAW_RUB", rouble_account(account_number="0" * 20, default=True))

    its.accept("ACC_WITHDRAW_USD", account("2", currency="EUR", default=True))

    assert defaults(its) == {"1": ("USD",), "2": ("EUR",), "0" * 20: ("RUB",)}


@in_memory
def test_a_refused_account_does_not_take_the_sign(its):
    its.accept("ACC_WITHDRAW_USD", account("1", default=True), account("2"))

    its.refuse("ACCOUNT_EXISTS", "ACC_WITHDRAW_USD", account("2", default=True))

    assert defaults(its) == {"1": ("USD",)}


def test_a_default_account_can_be_linked_only_once_it_has_lost_the_sign_in_every_currency(its):
    its.accept("TCA_REGISTER", tca("OWN1"))
    its.accept("ACC_WITHDRAW_USD", account(default=True), account(currency="EUR", default=True))

    its.accept("ACC_WITHDRAW_USD", account("2", default=True))
    its.refuse("DEFAULT_TAKES_NO_LINKS", "ACC_WITHDRAW_TCA", link(USD_ACCOUNT, "OWN1"))

    its.accept("ACC_WITHDRAW_USD", account("2", currency="EUR", default=True))
    its.accept("ACC_WITHDRAW_TCA", link(USD_ACCOUNT, "OWN1"))


@in_memory
def test_a_linked_account_cannot_become_default_in_a_further_currency(its):
    its.accept("TCA_REGISTER", tca("OWN1"))
    its.accept("ACC_WITHDRAW_USD", account())
    its.accept("ACC_WITHDRAW_TCA", link(USD_ACCOUNT, "OWN1"))
    its.refuse("LINKED_CANNOT_BE_DEFAULT", "ACC_WITHDRAW_USD", account(currency="EUR", default=True))

    its.accept("ACC_WITHDRAW_TCA", link(USD_ACCOUNT, "OWN1", "D"))
    its.accept("ACC_WITHDRAW_USD", account(currency="EUR", default=True))


def test_deleting_the_default_account_leaves_none(its):
    its.accept("ACC_WITHDRAW_USD", account("1", default=True), account("1001", default=True))

    its.accept("ACC_WITHDRAW_DELETE", account=USD_ACCOUNT)
    assert defaults(its) == {}

    its.accept("ACC_WITHDRAW_USD", account("1001", default=True))
    assert defaults(its) == {"1001": ("USD",)}


@in_memory
def test_a_deleted_account_is_default_in_none_of_its_currencies_so_termination_pays_it_nothing(its):
    its.accept("TCA_REGISTER", tca("OWN1"))
    its.accept("ACC_WITHDRAW_USD", account(default=True), account(currency="EUR", default=True))
    for currency in ("USD", "EUR"):
        its.execute(commands.DepositFunds(member="ALFAK", tca="OWN1", currency=currency, amount=5, reference=currency))
    its.accept("ACC_WITHDRAW_DELETE", account=USD_ACCOUNT)

    ended = its.execute(commands.TerminateMember(member="ALFAK"))
    assert ended.ordered == ()
    assert [(left.currency, left.reason) for left in ended.stayed] == [("EUR", "no_account"), ("USD", "no_account")]
