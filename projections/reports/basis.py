"""What a report is built from: the member's journal at the moment shown and the midnight before, and the house's."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeGuard, TypeVar, cast

from ...domain import Register
from ...domain.events import SecurityRegistered
from ...domain.journal.aggregate import Event, hashed
from ...domain.journal.as_of import AsOf
from ...domain.journal.cut import Cut, Kind, N
from ...domain.journal.entries import HOUSE
from ...domain.lookups.issues import position_fixed_for
from ...domain.model.member import Member
from ...domain.register import internals
from ...domain.values.clock import ASTANA, DAY, day_of, end_of, in_utc
from ...domain.values.words import Language, Words, language_named
from .names import CURRENCY_NAMES, WEEKDAYS
from .report import Report, Row

T = TypeVar("T")
When = dt.date | dt.datetime | None


class Others:
    """The journals of the house and of the other members, at one position and moment."""

    def __init__(self, cut: Callable[[str], Cut], moment: dt.datetime) -> None:
        self._latest, self._moment, self._memos = cut, moment, dict[object, Any]()

    def cut(self, journal: str) -> Cut:
        return self._latest(journal).until(self._moment)

    @cached_property
    def house(self) -> Cut:
        return self.cut(HOUSE)

    @cached_property
    def latest_house(self) -> Cut:
        """For what does not depend on the moment, and so must not depend on the house's clock."""
        return self._latest(HOUSE)

    def shared(self, work: Callable[["Others"], T]) -> T:
        """Call `work(others)` once, however many members' reports ask."""
        if work not in self._memos:
            self._memos[work] = work(self)
        return self._memos[work]


class Edition:
    """The register as it is now, for any number of members' reports, which share what they read of the others."""

    def __init__(self, register: Register, as_of: AsOf | None = None) -> None:
        store = internals(register).store
        self.register, self.rulebook, self.as_of = register, store.rulebook, as_of or AsOf.of(store)
        self.cipher = store.cipher
        self._others: dict[tuple[int, dt.datetime], Others] = {}

    def others(self, position: int, moment: dt.datetime) -> Others:
        if (position, moment) not in self._others:
            self._others[position, moment] = Others(lambda name: Cut.latest(self.as_of.log, name, position), moment)
        return self._others[position, moment]


@dataclass(frozen=True)
class _Rows(Generic[Row]):
    read: Callable[[], Iterator[Row]]

    def __iter__(self) -> Iterator[Row]:
        return self.read()


class Basis:
    """One member's journal, cut for its reports: at a moment, at the end of a past day, or now for today."""

    def __init__(self, source: Register | Edition, member: str, when: When, language: str | None) -> None:
        self._edition = source if isinstance(source, Edition) else Edition(source)
        self.rulebook, as_of = self._edition.rulebook, self._edition.as_of
        self.cipher = self._edition.cipher
        self.latest = as_of.latest(member)
        self._present = self.latest.load(Member)
        self._present.require_registered()

        self.built_at = present_for([self.latest], as_of.moment)
        self.moment = moment_shown(when, self.built_at)
        self.day = day_of(self.moment)
        self.cut = self.latest.until(self.moment)
        self._member = (self.cut if self.cut.entry else self.latest.at_entry(1)).load(Member)
        self.language: Language = language_named(language or self._member.details.language)

    @cached_property
    def yesterday(self) -> Cut:
        """The journal at the end of the previous calendar day."""
        return self.cut.until(end_of(self.day - DAY))

    @cached_property
    def position(self) -> int:
        """How far the other journals are read. Once the day is issued, nothing that lands in them later counts."""
        return position_fixed_for(self.latest, self.day, self.moment, self.cut.entry) or self._edition.as_of.position

    @cached_property
    def others(self) -> Others:
        return self._edition.others(self.position, self.moment)

    def as_it_stood(self, position: int, moment: dt.datetime) -> "Basis":
        """At an earlier moment, from the log up to a position, in the same language."""
        edition = Edition(self._edition.register, AsOf(self._edition.as_of.log, position, moment, moment))
        return Basis(edition, self.cut.journal, moment, self.language)

    def todays(self, kind: Kind, key: str = "") -> Iterator[Event]:
        """The events that a stream has had on the day shown."""
        return self.cut.events(kind, key, after=self.yesterday.version_of(kind, key))

    def todays_notes(self, kind: type[N], key: str = "") -> Iterator[N]:
        return cast("Iterator[N]", self.todays(kind, key))

    def security(self, code: str, version: int | None = None) -> SecurityRegistered:
        """A security's terms on the day shown, or those of one of its registrations."""
        terms = self.others.house.last(SecurityRegistered, code)
        if terms and version in (None, terms.originator_version):
            return terms
        # With no terms yet, the house's clock was ahead of the member's, and the first are the right ones.
        return self.others.latest_house.note_at(SecurityRegistered, version or 1, code)

    def currency_name(self, currency: str) -> str:
        return CURRENCY_NAMES[currency].of(self.language)

    def register_code(self, tca: str, currency: str) -> str:
        return f"{self.cut.journal}_{tca}_{currency}"

    def report(self, code: str, description: Words, rows: Callable[["Basis"], Iterator[Row]]) -> Report[Row]:
        member = self._member
        return Report(
            code=code,
            description=description.of(self.language),
            number=hashed(member.identifier, code, str(self.day), str(self.cut.entry))[:16].upper(),
            day=self.day,
            weekday=WEEKDAYS[self.day.weekday()].of(self.language),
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


def present_for(journals: Iterable[Cut], now: dt.datetime) -> dt.datetime:
    """A journal may be a little ahead of this clock, and the present must still show what was just written."""
    return max([now, *(cut.reached for cut in journals if cut.reached and not cut.is_ahead_of(now))])


def moment_shown(when: When, now: dt.datetime) -> dt.datetime:
    if when is None:
        return now
    if is_day(when):
        if when <= day_of(now):
            return min(end_of(when), now)
    elif in_utc(when) <= now:
        return in_utc(when)
    clock = f"{now.astimezone(ASTANA):%Y-%m-%d %H:%M:%S}"
    raise ValueError(f"{when} is in the future: in Astana it is now {clock}. Ask for the past or for today.")


def is_day(when: object) -> TypeGuard[dt.date]:
    return isinstance(when, dt.date) and not isinstance(when, dt.datetime)
