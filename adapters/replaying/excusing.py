"""The table of releases, applied to a transaction: what is compared, and what a changed rule explains."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from ...domain import Register
from ...domain.journal.aggregate import Event
from ...domain.journal.entries import LIBRARY, FileAnswered, executed_by
from ...domain.journal.recorder import Row
from . import first_release, releases
from .changes import Case, Release
from .comparing import BANK_DETAILS, Mismatch, OtherFact, OtherVerdict
from .past import Rehearsal

# A request states these itself, so an earlier line that went otherwise does not change them...
_FIGURES = frozenset(
    """
    account amount asset clearing commission credited currency exchange licence price quantity rate recipient
    recipient_tca security tca value
    """.split()  # noqa: SIM905
)
# ...but these requests work theirs out from what stands.
_RECKONING = frozenset(
    ("ApplyCorporateAction", "CancelAgreement", "DetermineObligations", "SettleObligations", "TerminateMember")
)


def is_earlier(library: str) -> bool:
    return any(release.name == library for release in releases.RELEASES)


def is_unknown(library: str) -> bool:
    """Whether this release cannot tell what that one did otherwise."""
    return library != LIBRARY and not is_earlier(library)


def is_later(library: str, earlier: str) -> bool:
    """Whether a release, known or not, came after one of the earlier releases."""
    return all(release.name != library for release in _up_to(earlier))


def _up_to(library: str) -> Sequence[Release]:
    names = [release.name for release in releases.RELEASES]
    return releases.RELEASES[: names.index(library) + 1]


def _since(library: str) -> Sequence[Release]:
    """Those whose changes bear on an entry of this release."""
    return releases.RELEASES[len(_up_to(library)) - 1 :] if is_earlier(library) else ()


@cache
def topics_of(library: str) -> frozenset[str]:
    """All that an earlier release could write."""
    return frozenset(f"clearing.{topic}" for release in _up_to(library) for topic in release.new_topics.split())


def comparable(library: str, stored: list[Row], replayed: list[Row]) -> tuple[list[Row], list[Row]]:
    """Both without the look-ups that have changed, and the replayed ones without what the release could not write."""
    if not is_earlier(library):
        return stored, replayed
    topics, changed = topics_of(library), [each for release in _since(library) for each in release.changed_lookups]

    def has_changed(row: Row) -> bool:
        return row.topic in topics and any(lookup.includes(row) for lookup in changed)

    return (
        [row for row in stored if not has_changed(row)],
        [row for row in replayed if row.topic in topics and not has_changed(row)],
    )


def less_added_fields(library: str, found: list[Mismatch]) -> list[Mismatch]:
    """Without the values that are now given to fields which the release did not store."""
    added = [each for release in _since(library) for each in release.added_fields]
    left: list[Mismatch] = []
    for mismatch in found:
        if isinstance(mismatch, OtherFact) and mismatch.recorded and (new := mismatch.replayed):
            values = {
                path: value
                for path, value in new.values.items()
                if mismatch.recorded.values.get(path) is not None
                or not any(field.includes(new.kind, path) for field in added)
            }
            mismatch = replace(mismatch, replayed=new._replace(values=values))
        if isinstance(mismatch, OtherVerdict) or mismatch.changes:
            left.append(mismatch)
    return left


def explained(library: str, found: Sequence[Mismatch], sources: Sequence[Event], store: Rehearsal) -> list[bool]:
    """For each mismatch of one transaction, whether a rule that has changed since that release may explain it."""
    if is_unknown(library):
        return list(first_release.broadly_explained(found, anything_may_differ=True))
    narrowly = _narrowly_explained(library, list(_cases(found, sources, store)))
    if library != first_release.NAME:
        return narrowly
    broadly = first_release.broadly_explained(found, anything_may_differ=False)
    return [one or other for one, other in zip(narrowly, broadly, strict=True)]


def _cases(found: Sequence[Mismatch], sources: Sequence[Event], store: Rehearsal) -> Iterator[Case]:
    before = Register(store, sandbox=True, veto=None).as_of()
    commands = {executed.line: executed for source in reversed(sources) for executed in executed_by(source)}
    message_type = sources[0].type if isinstance(sources[0], FileAnswered) else None
    for mismatch in found:
        if executed := commands.get(mismatch.line):
            yield Case(mismatch, executed.command, executed.arguments, before)
        else:
            yield Case(mismatch, message_type or "", {}, before)


def _narrowly_explained(library: str, cases: Sequence[Case]) -> list[bool]:
    """By a listed rule, or as what follows in the same transaction from a line that such a rule explains."""
    unexplained = [_unexplained_paths(library, case) for case in cases]
    lines = [case.mismatch.line or 0 for case, paths in zip(cases, unexplained, strict=True) if paths == set()]
    if not lines:
        return [False] * len(cases)
    first_line = min(lines)
    return [
        paths == set() or _is_bookkeeping(case) or ((case.mismatch.line or 0) > first_line and _follows(case, paths))
        for case, paths in zip(cases, unexplained, strict=True)
    ]


def _unexplained_paths(library: str, case: Case) -> set[str] | None:
    """What the listed rules together leave of a difference, or None if none bears on it."""
    rules = (rule for release in _since(library) for rule in release.changed_rules)
    left = [paths for rule in rules if (paths := rule.unexplained_paths(case)) is not None]
    return left[0].intersection(*left) if left else None


def _is_bookkeeping(case: Case) -> bool:
    """Look-ups, and the opening and emptying of tranches, only mirror the other events."""
    kind = case.mismatch.kind if isinstance(case.mismatch, OtherFact) else ""
    return kind.endswith("Noted") or kind in ("TrancheOpened", "TrancheEmptied")


def _follows(case: Case, unexplained: set[str] | None) -> bool:
    """A later line finds other balances and numbers, and may get another verdict. Its own figures stand."""
    mismatch = case.mismatch
    if isinstance(mismatch, OtherVerdict):
        return True
    paths = mismatch.changes.keys() if unexplained is None else unexplained
    if mismatch.recorded and mismatch.replayed and any(path.startswith(BANK_DETAILS) for path in paths):
        return False
    if case.request in _RECKONING:
        return True
    return bool(mismatch.recorded and mismatch.replayed) and not any(map(_is_figure, paths))


def _is_figure(path: str) -> bool:
    return path.rpartition(".")[2] in _FIGURES and not path.startswith("balance.")
