"""The key of an encrypted store, from a file or a variable. No error repeats what was given, which may be a key."""

from collections.abc import Mapping
from pathlib import Path

from eventsourcing.persistence import Cipher
from eventsourcing.utils import Environment

from ..files import is_key

KEY_VARIABLE = "CLEARING_REGISTER_KEY"
KEY_FILE_VARIABLE = "CLEARING_REGISTER_KEY_FILE"


def cipher_from(variables: Mapping[str, str], key_file: str | None = None) -> Cipher | None:
    """eventsourcing's AES cipher under the key in `key_file`, or else the one that the variables give, if any."""
    if key_file is None:
        if KEY_VARIABLE in variables and KEY_FILE_VARIABLE in variables:
            raise ValueError(f"Both {KEY_VARIABLE} and {KEY_FILE_VARIABLE} are set. Unset one of them.")
        key_file = variables.get(KEY_FILE_VARIABLE)
    if key_file is not None:
        return _aes(_read(key_file), "The key file")
    return _aes(variables[KEY_VARIABLE], KEY_VARIABLE) if KEY_VARIABLE in variables else None


def _read(key_file: str) -> str:
    try:
        with Path(key_file).open(encoding="utf-8-sig", errors="replace") as file:
            return file.read(1000)
    except OSError as error:
        raise ValueError(f"The key file cannot be read: {error.strerror}. Check its path and rights.") from None


def _aes(key: str, source: str) -> Cipher:
    if not is_key(key):
        raise ValueError(f"{source} holds no key: 16, 24 or 32 bytes in Base64, as `openssl rand -base64 32` prints.")
    try:
        from eventsourcing.cryptography import AESCipher
    except ImportError as error:
        raise ImportError("A key needs the cipher: install this package with its [crypto] extra.") from error
    return AESCipher(Environment(env={AESCipher.CIPHER_KEY: key.strip()}))
