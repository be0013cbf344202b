"""Booking, registering, updating, confirming, suspending and deleting client short codes."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any

from pydantic import AfterValidator

from ..events.client import IdentityNoted
from ..journal.books import Books
from ..journal.cut import Kind
from ..model.calendar import current_trading_day, next_trading_day
from ..model.lookups.client_bindings import require_deletable, require_same_person_if_bound
from ..model.lookups.client_counts import (
    Namesakes,
    booked_codes,
    count_booking,
    identity_key,
    intermediary_stands,
    is_sole_intermediary,
    is_the_member,
)
from ..model.member import Member
from ..model.short_code import ClientDetails, ClientStatus, ShortCode, registered_client, short_code_named
from ..rulebooks.rulebook import Identity, Rulebook
from ..values.bank_details import PASTED
from ..values.errors import Fault, Rejected
from ..values.fields import Country, Flag, Identification, ShortCodeText
from ..values.formats import CYRILLIC, Text
from ..values.results import ResultCode
from ..values.words import Words
from .base import ACTIVE_ONLY, Application, MemberCommand


class _AboutShortCode(Application):
    short_code: ShortCodeText

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        return [(ShortCode, self.short_code.upper())]


class _WithDetails(_AboutShortCode):
    type: Annotated[str, Text(3, Words("a client type, as 7A", "тип клиента, например 7A"), case="upper")]
    identification: Identification
    country: Country | None = None
    cross_trades: Flag = False
    investment_account: Flag = False
    name: Annotated[str, Text(512, alphabet=CYRILLIC), PASTED] | None = None

    @classmethod
    def _joint_faults(cls, rulebook: Rulebook, fields: Mapping[str, Any]) -> Sequence[Fault]:
        try:
            if fields.get("type"):
                kind = rulebook.client_type(fields["type"].upper())
                kind.read((fields.get("identification") or "").upper(), fields.get("country"))
        except Rejected as rejected:
            return [fault for fault in rejected.faults if fault.field in fields]
        return ()

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        namesakes = identity_key(self.type, self.identification, self.country)
        return (ShortCode, self.short_code.upper()), (IdentityNoted, namesakes)

    def _details(self, books: Books, member: Member) -> ClientDetails:
        rulebook = books.rulebook
        identity = rulebook.identify_client(self.type, self.identification, self.country)
        rulebook.require_type_open_to(member.details.identity, self.type)
        if self.investment_account:
            rulebook.require_investment_account_open_to(member.details.identity, identity)
        if self.name and not rulebook.investment_account_phrase:
            raise Rejected(ResultCode.MUST_BE_BLANK, "name")
        if identity.intermediary:
            _require_intermediary(books, identity)
        return {
            "identity": identity,
            "cross_trades": self.cross_trades,
            "investment_account": self.investment_account or None,
            "name": self.name,
        }

    def _register(self, books: Books, code: ShortCode) -> str:
        member = books.load(Member)
        details = self._details(books, member)
        namesakes = Namesakes(books, details["identity"])
        additional, confirmed = _standing(member, details["identity"], namesakes)
        first_day = books.once(next_trading_day) if additional else books.now.day
        code.register(books.now, self.short_code, details, confirmed, first_day, books.once(current_trading_day))
        namesakes.add(confirmed)
        return member.client_code(details["identity"])


def _standing(member: Member, identity: Identity, namesakes: Namesakes) -> tuple[bool, bool]:
    """Whether a code for this identity is an additional one, and whether it inherits confirmed documents."""
    itself = member.details.identity
    if identity.entity == itself.entity and identity.country == itself.country:
        return True, True
    return namesakes.live > 0, namesakes.confirmed > 0


def _require_intermediary(books: Books, identity: Identity) -> None:
    if is_the_member(books, identity.intermediary, identity.country):
        raise Rejected(ResultCode.INTERMEDIARY_IS_MEMBER, "identification")
    if not intermediary_stands(books, identity):
        raise Rejected(ResultCode.INTERMEDIARY_NOT_CONFIRMED, "identification", identifier=identity.intermediary)


class RegisterClient(_WithDetails):
    """CLIENTS, operation A: register a client under a free short code, and return its client code."""

    _open_to = ACTIVE_ONLY

    def _handle(self, books: Books) -> str:
        code = short_code_named(books, self.short_code)
        code.require_free(books.now)
        return self._register(books, code)


class ActivateClient(_WithDetails):
    """CLIENT_ONLINE: register a client under a booked short code, and return its client code."""

    _open_to = ACTIVE_ONLY

    def _handle(self, books: Books) -> str:
        code = short_code_named(books, self.short_code)
        code.require_booked()
        client_code = self._register(books, code)
        count_booking(books, -1)
        return client_code


class UpdateClient(_WithDetails):
    """CLIENTS, operation U: replace all the details of one short code, and return its client code."""

    def _handle(self, books: Books) -> str:
        member, code = books.load(Member), registered_client(books, self.short_code)
        details = self._details(books, member)
        old, new = code.details.identity, details["identity"]
        _require_not_its_own_broker(books, code, new)
        confirmed, first_day = code.confirmed, code.first_day
        if new != old:
            require_same_person_if_bound(books, code, new)
            Namesakes(books, old).remove(code.confirmed)
            namesakes = Namesakes(books, new)
            additional, confirmed = _standing(member, new, namesakes)
            if additional:
                first_day = next_trading_day(books, after=code.registered_on)
            namesakes.add(confirmed)
        code.update(books.now, details, confirmed, first_day)
        return member.client_code(new)


def _require_not_its_own_broker(books: Books, code: ShortCode, new: Identity) -> None:
    """The only confirmed code of a broker cannot become that broker's client."""
    if code.confirmed and is_sole_intermediary(books, code.details.identity, new):
        raise Rejected(ResultCode.INTERMEDIARY_NOT_CONFIRMED, "identification", identifier=new.intermediary)


class DeleteClient(_AboutShortCode):
    """CLIENTS, operation D: delete a client, or release a booked short code."""

    def _handle(self, books: Books) -> None:
        code = short_code_named(books, self.short_code)
        if code.status is ClientStatus.BOOKED:
            code.release(books.now)
            count_booking(books, -1)
            return
        code = registered_client(books, self.short_code)
        require_deletable(books, code)
        code.delete(books.now)
        Namesakes(books, code.details.identity).remove(code.confirmed)


class BookShortCode(_AboutShortCode):
    """CLIENT_BOOKING: hold a short code, so that it can trade as soon as it is activated on a later day."""

    _open_to = ACTIVE_ONLY

    def _handle(self, books: Books) -> None:
        code = short_code_named(books, self.short_code)
        code.require_free(books.now)
        _require_room_to_book(books)
        code.book(books.now, self.short_code, books.once(next_trading_day))
        count_booking(books, 1)


def _require_room_to_book(books: Books) -> None:
    cap = books.load(Member).details.booking_cap
    if cap is not None and booked_codes(books) >= cap:
        raise Rejected(ResultCode.BOOKING_CAP_REACHED, "short_code", limit=cap)


def _at_least_one(short_codes: tuple[str, ...]) -> tuple[str, ...]:
    if not short_codes:
        raise Rejected(ResultCode.MISSING)
    return short_codes


class ConfirmClientDocuments(MemberCommand):
    """Record that the documents of these clients are checked: all of them, or none if one is not registered."""

    short_codes: Annotated[tuple[ShortCodeText, ...], AfterValidator(_at_least_one)]

    def _handle(self, books: Books) -> None:
        books.fetch(ShortCode, map(str.upper, self.short_codes))
        codes = [registered_client(books, short_code, "short_codes") for short_code in self.short_codes]
        identities = (code.details.identity for code in codes)
        books.fetch(IdentityNoted, (identity_key(i.type, i.identification, i.country) for i in identities))
        for code in codes:
            if not code.confirmed:
                code.confirm_documents(books.now)
                Namesakes(books, code.details.identity).confirm()


class SuspendClient(MemberCommand):
    """Stop one short code from trading."""

    short_code: ShortCodeText

    def _handle(self, books: Books) -> None:
        registered_client(books, self.short_code).suspend(books.now)


class ResumeClient(MemberCommand):
    """End a short code's suspension."""

    short_code: ShortCodeText

    def _handle(self, books: Books) -> None:
        registered_client(books, self.short_code).resume(books.now)
