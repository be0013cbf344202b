"""A client is bound while the register keeps money or an obligation in its name. Its code then stays that person's."""

from ...journal.books import Books
from ...rulebooks.rulebook import Identity
from ...values.errors import Rejected
from ...values.results import ResultCode
from ...values.words import Words
from ..short_code import ShortCode, is_same_client
from ..tca import Tca
from .client_counts import is_someone_else
from .obliged import client_is_obliged
from .order_index import has_pending_order
from .tca_roles import TcaRoles


def binding_of(books: Books, client: ShortCode) -> Words | None:
    """What binds a client, if anything does."""
    if tca := books.once(TcaRoles, books.now.day).kept_for(client.code):
        return Words(f"the separate TCA {tca}", f"обособленный ТКС {tca}")
    if has_pending_order(books, client.code):
        return Words("a pending withdrawal order", "неисполненное поручение на вывод")
    if client_is_obliged(books, client.code):
        return Words("an open obligation", "неисполненное обязательство")
    return None


def require_deletable(books: Books, client: ShortCode) -> None:
    if tca := books.once(TcaRoles, books.now.day).naming_client(client.code):
        raise Rejected(ResultCode.CLIENT_NAMED_BY_TCA, "short_code", short_code=client.code, tca=tca)
    if binding := binding_of(books, client):
        raise Rejected(ResultCode.CLIENT_BOUND, "short_code", short_code=client.code, binding=binding)


def require_open_to(books: Books, tca: Tca, client: str | None, entry: int, field: str) -> None:
    """A TCA may take what belonged to a client at an entry, unless it is kept for another."""
    own = tca.terms.client if tca.separate_client else None
    is_theirs = own is not None and client is not None and is_same_client(books, own, client, entry)
    tca.require_client(own if is_theirs else None, field)


def code_if_still_theirs(books: Books, client: str | None, entry: int) -> str | None:
    """What a new posting may name as the client of an older one."""
    return client if client and is_same_client(books, client, client, entry) else None


def require_same_person_if_bound(books: Books, client: ShortCode, new: Identity) -> None:
    """A bound client may bring new documents, but not another type or another client's identity."""
    old = client.details.identity
    if new.type != old.type:
        field = "type"
    elif is_someone_else(books, old, new):
        field = "identification"
    else:
        return
    if binding := binding_of(books, client):
        raise Rejected(ResultCode.CLIENT_IDENTITY_FIXED, field, short_code=client.code, binding=binding)
