"""`OldRule.ACTIONS_REACH_OPEN_PARTS`: an action reached only an open part, with all that earlier splits gave it."""

from collections.abc import Container, Mapping

from ...events.clearing.corporate_actions import ActionTerms
from ...model.clearing.entitlements import SPLITS, Claim, Deliverable, Entitlement, entitlements
from ...model.clearing.placing import place_of, still_owed
from ...values.money import ZERO


def entitlements_and_claims(
    part: Deliverable, actions: Mapping[str, ActionTerms], restated: Container[str]
) -> tuple[dict[str, Entitlement], dict[str, list[Claim]]]:
    """A consolidation's difference was owed in one place, whatever that held."""
    splits = {ref: each for ref, each in actions.items() if each.type in SPLITS}
    undelivered = {ref: [each._replace(performed_on=None) for each in own] for ref, own in part.standing.items()}
    found, wanted = dict[str, Entitlement](), dict[str, list[Claim]]()
    for reference, action in actions.items():
        if reference not in restated:
            continue
        found[reference], claims = Entitlement(part.own.amount), part.standing.get(reference, ())
        if not part.own.was_performed_by(action.record_date):
            seen = part._replace(standing=undelivered), splits | {reference: action}
            found[reference] = entitlements(*seen, restated)[reference]
        owed = still_owed(action, found[reference], (each for each in claims if each.performed_on))
        assets = dict.fromkeys([*still_owed(action, found[reference], ()), *(each.asset for each in claims)])
        wanted[reference] = [Claim(place_of(part, action, asset), asset, owed.get(asset, ZERO)) for asset in assets]
    return found, wanted
