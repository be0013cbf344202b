import pytest

from support.cli import MONDAY, Operator


@pytest.fixture
def cli(capsysbinary, monkeypatch, tmp_path):
    """An operator in an empty folder, with no store."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("CLEARING_REGISTER_STORE", raising=False)
    return Operator(capsysbinary)


@pytest.fixture
def house(cli, monkeypatch):
    """A sandbox with the member ALFAK, on Monday 2 March 2026 at 10:00."""
    monkeypatch.setenv("CLEARING_REGISTER_STORE", "register.db")
    cli.now = MONDAY
    cli.ok("init --sandbox")
    cli.ok("register-member --member ALFAK --name 'Alfa Example' --identification TIN180340021791 --country 398")
    return cli


@pytest.fixture
def funded(house):
    """ALFAK has the TCA OWN1, with 1,000 USD, and a withdrawal account."""
    account = house.message("ACC_WITHDRAW_USD", "EXMPKZKA|||100200300|Alfa Example||USD||1 Example Street")
    house.ok("submit", house.tcas("OWN1"), account)
    house.ok("deposit-funds --member ALFAK --tca OWN1 --currency USD --amount 1000 --reference FIRST")
    return house
