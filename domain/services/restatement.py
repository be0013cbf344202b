"""Bringing the rows that corporate actions have on one part of an agreement to what they should give.

Rows are only ever added. What is performed stays, and what is still open in the wrong place is moved.
"""

from collections import defaultdict
from collections.abc import Container, Mapping

from ..events.clearing.corporate_actions import CorporateActionApplied
from ..events.clearing.obligations import Obligation
from ..journal.books import Books
from ..journal.cut import Cut
from ..model.clearing.agreement import Agreement
from ..model.clearing.entitlements import Claim, Deliverable, Place, entitlements
from ..model.clearing.placing import open_claims
from ..model.clearing.sides import summed
from ..model.clearing.tranche import AGREEMENTS
from ..model.tca import Tca
from ..values.clock import day_of
from ..values.releases import OldRule
from .action_rows import ActionRows, claim_of
from .earlier import actions_1_2


def restate(
    books: Books,
    agreement: Agreement,
    part: int,
    actions: Mapping[str, CorporateActionApplied],
    restated: Container[str],
    fallback: Tca | None = None,
) -> None:
    """Add the rows by which what the `restated` ones of its security's actions give differs from what stands."""
    rows = defaultdict[str, list[Obligation]](list)
    for each in agreement.entitlements:
        if each.part == part:
            rows[each.action].append(each.obligation)
    standing = {action: summed(rows[action]) for action in actions if action in rows}
    deliverable = _deliverable(books, agreement, part, standing)
    terms = {action: each.terms for action, each in actions.items()}
    if OldRule.ACTIONS_REACH_OPEN_PARTS.applies:
        found, wanted = actions_1_2.entitlements_and_claims(deliverable, terms, restated)
    else:
        found = entitlements(deliverable, terms, restated)
        wanted = open_claims(deliverable, terms, found)
    for action, entitlement in found.items():
        own = ActionRows(books, agreement.terms, part, terms[action], fallback)
        for obligation in own.differences(wanted[action], standing.get(action, ())):
            agreement.entitle(books.now, part, actions[action], entitlement.quantity, obligation)


def _deliverable(cut: Cut, agreement: Agreement, part: int, standing: Mapping[str, list[Obligation]]) -> Deliverable:
    terms, performed = agreement.terms, [agreement.performed_at(cut, each) for each in agreement.parts]
    days, due = [day_of(moment) if moment else None for moment in performed], terms.parts[part - 1].due
    return Deliverable(
        own=Claim(Place(due, terms.pool, AGREEMENTS), terms.asset, terms.quantity, days[part - 1]),
        traded_on=day_of(min(agreement.traded_at, terms.timestamp)),
        earns_income_from=days[0] if days[1:] else min(due, days[0] or due),
        standing={action: [claim_of(cut, terms, part, each) for each in rows] for action, rows in standing.items()},
    )
