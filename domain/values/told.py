"""What history tells of an event: the thing that it is about, and what happened to it in plain words."""

import datetime as dt
from typing import Literal, NamedTuple

from .clock import start_of

Subject = Literal["member", "tca", "account", "order", "transfer", "short_code", "calendar", "file"]
ThingKind = Subject | Literal["trade_no", "security"]


class Thing(NamedTuple):
    """Something that has a history, such as the TCA OWN1."""

    kind: ThingKind
    key: str


class Told(NamedTuple):
    """`due` is the day from which it holds, if that is not at once. It is `also` in the history of other things."""

    subject: Subject
    key: str
    text: str
    due: dt.date | None = None
    also: tuple[Thing, ...] = ()

    def concerns(self, thing: Thing) -> bool:
        return thing == Thing(self.subject, self.key) or thing in self.also

    def effective(self, recorded: dt.datetime) -> dt.datetime:
        return max(start_of(self.due), recorded) if self.due else recorded


def of_tca(code: str, text: str, due: dt.date | None = None) -> Told:
    return Told("tca", code, f"TCA {code} {text}", due)


def of_account(code: str, text: str, *also: Thing) -> Told:
    return Told("account", code, f"Account {code} {text}", also=also)


def of_order(document_no: str, text: str) -> Told:
    return Told("order", document_no, f"Order {document_no} {text}")


def of_transfer(document_no: str, text: str) -> Told:
    return Told("transfer", document_no, f"Transfer {document_no} {text}")


def of_short_code(code: str, text: str, due: dt.date | None = None) -> Told:
    return Told("short_code", code, f"Short code {code} {text}", due)


def listed(*parts: str | bool | None) -> str:
    """The parts that are text, with commas. So `condition and "text"` is left out unless the condition holds."""
    return ", ".join(part for part in parts if isinstance(part, str))
