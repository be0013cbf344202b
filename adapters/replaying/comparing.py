"""What was stored against what is decided now, leaving out the wording of answers."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass
from itertools import zip_longest
from operator import attrgetter
from typing import Any, NamedTuple, cast

from ...domain import ResultCode
from ...domain.events import EntitlementArose
from ...domain.journal.aggregate import Event
from ...domain.journal.entries import BatchExecuted, CommandExecuted, FileAnswered, executed_by
from ...domain.journal.mapper import decode
from ...domain.journal.recorder import StoredRow
from ..messages.answers import Answer

Verdict = tuple[int, ...] | str
Values = dict[str, object]

# A verdict is a refusal's result codes, or else one of these.
ACCEPTED = "accepted"
REPEAT = "a repeat, which applies nothing"
KEPT = "correspondence, which is never executed"

BANK_DETAILS = "details."  # how their paths begin

_LONGEST_VALUE = 120


class Fact(NamedTuple):
    """An event, a command or what a line was assigned. `values` are by path, such as `details.bank`."""

    journal: str
    line: int | None
    kind: str
    stream: str
    values: Values
    is_bookkeeping: bool = False


class Changed(NamedTuple):
    old: object
    new: object


class _Sides(NamedTuple):
    recorded: list[Fact]
    replayed: list[Fact]


@dataclass(frozen=True)
class OtherVerdict:
    """A line, or with no `line` a whole file or command, gets another verdict."""

    journal: str
    line: int | None
    recorded: Verdict
    replayed: Verdict

    def __str__(self) -> str:
        return f"it was {_verdict(self.recorded)}, but is now {_verdict(self.replayed)}"


@dataclass(frozen=True)
class OtherFact:
    """A fact that only one side has, or that both have with other values."""

    journal: str
    line: int | None
    kind: str
    recorded: Fact | None
    replayed: Fact | None

    @property
    def changes(self) -> dict[str, Changed]:
        """The stored and the new value of each path that differs."""
        old, new = (fact.values if fact else {} for fact in (self.recorded, self.replayed))
        return {path: Changed(old.get(path), new.get(path)) for path in old | new if old.get(path) != new.get(path)}

    def __str__(self) -> str:
        if self.recorded and self.replayed:
            changes = (f"{path} is {_shown(old)}, not {_shown(new)}" for path, (old, new) in self.changes.items())
            return f"in the stored {self.kind} of {self.recorded.stream}, {'; '.join(changes)}"
        if self.recorded:
            return f"{self.kind} of {self.recorded.stream} is stored, but nothing gives it"
        return f"{self.kind} of {self.replayed and self.replayed.stream} is due, but is not stored"


Mismatch = OtherVerdict | OtherFact


def mismatches(recorded: Sequence[StoredRow], replayed: Sequence[StoredRow]) -> list[Mismatch]:
    """In the order of the lines. Where a line's verdict differs, that is all that is said of the line."""
    same = {row.without_position() for row in recorded}.intersection(row.without_position() for row in replayed)
    old, new = ([decode(row) for row in rows if row.without_position() not in same] for rows in (recorded, replayed))
    verdicts = list(_other_verdicts(old, new))
    settled = {verdict.line for verdict in verdicts}
    if None in settled:
        return [verdict for verdict in verdicts if verdict.line is None]
    facts = (other for other in _other_facts(_facts(old), _facts(new)) if other.line not in settled)
    return sorted([*verdicts, *facts], key=lambda mismatch: (mismatch.line is None, mismatch.line))


def _other_verdicts(recorded: Iterable[Event], replayed: Iterable[Event]) -> Iterator[OtherVerdict]:
    old = next((event for event in recorded if isinstance(event, FileAnswered)), None)
    new = next((event for event in replayed if isinstance(event, FileAnswered)), None)
    if old and new:
        was, now = _verdicts(old), _verdicts(new)
        for line in was | now:
            if was.get(line) != now.get(line):
                yield OtherVerdict(old.journal, line, was.get(line, ACCEPTED), now.get(line, ACCEPTED))


def _verdicts(file: FileAnswered) -> dict[int | None, Verdict]:
    """Of the whole file and of each line, but for what was accepted."""
    if file.type is None and not file.refusals:
        return {None: KEPT}
    return {refusal.line: refusal.codes for refusal in file.refusals}


def _other_facts(recorded: Iterable[Fact], replayed: Iterable[Fact]) -> Iterator[OtherFact]:
    """Facts of one line and kind are paired. Bank details are compared even if they are put down to another line."""
    lone = _Sides([], [])
    for other in _paired(recorded, replayed, _counterparts):
        if other.recorded and not other.replayed and _names_a_payee(other.recorded):
            lone.recorded.append(other.recorded)
        elif other.replayed and not other.recorded and _names_a_payee(other.replayed):
            lone.replayed.append(other.replayed)
        else:
            yield other
    yield from _paired(lone.recorded, lone.replayed, attrgetter("journal", "kind"))


def _counterparts(fact: Fact) -> object:
    """What the facts that may be paired share. One line gives the entitlements of many parts."""
    whose = ("trade_no", "side", "part", "action") if fact.kind == EntitlementArose.__name__ else ()
    return fact.journal, fact.line, fact.kind, *map(fact.values.get, whose)


def _names_a_payee(fact: Fact) -> bool:
    return any(path.startswith(BANK_DETAILS) for path in fact.values)


def _paired(recorded: Iterable[Fact], replayed: Iterable[Fact], key: Callable[[Fact], object]) -> Iterator[OtherFact]:
    """Those that differ, of the facts that share a key. They are paired in order, those of one stream first."""
    groups = defaultdict[object, _Sides](lambda: _Sides([], []))
    for fact in recorded:
        groups[key(fact)].recorded.append(fact)
    for fact in replayed:
        groups[key(fact)].replayed.append(fact)
    for sides in groups.values():
        shared = {fact.stream for fact in sides.recorded} & {fact.stream for fact in sides.replayed}
        olds, news = (sorted(facts, key=lambda f: (f.stream not in shared, f.stream)) for facts in sides)
        for old, new in zip_longest(olds, news):
            fact = cast("Fact", new or old)
            other = OtherFact(fact.journal, fact.line, fact.kind, old, new)
            if other.changes:
                yield other


def _facts(events: Iterable[Event]) -> Iterator[Fact]:
    for event in events:
        kind, journal, stream = type(event).__name__, event.journal, event.originator_id
        values = {field.name: getattr(event, field.name) for field in fields(event)}
        if isinstance(event, FileAnswered):
            for wording in ("answer", "answer_filename", "refusals"):
                del values[wording]
            if values.pop("content") is None:  # it was over the size limit, and a stand-in was decided
                del values["digest"]
            for result in Answer(event.answer_filename, event.answer).results:
                # The codes after the first are cut to what fits beside their wording.
                told: Values = {"code": result.codes[0].name, "assigned": result.assigned}
                yield Fact(journal, result.line, "answer", stream, told)
        elif isinstance(event, CommandExecuted | BatchExecuted):
            for part in ("command", "arguments", "result", "commands"):
                values.pop(part, None)
            for line, command, arguments, result in executed_by(event):
                yield Fact(journal, line, command, stream, _by_path({"arguments": arguments, "result": result}))
        yield Fact(journal, event.line, kind, stream, _by_path(values), event._is_bookkeeping)


def _by_path(value: Any, path: str = "") -> Values:
    if is_dataclass(value):
        value = {field.name: getattr(value, field.name) for field in fields(value)}
    elif isinstance(value, tuple | list):
        value = dict(enumerate(cast("Sequence[object]", value), 1))
    if not isinstance(value, Mapping):
        return {path: value}
    flat: Values = {}
    for name, part in cast("Mapping[object, object]", value).items():
        flat |= _by_path(part, f"{path}.{name}" if path else str(name))
    return flat


def _verdict(codes: Verdict) -> str:
    if isinstance(codes, str):
        return codes
    names = {code.value: code.name for code in ResultCode}
    return "refused with " + ", ".join(f"{code} {names.get(code, '')}".rstrip() for code in codes)


def _shown(value: object) -> str:
    if value is None:
        return "nothing"
    if isinstance(value, dt.date):
        return value.isoformat()
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 3] + "..."
