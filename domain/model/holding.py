"""A holding: what one TCA has of one security. It is never negative."""

from decimal import Decimal

from ..events.clearing.securities import SecuritiesPosted
from ..journal.aggregate import Aggregate, Event, Now
from ..journal.cut import Cut
from ..values.errors import Rejected
from ..values.money import plus, trimmed
from ..values.results import ResultCode
from .cash_register import Voucher


class Holding(Aggregate):
    stream = "holding"
    last_event_suffices = True

    quantity: Decimal = Decimal(0)

    @property
    def tca(self) -> str:
        return self.key.partition("/")[0]

    @property
    def security(self) -> str:
        return self.key.partition("/")[2]

    def post(self, now: Now, quantity: Decimal, voucher: Voucher) -> None:
        """Credit securities, or debit them if `quantity` is negative."""
        before, after = self.quantity, trimmed(plus(self.quantity, quantity))
        if after < 0:
            held = f"{before:f}"
            raise Rejected(
                ResultCode.INSUFFICIENT_SECURITIES, "quantity", tca=self.tca, held=held, security=self.security
            )
        self.record(
            now,
            SecuritiesPosted,
            tca=self.tca,
            security=self.security,
            quantity=trimmed(quantity),
            holding=after,
            operation=voucher.operation,
            document_no=voucher.document_no,
            reference=voucher.reference,
            client=voucher.client,
            purpose=voucher.purpose,
        )

    def apply(self, event: Event) -> None:
        match event:
            case SecuritiesPosted():
                self.quantity = event.holding
            case _:
                super().apply(event)


def holding_of(cut: Cut, tca: str, security: str) -> Holding:
    return cut.load(Holding, f"{tca}/{security}")


def fetch_holdings(cut: Cut, tca: str, securities: list[str]) -> list[Holding]:
    return cut.load_all(Holding, [f"{tca}/{security}" for security in securities])
