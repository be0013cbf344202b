"""A rulebook is data: the house's code, its phrases, and its types of member and client."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from ..values.errors import Fault, Rejected
from ..values.formats import LATIN, character_fault
from ..values.results import ResultCode
from ..values.words import Words
from .grammar import STATELESS_CODE, Grammar, Role

_RUSSIAN, FOREIGN_WITH_INN = "1", "6"  # two of SPB's types of legal entity
_CERTIFICATE_LETTERS = re.compile("(?<=[A-Z -])[А-ЯЁ]{2}(?=[ №]*[0-9])")
_MEMBERS = {
    "russian": Words("a Russian legal entity", "является российским юридическим лицом"),
    "foreign": Words("a foreign legal entity", "является иностранным юридическим лицом"),
}


@dataclass(frozen=True)
class Identity:
    """Who is behind a short code: fields 3 to 5 of CLIENTS, and what the rulebook read from them.

    `entity` is a legal entity's identifier without its bank code, and `intermediary` that of a second-tier
    client's broker or trustee. `code_country` stands for `country` in the client code where the two differ.
    """

    type: str
    identification: str
    country: str | None = None
    entity: str | None = None
    intermediary: str | None = None
    code_country: str | None = None


@dataclass(frozen=True)
class CountryRule:
    """What field 5 may hold. No country is the empty text."""

    expected: Words
    grammar: Grammar
    _passed: set[str | None] = field(default_factory=set[str | None], init=False, compare=False)

    def check(self, type: str, country: str | None) -> None:
        if country not in self._passed:
            if self.grammar.match([country or ""]) is None:
                raise Rejected(ResultCode.BAD_COUNTRY, type=type, expected=self.expected)
            self._passed.add(country)


@dataclass(frozen=True)
class ClientType:
    """`stateless` replaces `grammar` when field 5 is 000, and `group` is what repeats after each bar.

    `members` restricts the type to Russian or to foreign members.
    """

    code: str
    title: str
    grammar: Grammar
    country: CountryRule
    example: tuple[str, str | None]
    stateless: Grammar | None = None
    group: Grammar | None = None
    members: Literal["russian", "foreign"] | None = None
    legal_entity: bool = False
    trust: bool = False

    @property
    def form(self) -> Words:
        if self.group is None:
            return self.grammar.form
        return Words(*(f"{form}|..." for form in self.grammar.form))

    def read(self, identification: str, country: str | None) -> list[dict[Role, str]]:
        """The roles found in each party that the data names: one party, or each trustor of a group."""
        faults: list[Fault] = []
        parties: list[dict[Role, str]] = []
        try:
            parties = self.parties(identification, country)
        except Rejected as rejected:
            faults.append(rejected.faults[0]._replace(field="identification"))
        try:
            self.country.check(self.code, country)
        except Rejected as rejected:
            faults.append(rejected.faults[0]._replace(field="country"))
        if faults:
            raise Rejected._of(faults)
        return parties

    def parties(self, identification: str, country: str | None, checked: bool = True) -> list[dict[Role, str]]:
        grammar = self.stateless if self.stateless and country == STATELESS_CODE else self.grammar
        if self.group is None:
            if (found := grammar.match(identification.split("/"), checked)) is not None:
                return [found]
        else:
            first, *others = (party.split("/") for party in identification.split("|"))
            parties = [grammar.match(first, checked), *(self.group.match(other, checked) for other in others)]
            if others and None not in parties:
                return [party for party in parties if party is not None]
        # A birth certificate's two Cyrillic letters are not the fault, even if what stands around them is wrong.
        latin = _CERTIFICATE_LETTERS.sub("XX", identification) if grammar.takes_cyrillic else identification
        if fault := character_fault(latin, LATIN, None):
            raise Rejected._of([fault])
        form = self.form if grammar is self.grammar else grammar.form
        raise Rejected(ResultCode.BAD_IDENTIFICATION, type=self.code, form=form, example=self.example[0])


@dataclass(frozen=True)
class Rulebook:
    """`investment_account_phrase` is None where CLIENTS has no such field, nor one for the client's name."""

    name: str
    house: str
    house_name: str
    clients_report: str
    member_types: tuple[ClientType, ...]
    client_types: Mapping[str, ClientType]
    cross_trade_phrase: str | None = None
    investment_account_phrase: str | None = None

    def client_type(self, code: str) -> ClientType:
        if code not in self.client_types:
            listed = ", ".join(self.client_types)
            raise Rejected(ResultCode.UNKNOWN_CLIENT_TYPE, "type", value=code, expected=Words(listed, listed))
        return self.client_types[code]

    def identify_client(self, type: str, identification: str, country: str | None) -> Identity:
        kind = self.client_type(type)
        found = kind.read(identification, country)[0]
        intermediary = found.get("intermediary")
        entity = _without_bic(found["entity"]) if kind.legal_entity else None
        stateless = intermediary and "stateless" in found and not kind.trust
        return Identity(type, identification, country, entity, intermediary, STATELESS_CODE if stateless else None)

    def require_type_open_to(self, member: Identity, type: str) -> None:
        members = self.client_types[type].members
        if members and (members == "russian") != _is_russian(member):
            raise Rejected(ResultCode.TYPE_NOT_FOR_MEMBER, "type", type=type, expected=_MEMBERS[members])

    def require_investment_account_open_to(self, member: Identity, client: Identity) -> None:
        """A Russian member may mark a Russian citizen, or the individual trustors of a Russian trustee."""
        if self.investment_account_phrase is None:
            raise Rejected(ResultCode.MUST_BE_BLANK, "investment_account")
        kind = self.client_types[client.type]
        needed = "person" if kind.trust and not client.country else "citizen"
        parties = kind.parties(client.identification, client.country, checked=False)  # a held INN may be all zeros
        if not (_is_russian(member) and all(needed in party for party in parties)):
            raise Rejected(ResultCode.INVESTMENT_ACCOUNT_NOT_ALLOWED, "investment_account")

    def identify_member(self, identification: str, country: str | None) -> tuple[Identity, str]:
        """The member as a legal entity, and its identification without the bank code, for client codes."""

        def likeness(kind: ClientType) -> tuple[bool, bool]:
            return kind.grammar.resembles(identification.split("/")), kind.country.grammar.resembles([country or ""])

        kind = max(self.member_types, key=likeness)  # a member gives no type, so a refusal speaks of the likeliest
        found = kind.read(identification, country)[0]
        stem = identification.removesuffix(f"/{found['bank']}") if "bank" in found else identification
        return Identity(kind.code, identification, country, _without_bic(found["entity"])), _without_bic(stem)


def _is_russian(member: Identity) -> bool:
    return member.type == _RUSSIAN


def inn_of(member: Identity) -> str | None:
    """A member's Russian INN, with which its identification begins if it has one."""
    return member.identification[:10] if member.type in (_RUSSIAN, FOREIGN_WITH_INN) else None


def _without_bic(identifier: str) -> str:
    """A Russian bank's BIC follows its INN after an underscore, within one segment."""
    return re.sub(r"^([0-9]{10})_[0-9]{9}$", r"\1", identifier)


def by_code(*types: ClientType) -> dict[str, ClientType]:
    return {kind.code: kind for kind in types}
