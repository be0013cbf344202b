"""An agreement that is accepted after a corporate action gets its entitlements on acceptance.

A market action is also that of a member admitted later, which gets it with its first trade from before the record
date. That restates no other agreement, so what an earlier release accepted without the action stays as it is.
"""

import datetime as dt
from collections.abc import Mapping

from ..events.clearing.corporate_actions import ActionTerms
from ..journal.books import Books
from ..lookups.actions import action_named, actions_on, list_action, versions_of
from ..lookups.market_actions import Version, copies_of, has_version, missed_by, place_among, with_own_correction
from ..model.clearing.agreement import Agreement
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
    copies = copies_of(books, security, market)
    unrelated = {action: each.terms for action, each in standing.items() if action not in copies.values()}
    for action, versions in market.items():
        if has_version(books, versions[0]):
            held = versions_of(books, standing[action])
            known = with_own_correction(versions, held)
            lacking = known[place_among(known, held) + 1 :]
        elif action in copies:  # the platform gave it by itself, so it must have the market's latest terms
            if standing[copies[action]].terms != versions[-1].terms:
                raise _clash(action, copies[action])
            lacking = []
        else:
            _require_no_clash(books, versions, unrelated)
            lacking = versions
        for each in lacking:
            if action_named(books, each.reference):  # as where an earlier release let an older correction undo it
                raise _clash(each.reference, standing[action].reference)
            list_action(books, record_action(books, each, take_document_no(books, "action", each.reference)))


def _require_no_clash(books: Books, versions: list[Version], own: Mapping[str, ActionTerms]) -> None:
    clashing = [each.reference for each in versions if action_named(books, each.reference)]
    for reference, terms in own.items():
        if are_rival_splits(terms, versions[-1].terms) or any(are_twins(terms, each.terms) for each in versions):
            clashing.append(reference)
    if clashing:
        raise _clash(versions[0].action, clashing[0])


def _clash(reference: str, own: str) -> Rejected:
    return Rejected(ResultCode.MARKET_ACTION_CLASHES, "traded_at", reference=reference, own=own)
