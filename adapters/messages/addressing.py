"""The envelope around a message: its EDMS addresses, its file name, and the name of its answer."""

import re
from collections.abc import Collection, Iterator

from ...domain import Fault, ResultCode
from ...domain.rulebooks.rulebook import Rulebook
from .layout import MessageType
from .types import message_types

_LONGEST_STEM = 176  # bytes, which leaves room for a prefix within the usual limit of 255
_ENDING = re.compile(r"\.[A-Za-z]{2,4}$")  # not the end of a date or of a number


def address_faults(
    services: Collection[str], rulebook: Rulebook, firms: Collection[str], sender: str | None, recipient: str | None
) -> Iterator[Fault]:
    """`firms` are the codes under which the member may send, its EDMS code first."""
    for address, owners, code in (
        (sender, firms, ResultCode.WRONG_SENDER_ADDRESS),
        (recipient, [rulebook.house], ResultCode.WRONG_RECIPIENT_ADDRESS),
    ):
        right = [f"{owner}@{service}" for owner in owners for service in services]
        if address is not None and address.strip().upper() not in right:
            yield Fault(code, None, {"value": address, "expected": right[0]})


def firm_of(address: str) -> str:
    return address.strip().partition("@")[0].upper()


def prefix_faults(kind: MessageType, rulebook: Rulebook, filename: str | None) -> Iterator[Fault]:
    for other in message_types(rulebook.name).values():
        if other is not kind and (prefix := _prefix_of(other, base_name(filename))):
            yield Fault(ResultCode.WRONG_FILE_PREFIX, None, {"prefix": prefix, "type": kind.name})


def answer_name(prefix: str, filename: str | None, fallback: str, kind: MessageType | None = None) -> str:
    """The prefix and the rest of the incoming base name. It is never a path, and is safe on any file system."""
    name = base_name(filename)
    rest = name[len(_prefix_of(kind, name)) :] if kind else name
    rest = "".join(c if c.isprintable() and c not in '<>:"|?*' else "_" for c in rest).rstrip(". ")
    stem = _ENDING.sub("", rest).encode()[:_LONGEST_STEM].decode(errors="ignore")
    return f"{prefix}{stem or fallback}.txt"


def base_name(filename: str | None) -> str:
    return re.split(r"[/\\]", filename or "")[-1]


def name_as_text(filename: str) -> str:
    """A name that is not UTF-8 is in Windows-1251. Python hands over its bytes as surrogates."""
    return re.sub(r"[^/\\]+", lambda part: _decoded(part[0]), filename)


def _decoded(name: str) -> str:
    try:
        return name.encode(errors="surrogateescape").decode()
    except UnicodeDecodeError as error:
        return error.object.decode("cp1251", errors="replace")
    except UnicodeEncodeError:  # surrogates that stand for no bytes
        return name


def _prefix_of(kind: MessageType, name: str) -> str:
    return next((prefix for prefix in kind.prefixes if name[: len(prefix)].upper() == prefix), "")
