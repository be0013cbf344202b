"""The answers that a risk gateway asks for with every order, kept in memory and never far behind the store."""

import datetime as dt
from collections import OrderedDict, defaultdict
from collections.abc import Iterable, Iterator
from threading import Lock

from ..events.client import EntityNoted
from ..journal.aggregate import in_capitals
from ..journal.as_of import AsOf
from ..journal.corrections import ClockCorrected
from ..journal.cut import Cut, read_log
from ..journal.recorder import CutLost, StoredRow
from ..journal.store import Store
from ..model.member import Member
from ..model.persons import bears_on_brokers
from ..model.short_code import ShortCode
from ..rulebooks.rulebook import Identity
from ..values.clock import DAY, day_of, real_seconds, start_of
from .short_codes import ShortCodes

MOST_ANSWERS = 250_000
_MOST_ROWS = 20_000  # further behind than this, it is quicker to forget every answer than to read what happened
_MOST_READS = 1000  # through one `AsOf`, which keeps all that it has loaded
_LONGEST_KEY = 32  # no member and short code are longer together, and a caller's text may be of any length
_CONCERN_EVERY_CODE = (Member.stream, EntityNoted.stream, ClockCorrected.stream)

_Key = tuple[str, str]


class Live:
    """`can_trade` and `can_cross_trade` for now, as `State` answers them. Threads may share it.

    An answer is at most `max_age` seconds behind other writers, and never behind its own `Register` or midnight.
    """

    def __init__(self, store: Store, max_age: float) -> None:
        self._store, self._max_age, self._lock = store, max_age, Lock()
        self._answers: OrderedDict[_Key, tuple[bool, bool]] = OrderedDict()
        self._last_row: StoredRow | None = None
        self._day: dt.date | None = None
        self._catch_up()

    def can_trade(self, member: str, short_code: str) -> bool:
        """Whether orders may be placed under a short code, the member's own included. False if unknown."""
        return self._answer((member, in_capitals(short_code)))[0]

    def can_cross_trade(self, member: str, short_code: str) -> bool:
        """Whether a client may be on both sides of a trade. False if unknown."""
        return self._answer((member, in_capitals(short_code)))[1]

    def _answer(self, key: _Key) -> tuple[bool, bool]:
        if self._is_fresh() and (answer := self._answers.get(key)):
            return answer
        with self._lock:
            if self._reads >= _MOST_READS or not self._is_fresh():
                self._catch_up()
            try:
                return self._answers.get(key) or self._read(key)
            except CutLost:
                self._catch_up()
                return self._read(key)

    def _is_fresh(self) -> bool:
        last_commit, deadline, since, until = self._fresh
        return (
            last_commit is self._store.last_commit and real_seconds() < deadline and since <= self._store.now() < until
        )

    def _read(self, key: _Key) -> tuple[bool, bool]:
        member, codes = key[0], self._codes
        answer = codes.can_trade(*key), codes.can_cross_trade(*key)
        self._reads += 1
        if self._is_settled(member) and len(member) + len(key[1]) <= _LONGEST_KEY:
            self._answers[key] = answer
            if len(self._answers) > MOST_ANSWERS:
                self._answers.popitem(last=False)
        return answer

    def _is_settled(self, member: str) -> bool:
        """The answers of a journal that is ahead of the clock would change with no new row to say so."""
        if member not in self._settled:
            self._settled[member] = not self._as_of.latest(member).is_ahead_of(self._as_of.moment)
        return self._settled[member]

    def _catch_up(self) -> None:
        last_commit, deadline = self._store.last_commit, real_seconds() + self._max_age
        as_of = AsOf.of(self._store)
        now, day = as_of.moment, day_of(as_of.moment)
        if day != self._day or now < self._as_of.moment or not self._follow_log(as_of):
            self._answers.clear()
            [self._last_row] = as_of.log.select_log(as_of.position - 1, as_of.position, 1)
        self._as_of, self._day, self._reads, self._settled = as_of, day, 0, dict[str, bool]()
        self._codes = ShortCodes(as_of)
        until = min(now + dt.timedelta(seconds=self._max_age), start_of(day + DAY))
        self._fresh = last_commit, deadline, now, until

    def _follow_log(self, as_of: AsOf) -> bool:
        """Forget the answers that new rows may change. False if that is not known, as after a failover."""
        if self._last_row is None or as_of.position - self._last_row.position > _MOST_ROWS:
            return False
        rows = list(read_log(as_of.log, self._last_row.position - 1, as_of.position))
        if rows[:1] != [self._last_row]:
            return False
        members, changed = set[str](), defaultdict[str, set[str]](set)
        for row in rows[1:]:
            journal, kind, key = row.stream_id.split("/", 2)
            if kind == ShortCode.stream:
                self._answers.pop((journal, key), None)
                changed[journal].add(key)
            elif kind in _CONCERN_EVERY_CODE:
                members.add(journal)
        for member in changed.keys() - members:
            cuts = as_of.latest(member), self._as_of.latest(member)
            if bears_on_brokers(cuts[0].load(Member), _identities(cuts, list(changed[member]))):
                members.add(member)
        if members:
            outdated = [key for key in self._answers if key[0] in members]
            for key in outdated:
                del self._answers[key]
        self._last_row = rows[-1]
        return True


def _identities(cuts: Iterable[Cut], keys: list[str]) -> Iterator[Identity]:
    return (code.details.identity for cut in cuts for code in cut.load_all(ShortCode, keys) if code.is_live)
