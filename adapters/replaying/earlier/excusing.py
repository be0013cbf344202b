"""The table of releases, applied to a transaction: what is compared, and what a changed rule explains."""

from collections.abc import Sequence
from functools import cache

from ....domain.journal.entries import LIBRARY
from ....domain.journal.recorder import StoredRow
from ..comparing import Mismatch, OtherVerdict
from . import first_release, releases
from .releases import Release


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


def comparable(
    library: str, stored: list[StoredRow], replayed: list[StoredRow]
) -> tuple[list[StoredRow], list[StoredRow]]:
    """Both without the look-ups that have changed, and the replayed ones without what the release could not write."""
    if not is_earlier(library):
        return stored, replayed
    topics, changed = topics_of(library), [each for release in _since(library) for each in release.changed_lookups]

    def has_changed(row: StoredRow) -> bool:
        return row.topic in topics and any(lookup.includes(row) for lookup in changed)

    return (
        [row for row in stored if not has_changed(row)],
        [row for row in replayed if row.topic in topics and not has_changed(row)],
    )


def rules_of(library: str) -> dict[str, type]:
    """By name, the classes that decide as a release did."""
    return {kind.__name__: kind for release in reversed(_since(library)) for kind in release.changed_rules}


def explained(library: str, found: Sequence[Mismatch]) -> list[bool]:
    """For what differs even under `rules_of`, whether a rule that is not among them may explain it."""
    if is_unknown(library) or library == first_release.NAME:
        return list(first_release.broadly_explained(found, anything_may_differ=is_unknown(library)))
    return [False] * len(found)


def is_bookkeeping(mismatch: Mismatch) -> bool:
    """Look-ups, tranches and their numbers only mirror the other events."""
    if isinstance(mismatch, OtherVerdict):
        return False
    if mismatch.kind.endswith("Noted") or mismatch.kind.startswith("Tranche"):
        return True
    return all(path.endswith(("tranche", "originator_version")) for path in mismatch.changes)
