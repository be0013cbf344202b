import logging
import subprocess
import sys
import traceback
from urllib.parse import quote

import pytest
from eventsourcing.application import Application
from eventsourcing.domain import Aggregate

from clearing_register.adapters import export_log, import_log, open_register, to_xml
from clearing_register.domain import StorageError, commands
from clearing_register.projections import clr20, clr21, clr82, verify
from support.postgres import ASKED_FOR_PASSWORD, BINARIES
from support.storage import DAY, admit, claim, claim_file, clients_file, funded, opened, ordered, submit

PASSWORD = "s3cret"


def reports(register):
    return [to_xml(report(register, "ALFAK", DAY)) for report in (clr20, clr21, clr82)]


def test_codes_keep_their_byte_order_in_a_database_that_sorts_like_a_dictionary(postgres):
    postgres.sql(f"CREATE DATABASE sorted TEMPLATE template0 LC_COLLATE '{postgres.dictionary_locale()}'")
    codes = ["+Z", "-B", "A", "A+1", "A-2", "A1", "A10", "AB", "A_1"]
    in_their_order = postgres.sql(f"SELECT unnest(ARRAY{codes}) ORDER BY 1", database="sorted")
    assert [code for (code,) in in_their_order] != codes == sorted(codes)

    with funded(postgres.new_store("sorted")) as register, funded(":memory:") as reference:
        for each in (register, reference):
            admit(each, "ALF_K")
            for code in reversed(codes):
                each.execute(commands.RegisterTca(member="ALFAK", tca=code, type="p", pays_fees=False))
            assert submit(each, clients_file("M1", ["C_1", "C10", "CA", "C1"])).accepted
        assert [view.tca for view in register.as_of().tcas("ALFAK")] == [*codes, "OWN1"]
        assert [view.short_code for view in register.as_of().short_codes("ALFAK")] == ["C1", "C10", "CA", "C_1"]
        assert reports(register) == reports(reference)
        assert verify(register).ok


def test_the_register_keeps_to_its_schema_beside_a_hosts_own_events(postgres):
    postgres.sql("CREATE DATABASE host")
    settings = {"DBNAME": "host", "HOST": str(postgres.folder), "PORT": "5432", "USER": "postgres", "PASSWORD": "-"}
    env = {"PERSISTENCE_MODULE": "eventsourcing.postgres"} | {f"POSTGRES_{k}": v for k, v in settings.items()}
    host = type("Stored", (Application,), {})(env=env)  # its name makes its table stored_events
    try:
        with pytest.raises(StorageError, match="another program's stored_events"):
            open_register(postgres.url("host") + "&schema=public")
        with funded(postgres.url("host")) as register:
            host.save(Aggregate())
            submit(register, claim(30))
            assert (ordered(register), verify(register).ok) == ([30], True)
        assert host.recorder.max_notification_id() == 1
    finally:
        host.close()
    schemas = postgres.sql("SELECT schemaname FROM pg_tables WHERE tablename = 'stored_events'", database="host")
    assert sorted(schemas) == [("clearing_register",), ("public",)]


@pytest.mark.parametrize("schema", ["Mixed Case", 'a"; DROP TABLE b; --', "a.b.c", "{реестр}", "s" * 63])
def test_a_schema_has_exactly_the_name_given(postgres, schema):
    funded(store := f"{postgres.url()}&schema={quote(schema)}").close()
    with opened(store, create=False) as register:
        assert verify(register).ok
    assert (schema,) in postgres.sql("SELECT nspname FROM pg_namespace")


@pytest.mark.parametrize("schema", ["", "s" * 64, "я" * 32, " s", "a%b", "a\0b"], ids=ascii)
def test_a_name_that_would_be_cut_or_misread_is_refused(postgres, schema):
    with pytest.raises(StorageError, match="A schema's name has 1 to 63 bytes"):
        open_register(f"{postgres.url()}&schema={quote(schema)}")


def test_a_writer_needs_only_select_and_insert_and_an_auditor_only_select(postgres):
    open_register(f"{postgres.url()}&schema=granted", sandbox=True).close()
    postgres.sql(
        "CREATE ROLE clerk LOGIN; CREATE ROLE auditor LOGIN; CREATE ROLE stranger LOGIN",
        "GRANT USAGE ON SCHEMA granted TO clerk, auditor",
        "GRANT SELECT, INSERT ON granted.stored_events TO clerk",
        "GRANT SELECT ON granted.stored_events TO auditor",
    )
    with funded(f"{postgres.url(user='clerk')}&schema=granted") as register:
        submit(register, claim(30))
    with opened(f"{postgres.url(user='auditor')}&schema=granted") as register:
        with pytest.raises(StorageError, match="cannot be written: permission denied"):
            submit(register, claim(5))
        assert (ordered(register), verify(register).ok) == ([30], True)
    for schema in ("granted", "not_there"):
        with pytest.raises(StorageError, match="permission denied"):
            open_register(f"{postgres.url(user='stranger')}&schema={schema}")


def test_a_role_that_owns_an_empty_schema_can_create_the_store_in_it(postgres):
    postgres.sql("CREATE ROLE tenant LOGIN", "CREATE SCHEMA let AUTHORIZATION tenant")
    with funded(f"{postgres.url(user='tenant')}&schema=let") as register:
        assert verify(register).ok


@pytest.fixture(scope="module")
def guarded(postgres):
    postgres.sql(f"CREATE ROLE {ASKED_FOR_PASSWORD} LOGIN SUPERUSER PASSWORD '{PASSWORD}@/?'")
    return ASKED_FOR_PASSWORD


def test_a_percent_encoded_password_opens_the_store(postgres, guarded, caplog):
    caplog.set_level(logging.DEBUG, "psycopg")
    with funded(postgres.url(user=f"{guarded}:{PASSWORD}%40%2F%3F") + "&schema=behind_password") as register:
        assert verify(register).ok
    assert PASSWORD not in caplog.text


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("{user}:{password}@{live}/postgres", "password authentication failed"),
        ("{user}@{live}/postgres?password={password}", "password authentication failed"),
        ("{user}:{password}%40%2F%3F@{live}/nowhere", "does not exist"),
        ("{user}:{password}@{dead}/postgres", "No such file"),
        ("{user}:{password}@{dead}/postgres?sslmode=sometimes", "sslmode"),
        ("{user}:{password}@{dead}/postgres?colour=red", "URL cannot be read"),
        ("{user}:{password}%zz@{dead}/postgres", "URL cannot be read"),
        ("{user}:{password}%ff@{dead}/postgres", "URL cannot be read"),
        ("{user}:a@{dead}{password}@{dead}/postgres", "URL cannot be read"),
        ("{dead}:1/{password}@{dead}/postgres", "URL cannot be read"),
        ("{dead}:{password}/postgres", "URL cannot be read"),
        ("{user}@{live}/postgres&password={password}", "URL cannot be read"),
        ("{user}@/postgres?host={dead};password%3D{password}", "URL cannot be read"),
        ("{user}@{dead}/postgres?schema=a?password={password}", "URL cannot be read"),
    ],
)
def test_a_password_shows_in_no_error_traceback_or_log(postgres, guarded, url, cause, caplog, capfd):
    caplog.set_level(logging.DEBUG)
    caplog.set_level(logging.DEBUG, "psycopg")
    live, dead = (quote(str(folder), safe="") for folder in (postgres.folder, postgres.folder / "dead"))
    with pytest.raises(StorageError, match=cause) as raised:
        open_register("postgresql://" + url.format(user=guarded, password=PASSWORD, live=live, dead=dead))
    shown = [*traceback.format_exception(raised.value), repr(raised.value), caplog.text, *capfd.readouterr()]
    assert PASSWORD not in "".join(shown)


def test_the_driver_is_first_loaded_under_a_frozen_clock_without_a_warning(postgres):
    script = """if True:
        import sys
        from clearing_register.adapters.testing import Scenario
        assert "psycopg" not in sys.modules
        with Scenario(store=sys.argv[1]) as scenario:
            scenario.accept("TCA_REGISTER", tca="OWN1", type="p", pays_fees=True)
            print(scenario.next_day().state.tca("ALFAK", "OWN1").status.name)
    """
    command = [sys.executable, "-W", "always", "-c", script, postgres.new_store()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.stdout, done.stderr) == ("ACTIVE\n", "")


def test_a_dump_of_the_schema_restores_into_another_database(postgres):
    postgres.sql("CREATE DATABASE restored")
    with funded(postgres.url() + "&schema=dumped") as register:
        heads = verify(register).heads
    dump = subprocess.check_output([BINARIES / "bin" / "pg_dump", "--schema=dumped", postgres.url()])
    subprocess.run([BINARIES / "bin" / "psql", postgres.url("restored")], input=dump, check=True)
    with opened(postgres.url("restored") + "&schema=dumped", create=False) as register:
        assert verify(register).heads == heads
        submit(register, claim(30))
        assert (ordered(register), verify(register).ok) == ([30], True)


def test_a_register_moves_from_sqlite_to_postgres_and_carries_on(postgres, tmp_path):
    store, export = postgres.new_store(), tmp_path / "log.jsonl"
    with funded(tmp_path / "register.db") as old:
        submit(old, clients_file("M1", ["C1", "C10", "C_1"]))
        answer, number = submit(old, claim_file("M2", 30)), submit(old, claim(20), "R1")
        export_log(old, export)
        import_log(export, store)
        with opened(store, create=False) as new:
            assert (verify(new).ok, verify(new).heads) == (True, verify(old).heads)
            assert list(new.events()) == list(old.events())
            assert reports(new) == reports(old)
            assert (submit(new, claim_file("M2", 30)), submit(new, claim(20), "R1")) == (answer, number)
            submit(new, claim(10))
            assert (ordered(new), verify(new).ok) == ([30, 20, 10], True)
    with pytest.raises(StorageError, match="already holds a register"):
        import_log(export, store)
