"""Admitting, updating, suspending and terminating members, and their choices about fees."""

from typing import Annotated, Any, cast

from pydantic import Field

from ..events.member import MemberDetails
from ..journal.books import Books
from ..journal.entries import HOUSE
from ..lookups.member_list import MemberLookUps
from ..model.member import ALWAYS, Member
from ..services.termination import Termination, terminate
from ..values.fields import EDMS_CODE, Country, Currency, Flag, Identification, Remark
from ..values.formats import one_of
from ..values.spoilt import Party, judge_what_is_new
from ..values.words import Language
from .base import Amendment, MemberApplication, MemberCommand

EdmsCode = Annotated[str, EDMS_CODE]
LanguageCode = Annotated[str, one_of("EN", "RU")]
Cap = Annotated[int, Field(ge=0, lt=2**31, strict=True)]


class RegisterMember(MemberCommand):
    """Admit a member, and return its member code.

    `edms_code` is the sender in its message headers, and is its identifier unless given. `language` is that
    of its answers and reports. `booking_cap` limits its booked, unactivated short codes.
    """

    name: Remark = Field(description="The full name.")
    identification: Identification = Field(
        description="What identifies the person or firm, in the form that the rulebook sets."
    )
    country: Country | None = Field(default=None, description="The country that goes with the identification data.")
    credit_institution: Flag = Field(
        default=False, description="Whether the member is a bank or another credit institution."
    )
    edms_code: EdmsCode | None = Field(
        default=None, description="The sender in the member's message headers, if that is not its identifier."
    )
    language: LanguageCode = Field(default="EN", description="The language of the member's answers and reports.")
    booking_cap: Cap | None = Field(
        default=None, description="How many booked short codes may wait for activation. Without it there is no limit."
    )

    def _journals(self) -> tuple[str, ...]:
        return self.member, HOUSE

    def _admit(self, books: Books) -> None:
        """A member that does not exist yet has no status to check."""

    def _handle(self, books: Books) -> str:
        member = books.load(Member)
        member.register(books.now, self._details(books), MemberLookUps(books))
        return member.code

    def _details(self, books: Books, held: MemberDetails | None = None) -> MemberDetails:
        was = held and Party(held.name, held.identity.identification, held.identity.country)
        if judge_what_is_new(Party(self.name, self.identification, self.country), was) or not held:
            identity, stem = books.rulebook.identify_member(self.identification, self.country)
        else:
            identity, stem = held.identity, held.code_stem
        edms_code, language = self.edms_code or self.member, cast("Language", self.language)
        return MemberDetails(self.name, identity, stem, self.credit_institution, edms_code, language, self.booking_cap)


class UpdateMember(Amendment):
    """Change the fields given and keep the others. Returns the member code.

    An explicit None clears `country` or `booking_cap`, and sets `edms_code` back to the identifier.
    """

    name: Remark | None = Field(default=None, description="The full name.")
    identification: Identification | None = Field(
        default=None, description="What identifies the person or firm, in the form that the rulebook sets."
    )
    country: Country | None = Field(default=None, description="The country that goes with the identification data.")
    credit_institution: Flag | None = Field(
        default=None, description="Whether the member is a bank or another credit institution."
    )
    edms_code: EdmsCode | None = Field(
        default=None, description="The sender in the member's message headers, if that is not its identifier."
    )
    language: LanguageCode | None = Field(default=None, description="The language of the member's answers and reports.")
    booking_cap: Cap | None = Field(
        default=None, description="How many booked short codes may wait for activation. Without it there is no limit."
    )

    _open_to = ALWAYS

    def _journals(self) -> tuple[str, ...]:
        return (self.member, HOUSE) if "edms_code" in self.model_fields_set else (self.member,)

    def _handle(self, books: Books) -> str:
        member = books.load(Member)
        old = member.details
        kept: dict[str, Any] = {
            "name": old.name,
            "identification": old.identity.identification,
            "country": old.identity.country,
            "credit_institution": old.credit_institution,
            "edms_code": old.edms_code,
            "language": old.language,
            "booking_cap": old.booking_cap,
        }
        new = RegisterMember(**kept | self.model_dump())._details(books, old)
        member.update(books.now, new, MemberLookUps(books))
        return member.code


class SuspendMember(MemberCommand):
    """Suspend a member at once. It can still withdraw, but cannot trade or register TCAs and clients."""

    def _handle(self, books: Books) -> None:
        books.load(Member).suspend(books.now)


class ResumeMember(MemberCommand):
    """End a member's suspension, or call off one that is not yet due."""

    def _handle(self, books: Books) -> None:
        books.load(Member).resume(books.now)


class TerminateMember(MemberCommand):
    """End a membership for good, and order each TCA's available funds out."""

    def _handle(self, books: Books) -> Termination:
        return terminate(books)


class ChooseFeeTiming(MemberApplication):
    """Paper application: charge trading fees on the settlement date. CLR20 shows it as `FeeClutch`."""

    on_settlement_date: Flag = Field(
        default=True,
        description="Whether trading fees fall due on the settlement date, and not on the day of the trade.",
    )

    def _handle(self, books: Books) -> None:
        books.load(Member).choose_fee_timing(books.now, self.on_settlement_date)


class ChooseInvoicedFees(MemberApplication):
    """Paper application: invoice these items (1 to 10) of the fee form, and withhold all the others."""

    items: tuple[Annotated[int, Field(ge=1, le=10, strict=True)], ...] = Field(
        description="The items of the fee form, 1 to 10, that are invoiced."
    )
    currency: Currency = Field(description="The currency of the invoices.")

    def _handle(self, books: Books) -> None:
        books.load(Member).choose_invoiced_fees(books.now, self.items, self.currency)
