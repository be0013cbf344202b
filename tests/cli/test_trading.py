"""The trade side from the command line."""

from pathlib import Path

import pytest

TRADES = """\
command,member,trade_no,side,tca,security,price,quantity,currency,due,traded_at,rate,second_due
,ALFAK,1,B,OWN1,EXMP,10.25,10,USD,2026-03-03,2026-03-03 09:30,,
,ALFAK,2,S,OWN1,EXMP,11,4,USD,2026-03-03,,,
accept-repo,ALFAK,3,B,OWN1,EXMP,10,5,USD,2026-03-04,,-0.5,2026-03-11
"""


@pytest.fixture
def trading(funded):
    """On Tuesday, two trades that are due and a repo that is not."""
    funded.now = "2026-03-03 10:00"
    funded.ok("register-security --security EXMP --name 'Example Share'")
    Path("trades.csv").write_text(TRADES)
    funded.ok("batch trades.csv --command accept-agreement")
    return funded


def shown(cli, what, *fields):
    return [tuple(view[field] for field in fields) for view in cli.ok(f"show {what} --json").json]


def test_a_csv_of_trades_is_accepted_netted_and_settled(trading):
    assert shown(trading, "agreements --code 1", "traded_at") == [("2026-03-03T09:30:00+05:00",)]
    assert shown(trading, "obligations", "asset", "net")[:2] == [("EXMP", "6"), ("USD", "-58.50")]
    heading, *nets = (line.split() for line in trading.ok("settle-obligations --member ALFAK").out.splitlines())
    assert (heading, len(nets)) == (["tca", "asset", "debit", "credit", "shortage"], 2)
    assert shown(trading, "holdings", "security", "quantity") == [("EXMP", "6")]
    assert shown(trading, "agreements", "trade_no", "status") == [(1, "performed"), (2, "performed"), (3, "open")]
    assert trading.ok("replay --json").json == []


@pytest.mark.parametrize("way", ["option", "sheet.csv", "lines.jsonl"])
def test_an_expected_imbalance_is_given_as_an_option_or_in_a_batch(trading, way):
    def settle(cash):
        Path("sheet.csv").write_text(f"command,expected_imbalance\nsettle-market,USD={cash} EXMP=6\n")
        Path("lines.jsonl").write_text(
            f'{{"command": "settle-market", "expected_imbalance": {{"USD": {cash}, "EXMP": 6}}}}\n'
        )
        return trading(f"settle-market --expected-imbalance USD={cash},EXMP=6" if way == "option" else f"batch {way}")

    assert (settle("-58.51").code, shown(trading, "holdings", "quantity")) == (1, [])
    assert (settle("-58.50").code, shown(trading, "holdings", "quantity")) == (0, [("6",)])
    assert trading.ok("replay --json").json == []


def test_a_trade_that_is_there_already_is_named_by_its_line(trading):
    run = trading("batch trades.csv --command accept-agreement --json")
    assert (run.code, run.json["faults"][0]["line"], run.json["faults"][0]["field"]) == (1, 2, "trade_no")


@pytest.mark.parametrize("what", ["securities", "prices", "holdings", "agreements", "obligations", "margin-calls"])
def test_each_view_has_a_table_and_a_csv(trading, what):
    trading.ok("settle-obligations --member ALFAK")
    trading.ok("set-collateral-price --asset EXMP --price 10 --discount 20")
    trading.ok("set-margin-call --member ALFAK --tca OWN1 --amount 5")
    rows = len(trading.ok(f"show {what} --json").json)
    assert rows
    assert [len(trading.ok(f"show {what} --format {each}").out.splitlines()) for each in ("table", "csv")] == [
        rows + 1
    ] * 2


def test_the_table_of_agreements_fits_a_screen_while_the_csv_has_every_field(trading):
    heading, *rows = trading.ok("show agreements").out.splitlines()
    repo = dict(zip(heading.split(), rows[-1].split(), strict=True))
    assert (repo["trade_no"], repo["amount"], repo["second_due"]) == ("3", "50.00", "2026-03-11")
    assert len(heading) <= 120
    assert "second.price" in trading.ok("show agreements --format csv").out


def test_rows_are_filtered_by_their_tca(trading):
    assert [len(shown(trading, f"agreements --tca {tca}")) for tca in ("own1", "OWN2")] == [3, 0]
    assert "Leave --tca out" in trading.cannot("show securities --tca OWN1")


@pytest.mark.parametrize(("number", "cell"), [("9" * 11, "9" * 11), ("1" + "0" * 11, "'1" + "0" * 11)])
def test_a_trade_number_that_a_spreadsheet_would_round_is_guarded_in_a_csv(trading, number, cell):
    terms = "--member ALFAK --side B --tca OWN1 --security EXMP --price 1 --quantity 1 --currency USD --due 2026-03-04"
    trading.ok(f"accept-agreement {terms} --trade-no {number}")
    assert f"ALFAK,{cell},B," in trading.ok("show agreements --format csv").out


@pytest.mark.parametrize("line", ["show securities", "show tcas --format csv", "report CLR20 --member ALFAK --json"])
def test_text_is_never_written_where_a_browser_would_run_it(trading, line):
    for name in ("x.html", "x.HTM", "x.svg"):
        assert "web page" in trading.cannot(line, "--output", name)
        assert not Path(name).exists()
    trading.ok(line, "--output", "x.log")


def test_securities_are_found_by_code_and_belong_to_no_member(trading):
    assert [len(shown(trading, f"securities --code {code}")) for code in ("exmp", "NONE")] == [1, 0]
    assert "Leave --member out" in trading.cannot("show securities --member ALFAK")
    assert "not a trade's number" in trading.cannot("show agreements --code EXMP")


def test_history_tells_of_one_trade_or_security(trading):
    assert len(trading.ok("history --member ALFAK --trade-no 2 --json").json) == 1
    assert "Example Share" in trading.ok("history --member house --security EXMP").out
    assert "--html" in trading.cannot("history --member ALFAK --trade-no 2 --html page.html")


def test_termination_tells_of_the_securities_that_stayed(trading):
    trading.ok("settle-obligations --member ALFAK")
    assert "OWN1: 6 EXMP stayed\n" in trading.ok("terminate-member --member ALFAK").out
