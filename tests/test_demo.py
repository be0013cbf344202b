"""The demo and its sample files."""

import datetime as dt
import io
import re
import shlex
import shutil
from importlib.resources import files

import pytest
from lxml import etree
from rich.console import Console

from clearing_register.adapters import Answer, open_register
from clearing_register.adapters.cli import main
from clearing_register.adapters.cli.demo.story import run_demo
from clearing_register.adapters.messages.types import message_types
from clearing_register.domain import ResultCode, commands
from clearing_register.projections import house_book, unmatched, verify


def play(folder, encoding="utf-8"):
    with io.TextIOWrapper(io.BytesIO(), encoding) as terminal:
        run_demo(folder, Console(file=terminal, width=80))
        terminal.seek(0)
        return terminal.read()


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def played(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    return folder, play(folder)


@pytest.fixture
def used(played, tmp_path):
    return shutil.copytree(played[0], tmp_path / "[bold] демо")


def test_every_message_type_has_a_sample_in_the_exchange_format_and_each_is_played(played):
    samples = {
        path.name: path.read_bytes() for path in (files("clearing_register.adapters.cli.demo") / "samples").iterdir()
    }

    assert {data.split(b"\t")[4].decode() for data in samples.values()} == set(message_types("its"))
    assert all(re.fullmatch(rb"([^\r\n]+\r\n)+\r\n", data) for data in samples.values())
    assert "Вымышленный банк".encode("cp1251") in samples["ACC_WITHDRAW_RUB_5.txt"]
    assert {path.name: path.read_bytes() for path in (played[0] / "messages").iterdir()} == samples


def test_only_the_lines_that_are_meant_to_be_refused_are(played):
    answers = [Answer(path.name, path.read_bytes()) for path in (played[0] / "answers").iterdir()]
    refused = {(a.filename, r.line): r.codes for a in answers for r in a.results if not r.accepted}

    assert len(answers) == 16
    assert refused == {
        ("ANSWER_CLIENTS_2.txt", 4): (ResultCode.COUNTRY_IN_LETTERS,),
        ("ANSWER_CLAIM_WITHDRAW_9.txt", 3): (ResultCode.INSUFFICIENT_FUNDS,),
        ("ANSWER_TCA_DELETE_15.txt", 3): (ResultCode.TCA_HAS_FUNDS,),
        ("ANSWER_ACC_WITHDRAW_DELETE_16.txt", 3): (ResultCode.ACCOUNT_HAS_PENDING_ORDER,),
    }


def test_the_demo_shows_reasons_an_overnight_activation_and_three_reports_in_eighty_columns(played):
    story = played[1].partition("Left in")[0]

    assert re.search(r"23:59 TCA OWN1 +is inactive.*00:00 TCA OWN1 +is active", story, re.DOTALL)
    assert "Line 3 refused. Field 4 (amount): Insufficient funds" in story
    assert re.search(r"CLR20.*SPARE +D deleted.*CLR21.*Вымышленный банк.*CLR82.*_N0000003_7A_860", story, re.DOTALL)
    assert max(map(len, story.splitlines())) <= 80


def test_the_demo_goes_on_to_a_trading_day_with_one_shortage_that_is_cured(played):
    folder, told = played
    day = " ".join(told.partition("CLR82")[2].partition("Thursday")[2].split())

    assert told.count("Refused.") == 1
    assert re.search(
        r"OWN1 is short of 400 WIDGET.*CLR06 CLR13 CLR15.*2, repo part 2 S sells 400 WIDGET 10,158.61", day
    )
    assert sorted(path.parent.name for path in folder.glob("packages/*/CLR20260305_2.zip")) == [
        "ALFAK",
        "BETAK",
        "GAMAK",
    ]


def test_every_trade_of_the_demo_has_two_sides_and_the_book_balances(played):
    folder, told = played
    with open_register(folder / "register.db", create=False) as register:
        assert house_book(register, since=dt.date(2026, 3, 2)).balanced
        assert list(unmatched(register, dt.date(2026, 3, 5))) == []

    title, _, _, *rows = told.partition("The house's book")[2].partition("\n\nFriday")[0].splitlines()
    assert title == ", 2026-03-05: balanced"
    assert [row.split() for row in rows] == [
        ["RUB", "900,000.00", "0.00", "0.00", "0.00", "900,000.00", "0.00"],
        ["USD", "95,000.00", "30,000.00", "0.00", "5.08", "124,994.92", "0.00"],
        ["WIDGET", "0", "1,000", "0", "0", "1,000", "0"],
    ]


def test_the_demo_ends_with_a_close_and_the_members_own_check(played):
    night = " ".join(played[1].partition("Friday")[2].split())
    assert re.search("closes 2026-03-05 for good, and sends 3 statements and 0 corrections.*ALFAK.*: 0 problems", night)


def test_the_demo_leaves_a_sandbox_that_verifies_with_its_reports_and_its_timeline(played):
    folder, _ = played
    with open_register(folder / "register.db", create=False) as register:
        assert register.sandbox
        assert not verify(register).problems

    reports = [etree.parse(path).getroot().tag for path in (folder / "reports").iterdir()]
    assert reports == ["RTS_DOC"] * 3
    assert "History of ALFAK" in (folder / "timeline.html").read_text("utf-8")


def test_a_second_run_starts_afresh_and_keeps_the_users_files(used):
    for name in ("notes.txt", "answers/mine.txt"):
        (used / name).write_text("mine")
    with open_register(used / "register.db") as register:
        register.execute(commands.RegisterMember(member="DELTK", name="Beta", identification="TIN990140000009"))
    before = contents(used)

    assert f"Left in {used}" in play(used)

    changed = {path.name for path, data in contents(used).items() if before[path] != data}
    assert changed == {"register.db", ".clearing-register-demo.json", "STATEMENT_20260305.txt", "extract.jsonl"}
    assert contents(used).keys() == before.keys()
    with open_register(used / "register.db") as register:
        assert register.as_of().member("DELTK") is None


def test_a_file_that_the_user_has_edited_is_not_replaced(used):
    (used / "messages" / "CLIENTS_2.txt").write_text("edited")
    before = contents(used)

    with pytest.raises(ValueError, match=r"CLIENTS_2\.txt is not as the demo left it"):
        play(used)
    assert contents(used) == before


@pytest.mark.parametrize("name", ["used", "tmp_path"])
def test_a_store_of_the_users_is_not_replaced(request, name):
    folder = request.getfixturevalue(name)
    (folder / "register.db").unlink(missing_ok=True)
    open_register(folder / "register.db").close()
    before = contents(folder)

    with pytest.raises(ValueError, match=r"register\.db is not as the demo left it"):
        play(folder)
    assert contents(folder) == before


@pytest.mark.parametrize(("encoding", "bank"), [("ascii", "??????????? ????"), ("cp866", "Вымышленный банк")])
def test_a_terminal_is_sent_only_what_its_encoding_has(tmp_path, encoding, bank):
    assert bank in play(tmp_path / "демо", encoding)


def test_each_command_that_the_demo_suggests_runs(played, capsys):
    suggested = re.findall(r"^  clearing-register (.*)", played[1], re.MULTILINE)

    assert [main(shlex.split(line)) for line in suggested] == [0] * 6, capsys.readouterr().err
