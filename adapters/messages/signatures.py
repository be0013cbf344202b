"""Telling a file that is not text by its first bytes, whatever its name says."""

from enum import Enum


class Signature(Enum):
    ZIP = b"PK\x03\x04"  # a .docx, an .xlsx or an OpenDocument file
    OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # a .doc or an .xls, or any Office file that has a password
    RTF = b"{\\rtf"
    PDF = b"%PDF-"


def signature_of(data: bytes) -> Signature | None:
    """None for what may be text."""
    return next((signature for signature in Signature if data.startswith(signature.value)), None)
