"""A store's path given in place of another file's must not cost the open register its locks."""

import subprocess
import sys

import pytest

from clearing_register.adapters import export_log, import_log
from clearing_register.adapters.messages.files import read_message
from clearing_register.adapters.testing import Scenario
from support.audit_story import open_tca

COUNT_TCAS = """
import sys
from clearing_register.adapters import open_register
with open_register(sys.argv[1], create=False) as register:
    print(len(list(register.as_of().tcas("ALFAK"))))
"""
SLIPS = {
    "export": (ValueError, "is a database", export_log),
    "import": (OSError, "open store", lambda _, path: import_log(path, path.with_name("copy.db"))),
    "message": (OSError, "open store", lambda _, path: read_message(path)),
}


def tcas_seen_by_another_process(store):
    return int(subprocess.run([sys.executable, "-c", COUNT_TCAS, store], check=True, capture_output=True).stdout)


@pytest.mark.parametrize("slip", SLIPS)
def test_what_is_committed_after_a_slip_reaches_other_processes(tmp_path, slip):
    error, words, act = SLIPS[slip]
    with Scenario(store=(store := tmp_path / "register.db")) as scenario:
        (link := tmp_path / "link").symlink_to(store)
        for path in (store, link, tmp_path / "register.db-shm", tmp_path / "register.db-wal"):
            with pytest.raises(error, match=words):
                act(scenario.register, path)
        before = tcas_seen_by_another_process(store)
        open_tca(scenario)
        assert tcas_seen_by_another_process(store) == before + 1


def test_a_closed_store_is_read_like_any_file_and_still_never_replaced(tmp_path):
    with Scenario(store=(store := tmp_path / "register.db")):
        pass
    assert read_message(store) == store.read_bytes()
    with Scenario() as other, pytest.raises(ValueError, match="is a database"):
        export_log(other.register, store)
