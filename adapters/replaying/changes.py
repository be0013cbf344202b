"""The terms in which `releases.py` says what has changed."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from ...domain import ResultCode, State
from ...domain.journal.aggregate import Event
from ...domain.journal.recorder import Row
from .comparing import ACCEPTED, Mismatch, OtherFact, OtherVerdict


class Case(NamedTuple):
    """A difference, with the name of the command or the type of the message that it came from.

    `arguments` are a command's as JSON, and empty for a message. `before` is the register before the whole
    transaction, so it lacks what earlier lines did.
    """

    mismatch: Mismatch
    request: str
    arguments: Mapping[str, Any]
    before: State


@dataclass(frozen=True, kw_only=True)
class ChangedRule:
    """A rule that a later release changed, and no more than the differences that it can make. For example:

        ChangedRule(
            says="A repo's second price stays in the price's currency.",
            requests={"AcceptRepo"},
            other_values={events.AgreementAccepted: {"parts.2.price", "parts.2.value"}},
            only_if=lambda case: case.arguments["currency"] != "USD",
        )

    `requests` are names of commands and types of messages. They were accepted and are `now_refused` with these
    codes, or were `once_refused` with these. They give `other_events`, which only one side has, or `other_values`
    at these paths, in which `*` stands for anything. A command's class there stands for its `result`.
    """

    says: str
    requests: Collection[str]
    now_refused: Collection[ResultCode] = ()
    once_refused: Collection[ResultCode] = ()
    other_events: Collection[type[Event]] = ()
    other_values: Mapping[type, Collection[str]] = field(default_factory=dict[type, Collection[str]])
    only_if: Callable[[Case], bool] = lambda _case: True

    def unexplained_paths(self, case: Case) -> set[str] | None:
        """What else differs in a difference that this rule bears on, or None if it does not bear on it."""
        mismatch = case.mismatch
        if case.request not in self.requests:
            return None
        if isinstance(mismatch, OtherVerdict):
            rest = set[str]() if self._gives_verdict(mismatch) else None
        elif mismatch.recorded and mismatch.replayed:
            rest = self._other_paths(mismatch)
        else:
            rest = set[str]() if any(kind.__name__ == mismatch.kind for kind in self.other_events) else None
        return rest if rest is not None and self.only_if(case) else None

    def _gives_verdict(self, other: OtherVerdict) -> bool:
        """A line that was refused and still is, for another cause, changed nothing either way."""
        is_new = not isinstance(other.replayed, str) and any(code in self.now_refused for code in other.replayed)
        if other.recorded == ACCEPTED or is_new:
            return is_new
        return not isinstance(other.recorded, str) and any(code in self.once_refused for code in other.recorded)

    def _other_paths(self, other: OtherFact) -> set[str] | None:
        patterns = [path for kind, paths in self.other_values.items() if kind.__name__ == other.kind for path in paths]
        covered = {path for path in other.changes if any(fnmatchcase(path, pattern) for pattern in patterns)}
        return other.changes.keys() - covered if covered else None


class LookUp(NamedTuple):
    """Look-ups of one kind, or those of them whose `key` starts so."""

    kind: type[Event]
    key: str = ""

    def includes(self, row: Row) -> bool:
        return row.topic == self.kind.topic and row.stream_id.split("/", 2)[-1].startswith(self.key)


class AddedField(NamedTuple):
    """A field of an event that the release did not store."""

    kind: type[Event]
    name: str

    def includes(self, kind: str, path: str) -> bool:
        return kind == self.kind.__name__ and (path == self.name or path.startswith(f"{self.name}."))


@dataclass(frozen=True)
class Release:
    """`new_topics` are those that it was the first to write, less their `clearing.`. Later ones are not expected of it.

    The next release writes `changed_lookups` in another shape or number, so they are not compared in this one's
    entries. Nor is the lack of its `added_fields` a difference.
    """

    name: str
    new_topics: str
    changed_lookups: tuple[LookUp, ...] = ()
    added_fields: tuple[AddedField, ...] = ()
    changed_rules: tuple[ChangedRule, ...] = ()
