"""What reports and packages put on the disk while they work."""

import io
import zipfile

import pytest
from eventsourcing.cryptography import AESCipher

from clearing_register.adapters import export_log, import_log, issue_packages, open_register
from clearing_register.adapters.reports import archive
from clearing_register.projections import clr06, clr06c, clr23c, clr98, unmatched
from clearing_register.projections.reports import sorting
from clearing_register.projections.reports.clearing import entitlements
from support.market import NEXT_TUE, THU, TUE


def package(register, folder):
    [issued] = issue_packages(register, folder, rows_per_volume=2)
    with zipfile.ZipFile(issued.path) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


# Each kind of work, and some text that it keeps in temporary files. NANN is a client's identification.
WORK = {
    "clr06": (lambda register, _: list(clr06(register, "ALFAK").rows), b"ACME"),
    "clr06c": (lambda register, _: list(clr06c(register, "ALFAK").rows), b"NANN"),
    "clr23c": (lambda register, _: list(clr23c(register, "ALFAK").rows), b"ANN"),
    "clr98": (lambda register, _: list(clr98(register, "ALFAK").rows), b"Ann"),
    "unmatched": (lambda register, _: list(unmatched(register)), b"ALFAK"),
    "package": (package, b'Details="NANN"'),
}


class HexCipher:
    """AES, with its output in hex, so that no short word turns up in it by chance."""

    def __init__(self):
        self._aes = AESCipher({"CIPHER_KEY": AESCipher.create_key(32)})

    def encrypt(self, plaintext):
        return self._aes.encrypt(plaintext).hex().encode()

    def decrypt(self, ciphertext):
        return self._aes.decrypt(bytes.fromhex(ciphertext.decode()))


@pytest.fixture
def spilled(monkeypatch):
    """All that is written to temporary files, which even short lists then need."""
    written = bytearray()

    class Watched(io.BytesIO):
        def write(self, data):
            written.extend(data)
            return super().write(data)

    monkeypatch.setattr(sorting, "TemporaryFile", Watched)
    monkeypatch.setattr(archive, "SpooledTemporaryFile", lambda *_, **__: Watched())
    monkeypatch.setattr(sorting, "IN_MEMORY", 2)
    monkeypatch.setattr(entitlements, "_IN_MEMORY", 2)
    return written


@pytest.mark.parametrize("name", WORK)
def test_an_encrypted_store_keeps_nothing_readable_in_temporary_files(market, tmp_path, spilled, name):
    market.deposit(300)
    for _ in range(3):
        market.trade(due=TUE, second_due=NEXT_TUE, rate=0, client="ANN")
    market.settle()
    market.on(THU).act("DIVIDEND_PAYMENT", per_security=1, currency="USD")
    cipher, (work, text) = HexCipher(), WORK[name]
    export_log(market.register, tmp_path / "log.jsonl")
    import_log(tmp_path / "log.jsonl", tmp_path / "encrypted.db", cipher=cipher)

    in_clear = work(market.register, tmp_path / "plain")
    assert text in spilled
    spilled.clear()
    with open_register(tmp_path / "encrypted.db", cipher=cipher) as register:
        assert work(register, tmp_path / "encrypted") == in_clear
    assert spilled
    assert text not in spilled
