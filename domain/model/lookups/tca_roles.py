"""What a member's live TCAs rely on, today and tomorrow: a payer of fees, a commission TCA, a client."""

import datetime as dt
from collections import defaultdict

from ...journal.cut import Cut
from ...values.clock import DAY
from ...values.errors import Rejected
from ...values.results import ResultCode
from ..tca import Tca


class TcaRoles:
    """One scan serves a whole run of deletions, as long as it is told of each TCA that goes."""

    def __init__(self, cut: Cut, today: dt.date) -> None:
        self._fee_payers = {today: set[str](), today + DAY: set[str]()}
        self._by_commission_tca = defaultdict[str, set[str]](set)
        self._by_client = defaultdict[str, set[str]](set)
        self._by_separate_client = defaultdict[str, set[str]](set)
        self._deleted = set[str]()
        for tca in cut.scan(Tca):
            if not tca.deleted_on:
                self._add(tca)

    def _add(self, tca: Tca) -> None:
        for day, fee_payers in self._fee_payers.items():
            terms = tca.terms_on(day)
            if terms.pays_fees:
                fee_payers.add(tca.code)
            if terms.commission_tca:
                self._by_commission_tca[terms.commission_tca].add(tca.code)
            if terms.client:
                self._by_client[terms.client.upper()].add(tca.code)
                if tca.separate_client:
                    self._by_separate_client[terms.client.upper()].add(tca.code)

    def forget(self, code: str) -> None:
        self._deleted.add(code)
        for fee_payers in self._fee_payers.values():
            fee_payers.discard(code)

    def require_not_relied_on(self, code: str) -> None:
        """A TCA must stay while it pays another's commission, or is the only one that pays fees."""
        if other := self._first_live(self._by_commission_tca[code]):
            raise Rejected(ResultCode.TCA_PAYS_COMMISSION, "tca", tca=code, other=other)
        if {code} in self._fee_payers.values():
            raise Rejected(ResultCode.ONLY_FEE_TCA, "tca", tca=code)

    def naming_client(self, short_code: str) -> str | None:
        return self._first_live(self._by_client[short_code.upper()])

    def kept_for(self, short_code: str) -> str | None:
        """A TCA that is this separate client's."""
        return self._first_live(self._by_separate_client[short_code.upper()])

    def _first_live(self, codes: set[str]) -> str | None:
        return min(codes - self._deleted, default=None)
