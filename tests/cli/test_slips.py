"""Slips on the command line that could otherwise move the wrong money, and its less trodden paths."""

from importlib.metadata import version
from pathlib import Path

import pytest

DEPOSIT = "deposit-funds --member ALFAK --tca OWN1 --currency USD"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (f"{DEPOSIT} --amount 5 --amount=7 --reference D1", "--amount is given twice"),
        (f"{DEPOSIT} --amount 5 --reference --json", "--reference has no value"),
        (f"{DEPOSIT} --amount 5 --reference --actor=bob", "--reference has no value"),
        ("set-open-obligations --member ALFAK --tca OWN1 --open --no-open", "--open is given twice"),
        ("verify --store one.db --store two.db", "--store is given twice"),
        ("init --store new.db --now 2026-03-02T10:00", "--sandbox"),
    ],
)
def test_a_slip_stops_the_command(cli, line, cause):
    assert cause in cli.cannot(line)


def test_the_houses_history_can_be_drawn_too(house):
    house.ok("history --member house --html house.html")
    assert "Member ALFAK admitted" in Path("house.html").read_text("utf-8")


def test_version_names_the_release(cli):
    assert cli.ok("--version").out == f"clearing-register {version('clearing-register')}\n"
