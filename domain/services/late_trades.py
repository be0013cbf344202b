"""An agreement that is accepted after a corporate action gets its entitlements on acceptance.

A market action is also that of a member admitted later, which gets it with its first trade from before the record
date. That restates no other agreement, so what an earlier release accepted without the action stays as it is.
"""

import datetime as dt
from collections.abc import Mapping

from ..events.clearing.corporate_actions import ActionTerms, CorporateActionApplied
from ..journal.books import Books
from ..lookups.actions import action_named, actions_on, list_action
from ..lookups.market_actions import Version, missed_by
from ..model.clearing.agreement import Agreement
from ..model.clearing.entitlements import comes_to_nothing
from ..values.clock import day_of
from ..values.errors import Rejected
from ..values.releases import OldRule
from ..values.results import ResultCode
from .corporate_action import are_rival_splits, are_twins, record_action
from .references import take_document_no
from .restatement import restate


def give_what_it_missed(books: Books, agreement: Agreement) -> None:
    # An action comes after its record date, so only a wrong clock lets one concern a trade of today.
    is_late = agreement.terms.traded_at and day_of(agreement.traded_at) < books.now.day
    if not (is_late or books.corrections) or OldRule.ACTIONS_BY_KEYING_TIME.applies:
        return
    if not OldRule.LATE_MEMBER_GOES_WITHOUT.applies:
        _catch_up(books, agreement.terms.asset, day_of(agreement.traded_at))
    missed = actions_on(books, agreement.terms.asset)
    for part in agreement.parts if missed else ():
        restate(books, agreement, part, missed, missed.keys())


def _catch_up(books: Books, security: str, traded_on: dt.date) -> None:
    market = missed_by(books, security, traded_on)
    standing = actions_on(books, security) if market else {}
    begun = {action for action, (first, *_) in market.items() if _has(books, first)}
    own = {action: each.terms for action, each in standing.items() if action not in begun}
    for action, versions in market.items():
        lacking = _later_than(standing[action], versions) if action in begun else _unless_own(books, versions, own)
        for each in lacking:
            if action_named(books, each.reference):  # as where an earlier release let an older correction undo it
                own_one = standing[action].reference
                raise Rejected(ResultCode.MARKET_ACTION_CLASHES, "traded_at", reference=each.reference, own=own_one)
            list_action(books, record_action(books, each, take_document_no(books, "action", each.reference)))


def _has(books: Books, version: Version) -> bool:
    applied = action_named(books, version.reference)
    return applied is not None and (applied.action, applied.terms) == (version.action, version.terms)


def _later_than(standing: CorporateActionApplied, versions: list[Version]) -> list[Version]:
    """None is later than a correction of the member's own, since it would have reached the member."""
    references = [each.reference for each in versions]
    return versions[references.index(standing.reference) + 1 :] if standing.reference in references else []


def _unless_own(books: Books, versions: list[Version], own: Mapping[str, ActionTerms]) -> list[Version]:
    """The platform may have given the member the action by itself. Then it must have the market's latest terms."""
    action, last = versions[0].action, versions[-1].terms
    if any(are_twins(terms, last) for terms in own.values()):
        return []
    clashing = [each.reference for each in versions if action_named(books, each.reference)]
    for reference, terms in own.items():
        if are_rival_splits(terms, last) or any(are_twins(terms, each.terms) for each in versions):
            clashing.append(reference)
    if clashing and not comes_to_nothing(last):
        raise Rejected(ResultCode.MARKET_ACTION_CLASHES, "traded_at", reference=action, own=clashing[0])
    return [] if clashing else versions
