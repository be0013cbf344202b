"""The Word answer to an application to replace a currency."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass

from ....domain import Register
from ....domain.events.cash import CurrencyReplaced, CurrencyReplacementRefused, ReplacementDecided
from ....domain.journal.cut import Cut
from ....domain.journal.entries import BatchExecuted, Source
from ....domain.journal.schemas import BYTES_IN_BASE64
from ....domain.lookups.replacements import decided_replacement, members_row
from ....domain.model.correspondence import CorrespondenceKind
from ....domain.model.member import Member
from ....domain.register import internals
from ....domain.values.clock import day_of
from ....domain.values.words import Language, Words, language_named
from ..correspondence import APPLICATION_PREFIXES
from .writing import WordPage

_TITLE = Words("Answer to an application to replace a currency", "Ответ на заявление о замене валюты")
_FROM, _TO = Words("From", "Отправитель"), Words("To", "Получатель")
_ITEM, _VALUE = Words("Item", "Реквизит"), Words("Value", "Значение")
_PAPER = Words("Number on your receipt", "Номер в квитанции о получении")
_ROW = Words("Your row number", "Ваш номер строки")
_ASKED = Words("In answer to the application", "В ответ на заявление")
_TERMS = Words("TCA {tca}: {amount:f} {sold} into {bought}", "ТКС {tca}: {amount:f} {sold} в {bought}")
_DATE = Words("Date", "Дата")
_NUMBER = Words("Our number within the day", "Наш номер за день")
_DOCUMENT = Words("Document number", "Номер документа")
_RATE = Words("Executed at the rate", "Исполнено по курсу")
_DEBITED, _CREDITED = Words("Amount debited", "Сумма списания"), Words("Amount credited", "Сумма зачисления")
_WITHHELD = Words("Commission withheld", "Удержанная комиссия")
_INVOICED = Words("Commission to be invoiced", "Комиссия к оплате по счёту")
_PAYER = Words("TCA that paid the commission", "ТКС, с которого удержана комиссия")
_DECISION, _REASON = Words("Decision", "Решение"), Words("Reason", "Причина отказа")
_EXECUTED, _DECLINED = Words("Executed", "Исполнено"), Words("Declined", "Отказано в исполнении")


@dataclass(frozen=True, slots=True)
class WordAnswer:
    """A .docx for the member, under the name that it is sent by."""

    __pydantic_config__ = BYTES_IN_BASE64

    filename: str
    content: bytes


def replacement_answer(
    register: Register, member: str, day: dt.date, number: int, *, language: str | None = None
) -> WordAnswer:
    """The answer to the replacement, executed or declined, that has this `number` within `day`.

    It is in `language` (EN or RU), or else in the member's own. It needs the `word` extra.
    """
    store = internals(register).store
    cut = Cut.latest(store.recorder.pinned(), member)
    decided = decided_replacement(cut, day, number)
    if decided is None:
        raise ValueError(f"{member} has no currency replacement {number} of {day}. Its history lists them.")
    details = cut.at_entry(decided.entry).load(Member).details
    chosen = language_named(language) if language else details.language
    page = WordPage(_TITLE.of(chosen))
    page.paragraph(f"{_FROM.of(chosen)}: {store.rulebook.house_name}")
    page.paragraph(f"{_TO.of(chosen)}: {details.name} ({member})")
    source = cut.note_at(Source, decided.entry)
    paper = source.source if isinstance(source, BatchExecuted) else None
    items = _items(decided, paper, members_row(cut, decided), chosen)
    page.table({_ITEM.of(chosen): 75, _VALUE.of(chosen): 95}, ((item.of(chosen), value) for item, value in items))
    prefix = APPLICATION_PREFIXES[CorrespondenceKind.CURRENCY_REPLACEMENT].of(chosen)
    return WordAnswer(f"ANSWER_{prefix}_{member}_{day}_{number}.docx", page.saved())


def _items(
    decided: ReplacementDecided, paper: str | None, row: int | None, language: Language
) -> Iterator[tuple[Words, str]]:
    sold, bought = decided.from_currency, decided.to_currency
    yield _ASKED, _TERMS.of(language).format(tca=decided.tca, amount=decided.amount, sold=sold, bought=bought)
    if paper is not None:
        yield _PAPER, paper
    if row is not None:
        yield _ROW, str(row)
    yield _DATE, f"{day_of(decided.timestamp):%d.%m.%Y}"
    yield _NUMBER, str(decided.number)
    if isinstance(decided, CurrencyReplaced):
        whole, _, fraction = f"{decided.rate:f}".partition(".")
        yield _DECISION, _EXECUTED.of(language)
        yield _DOCUMENT, decided.document_no
        yield _RATE, f"{whole}.{fraction.rstrip('0'):0<2}"
        yield _DEBITED, f"{decided.amount:f} {sold}"
        yield _CREDITED, f"{decided.credited:f} {bought}"
        yield _INVOICED if decided.commission_invoiced else _WITHHELD, f"{decided.commission:f} {bought}"
        if decided.commission and not decided.commission_invoiced:
            yield _PAYER, decided.commission_tca
    elif isinstance(decided, CurrencyReplacementRefused):
        yield _DECISION, _DECLINED.of(language)
        yield _REASON, decided.reason
