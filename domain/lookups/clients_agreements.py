"""Whether a client has an open obligation. Few commands ask, so no look-up is stored, and the listings are read."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import ClassVar

from ..journal.aggregate import Aggregate
from ..journal.books import Books
from ..model.clearing.agreement import Agreement, agreement_key
from ..model.clearing.tranche import tranche_numbered
from .listings import listed_in
from .tranches import open_tranches


class ClientsAgreements:
    """Get it with `books.index(ClientsAgreements)`. It keeps one agreement for each client and tranche."""

    of: ClassVar[type[Aggregate]] = Agreement

    def __init__(self, books: Books) -> None:
        self._books = books
        self._examples = defaultdict[str, dict[int, str]](dict)
        for tranche in open_tranches(books):
            for part in listed_in(books, tranche.number):
                if part.client and tranche.number not in (examples := self._examples[part.client.upper()]):
                    examples[tranche.number] = agreement_key(part.trade_no, part.side)

    def put(self, agreement: Agreement) -> None:
        if client := agreement.terms.client:
            self._examples[client.upper()].update(dict.fromkeys(agreement.tranches(), agreement.key))

    def has_open_obligation(self, short_code: str) -> bool:
        """The example will do unless it was cancelled or came to nothing."""
        books, client = self._books, short_code.upper()
        for number, example in self._examples[client].items():
            if tranche_numbered(books, number).is_open:
                keys = chain([example], self._listed_for(client, number))
                if any(books.load(Agreement, key).binds_in(number) for key in keys):
                    return True
        return False

    def _listed_for(self, client: str, tranche: int) -> Iterator[str]:
        for part in listed_in(self._books, tranche):
            if part.client and part.client.upper() == client:
                yield agreement_key(part.trade_no, part.side)
