"""Which rows each release could write. Its old rules are in `domain/values/releases.py`.

An entry is held to the rules of the release that it names, by that release's number. No list of known releases is
kept, so a new one cannot leave its predecessor unknown.
"""

from dataclasses import dataclass
from typing import NamedTuple

from ....domain import events
from ....domain.journal.aggregate import Event
from ....domain.journal.recorder import StoredRow
from . import first_release


class Reshaped(NamedTuple):
    """Look-ups of one kind, or those of them whose `key` starts so."""

    kind: type[Event]
    key: str = ""

    def includes(self, row: StoredRow) -> bool:
        return row.topic == self.kind.topic and row.stream_id.split("/", 2)[-1].startswith(self.key)


@dataclass(frozen=True)
class Writes:
    """`new_topics` are those that it was the first to write, less their `clearing.`. Later ones are not expected of it.

    The next release writes `changed_lookups` in another shape or number, so they are not compared in this one's
    entries.
    """

    name: str
    new_topics: str
    changed_lookups: tuple[Reshaped, ...] = ()


RELEASES = (
    Writes(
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
    Writes(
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
            Reshaped(events.AgreementsNoted),
            Reshaped(events.ListingNoted),
            Reshaped(events.ObligedNoted),
            Reshaped(events.TcaTranchesNoted),
            Reshaped(events.RosterNoted, key="actions"),
        ),
    ),
    Writes("1.2.0", new_topics="tranche.listing_noted tranche.of_tca_noted"),
    Writes(
        "1.3.0", new_topics="agreement.entitlement_lapsed day.closed day.reopened day.statement_issued policy.required"
    ),
)
