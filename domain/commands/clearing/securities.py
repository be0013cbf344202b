"""Registering securities, and posting them to and from TCAs."""

from typing import Annotated, Literal

from pydantic import Field

from ...events.clearing.securities import SecurityRegistered
from ...journal.books import Books
from ...journal.entries import HOUSE
from ...model.cash_register import COLLATERAL, OPERATIONS, Voucher
from ...model.clearing.security import BOARDS, PERCENT_OF_FACE, base_of, deliverable_security, is_cash
from ...model.client_money import client_on
from ...model.holding import holding_of
from ...model.tca import live_tca
from ...values.errors import Rejected
from ...values.fields import Currency, Remark, ShortCodeText, TcaCode
from ...values.formats import UNICODE, Among, Text, one_of
from ...values.money import negated
from ...values.results import ResultCode
from ..base import Command
from ..references import Posting
from ..tca import Isin
from .fields import AssetCode, Quantity

_CATEGORIES = (101, 102, 105, 107, 108, 110, 201, 202, 204, 205, 206)


class RegisterSecurity(Command):
    """Register a security for all members, or replace its terms. That rewrites no past report and no agreement.

    `base` is the asset delivered, if it is another: a security, or a currency on board CRCY_F. It never changes.
    """

    security: AssetCode = Field(description="The security's code.")
    name: Annotated[str, Text(256, alphabet=UNICODE)] = Field(description="The full name.")
    isin: Isin | None = Field(default=None, description="The security's international number.")
    board: Annotated[str, one_of(*BOARDS)] = Field(default="EQF", description="The board on which it trades.")
    category: Annotated[int, Among(_CATEGORIES)] | None = Field(default=None, description="The reports' SecurityType.")
    price_type: Annotated[str, one_of("CASH", PERCENT_OF_FACE)] = Field(
        default="CASH",
        description="Whether its price is a sum of money (CASH) or a percentage of the face value (PERC).",
    )
    price_currency: Currency = Field(default="USD", description="The currency in which it is priced.")
    face_value: Quantity | None = Field(
        default=None, description="The face value of one security. A price in percent needs it."
    )
    face_currency: Currency | None = Field(
        default=None, description="The currency of the face value, if it is not that of the price."
    )
    base: AssetCode | None = Field(
        default=None, description="The security or currency that is delivered, if it is another."
    )

    def _journals(self) -> tuple[str, ...]:
        return (HOUSE,)

    def _reads(self) -> list[tuple[type[SecurityRegistered], str]]:
        return [(SecurityRegistered, self.security)]

    def _handle(self, books: Books) -> None:
        if is_cash(self.security):
            raise Rejected(ResultCode.SECURITY_IS_CURRENCY, "security", security=self.security)
        if self.face_value is None and (self.price_type == PERCENT_OF_FACE or self.face_currency):
            raise Rejected(ResultCode.FACE_VALUE_NEEDED, "face_value")
        books.note(
            self.security,
            SecurityRegistered,
            security=self.security,
            name=self.name,
            isin=self.isin,
            board=self.board,
            category=self.category,
            price_type=self.price_type,
            price_currency=self.price_currency,
            face_value=self.face_value,
            face_currency=(self.face_currency or self.price_currency) if self.face_value else None,
            base=base_of(books, self.security, self.board, self.base),
        )


class PostSecurities(Posting):
    """Credit or debit securities as the depository's statement has them, and return the document number."""

    tca: TcaCode = Field(description="The trading and clearing account.")
    security: AssetCode = Field(description="The security's code.")
    side: Literal["debit", "credit"] = Field(description="Whether the TCA is debited or credited.")
    quantity: Quantity = Field(description="The number of securities.")
    operation: Annotated[int, Among(OPERATIONS)] = Field(
        default=COLLATERAL, description="The operation code that CLR99 shows."
    )
    client: ShortCodeText | None = Field(default=None, description="The short code of the client concerned.")
    purpose: Remark | None = Field(default=None, description="What the posting is for.")

    _kind = "securities"

    def _handle(self, books: Books) -> str:
        document_no = self._take_document_no(books)
        client = client_on(books, live_tca(books, self.tca), self.client)
        holding = holding_of(books, self.tca, deliverable_security(books.house, self.security).security)
        quantity = self.quantity if self.side == "credit" else negated(self.quantity)
        holding.post(books.now, quantity, Voucher(self.operation, document_no, self.reference, client, self.purpose))
        return document_no
