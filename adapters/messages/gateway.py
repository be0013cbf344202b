"""The gateway: a member's file in, its answer out."""

from collections.abc import Callable
from dataclasses import dataclass
from hashlib import sha256
from typing import NamedTuple

from ...domain import Fault, Register, Rejected, ResultCode
from ...domain.commands.hooks import checked_label
from ...domain.intake import Delivery, Message, Paper, Reply, Verdict, answer_number, keep, take_in
from ...domain.journal.books import Books
from ...domain.journal.cut import Cut
from ...domain.journal.entries import HOUSE
from ...domain.lookups.member_list import holder_of, journal_for_paper
from ...domain.register import internals
from ...domain.rulebooks.catalogue import rulebook_named
from ...domain.rulebooks.rulebook import Rulebook
from ...domain.values.clock import day_of, system_clock
from ...domain.values.words import Language, language_named
from .addressing import address_faults, answer_name, base_name, firm_of, name_as_text, prefix_faults
from .answers import Answer, refusals_in, write_answer, write_receipt, write_refusal
from .correspondence import correspondence_kind, services_for
from .lines import LineReader
from .reading import SIZE_LIMIT, MessageFile, is_edms_code, read_file

_LONGEST_LABEL = 1000
_RECEIPT = "RECEIPT_"


class Gateway:
    """Answers members' files. Descriptions are in `language` (EN or RU), or else in each member's own."""

    def __init__(self, register: Register, language: str | None = None) -> None:
        self._store, self._hooks = internals(register)
        self._language: Language | None = language_named(language) if language else None

    def receive(
        self,
        data: bytes,
        filename: str | None = None,
        sender: str | None = None,
        recipient: str | None = None,
        *,
        actor: str | None = None,
    ) -> Answer:
        """Apply a text or Word message and return its answer. Both are stored before this returns.

        A file named as a letter, an attachment or a paper application is never applied: it is kept for the staff,
        and its answer is a receipt.

        `sender` and `recipient` are EDMS addresses such as `ALFAK@REGISTER`, and are checked if given. Bad input
        is answered, never raised. After a `StorageError` or a `ClockError`, deliver the same file again.
        `actor` is who brought the file in, for the journal and the policy. Without it that is the sender.
        """
        return self._answer(bytes(data), filename, sender, recipient, actor, commit=True)

    def check(
        self,
        data: bytes,
        filename: str | None = None,
        sender: str | None = None,
        recipient: str | None = None,
        *,
        actor: str | None = None,
    ) -> Answer:
        """The answer that `receive` would give now. Nothing is stored, so its document numbers are not real."""
        return self._answer(bytes(data), filename, sender, recipient, actor, commit=False)

    def _answer(
        self,
        data: bytes,
        filename: str | None,
        sender: str | None,
        recipient: str | None,
        actor: str | None,
        commit: bool,
    ) -> Answer:
        # From here on only what is stored is used, so that a stored file can be decided again with the same result.
        filename = filename and name_as_text(filename if len(filename) <= _LONGEST_LABEL else base_name(filename))
        kept = data if len(data) <= SIZE_LIMIT else None
        delivery = Delivery(kept, sha256(data).hexdigest(), *map(_storable, (filename, sender, recipient)))
        paper = _paper_in(data, delivery.filename, delivery.sender)
        actor = checked_label("actor", actor) or delivery.sender
        journal, actor, decide = (
            self._keeping(delivery, paper, actor) if paper else self._applying(delivery, data, actor)
        )
        return self._store.transact([journal], actor, decide) if commit else self._store.rehearse([journal], decide)

    def _applying(self, delivery: Delivery, data: bytes, actor: str | None) -> "_Work":
        rulebook, sender = self._store.rulebook, delivery.sender
        incoming = _Incoming.read(data, delivery.filename, rulebook, self._language)
        member = None
        if file := incoming.file:
            house = Cut.latest(self._store.recorder, HOUSE)
            member = holder_of(house, file.sender) if is_edms_code(file.sender) else None
            # An address may carry the member's identifier, unless that is now another member's EDMS code.
            known_as = [member] if sender and member and holder_of(house, member) is None else []
            firms = [file.sender, *known_as]
            incoming.faults += address_faults(file.kind.services, rulebook, firms, sender, delivery.recipient)
        journal = HOUSE if incoming.faults or member is None else member
        message = incoming.message(journal)
        hooks = self._hooks._replace(actor=actor or message.sender)

        def decide(books: Books) -> Answer:
            answered = take_in(books, delivery, message, hooks, incoming.reply)
            return Answer(incoming.answer_name(answer_number(books)), *answered)

        return _Work(journal, hooks.actor, decide)

    def _keeping(self, delivery: Delivery, paper: Paper, actor: str | None) -> "_Work":
        services, rulebook = services_for(paper.kind), self._store.rulebook
        faults = tuple(address_faults(services, rulebook, [paper.firm or ""], delivery.sender, delivery.recipient))
        name = answer_name("REJECTED_" if faults else _RECEIPT, paper.name, paper.kind)

        def reply(verdict: Verdict) -> Reply:
            language = self._language or verdict.language
            if faults:
                return Reply(name, write_refusal(faults, language), tuple(refusals_in(None, verdict)))
            return Reply(name, write_receipt(str(verdict.results[0]), language), ())

        def decide(books: Books) -> Answer:
            if faults:
                return Answer(name, *take_in(books, delivery, Message(faults=faults), self._hooks, reply))
            return Answer(name, *keep(books, delivery, paper, reply))

        if faults or paper.firm is None or not is_edms_code(paper.firm):
            return _Work(HOUSE, actor, decide)
        return _Work(journal_for_paper(Cut.latest(self._store.recorder, HOUSE), paper.firm), actor, decide)


class _Work(NamedTuple):
    """A file's transaction: the journal that it writes, on whose word, and what it does there."""

    journal: str
    actor: str | None
    decide: Callable[[Books], Answer]


def _paper_in(data: bytes, filename: str | None, sender: str | None) -> Paper | None:
    """None for a message, and for any file too large to keep, which is refused as a message would be."""
    kind = correspondence_kind(filename) if len(data) <= SIZE_LIMIT else None
    return Paper(kind, base_name(filename), sender and firm_of(sender)) if kind else None


def check_format(data: bytes, filename: str | None = None, *, rulebook: str = "its", language: str = "EN") -> Answer:
    """Check a file without a register: its header and the format of its lines, but no rule that needs state."""
    rules, filename = rulebook_named(rulebook), filename and name_as_text(filename)
    if paper := _paper_in(data, filename, None):
        return Answer(answer_name(_RECEIPT, paper.name, paper.kind), write_receipt("", language_named(language)))
    incoming = _Incoming.read(bytes(data), filename, rules, language_named(language))
    faults, results = incoming.faults, list[object]()
    if incoming.file and not faults:
        faults = list(incoming.file.header_faults(rules))
        if not is_edms_code(incoming.file.sender):
            faults.append(Fault(ResultCode.UNKNOWN_SENDER, None, {"value": incoming.file.sender}))
        results = [] if faults else list(map(LineReader(incoming.file.kind, rules, None).check, incoming.file.lines))
    reply = incoming.reply(Verdict(day_of(system_clock()), "CHECK", "EN", faults, results))
    return Answer(reply.filename, reply.content)


@dataclass
class _Incoming:
    """A file on its way through. With `faults` it is unreadable or misaddressed, and gets no ANSWER file."""

    file: MessageFile | None
    faults: list[Fault]
    filename: str | None
    rulebook: Rulebook
    language: Language | None

    @staticmethod
    def read(data: bytes, filename: str | None, rulebook: Rulebook, language: Language | None) -> "_Incoming":
        try:
            file = read_file(data, rulebook)
        except Rejected as rejected:
            return _Incoming(None, list(rejected.faults), filename, rulebook, language)
        return _Incoming(file, list(prefix_faults(file.kind, rulebook, filename)), filename, rulebook, language)

    def message(self, journal: str) -> Message:
        file, rulebook = self.file, self.rulebook
        if file is None or self.faults:
            return Message(file and file.kind.name, number=file and file.number, faults=tuple(self.faults))
        return Message(
            type=file.kind.name,
            sender=file.sender,
            dated=file.dated,
            number=file.number,
            digest=file.digest,
            moves_money=file.kind.moves_money,
            faults=tuple(file.header_faults(rulebook)),
            read_lines=lambda: map(LineReader(file.kind, rulebook, journal).read, file.lines),
        )

    def reply(self, verdict: Verdict) -> Reply:
        language = self.language or verdict.language
        if self.file is None or self.faults:
            content = write_refusal(verdict.faults, language)
        else:
            content = write_answer(self.file, self.rulebook.house, verdict, language)
        return Reply(self.answer_name(verdict.answer_number), content, tuple(refusals_in(self.file, verdict)))

    def answer_name(self, own_number: str) -> str:
        if self.file is None:
            return answer_name("GENERIC_ERROR_", self.filename, own_number)
        kind, number = self.file.kind, self.file.number or own_number
        if self.faults:
            return answer_name("REJECTED_", self.filename, f"{kind.name}_{number}")
        return answer_name(f"ANSWER_{kind.name}_", self.filename, number, kind)


def _storable(text: str | None) -> str | None:
    """A name from the operating system may hold bytes that are not text."""
    return text and text[:_LONGEST_LABEL].encode(errors="replace").decode()
