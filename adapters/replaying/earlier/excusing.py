"""The table of releases, applied to a transaction: what is compared, and what a changed rule explains."""

from collections.abc import Sequence
from functools import lru_cache

from ....domain.journal.recorder import StoredRow
from ....domain.values.releases import THIS_RELEASE, release_named
from ..comparing import Mismatch, OtherVerdict
from . import first_release, releases


def is_earlier(library: str) -> bool:
    return release_named(library) < THIS_RELEASE


def is_later(library: str) -> bool:
    """Only of such a release can this one not tell what it did otherwise."""
    return release_named(library) > THIS_RELEASE


@lru_cache
def topics_of(library: str) -> frozenset[str]:
    """All that a release could write."""
    up_to = (each for each in releases.RELEASES if release_named(each.name) <= release_named(library))
    return frozenset(f"clearing.{topic}" for release in up_to for topic in release.new_topics.split())


def comparable(
    library: str, stored: list[StoredRow], replayed: list[StoredRow]
) -> tuple[list[StoredRow], list[StoredRow]]:
    """Both without the look-ups that have changed, and the replayed ones without what the release could not write."""
    if not is_earlier(library):
        return stored, replayed
    since = (each for each in releases.RELEASES if release_named(each.name) >= release_named(library))
    topics, changed = topics_of(library), [each for release in since for each in release.changed_lookups]

    def has_changed(row: StoredRow) -> bool:
        return row.topic in topics and any(lookup.includes(row) for lookup in changed)

    return (
        [row for row in stored if not has_changed(row)],
        [row for row in replayed if row.topic in topics and not has_changed(row)],
    )


def explained(library: str, found: Sequence[Mismatch]) -> list[bool]:
    """For what differs even under its release's rules, whether one that the code does not offer may explain it."""
    if is_later(library) or library == first_release.NAME:
        return list(first_release.broadly_explained(found, anything_may_differ=is_later(library)))
    return [False] * len(found)


def is_bookkeeping(mismatch: Mismatch) -> bool:
    """Look-ups, tranches and their numbers only mirror the other events."""
    if isinstance(mismatch, OtherVerdict):
        return False
    if any(fact and fact.is_bookkeeping for fact in (mismatch.recorded, mismatch.replayed)):
        return True
    return all(path.endswith(("tranche", "originator_version")) for path in mismatch.changes)
