"""`correspondence` and `answer-replacement`, from a paper's arrival to its answer."""

from pathlib import Path

import docx
import pytest

PAPER = "Application for replacement of the currency of funds 1.pdf"
PDF = b"%PDF-1.7 signed %%EOF"


def test_a_paper_is_received_listed_fetched_keyed_in_and_answered(funded):
    Path(PAPER).write_bytes(PDF)
    assert "not executed, kept as ALFAK-5-1" in funded.ok("submit --sender ALFAK@REGISTER", PAPER).out
    assert "ALFAK-5-1  ALFAK" in funded.ok("correspondence --member ALFAK").out
    funded.ok("correspondence ALFAK-5-1 --output copy.pdf")
    assert Path("copy.pdf").read_bytes() == PDF

    terms = "--tca OWN1 --from-currency USD --amount 10 --to-currency KZT --rate 500 --commission 0"
    funded.ok(f"replace-currency --member ALFAK {terms} --row 4 --source ALFAK-5-1")
    assert funded.ok("correspondence --json").json == []
    assert "ALFAK-5-1" in funded.ok("history --member ALFAK --tca OWN1").out

    written = funded.ok("answer-replacement --member ALFAK --day 2026-03-02 --number 1 --outbox out").out.strip()
    items = {row.cells[0].text: row.cells[1].text for row in docx.Document(written).tables[0].rows}
    assert (items["Number on your receipt"], items["Your row number"]) == ("ALFAK-5-1", "4")


@pytest.mark.parametrize("line", ["choose-fee-timing --member ALFAK --on-settlement-date", "batch deposit.csv"])
def test_a_source_that_is_already_handled_gets_a_warning(funded, line):
    Path(PAPER).write_bytes(PDF)
    Path("deposit.csv").write_text("command,member,tca,currency,amount,reference\ndeposit-funds,ALFAK,OWN1,USD,1,A\n")
    funded.ok("submit --sender ALFAK@REGISTER", PAPER)
    assert "Warning" not in funded.ok("update-member --member ALFAK --language RU --source ALFAK-5-1").err
    assert "ALFAK-5-1 was already handled, at 2026-03-02 10:00:00" in funded.ok(line, "--source", "alfak-5-1").err


def test_a_letter_from_nobody_known_is_listed_under_the_house_until_it_is_marked(house):
    Path("LETTER_1.pdf").write_bytes(PDF)
    number = house.ok("submit --json LETTER_1.pdf").json[0]["results"][0]["assigned"]
    assert [paper["number"] for paper in house.ok("correspondence --member house --json").json] == [number]
    house.ok(f"mark-correspondence-handled --number {number}")
    assert house.ok("correspondence --json").json == []


def test_an_unknown_number_or_member_is_an_error(house):
    assert "no correspondence 'ALFAK-9-1'" in house.cannot("correspondence ALFAK-9-1")
    assert "no member 'NONEK'" in house.cannot("correspondence --member NONEK")
