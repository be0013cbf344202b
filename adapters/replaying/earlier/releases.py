"""What each earlier release did otherwise than the next, so that a changed rule can be told from a forgery.

An entry is held to the rules listed under its own release and under each later one, and otherwise to today's.
"""

from dataclasses import dataclass
from typing import NamedTuple

from ....domain import events
from ....domain.journal.aggregate import Event
from ....domain.journal.recorder import StoredRow
from . import first_release, release_1_1


class LookUp(NamedTuple):
    """Look-ups of one kind, or those of them whose `key` starts so."""

    kind: type[Event]
    key: str = ""

    def includes(self, row: StoredRow) -> bool:
        return row.topic == self.kind.topic and row.stream_id.split("/", 2)[-1].startswith(self.key)


@dataclass(frozen=True)
class Release:
    """`new_topics` are those that it was the first to write, less their `clearing.`. Later ones are not expected of it.

    The next release writes `changed_lookups` in another shape or number, so they are not compared in this one's
    entries. `changed_rules` are subclasses of today's commands, aggregates or gateway, under the same names,
    that decide as this release did.
    """

    name: str
    new_topics: str
    changed_lookups: tuple[LookUp, ...] = ()
    changed_rules: tuple[type, ...] = ()


RELEASES = (
    Release(
        first_release.NAME,  # its changed rules are in that module
        new_topics="""
        account.default_noted account.default_sign_lost account.deleted account.link_noted account.linked
        account.pending_orders_noted account.registered account.unlinked calendar.day_set cash.blocked
        cash.default_fund_obligation_set cash.posted cash.reference_noted cash.released cash.reserved client.booked
        client.booking_released client.bookings_noted client.deleted client.documents_confirmed client.entity_noted
        client.identity_noted client.registered client.resumed client.suspended client.updated command.executed
        file.answered house.edms_code_noted house.member_listed journal.sealed member.fee_timing_chosen
        member.invoiced_fees_chosen member.registered member.resumed member.suspended member.terminated member.updated
        message.noted order.cancelled order.failed order.payment_started order.placed order.settled register.opened
        replacement.executed replacement.refused reports.issued request.noted tca.corrected tca.deleted tca.limit_set
        tca.obligations_set tca.registered transfer.cancelled transfer.executed transfer.open_noted transfer.requested
        """,
    ),
    Release(
        "1.1.0",
        new_topics="""
        account.moved_in action.applied agreement.accepted agreement.cancelled agreement.entitlement_arose
        batch.executed cash.freed_reference_noted cash.reversed client.moved_in clock.corrected correspondence.handled
        correspondence.noted correspondence.received fee.charged journal.roster_noted member.moved_in
        order.client_orders_noted order.payments_started_noted order.placing_noted order.returned
        replacement.row_given security.posted security.registered security.trading_noted session.held tca.moved_in
        tranche.agreements_noted tranche.emptied tranche.net_noted tranche.obliged_noted tranche.opened
        tranche.settled valuation.margin_call_set valuation.price_set
        """,
        changed_lookups=(
            LookUp(events.AgreementsNoted),
            LookUp(events.ListingNoted),
            LookUp(events.ObligedNoted),
            LookUp(events.TcaTranchesNoted),
            LookUp(events.RosterNoted, key="actions"),
        ),
        changed_rules=(
            release_1_1.Agreement,  # a late trade's terms and entitlements, and a repo's second price
            release_1_1.ApplyCorporateAction,  # the time of keying in decided
            release_1_1.Gateway,  # pence passed for pounds
            release_1_1.RefuseCurrencyReplacement,  # a paper's row could be decided twice
            release_1_1.ReplaceCurrency,
            release_1_1.ShortCode,  # a person's second bound code could not take the new documents
            release_1_1.Tca,  # a separate client's TCA could pay for another
        ),
    ),
)
