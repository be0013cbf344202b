"""What the library logs, and what it never does."""

import logging
import re
import subprocess
import sys

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import Rejected, commands

PASSPORT = "N7654321"


@pytest.fixture
def logged(caplog):
    with Scenario() as scenario, caplog.at_level(logging.DEBUG, "clearing_register"):
        caplog.clear()
        yield scenario, caplog


def test_a_commit_is_logged_with_its_journal_entry_and_counts(logged):
    scenario, log = logged
    scenario.accept("CLIENTS", short_code="C1", operation="A", type="7A", identification=PASSPORT, country="398")
    [message] = log.messages
    assert re.fullmatch(r"Committed entry 2 of ALFAK: 5 of the transaction's 5 rows, in \d{1,5}\.\d ms", message)


def test_a_refused_command_is_logged_with_its_actor_and_none_of_its_data(logged):
    scenario, log = logged
    command = commands.RegisterClient(member="ALFAK", short_code="C1", type="7", identification=PASSPORT, country="398")
    with pytest.raises(Rejected):
        scenario.register.execute(command, actor="desk\n7")
    assert log.messages == [r"Refused RegisterClient for ALFAK from actor 'desk\n7': BAD_IDENTIFICATION"]


def test_every_record_carries_its_facts_as_fields(logged):
    scenario, log = logged
    scenario.register.execute(commands.SuspendMember(member="ALFAK"), "desk 7")
    scenario.send("CLIENT_BOOKING", short_code="B1")
    scenario.refuse_command("MEMBER_SUSPENDED", commands.SuspendMember(member="ALFAK"))
    scenario.register.execute_all([commands.ResumeMember(member="ALFAK")])
    logging.getLogger("clearing_register").info("Reconnected")
    assert [(each.journal, each.entry, each.command, each.actor, each.result_code) for each in log.records] == [
        ("ALFAK", 2, "SuspendMember", "desk 7", "OK"),
        ("ALFAK", 3, "CLIENT_BOOKING", "ALFAK", "MEMBER_SUSPENDED"),
        ("ALFAK", None, "SuspendMember", "scenario", "MEMBER_SUSPENDED"),
        ("ALFAK", 4, "batch", None, "OK"),
        (None, None, None, None, None),
    ]


def test_nothing_is_written_unless_the_host_sets_logging_up():
    program = """
from clearing_register.adapters import open_register
from clearing_register.domain import Rejected, commands
try:
    open_register().execute(commands.SuspendMember(member="NONEK"))
except Rejected:
    print("refused")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("refused\n", "")
