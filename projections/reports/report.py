"""What all reports share: the envelope, and the choice of the moment that they show."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, TypeVar

from ...domain import Register
from ...domain.journal.aggregate import hashed
from ...domain.journal.cut import Cut
from ...domain.journal.snapshot import Snapshot
from ...domain.model.member import Member
from ...domain.register import internals
from ...domain.values.clock import ASTANA, DAY, TOLERATED_SKEW, day_of, end_of, in_utc
from ...domain.values.words import Language, Words, language_named

Row = TypeVar("Row", covariant=True)
When = dt.date | dt.datetime | None

_WEEKDAYS = (
    Words("Monday", "Понедельник"),
    Words("Tuesday", "Вторник"),
    Words("Wednesday", "Среда"),
    Words("Thursday", "Четверг"),
    Words("Friday", "Пятница"),
    Words("Saturday", "Суббота"),
    Words("Sunday", "Воскресенье"),
)
_CURRENCY_NAMES = {
    "AUD": Words("Australian dollar", "Австралийский доллар"),
    "CAD": Words("Canadian dollar", "Канадский доллар"),
    "CHF": Words("Swiss franc", "Швейцарский франк"),
    "EUR": Words("Euro", "Евро"),
    "GBP": Words("Pound sterling", "Фунт стерлингов"),
    "JPY": Words("Japanese yen", "Японская иена"),
    "KZT": Words("Kazakhstani tenge", "Казахстанский тенге"),
    "RUB": Words("Russian rouble", "Российский рубль"),
    "TRY": Words("Turkish lira", "Турецкая лира"),
    "USD": Words("US dollar", "Доллар США"),
}


@dataclass(frozen=True)
class Report(Generic[Row]):
    """A member's report for `day`, showing the register at `moment`.

    `rows` are read from the store each time they are iterated, always from the same cut, so the register must
    still be open. `number` is derived from what the report shows, never random.
    """

    code: str
    description: str
    number: str
    day: dt.date
    weekday: str
    moment: dt.datetime
    built_at: dt.datetime
    language: Language
    house: str
    house_name: str
    member: str
    member_name: str
    edms_code: str
    credit_institution: bool
    rows: Iterable[Row] = field(repr=False, compare=False)


@dataclass(frozen=True)
class _Rows(Generic[Row]):
    read: Callable[[], Iterator[Row]]

    def __iter__(self) -> Iterator[Row]:
        return self.read()


class Basis:
    """One member's journal, cut for its reports: at a moment, at the end of a past day, or now for today."""

    def __init__(self, register: Register, member: str, when: When, language: str | None) -> None:
        store = internals(register).store
        self.rulebook = store.rulebook
        self.snapshot = Snapshot.of(store)
        self.latest = self.snapshot.latest(member)
        self._present = self.latest.load(Member)
        self._present.require_registered()
        self.language: Language = language_named(language or self._present.details.language)

        now = self.snapshot.moment
        last = self.latest.head.timestamp if self.latest.head else now
        self.built_at = now = last if now < last <= now + TOLERATED_SKEW else now
        if isinstance(when, dt.date) and not isinstance(when, dt.datetime):
            future = when > day_of(now)
            self.moment = now if future else min(end_of(when), now)
        else:
            self.moment = now if when is None else in_utc(when)
            future = self.moment > now
        if future:
            clock = f"{now.astimezone(ASTANA):%Y-%m-%d %H:%M:%S}"
            raise ValueError(f"{when} is in the future: in Astana it is now {clock}. Ask for the past or for today.")
        self.day = day_of(self.moment)
        self.cut = self.latest.until(self.moment)

    @cached_property
    def yesterday(self) -> Cut:
        """The journal at the end of the previous calendar day."""
        return self.cut.until(end_of(self.day - DAY))

    def currency_name(self, currency: str) -> str:
        return _CURRENCY_NAMES[currency].of(self.language)

    def register_code(self, tca: str, currency: str) -> str:
        return f"{self.cut.journal}_{tca}_{currency}"

    def report(self, code: str, description: Words, rows: Callable[["Basis"], Iterator[Row]]) -> Report[Row]:
        member = (self.cut if self.cut.entry else self.latest.at_entry(1)).load(Member)
        return Report(
            code=code,
            description=description.of(self.language),
            number=hashed(member.identifier, code, str(self.day), str(self.cut.entry))[:16].upper(),
            day=self.day,
            weekday=_WEEKDAYS[self.day.weekday()].of(self.language),
            moment=self.moment,
            built_at=self.built_at,
            language=self.language,
            house=self.rulebook.house,
            house_name=self.rulebook.house_name,
            member=member.identifier,
            member_name=member.details.name,
            edms_code=self._present.details.edms_code,
            credit_institution=member.details.credit_institution,
            rows=_Rows(lambda: rows(self)) if self.cut.entry else (),
        )
