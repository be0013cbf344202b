import csv
from pathlib import Path

import pytest

from support.having import Having

TRADE = "accept-agreement --member ALFAK --tca OWN1 --security ACME --price 10 --quantity 3 --currency USD"


@pytest.fixture
def trading(funded):
    funded.ok("register-security --security ACME --name Acme")
    funded.now = "2026-03-03 12:00"
    funded.ok(f"{TRADE} --due 2026-03-03 --trade-no 1 --side B")
    return funded


def test_a_matched_book_exits_with_0(trading):
    trading.ok(f"{TRADE} --due 2026-03-03 --trade-no 1 --side S")
    run = trading.ok("book")
    assert [line.split()[0] for line in run.out.splitlines()] == ["asset", "USD", "ACME"]
    assert run.err == "From 2026-03-03 to 2026-03-03 12:00:00, the book balances.\n"
    assert trading.ok("book --json").json == Having(balanced=True, unmatched=[])


def test_unmatched_sides_exit_with_1_even_if_the_book_balances(trading):
    trading.ok(f"{TRADE} --due 2026-03-03 --trade-no 2 --side S")
    run = trading("book --json")
    assert (run.code, run.json["balanced"]) == (1, True)
    assert run.json["unmatched"] == [Having(trade_no=1, side="B"), Having(trade_no=2, side="S")]


def test_an_imbalance_exits_with_1_even_if_no_side_of_the_day_is_unmatched(trading):
    trading.ok("settle-obligations --member ALFAK")
    trading.now = "2026-03-04 12:00"
    trading.ok("book")
    trading.ok("book --at 2026-03-02")
    run = trading("book --since 2026-03-03 --json")
    assert (run.code, run.json["unmatched"]) == (1, [])
    assert run.json["rows"] == [Having(asset="USD", settled="-30.00"), Having(asset="ACME", settled="3")]
    assert "out of balance in USD, ACME" in run.err
    assert "after the day shown" in trading.cannot("book --since 2026-03-05")


def test_a_table_and_csv_have_the_unmatched_sides_below_the_book(trading):
    assert [block.split()[0] for block in trading("book").out.split("\n\n")] == ["asset", "member"]
    assert trading("book --output book.csv").code == 1
    rows, sides = Path("book.csv").read_text(encoding="utf-8-sig").split("\n\n")
    assert list(csv.DictReader(rows.splitlines())) == [Having(asset="USD", open="-30.00"), Having(open="3")]
    assert list(csv.DictReader(sides.splitlines())) == [Having(member="ALFAK", trade_no=1)]


def test_the_postings_of_all_members_add_up_to_what_was_paid_in_and_out(trading):
    trading.ok("register-member --member BETAK --name Beta --identification TIN2 --country 398")
    trading.ok("open-tca --member BETAK --tca OWN1 --type e")
    cash = "--tca OWN1 --currency USD --amount"
    trading.ok(f"deposit-funds --member BETAK {cash} 600 --reference 007")
    twice = trading.ok(f"deposit-funds --member ALFAK {cash} 14000 --reference TWICE").out.split()[-1]
    trading.ok(f"reverse-entry --member ALFAK --document-no {twice} --reason Twice")
    trading.ok(f"post-entry --member BETAK {cash} 25 --side debit --operation 1 --reference OUT")
    trading.ok(f"post-entry --member BETAK {cash} 3 --side debit --operation 33 --reference FEE")
    trading.ok("post-securities --member BETAK --tca OWN1 --security ACME --side credit --quantity 7 --reference DEPO")

    listed = trading.ok("book --postings --json").json
    assert listed == [
        Having(member="ALFAK", reference="TWICE", paid_in="14000.00", paid_out=None, document_no=twice),
        Having(member="ALFAK", reference="TWICE", paid_in="-14000.00", purpose=f"Reversal of {twice}: Twice"),
        Having(member="BETAK", reference="007", paid_in="600.00", posted_at="2026-03-03T12:00:00+05:00"),
        Having(member="BETAK", reference="OUT", paid_in=None, paid_out="25.00"),
        Having(member="BETAK", reference="DEPO", asset="ACME", paid_in="7"),
    ]
    assert trading("book --json").json["rows"] == [Having(paid_in="600.00", paid_out="25.00"), Having(paid_in="7")]
    trading.ok("book --postings --output bank.csv")
    rows = list(csv.DictReader(Path("bank.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [(row["paid_in"], row["reference"]) for row in rows[1:3]] == [("-14000.00", "TWICE"), ("600.00", "'007")]
    assert len(trading.ok("book --postings").out.splitlines()) == 6


def test_the_postings_are_those_of_the_books_period(trading):
    assert trading.ok("book --postings --json").json == []
    [deposit] = trading.ok("book --postings --since 2026-03-02 --json").json
    assert trading.ok("book --postings --at 2026-03-02 --json").json == [deposit]
    assert "after the day shown" in trading.cannot("book --postings --since 2026-03-05 --output bank.csv")
    assert not Path("bank.csv").exists()
