"""A command imports and builds only what it needs, and still finds all that it does need."""

import subprocess
import sys

import pydantic
import pytest

from clearing_register import adapters


def printed_by(script):
    """In a fresh process, where nothing has been imported or built."""
    return subprocess.check_output([sys.executable, "-c", script], text=True).splitlines()


def test_a_deposit_imports_no_report_and_builds_no_other_command(funded):
    *_, imported, built = printed_by("""if True:
        import sys
        from clearing_register.adapters.cli import main
        from clearing_register.domain import commands

        assert main("deposit-funds --member ALFAK --tca OWN1 --currency USD --amount 1 --reference R".split()) == 0
        print(*sys.modules)
        print(*(name for name in commands.__all__ if getattr(commands, name).__pydantic_complete__))
    """)
    assert not {"clearing_register.projections", "clearing_register.adapters.messages.gateway"} & {*imported.split()}
    deferred = tuple(map(int, pydantic.VERSION.split(".")[:2])) >= (2, 14)
    assert (built == "Command DepositFunds") == deferred


def test_replay_alone_knows_the_command_that_records_a_package(funded):
    funded.ok("package --outbox out")
    printed = printed_by("from clearing_register.adapters.cli import main; print(main(['replay']))")
    assert printed[-1] == "0"


def test_the_adapters_list_their_names_before_any_is_used_and_have_no_others():
    [listed] = printed_by("from clearing_register import adapters; print(*dir(adapters))")
    assert set(adapters.__all__) <= set(listed.split())
    with pytest.raises(AttributeError, match="has no attribute 'open_registry'"):
        _ = adapters.open_registry
