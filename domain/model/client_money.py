"""Whose money a posting is. A short code may pass to another person, so a later posting asks again."""

from ..events.client import ClientDeleted, ClientDescribed
from ..journal.cut import Cut
from .short_code import ShortCode, registered_client
from .tca import Tca


def client_on(cut: Cut, tca: Tca, short_code: str | None, field: str = "client") -> str | None:
    """Whose money it is, if that is said: a registered client, and on a separate client's TCA that client."""
    if short_code is None:
        return None
    client = registered_client(cut, short_code, field)
    tca.require_client(short_code, field)
    return client.code


def is_client_of(cut: Cut, tca: Tca, client: str | None, entry: int) -> bool:
    """Whether a TCA is kept for the separate client that a short code stood for at an entry."""
    own = tca.terms.client if tca.separate_client else None
    return own is not None and client is not None and _is_same_client(cut, own, client, entry)


def code_if_still_theirs(cut: Cut, client: str | None, entry: int) -> str | None:
    """What a new posting may name as the client of an older one."""
    return client if client and _is_same_client(cut, client, client, entry) else None


def _is_same_client(cut: Cut, code: str, earlier_code: str, entry: int) -> bool:
    """Whether a short code stands for the client that `earlier_code` stood for at an entry.

    Once deleted, a code may pass to another person, and its client may come back under another code.
    """
    holder = None
    for event in cut.events(ShortCode, earlier_code.upper()):
        if isinstance(event, ClientDescribed):
            holder = event.identity
        elif isinstance(event, ClientDeleted) and event.entry >= entry:
            return cut.load(ShortCode, code.upper()).details.identity == holder
    return code.upper() == earlier_code.upper()
