"""A holding: what one TCA has of one security. It is never negative."""

from decimal import Decimal

from ...events.clearing.securities import SecuritiesPosted, TradingNoted
from ...journal.aggregate import Aggregate, Event
from ...journal.books import Books
from ...journal.cut import Cut
from ...journal.roster import Roster, enrol, strike_off
from ...values.errors import Rejected
from ...values.money import negated, plus, trimmed
from ...values.results import ResultCode
from ..cash_register import COLLATERAL, Voucher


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

    def post(self, books: Books, quantity: Decimal, voucher: Voucher) -> None:
        """Credit securities, or debit them if `quantity` is negative."""
        before, after = self.quantity, trimmed(plus(self.quantity, quantity))
        if after < 0:
            held = f"{before:f}"
            raise Rejected(
                ResultCode.INSUFFICIENT_SECURITIES, "quantity", tca=self.tca, held=held, security=self.security
            )
        self.record(
            books.now,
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
        if not before:
            enrol(books, _roster(self.tca), self.security)
            note_trading(books)
        elif not after:
            strike_off(books, _roster(self.tca), self.security)

    def apply(self, event: Event) -> None:
        match event:
            case SecuritiesPosted():
                self.quantity = event.holding
            case _:
                super().apply(event)


def holding_of(cut: Cut, tca: str, security: str) -> Holding:
    return cut.load(Holding, f"{tca}/{security}")


def holdings_of(cut: Cut, tca: str, since: Cut | None = None) -> list[Holding]:
    """What a TCA holds, or has held at any time since an earlier cut, in code order."""
    roster = Roster(cut, _roster(tca))
    return fetch_holdings(cut, tca, sorted(roster.listed_since(since) if since else roster.listed()))


def fetch_holdings(cut: Cut, tca: str, securities: list[str]) -> list[Holding]:
    return cut.load_all(Holding, [f"{tca}/{security}" for security in securities])


def withdraw_holdings(books: Books, tca: str) -> None:
    """Return all of a TCA's securities to the member, under one document."""
    if holdings := holdings_of(books, tca):
        voucher = Voucher(COLLATERAL, books.next_document_no())
        for holding in holdings:
            holding.post(books, negated(holding.quantity), voucher)


def has_traded(cut: Cut) -> bool:
    """Whether a member has ever had an agreement, a holding or a charged fee."""
    return cut.last(TradingNoted) is not None


def note_trading(books: Books) -> None:
    if not has_traded(books):
        books.note("", TradingNoted)


def _roster(tca: str) -> str:
    return f"holdings/{tca}"
