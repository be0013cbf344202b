"""A corporate action, as the platform announces it for one member. `entitlements.py` says what it gives.

It comes after its record date has ended, and once: the same terms under another reference are refused, and so is
a second split with one record date. A correction restates every figure, and may change the payment and due dates.
It makes no such twin either, and undoes no later correction of the market's.
An action or a correction restates the later actions on its security, and leaves earlier ones as they stand.
"""

import datetime as dt
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import cast

from ..events.clearing.corporate_actions import ActionTerms, CorporateActionApplied
from ..events.clearing.obligations import ListedPart
from ..journal.aggregate import hashed
from ..journal.books import Books
from ..journal.cut import Cut
from ..lookups.actions import action_named, actions_on, list_action, versions_of
from ..lookups.listings import delivering, entitled_to
from ..lookups.market_actions import Version, has_version, market_actions, place_among, with_own_correction
from ..lookups.tranches import open_tranches
from ..model.calendar import require_due
from ..model.clearing.agreement import Agreement, agreement_key
from ..model.clearing.entitlements import (
    INCOMES,
    SPIN_OFF,
    SPLIT,
    SPLITS,
    asset_given,
    changes_quantity_before,
    comes_to_nothing,
    counts,
)
from ..model.clearing.security import deliverable_security, is_cash
from ..model.tca import members_tca
from ..values.clock import YEARS, end_of
from ..values.errors import Rejected
from ..values.releases import OldRule
from ..values.results import ResultCode
from .earlier.actions_1_1 import entitle_by_keying_time
from .references import take_document_no
from .restatement import restate

_FIGURES = ("per_security", "currency", "new_security", "old", "new", "tax_rate", "fraction_price")
_AT_A_TIME = 500


@dataclass(frozen=True)
class CorporateAction:
    reference: str
    terms: ActionTerms
    corrects: str | None = None

    def apply_to(self, books: Books, fallback_tca: str | None = None) -> str:
        """Return the document number. `fallback_tca` stands in for any TCA that has been deleted."""
        document_no = take_document_no(books, "action", self.reference)
        terms, action = self.terms, self._first_reference(books)
        self.require_sound(books)
        fallback = members_tca(books, fallback_tca, "fallback_tca") if fallback_tca else None
        version = Version(self.reference, action, terms)
        if OldRule.ACTIONS_BY_KEYING_TIME.applies:
            entitle_by_keying_time(books, record_action(books, version, document_no), fallback)
            return document_no
        standing = actions_on(books, terms.security)
        if later_one := self.superseded_by(books):
            raise Rejected(ResultCode.CORRECTION_SUPERSEDED, "reference", member=books.journal, reference=later_one)
        self._require_no_twin(standing, action)
        standing[action] = record_action(books, version, document_no)
        list_action(books, standing[action])
        later = {each.action for each in standing.values() if each.terms.record_date > terms.record_date}
        for agreement, part in self._parts_in_reach(books, action, [each.terms for each in standing.values()]):
            restate(books, agreement, part, standing, {action, *later}, fallback)
        return document_no

    def is_known_to(self, cut: Cut) -> bool:
        """Whether a member has just this already."""
        corrected = self.corrects and action_named(cut, self.corrects)
        action = corrected.action if corrected else self.corrects or self.reference
        return has_version(cut, Version(self.reference, action, self.terms))

    def superseded_by(self, books: Books, others: Iterable[Sequence[CorporateActionApplied]] = ()) -> str | None:
        """What a member has, if that came after this correction for the market, or in any of the `others`' versions."""
        corrected = self.corrects and action_named(books, self.corrects)
        if not corrected or OldRule.OLDER_CORRECTION_WINS.applies:
            return None
        held, market = versions_of(books, corrected), market_actions(books, self.terms.security, self.terms.record_date)
        for versions in (*(with_own_correction(each, held) for each in market.values()), *others):
            earlier = versions[: place_among(versions, held)]
            if any((each.reference, each.terms) == (self.reference, self.terms) for each in earlier):
                return held[-1].reference
        return None

    def _parts_in_reach(self, books: Books, action: str, actions: list[ActionTerms]) -> Iterator[tuple[Agreement, int]]:
        """Those that deliver the security, or were given some, in any tranche that was open since the record date.

        An earlier action that this or a later one leaves out may change what was undelivered, so its record date is
        taken instead.
        """
        terms, earlier = self.terms, list[ActionTerms]()
        if not OldRule.ACTIONS_REACH_OPEN_PARTS.applies:
            earlier += (each for each in actions if changes_quantity_before(each, terms))
        restated = [terms, *(each for each in actions if each.record_date > terms.record_date)]
        left_out = (each for each in earlier if not all(counts(each, other) for other in restated))
        day = min((each.record_date for each in left_out), default=terms.record_date)
        tranches = dict.fromkeys(each.number for each in open_tranches(books, _cut_on(books, day, action)))
        for tranche in tranches:
            for agreement, part in _loaded(books, delivering(books, tranche, terms.security)):
                parts = agreement.parts if agreement.moved_in else [part]  # no tranche lists its first
                yield from ((agreement, each) for each in parts)
        for tranche in tranches if earlier else ():
            for agreement, part in _loaded(books, entitled_to(books, tranche, terms.security)):
                if agreement.terms.asset == terms.security and agreement.terms.parts[part - 1].tranche not in tranches:
                    yield agreement, part

    # Guards

    def require_sound(self, books: Books) -> None:
        terms = self.terms
        self._require_its_own_figures()
        self._require_an_effect()
        deliverable_security(books.house, terms.security)
        if terms.new_security:
            deliverable_security(books.house, terms.new_security, "new_security")
        if terms.record_date >= books.now.day or terms.record_date.year not in YEARS:
            raise Rejected(ResultCode.RECORD_DATE_NOT_ENDED, "record_date", day=terms.record_date)
        require_due(books.house, terms.due, terms.record_date, "due")

    def _first_reference(self, cut: Cut) -> str:
        """Its own, or that of the action that it corrects. A correction may name any version of that."""
        if self.corrects is None:
            return self.reference
        earlier = action_named(cut, self.corrects)
        if earlier is None:
            raise Rejected(ResultCode.UNKNOWN_ACTION, "corrects", value=self.corrects)
        fixed = ["type", "security", "record_date", "new_security"]
        for field in [*fixed, "currency"] if is_cash(asset_given(earlier.terms)) else fixed:
            if getattr(self.terms, field) != getattr(earlier.terms, field):
                raise Rejected(ResultCode.ACTION_DIFFERS, field, value=self.corrects)
        return earlier.action

    def _require_its_own_figures(self) -> None:
        terms, gives_securities = self.terms, True
        if terms.type in SPLITS:
            needed = ["old", "new"]
        elif terms.type == SPIN_OFF or terms.new_security:
            needed = ["per_security", "new_security"]
        else:
            needed, gives_securities = ["per_security", "currency"], False
        if gives_securities and terms.fraction_price is not None:
            needed += ["fraction_price", "currency"]
        for name in _FIGURES:
            figure = getattr(terms, name)
            if name in needed and figure is None:
                raise Rejected(ResultCode.MISSING, name)
            is_given = figure is not None if name == "fraction_price" else bool(figure)
            if is_given and name not in needed and not (name == "tax_rate" and terms.type in INCOMES):
                raise Rejected(ResultCode.NOT_FOR_THIS_ACTION, name, type=terms.type)

    def _require_an_effect(self) -> None:
        """Only a correction may come to nothing. A split adds securities, and a consolidation takes some away."""
        terms = self.terms
        if comes_to_nothing(terms):
            if not self.corrects:
                raise Rejected(ResultCode.ACTION_GIVES_NOTHING, "new" if terms.new else "per_security")
        elif terms.old and terms.new and (terms.new > terms.old) != (terms.type == SPLIT):
            raise Rejected(ResultCode.SPLIT_THE_OTHER_WAY, "new")

    def _require_no_twin(self, standing: Mapping[str, CorporateActionApplied], action: str) -> None:
        """Twins or rivals that an earlier release let in can still be corrected."""
        terms, before = self.terms, standing[action].terms if action in standing else None
        for first, other in standing.items():
            if first == action:
                continue
            is_twin = are_twins(other.terms, terms) and not (before and are_twins(other.terms, before))
            is_rival = are_rival_splits(other.terms, terms) and (before is None or comes_to_nothing(before))
            if is_twin and not (self.corrects and (is_rival or OldRule.TWIN_BY_CORRECTION.applies)):
                raise Rejected(ResultCode.ACTION_REPEATED, "reference", member=other.journal, reference=first)
            if is_rival:
                raise Rejected(ResultCode.SECOND_SPLIT, "record_date", member=other.journal, reference=first)


def record_action(books: Books, version: Version, document_no: str) -> CorporateActionApplied:
    reference, action, terms = version
    books.note(
        hashed(reference),
        CorporateActionApplied,
        reference=reference,
        action=action,
        document_no=document_no,
        terms=terms,
    )
    return cast("CorporateActionApplied", action_named(books, reference))


def _cut_on(books: Books, day: dt.date, action: str) -> Cut:
    """The end of a day, or the last sound entry if a wrong clock dated the action.

    A part that was performed under that clock may have rows which its corrected day no longer earns.
    """
    cut = books.afresh().until(end_of(day))
    applied = cast("CorporateActionApplied", action_named(books, action)).entry
    sound = [each.first_entry - 1 for each in books.corrections if each.first_entry <= applied < each.entry]
    return cut.at_entry(min(cut.entry, *sound)) if sound else cut


def _loaded(books: Books, listed: Iterator[ListedPart]) -> Iterator[tuple[Agreement, int]]:
    """Less those that are cancelled."""
    while some := list(islice(listed, _AT_A_TIME)):
        agreements = books.load_all(Agreement, [agreement_key(each.trade_no, each.side) for each in some])
        yield from ((one, each.part) for one, each in zip(agreements, some, strict=True) if not one.cancelled)
        books.flush([Agreement])


def are_twins(one: ActionTerms, other: ActionTerms) -> bool:
    """Of two actions on one security. One that comes to nothing has no twin."""
    return not comes_to_nothing(one) and _essence(one) == _essence(other)


def are_rival_splits(one: ActionTerms, other: ActionTerms) -> bool:
    both_stand = all(each.type in SPLITS and not comes_to_nothing(each) for each in (one, other))
    return both_stand and one.record_date == other.record_date


def _essence(terms: ActionTerms) -> tuple[object, ...]:
    """What makes two announcements one action. When it is due, and how fractions are paid, do not."""
    figures = terms.per_security, terms.tax_rate, terms.old, terms.new
    return terms.type, terms.record_date, terms.payment_date, asset_given(terms), *figures
