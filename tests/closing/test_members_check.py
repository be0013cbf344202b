"""A member checks its own past with its statements, its archives and an extract, and no store."""

import datetime as dt
import io
import json
import re

import pytest

from clearing_register.adapters import (
    Gateway,
    close_day,
    export_journal,
    export_log,
    import_log,
    issue_packages,
    open_register,
    verify_statements,
)
from clearing_register.adapters.storage import row_lines
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands, events
from clearing_register.projections import history, verify
from support.closing import MON, THU, TUE, WED, correct, extract, is_sound, open_market, reopen
from support.promises import FIXTURES
from support.released import opened_copy
from support.tampering import edited, forge

CASH = {"tca": "OWN1", "currency": "USD", "amount": 1}


@pytest.fixture
def held(night, out):
    """ALFAK's statement, archive and whole extract."""
    close_day(night.register, out, TUE)
    night.deposit("OWN1", 1)
    return out / "ALFAK/STATEMENT_20260303.txt", out / "ALFAK/CLR20260303_2.zip", extract(night.register, out / "own")


def problems(*paths):
    found = verify_statements(*paths)
    assert found.ok == (not found.problems)
    return " ".join(map(str, found.problems))


def rewrite(path, change):
    path.write_bytes(change(path.read_bytes()))


def test_the_files_come_in_any_order_under_any_names_and_with_any_line_ends(held, out):
    renamed = [path.rename(out / name) for path, name in zip(held, ("a.zip", "b.jsonl", "c.txt"), strict=True)]
    head = renamed[0].read_text().splitlines()[3].removeprefix("# head ")
    rewrite(renamed[0], lambda data: b"\xef\xbb\xbf" + data.replace(b"\n", b"\r\n"))
    found = verify_statements(*reversed(renamed), renamed[2])
    assert (found.ok, [str(each) for each in found.heads]) == (True, [head])
    assert found.rows == len(renamed[2].read_text().splitlines()) - 2
    assert (verify_statements(*renamed[:2]).ok, verify_statements(*renamed[:2]).heads) == (True, ())


def test_an_archive_needs_a_statement_or_an_issue_in_the_extract(night, held, out):
    [earlier] = issue_packages(night.register, out, MON, "ALFAK")
    assert "no archive that these statements list" in problems(held[0], earlier.path)
    assert "the extract has no issue of it" in problems(*held, earlier.path)
    assert problems(*held[:2], earlier.path, extract(night.register, held[2])) == ""
    assert "no archive" in problems(*held, out / "BETAK/CLR20260303_2.zip")


def test_a_listed_archive_must_have_been_issued_if_the_extract_starts_by_its_day(night, held):
    statement, _, own = held
    rewrite(statement, lambda data: data + b"0" * 64 + b"  CLR20260303_1.zip\n")
    assert "lists CLR20260303_1.zip" in problems(statement, extract(night.register, own, since=TUE))
    rewrite(own, lambda data: data.replace(b'"since":"2026-03-03"', b'"since":"2026-03-04"'))
    assert "lists CLR20260303_1.zip" in problems(statement, own)
    assert problems(statement, extract(night.register, own, since=WED)) == ""


def test_an_extract_must_reach_a_statement_and_not_end_before_one(night, held, out):
    statement, _, own = held
    later = close_day(night.at(f"{THU} 00:05").register, out, WED).statements[0]
    assert "ends at entry" in problems(statement, later, own)
    assert "reaches the head of none" in problems(statement, extract(night.register, own, since=THU))
    found = verify_statements(statement, later, own)
    assert (found.ok, [f"# head {head}" in later.read_text() for head in found.heads]) == (True, [True])


def test_no_byte_of_an_extracts_rows_can_change_unnoticed(held):
    statement, _, own = held
    data = own.read_bytes()
    for place in range(data.index(b"\n") + 1, len(data), 97):
        own.write_bytes(data[:place] + bytes([data[place] ^ 1]) + data[place + 1 :])
        assert not verify_statements(statement, own).ok, data[place - 20 : place + 20]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda data: data[: len(data) // 2], "cut short"),
        (lambda data: data[: data.rindex(b'{"rows"')], "closing line is missing"),
        (lambda data: data + b"more", "follows the closing line"),
        (lambda data: data.replace(b'"version":1,"member"', b'"version":2,"member"'), "that this release reads"),
        (lambda data: data.replace(b'"after":null', b'"after":"ALFAK"'), "after which head"),
        (lambda data: data.replace(b'"ALFAK/tca/', b'"BETAK/tca/'), "not a row of ALFAK"),
        (lambda data: data.replace(b"Example Firm", b"x" * 9000, 1), "longer than any"),
    ],
)
def test_a_damaged_extract_is_a_problem_that_names_its_line(held, monkeypatch, change, words):
    monkeypatch.setattr(row_lines, "_LONGEST_LINE", 8000)
    rewrite(held[2], change)
    assert (words in problems(*held), problems(*held).startswith("Line ")) == (True, True)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (b"statement 1", b"statement 2", "Line 1 of the statement"),
        (b"# member ALFAK", b"# member BETAK", "Line 4 of the statement .* a head of BETAK"),
        (b"2026-03-03", b"2026-02-30", "Line 3 of the statement"),
        (b"  CLR", b" CLR", "Line 5 of the statement"),
        (b".zip\n", b".zip\n" + b"#" * 5000, "too large"),
        (b"# clearing", b"clearing", "None of the files is a statement"),
    ],
)
def test_a_damaged_statement_cannot_be_checked(held, old, new, words):
    rewrite(held[0], lambda data: data.replace(old, new))
    with pytest.raises(ValueError, match=words):
        verify_statements(*held)


def test_files_that_make_no_one_check_are_refused(night, held, out):
    statement, archive, own = held
    export_log(night.register, whole := out / "whole")
    for paths, words in {
        (): "None of the files",
        (archive, own): "None of the files",
        (statement,): "nothing to check",
        (*held, out / "BETAK/STATEMENT_20260303.txt"): "ALFAK and BETAK",
        (statement, extract(night.register, out / "theirs", "BETAK")): "extract of 'BETAK'",
        (*held, whole): "one at a time",
        (statement, whole): "export of the whole log",
    }.items():
        with pytest.raises(ValueError, match=words):
            verify_statements(*paths)
    with pytest.raises(ValueError, match="one member's extract"):
        import_log(own, out / "new.db")


def test_a_house_that_reopens_a_day_to_add_a_deposit_is_found_out(night, held, out):
    heads = verify(night.register).heads
    reopen(night.at(f"{TUE} 23:59:00"))
    night.deposit("OWN1", 1000000)
    new = close_day(night.at(f"{WED} 09:00").register, out, TUE).statements[0]

    assert "is dated 2026-03-03, but follows" in problems(held[0], extract(night.register, held[2], since=TUE))
    assert "is dated 2026-03-03, but follows" in problems(held[0], new, held[2])
    assert "days were closed through 2026-03-03" in str(verify(night.register, heads).problems[0])
    assert (problems(new, held[2]), is_sound(night.register)) == ("", True)


def test_a_house_that_rewrites_a_deposit_and_every_hash_is_found_out(tmp_path, out):
    with Scenario(store=(store := tmp_path / "r.db")) as its:
        [statement, _] = close_day(open_market(its).at(f"{WED} 00:05").register, out, TUE).statements
    forge(store, lambda rows: edited(rows, events.CashPosted.topic, b'"100.00"', b'"900.00"'))
    with open_register(store) as register:
        assert verify(register).ok
        for since in (None, TUE, WED):
            found = verify_statements(statement, extract(register, out / "own", since=since))
            assert (found.heads, "the journal was rewritten" in str(found.problems[0])) == ((), True)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (rb'"first_entry":\d+', b'"first_entry":3', "moves entry 3, of an earlier day"),
        (rb"2026-03-04T04", b"2026-03-03T04", "not dated with it"),
    ],
)
def test_a_house_that_appends_a_correction_to_move_a_closed_entry_is_found_out(tmp_path, out, old, new, words):
    with Scenario(store=(store := tmp_path / "r.db")) as its:
        closing = close_day(open_market(its).at(f"{WED} 00:05").register, out, TUE)
        its.at("10:00").deposit("OWN1", 1)
        correct(its.at("09:00"), "ALFAK")
        assert problems(closing.statements[0], extract(its.register, out / "own", since=WED)) == ""

    def reaching_back(row):
        return row._replace(state=re.sub(old, new, row.state)) if row.topic == events.ClockCorrected.topic else row

    forge(store, lambda rows: list(map(reaching_back, rows)))
    with open_register(store) as register:
        assert words in str(verify(register, closing.heads).problems[0])
        for since in (None, WED):
            assert words in problems(closing.statements[0], extract(register, out / "own", since=since))


def test_an_extract_has_the_issue_that_a_wrong_clock_made_before_its_first_day(market, out):
    issue_packages(market.register, out, archive=1)
    issue_packages(market.at(f"{WED} 19:00").register, out)
    correct(market.at(f"{TUE} 15:00"), "ALFAK", "BETAK")
    for day, night in ((TUE, WED), (WED, THU)):
        close_day(market.at(f"{night} 00:05").register, out, day)
    assert problems(*(out / "ALFAK").iterdir(), extract(market.register, out / "own", since=WED)) == ""


def test_an_extract_names_no_other_member_though_the_feed_and_history_do(night, out):
    Gateway(night.register).receive(b"%PDF-1.4 %%EOF", "LETTER_1.pdf", "BETAK@REGISTER")
    [paper] = night.state.unhandled_correspondence("BETAK")
    deposits = [commands.DepositFunds(member=member, **CASH, reference="D") for member in ("ALFAK", "BETAK")]
    night.register.execute_all([*deposits, commands.DetermineMarket()], source=paper.number)
    close_day(night.register, out, TUE)

    count = export_journal(night.register, "ALFAK", file := io.BytesIO())
    opening, *rows, closing = map(json.loads, file.getvalue().splitlines())
    assert (opening["member"], opening["after"], closing) == ("ALFAK", None, {"rows": count})
    assert [row["position"] for row in rows] == list(range(1, count + 1))
    own = [event for _, event in night.register.events() if event.journal == "ALFAK"]
    unpacked = b"".join(event.commands for event in own if isinstance(event, events.BatchExecuted))
    assert (len(own), b"BETAK" in file.getvalue() + unpacked) == (count, False)

    [keyed_in] = {each.cause.entry for each in history(night.register, "ALFAK") if each.cause.source == paper.number}
    [entry] = (event for event in own if isinstance(event, events.EntrySealed) and event.entry == keyed_in)
    assert (entry.joint.keys(), entry.journals, is_sound(night.register)) == ({"BETAK", "house"}, 3, True)


@pytest.mark.parametrize(("member", "since"), [("house", None), ("NONEK", None), ("ALFAK", dt.date.min)])
def test_only_a_member_has_an_extract(night, tmp_path, member, since):
    with pytest.raises(ValueError, match=member if since is None else "since"):
        extract(night.register, tmp_path / "own", member, since)
    assert list(tmp_path.iterdir()) == []


@pytest.fixture(params=["sqlite"])
def released(request, tmp_path):
    with opened_copy(FIXTURES / "release-1.2", request, tmp_path, "2026-03-21 09:00") as register:
        yield register


def test_an_earlier_releases_entry_that_names_others_is_left_to_the_house(released, tmp_path):
    for since in (None, dt.date(2026, 3, 19)):
        with pytest.raises(ValueError, match="The first since that leaves it out is 2026-03-20"):
            extract(released, tmp_path / "own", "DELTK", since)
    assert "EPSIK" not in extract(released, tmp_path / "own", "DELTK", dt.date(2026, 3, 20)).read_text()
