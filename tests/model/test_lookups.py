"""After any commands, every look-up equals a plain scan of the events that it stands for.

A tranche's nets and listings are left to `verify`, which adds them up from the agreements.
"""

from collections import Counter, defaultdict
from random import Random

from clearing_register.adapters import replay
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import events as e
from clearing_register.domain.journal.aggregate import EVENT_TYPES, hashed
from clearing_register.projections import verify
from support.random_commands import KINDS, Walk

ORDER_ENDINGS = (e.WithdrawalSettled, e.WithdrawalFailed, e.WithdrawalCancelled)
TRANCHE_ENDINGS = (e.TrancheSettled, e.TrancheEmptied)
OF_EARLIER_RELEASES = {e.AgreementsNoted, e.ObligedNoted}
OF_REQUESTS = {e.ReferenceNoted, e.FreedReferenceNoted, e.RequestNoted, e.MessageNoted, e.CorrespondenceNoted}


def noted(events):
    """What the look-ups say, by stream. One that is empty or zero is left out."""
    found, closed = {}, {(each.journal, each.tranche) for each in events if isinstance(each, TRANCHE_ENDINGS)}
    for event in events:
        id = event.originator_id
        match event:
            case e.PendingOrdersNoted() | e.ClientOrdersNoted() | e.BookingsNoted():
                found[id] = event.count
            case e.PaymentsStartedNoted():
                found[id] = event.amount
            case e.IdentityNoted():
                found[id], found[f"{id} confirmed"] = event.live, event.confirmed
            case e.EntityNoted():
                found[id] = event.confirmed
            case e.DefaultAccountNoted():
                found[id] = event.account
            case e.EdmsCodeNoted() | e.MemberListed():
                found[id] = event.member
            case e.TradingNoted():
                found[id] = True
            case e.OpenTransfersNoted():
                found[id] = list(event.documents)
            case e.TcaTranchesNoted():
                found[id] = [each for each in event.tranches if (event.journal, each) not in closed]
            case e.OrderNoted():
                found[id] = [*found.get(id, []), event.document_no]
            case e.LinkNoted():
                others = [each for each in found.get(id, []) if each != event.account]
                found[id] = others + [event.account] * event.linked
            case e.RosterNoted() if "/nets/" not in id:
                kept = found.get(id, []) if event.since < event.originator_version else []
                found[id] = [each for each in kept if each not in event.removed] + list(event.added)
    return {id: value for id, value in found.items() if value}


def scanned(events):
    """The same, from the other events alone."""
    counts, lists, values = Counter(), defaultdict(list), {}
    streams = defaultdict(list)
    for event in events:
        streams[event.originator_id].append(event)
        at = event.journal
        match event:
            case e.AccountLinked():
                lists[f"{at}/links/{event.tca}"].append(event.account)
            case e.AccountUnlinked():
                lists[f"{at}/links/{event.tca}"].remove(event.account)
            case e.AccountRegistered(default=True):
                values[f"{at}/default/{event.currency}"] = event.account
            case e.AccountDeleted():
                values = {id: v for id, v in values.items() if (id.split("/")[0], v) != (at, event.account)}
            case e.SecuritiesPosted() if event.holding == event.quantity:
                lists[f"{at}/roster/holdings/{event.tca}"].append(event.security)
            case e.SecuritiesPosted() if not event.holding:
                lists[f"{at}/roster/holdings/{event.tca}"].remove(event.security)
            case e.CorporateActionApplied() if at != "house":
                lists[f"{at}/roster/actions/{event.terms.security}"].append(hashed(event.reference))
        if isinstance(event, e.SecuritiesPosted | e.AgreementAccepted | e.FeeCharged):
            values[f"{at}/trading/"] = True
    for stream in streams.values():
        first, last, at = stream[0], stream[-1], stream[0].journal
        match first:
            case e.MemberRegistered():
                [*_, described] = (each for each in stream if hasattr(each, "details"))
                values[f"house/member/{at}"] = values[f"house/edms/{described.details.edms_code}"] = at
            case e.WithdrawalOrdered():
                lists[f"{at}/placed/"].append(first.document_no)
                if not any(isinstance(each, ORDER_ENDINGS) for each in stream):
                    lists[f"{at}/roster/orders"].append(first.document_no)
                    counts[f"{at}/pending/{hashed(first.account)}"] += 1
                    counts[f"{at}/ordering/{first.client}"] += first.client is not None
                    counts[f"{at}/paying/{first.tca}/{first.currency}"] += first.amount * isinstance(
                        last, e.PaymentStarted
                    )
            case e.MemberTransferRequested() if first is last:
                terms = first.tca, first.recipient, first.recipient_tca, first.currency, f"{first.amount:f}"
                lists[f"{at}/offer/{hashed(*terms)}"].append(first.document_no)
            case e.CorrespondenceReceived() if first is last:
                lists[f"{at}/roster/correspondence"].append(first.number)
            case e.TrancheOpened() if first is last:
                lists[f"{at}/roster/tranches"].append(str(first.tranche))
                lists[f"{at}/obliged/tca/{first.tca}"].append(first.tranche)
            case e.ShortCodeBooked() | e.ClientRegistered():
                counts.update(share_of_short_code(stream))
    return {id: value for id, value in {**counts, **lists, **values}.items() if value}


def share_of_short_code(stream):
    at, last = stream[0].journal, stream[-1]
    if isinstance(last, e.ShortCodeBooked | e.BookingReleased | e.ClientDeleted):
        return {f"{at}/bookings/": int(isinstance(last, e.ShortCodeBooked))}
    place = max(place for place, each in enumerate(stream) if hasattr(each, "identity"))
    who, country = stream[place].identity, stream[place].identity.country or ""
    confirmed = stream[place].confirmed or any(isinstance(each, e.ClientDocumentsConfirmed) for each in stream[place:])
    id = f"{at}/identity/{hashed(who.type, who.identification, country)}"
    entity = {f"{at}/entity/{hashed(who.entity, country)}": int(confirmed)} if who.entity else {}
    return {id: 1, f"{id} confirmed": int(confirmed), **entity}


def test_every_look_up_equals_a_scan_after_random_commands_of_every_kind():
    accepted, written = set(), set()
    for seed in range(6):
        if seed >= 2 and accepted.issuperset(KINDS):
            break
        with Scenario() as its:
            walk, events = Walk(its, Random(seed)), []
            for stretch in range(12):
                if stretch == 10:
                    walk.terminate("BETAK")
                for _ in range(70):
                    walk.step()
                events += [event for _, event in its.register.events(len(events))]
                assert noted(events) == scanned(events), seed
            assert (verify(its.register).problems, list(replay(its.register))) == ((), [])
        accepted |= walk.accepted
        written.update(map(type, events))

    never_accepted = sorted(kind.__name__ for kind in set(KINDS) - accepted)
    assert not never_accepted, f"give {never_accepted} values in tests/support/random_commands.py"
    unseen = {kind for kind in EVENT_TYPES.values() if kind._is_bookkeeping} - written
    assert unseen <= OF_EARLIER_RELEASES | OF_REQUESTS
