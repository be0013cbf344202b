"""This release, and the rules that earlier ones had otherwise.

The code that has a rule today also offers its old form, under a name from here. An old rule applies only while
`replay` decides an entry of a release that had it, and nothing that it decides is stored.
"""

import re
from collections.abc import Generator
from contextlib import contextmanager
from contextvars import ContextVar
from enum import Enum, unique

LIBRARY = "1.3.0"  # as pyproject.toml names it

Release = tuple[int, ...]


def release_named(name: str) -> Release:
    """Its numbers, which sort as releases follow each other. A name that has none earns no allowance."""
    numbers = re.match(r"([0-9]{1,9})\.([0-9]{1,9})\.([0-9]{1,9})", name)
    return tuple(map(int, numbers.groups())) if numbers else THIS_RELEASE


THIS_RELEASE = release_named(LIBRARY)

_DECIDING = ContextVar("deciding", default=THIS_RELEASE)


@unique
class OldRule(Enum):
    """Each has the last release that followed it, and what that release did."""

    ACTIONS_BY_KEYING_TIME = "1.1.0", "An action saw only what was accepted by its record date, and no other action."
    BOUND_CODE_FOLLOWS_NONE = "1.1.0", "A bound code could not follow its person's other code to new documents."
    LATEST_TERMS = "1.1.0", "A late trade took its security's terms of the day of acceptance."
    PENCE_AS_POUNDS = "1.1.0", "GBp was read as GBP."
    ROW_DECIDED_TWICE = "1.1.0", "One row of a paper could be decided twice."
    SECOND_PRICE_UNCONVERTED = "1.1.0", "A repo's second price and value were in the settlement currency."
    SEPARATE_TCA_PAYS = "1.1.0", "A separate client's TCA could be named to pay for another, and counted in a deletion."
    ACTIONS_REACH_OPEN_PARTS = "1.2.0", "An action reached only open parts, and took back what had yet to come."
    LATE_MEMBER_GOES_WITHOUT = "1.2.0", "A member that was admitted after a market action traded without it."
    NOTHING_BINDS = "1.2.0", "An entitlement that a correction brought to nothing stayed open until its session."
    OLDER_CORRECTION_WINS = "1.2.0", "A correction that was given again undid a later one."
    OWN_COPY_PASSED_OVER = "1.2.0", "The market knew a later member's copy of its action only by the reference."
    TWIN_BY_CORRECTION = "1.2.0", "A correction could make an action the twin of another."
    SOURCE_IN_EVERY_JOURNAL = "1.2.0", "Each journal of a batch named its paper, even if that was another member's."
    OWN_CODE_IS_A_CLIENT = "1.2.0", "The member's additional code kept its identification, and could be separate."
    RESEND_APPLIED = "1.2.0", "A message was applied again on the same day under another header date."
    LONG_KBE = "1.2.0", "A KBE code could have more than two digits."
    SPOILT_VALUES = "1.2.0", "An identifier or a name could be #REF!, NULL and the like, and an INN all zeros."

    def __init__(self, until: str, _what: str) -> None:
        self._until = release_named(until)

    @property
    def applies(self) -> bool:
        return _DECIDING.get() <= self._until


@contextmanager
def deciding_as(release: Release) -> Generator[None]:
    """Within the block, this thread follows the rules of a release."""
    token = _DECIDING.set(release)
    try:
        yield
    finally:
        _DECIDING.reset(token)
