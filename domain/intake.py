"""Taking in a file, all in one transaction: a message's header, redelivery and lines, or else correspondence."""

import datetime as dt
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from .commands.base import Command
from .commands.hooks import Hooks
from .commands.requests import AT_A_TIME, decide, prefetch
from .events.correspondence import CorrespondenceNoted
from .journal.aggregate import hashed
from .journal.books import Books
from .journal.entries import HOUSE, FileAnswered, MessageNoted, Refusal
from .model.correspondence import Correspondence, CorrespondenceKind, fingerprint
from .model.member import Member
from .values.clock import DAY, day_of
from .values.errors import Fault, Rejected
from .values.releases import OldRule
from .values.results import ResultCode
from .values.words import Language, Words

MONEY_MESSAGE_DAYS = 7
FIRST_LINE = 2  # lines are numbered as in the file, where the header is line 1

_WITH_OTHER_LINES = Words(
    "for this type and date, with other lines. Choose a new number",
    "для этого типа и даты с другими строками. Выберите новый номер",
)
_UNDER_ANOTHER_DATE = Words(
    "today for these lines, under another date. That answer stands. Choose a new number only to apply them again",
    "сегодня для этих строк с другой датой. Тот ответ в силе. Новый номер нужен, только чтобы исполнить их ещё раз",
)


class Delivery(NamedTuple):
    """A file as it arrived. Over the size limit it has only a digest."""

    content: bytes | None
    digest: str
    filename: str | None
    sender: str | None
    recipient: str | None


@dataclass(frozen=True)
class Message:
    """What an adapter read. `faults` are the header's, and a line that could not be read is its refusal.

    `digest` covers the lines, whatever encoding they were saved in.
    """

    type: str | None = None
    sender: str | None = None
    dated: dt.date | None = None
    number: str | None = None
    digest: str = ""
    moves_money: bool = False
    faults: tuple[Fault, ...] = ()
    read_lines: Callable[[], Iterator[Command | Rejected]] = lambda: iter(())


class Paper(NamedTuple):
    """Correspondence: its kind, its file's name without a folder, and the firm in its sender's address."""

    kind: CorrespondenceKind
    name: str
    firm: str | None


class Verdict(NamedTuple):
    """Either faults that refuse the whole file, or for each line what was assigned or why it was refused."""

    day: dt.date
    answer_number: str
    language: Language
    faults: Sequence[Fault]
    results: Sequence[object]


class Reply(NamedTuple):
    filename: str
    content: bytes
    refusals: tuple[Refusal, ...]


class Answered(NamedTuple):
    """The answer's content. If the file is `redelivered`, that is the stored one and nothing was recorded."""

    content: bytes
    redelivered: bool = False


def take_in(
    books: Books,
    delivery: Delivery,
    message: Message,
    hooks: Hooks,
    reply_to: Callable[[Verdict], Reply],
) -> Answered:
    """Apply a message and keep it with its answer."""
    faults = [*message.faults, *_header_faults(books, message)]
    key, recent_keys = _key(message, message.dated), _recent_keys(message, books.now.day)
    if not faults:
        books.fetch(MessageNoted, [key, *recent_keys])
    if not faults and (earlier := books.last(MessageNoted, key)):
        first = books.note_at(FileAnswered, earlier.entry)
        # The same bytes count too, since the release that answered them may have read other lines in them.
        if earlier.digest == message.digest or first.digest == delivery.digest:
            return Answered(first.answer, redelivered=True)
        faults.append(Fault(ResultCode.NUMBER_REUSED, None, {"value": message.number, "use": _WITH_OTHER_LINES}))
    if not faults and _applied_today(books, message, recent_keys):
        faults.append(Fault(ResultCode.NUMBER_REUSED, None, {"value": message.number, "use": _UNDER_ANOTHER_DATE}))
    if message.moves_money and message.dated and message.dated < books.now.day - MONEY_MESSAGE_DAYS * DAY:
        faults.append(Fault(ResultCode.STALE_DATE, None, {"days": MONEY_MESSAGE_DAYS}))

    results: list[object] = []
    if not faults:
        results = _apply_lines(books, message.read_lines(), hooks)
        books.note(key, MessageNoted, digest=message.digest)
        if key not in recent_keys and not OldRule.RESEND_APPLIED.applies:
            books.note(_backdated_key(message), MessageNoted, digest=message.digest)
    return _conclude(books, delivery, message, reply_to(_verdict(books, faults, results)))


def _key(message: Message, dated: dt.date | None) -> str:
    return f"{message.type}/{dated}/{message.number}"


def _backdated_key(message: Message) -> str:
    """A message with a date too old to move money is noted a second time, where it is found without that date."""
    return f"{message.type}/backdated/{hashed(message.number or '', message.digest)}"


def _recent_keys(message: Message, today: dt.date) -> list[str]:
    """Where the same message is noted if it came today, whatever its header's date."""
    dates = (today - days * DAY for days in range(MONEY_MESSAGE_DAYS + 1))
    return [*(_key(message, dated) for dated in dates), _backdated_key(message)]


def _applied_today(books: Books, message: Message, keys: Sequence[str]) -> bool:
    """Whether its number and lines were, in which case it is most likely a resend with the date put right."""
    notes = filter(None, (books.last(MessageNoted, key) for key in keys))
    applied = any(note.digest == message.digest and day_of(note.timestamp) == books.now.day for note in notes)
    return applied and not OldRule.RESEND_APPLIED.applies


def keep(books: Books, delivery: Delivery, paper: Paper, reply_to: Callable[[Verdict], Reply]) -> Answered:
    """Keep correspondence for the staff, with its receipt. The verdict's one result is its number."""
    unknown_sender = paper.firm if books.journal == HOUSE else None  # these share a journal, but no receipts
    key = fingerprint(paper.kind, paper.name, delivery.digest, unknown_sender)
    if earlier := books.last(CorrespondenceNoted, key):
        return Answered(books.note_at(FileAnswered, earlier.entry).answer, redelivered=True)
    piece = books.create(Correspondence, books.next_document_no().upper())  # such as ALFAK-5-1 or HOUSE-5-1
    piece.receive(books.now, paper.kind, paper.name, delivery.sender)
    books.note(key, CorrespondenceNoted)
    return _conclude(books, delivery, Message(), reply_to(_verdict(books, (), [piece.key])))


def _verdict(books: Books, faults: Sequence[Fault], results: Sequence[object]) -> Verdict:
    language = "EN" if books.journal == HOUSE else books.load(Member).details.language
    return Verdict(books.now.day, answer_number(books), language, faults, results)


def _conclude(books: Books, delivery: Delivery, message: Message, reply: Reply) -> Answered:
    books.conclude(
        FileAnswered,
        **delivery._asdict(),
        type=message.type,
        number=message.number,
        dated=message.dated,
        answer_filename=reply.filename,
        answer=reply.content,
        refusals=reply.refusals,
    )
    return Answered(reply.content)


def answer_number(books: Books) -> str:
    """Unique among one recipient's answers, which come from its own journal or from the house's."""
    return f"{'H' if books.journal == HOUSE else 'A'}{books.now.entry}"


def _header_faults(books: Books, message: Message) -> list[Fault]:
    faults: list[Fault] = []
    if message.dated and message.dated > books.now.day:
        faults.append(Fault(ResultCode.FUTURE_DATE, None, {"today": f"{books.now.day:%d.%m.%y}"}))
    # The adapter looked the sender up before the member's journal was locked, so the code may have moved.
    if message.sender is not None and (
        books.journal == HOUSE or books.load(Member).details.edms_code != message.sender
    ):
        faults.append(Fault(ResultCode.UNKNOWN_SENDER, None, {"value": message.sender}))
    return faults


def _apply_lines(books: Books, lines: Iterator[Command | Rejected], hooks: Hooks) -> list[object]:
    now, results = books.now, list[object]()
    while batch := list(islice(lines, AT_A_TIME)):
        kinds = prefetch(books.transaction, [line for line in batch if not isinstance(line, Rejected)])
        for line in batch:
            now.line, recorded = FIRST_LINE + len(results), len(now.events)
            try:
                results.append(line if isinstance(line, Rejected) else decide(books, line, hooks))
            except Rejected as rejected:
                if len(now.events) != recorded:
                    raise RuntimeError(f"{type(line).__name__} recorded an event before it refused") from rejected
                results.append(rejected.with_traceback(None))
        books.flush(kinds)
    now.line = None
    return results
