"""What a member's live TCAs rely on, today and tomorrow: a payer of fees, a commission TCA, a client."""

from collections import defaultdict
from collections.abc import Iterator
from typing import ClassVar

from ..journal.aggregate import Aggregate
from ..journal.books import Books
from ..model.tca import Tca
from ..values.clock import DAY


class TcaRoles:
    """Get it with `books.index(TcaRoles)`. Each of its sets holds TCA codes."""

    of: ClassVar[type[Aggregate]] = Tca

    def __init__(self, books: Books) -> None:
        self.fee_payers = {books.now.day: set[str](), books.now.day + DAY: set[str]()}
        self.marked_to_pay = {day: set[str]() for day in self.fee_payers}  # separate clients' too
        self._by_commission_tca = defaultdict[str, set[str]](set)
        self._by_client = defaultdict[str, set[str]](set)
        self._by_separate_client = defaultdict[str, set[str]](set)
        self._sets_with: dict[str, list[set[str]]] = {}
        for tca in books.scan(Tca):
            self.put(tca)

    def put(self, tca: Tca) -> None:
        for codes in self._sets_with.get(tca.code, ()):
            codes.discard(tca.code)
        self._sets_with[tca.code] = [] if tca.deleted_on else list(self._sets_for(tca))
        for codes in self._sets_with[tca.code]:
            codes.add(tca.code)

    def _sets_for(self, tca: Tca) -> Iterator[set[str]]:
        for day, fee_payers in self.fee_payers.items():
            terms = tca.terms_on(day)
            if terms.pays_fees:
                yield self.marked_to_pay[day]
            if tca.pays_fees_on(day):
                yield fee_payers
            if terms.commission_tca:
                yield self._by_commission_tca[terms.commission_tca]
            if terms.client:
                yield self._by_client[terms.client.upper()]
            if terms.client and tca.separate_client:
                yield self._by_separate_client[terms.client.upper()]

    def charging_commission_to(self, code: str) -> str | None:
        return min(self._by_commission_tca[code], default=None)

    def naming_client(self, short_code: str) -> str | None:
        return min(self._by_client[short_code.upper()], default=None)

    def kept_for(self, short_code: str) -> str | None:
        """A TCA that is this separate client's."""
        return min(self._by_separate_client[short_code.upper()], default=None)
