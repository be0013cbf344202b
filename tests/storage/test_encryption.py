import io
import re
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from eventsourcing.cryptography import AESCipher

from clearing_register.adapters import export_log, import_log, open_register, to_xml
from clearing_register.adapters.cli import main
from clearing_register.domain import StorageError, commands
from clearing_register.domain.journal import cut
from clearing_register.projections import clr20, clr21, clr82, verify
from support.proxy import Proxy
from support.storage import DAY, admit, claim, claim_file, clients_file, funded, new_cipher, opened, ordered, submit

RELEASED = Path(__file__).parents[1] / "fixtures" / "format-1" / "register.jsonl"
HASH = re.compile(rb"[0-9a-f]{32}")


def exported(register):
    export_log(register, file := io.BytesIO())
    return file.getvalue()


def sql(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        return connection.execute(statement).fetchall()


def test_an_encrypted_store_behaves_as_a_plain_one(store, monkeypatch):
    monkeypatch.setattr(cut, "PAGE_ROWS", 2)  # so that pages end on keyed ids
    bank = {"bank_swift": "EXAMKZKA", "recipient_name": "Example", "recipient_address": "A", "currency": "USD"}

    def play(register):
        for number in ("9", "7", "8", "6"):
            register.execute(commands.RegisterSwiftAccount(member="ALFAK", account_number=number, **bank))
        requests = [clients_file("M1", ["C2", "C10", "C1"]), claim_file("M2", 30), claim(20)]
        answers = [submit(register, request, "R1") for request in requests * 2]
        reports = [to_xml(report(register, "ALFAK", DAY)) for report in (clr20, clr21, clr82)]
        return answers, reports, list(register.as_of().accounts("ALFAK")), ordered(register), verify(register).ok

    with funded(store, cipher=new_cipher()) as encrypted, funded(":memory:") as plain:
        assert play(encrypted) == play(plain)


def test_a_batch_reads_each_account_whole_in_whatever_order_the_store_keeps_them(store):
    bank = {"bank_swift": "EXAMKZKA", "recipient_name": "Example", "recipient_address": "A", "currency": "USD"}
    *earlier, last = (commands.RegisterSwiftAccount(member="ALFAK", account_number=f"7{n}", **bank) for n in range(13))
    with funded(store, cipher=new_cipher()) as register:
        codes = register.execute_all(earlier)
        register.execute_all([*(commands.LinkAccount(member="ALFAK", account=c, tca="OWN1") for c in codes), last])
        linked = {each.account: each.tcas for each in register.as_of().accounts("ALFAK")}
    assert linked == {"EXAMKZKA_40001": (), "EXAMKZKA_712": ()} | dict.fromkeys(codes, ("OWN1",))


def test_the_file_shows_no_text_of_an_event_and_no_hash_that_could_be_guessed(tmp_path):
    path = tmp_path / "register.db"
    with funded(path, cipher=new_cipher()) as register:
        submit(register, clients_file("M7", ["C1"]))
        submit(register, claim(20), "R1")
        clear = exported(register)
    for secret in (b"NM7X0", b"Example Firm", b"EXAMKZKA", *HASH.findall(clear)):
        assert secret in clear
        assert secret not in path.read_bytes()


def test_one_person_looks_different_in_each_journal_and_each_store(tmp_path):
    cipher, ids = new_cipher(), []
    for path in (tmp_path / "a.db", tmp_path / "b.db"):
        with funded(path, cipher=cipher) as register:
            admit(register, "BETAK")
            for member in ("ALFAK", "BETAK"):
                person = {"type": "7A", "identification": "N7654321", "country": "398"}
                register.execute(commands.RegisterClient(member=member, short_code="C1", **person))
        ids += sql(path, "SELECT substr(originator_id, -32) FROM stored_events WHERE originator_id LIKE '%/identity/%'")
    assert len(set(ids)) == 4


def test_a_wrong_a_missing_and_a_needless_key_are_told_apart(store, tmp_path):
    funded(store, cipher=(cipher := new_cipher())).close()
    funded(tmp_path / "plain.db").close()
    with pytest.raises(StorageError, match="This key does not open the store"):
        opened(store, cipher=new_cipher())
    with pytest.raises(StorageError, match="encrypted, and no key was given"):
        opened(store)
    with pytest.raises(StorageError, match="not encrypted, but a key was given"):
        opened(tmp_path / "plain.db", cipher=cipher)
    with pytest.raises(TypeError, match="not a cipher"):
        opened(store, cipher="the key itself")
    with opened(store, cipher=cipher) as register:
        assert verify(register).ok


def test_a_wrong_key_is_noticed_even_if_the_cipher_does_not_authenticate(tmp_path):
    class Xor:
        def __init__(self, key):
            self.encrypt = self.decrypt = lambda text: bytes(byte ^ key for byte in text)

    funded(tmp_path / "register.db", cipher=Xor(1)).close()
    with pytest.raises(StorageError, match="This key does not open the store"):
        opened(tmp_path / "register.db", cipher=Xor(2))


def test_those_who_create_a_store_at_once_find_each_others_rows(store):
    cipher = new_cipher()
    with ThreadPoolExecutor() as threads:
        registers = list(threads.map(lambda _: opened(store, cipher=cipher), range(4)))
    admit(registers[0])
    for register in registers:
        with register:
            assert submit(register, claim(30), "R1") == "ALFAK-5-1"


def test_a_commit_is_recognised_after_a_lost_connection(postgres):
    with Proxy(postgres) as proxy, funded(proxy.route(postgres.new_store()), cipher=new_cipher()) as register:
        proxy.cut_next_commit("after")
        assert (submit(register, claim(30)), ordered(register), proxy.cuts) == ("ALFAK-5-1", [30], 1)


@pytest.mark.parametrize("change", ["state = x'00'", f"originator_id = 'ALFAK/request/{'0' * 32}'"])
def test_verify_names_a_row_that_was_damaged_or_moved(tmp_path, monkeypatch, change):
    monkeypatch.setattr(cut, "PAGE_ROWS", 1)
    with funded(path := tmp_path / "register.db", cipher=new_cipher()) as register:
        submit(register, claim(30), "R1")
        [(position,)] = sql(path, "SELECT rowid FROM stored_events WHERE originator_id LIKE '%/request/%'")
        sql(path, f"UPDATE stored_events SET {change} WHERE rowid = {position}")
        assert verify(register).problems[0].position == position


def test_a_damaged_row_is_not_taken_for_a_missing_one(tmp_path):
    with funded(path := tmp_path / "register.db", cipher=new_cipher()) as register:
        submit(register, claim(30), "R1")
        sql(path, "UPDATE stored_events SET state = x'00' WHERE originator_id LIKE '%/request/%'")
        with pytest.raises(StorageError, match="cannot be decrypted"):
            submit(register, claim(30), "R1")


def test_a_released_store_moves_to_a_key_and_back_unchanged(store):
    heads = import_log(RELEASED, store, cipher=(cipher := new_cipher())).heads
    with open_register(store, cipher=cipher) as register:
        assert (verify(register).ok, verify(register).heads) == (True, heads)
        assert exported(register) == RELEASED.read_bytes()


@pytest.fixture
def key(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("r.key").write_text((key := AESCipher.create_key(32)) + "\r\n")
    return key


def test_the_command_line_takes_the_key_from_a_file_or_its_variable(key, monkeypatch, capsys):
    assert main(["init", "--store", "r.db", "--key-file", "r.key"]) == 0
    assert main(["init", "--store", "r.db", "--key-file", "r.key"]) == 2
    monkeypatch.setenv("CIPHER_KEY", key)
    assert main(["verify", "--store", "r.db"]) == 2
    assert "no key was given" in capsys.readouterr().err
    with monkeypatch.context() as patch:
        patch.setenv("CLEARING_REGISTER_KEY", key)
        assert main(["export", "--store", "r.db", "--output", "r.jsonl"]) == 0
        assert "The export is not encrypted" in capsys.readouterr().err
        patch.setenv("CLEARING_REGISTER_KEY_FILE", "r.key")
        assert main(["verify", "--store", "r.db"]) == 2
        patch.delenv("CLEARING_REGISTER_KEY")
        assert main(["import", "r.jsonl", "--store", "again.db"]) == 0
    assert main(["import", "r.jsonl", "--store", "plain.db"]) == 0
    assert [main(["verify", "--store", store]) for store in ("plain.db", "again.db")] == [0, 2]


@pytest.mark.parametrize("bad", ["", "c2hvcnQ=", "not Base64 at all", "ключ"])
def test_what_is_no_key_creates_no_store_and_is_not_repeated(key, monkeypatch, capsys, bad):
    assert main(["init", "--store", "r.db", "--key-file", key]) == 2
    monkeypatch.setenv("CLEARING_REGISTER_KEY", bad)
    assert main(["init", "--store", "r.db"]) == 2
    errors = capsys.readouterr().err
    assert "The key file cannot be read" in errors
    assert "CLEARING_REGISTER_KEY holds no key" in errors
    assert key not in errors
    assert not Path("r.db").exists()
