"""Document numbers, such as `ALFAK-14-2`: the member, its journal entry, and a count within the entry."""

import re
from typing import NamedTuple

_NUMBER = re.compile("(?P<member>[A-Z0-9+_-]+)-(?P<entry>[1-9][0-9]{0,17})-(?P<serial>[1-9][0-9]{0,17})")


class Place(NamedTuple):
    """Places sort as their documents were made, member by member."""

    member: str
    entry: int
    serial: int


def place_of(document_no: str) -> Place:
    if not (parts := _NUMBER.fullmatch(document_no)):
        raise ValueError(f"{document_no!r} is not a document number: give one such as ALFAK-14-2.")
    return Place(parts["member"], int(parts["entry"]), int(parts["serial"]))


def is_document_of(member: str, document_no: str) -> bool:
    """Whether it is shaped like one of a member's numbers."""
    parts = _NUMBER.fullmatch(document_no)
    return parts is not None and parts["member"] == member
