"""Who a client is to the member and to its other clients: the same person, a broker, or the member itself."""

from collections.abc import Iterable
from itertools import accumulate
from typing import NamedTuple, Protocol

from ..rulebooks.rulebook import FOREIGN_WITH_INN, Identity, inn_of
from .member import Member


class Namesakes(NamedTuple):
    """How many live short codes have one type, identification and country, and how many of those are confirmed."""

    live: int = 0
    confirmed: int = 0


class Clients(Protocol):
    """All of one member's clients, as far as counts tell of them."""

    @property
    def member(self) -> Member: ...

    def namesakes(self, type: str, identification: str, country: str | None) -> Namesakes: ...

    def confirmed_codes(self, entity: str, country: str | None) -> int:
        """How many confirmed short codes stand for a legal entity."""
        ...


def namesakes_of(clients: Clients, identity: Identity) -> Namesakes:
    return clients.namesakes(identity.type, identity.identification, identity.country)


def intermediary_stands(clients: Clients, identity: Identity) -> bool:
    """A second-tier client needs its broker or trustee: a confirmed legal entity other than the member."""
    broker, country = identity.intermediary, identity.country
    if not broker:
        return True
    return clients.confirmed_codes(broker, country) > 0 and not is_the_member(clients, broker, country)


def is_sole_intermediary(clients: Clients, confirmed: Identity, client: Identity) -> bool:
    """Whether one confirmed short code is all that stands as a client's broker or trustee."""
    broker, country = client.intermediary, client.country
    if not broker or (broker, country) != (confirmed.entity, confirmed.country):
        return False
    return clients.confirmed_codes(broker, country) == 1


def is_the_member(clients: Clients, identifier: str | None, country: str | None) -> bool:
    """Whether an identifier is the member's under any of its names: its own, its INN, or one given with that INN."""
    if clients.member.is_entity(identifier, country):
        return True
    inn = inn_of(clients.member.details.identity)
    if inn is None:
        return False
    return identifier == inn or clients.namesakes(FOREIGN_WITH_INN, f"{inn}/{identifier}", country).live > 0


def bears_on_brokers(member: Member, clients: Iterable[Identity]) -> bool:
    """Whether a change to one of these clients may stop or restore a broker in a way that no stored count shows.

    One under the member's INN gives the member another name. One under a former identifier may be its own code.
    """
    inn, formers = inn_of(member.details.identity), {former.identity.entity for former in member.former_identities}
    if not (inn or formers):
        return False
    return any(each.entity in formers or (inn and each.identification.startswith(f"{inn}/")) for each in clients)


def resembles_another(clients: Clients, old: Identity, new: Identity) -> bool:
    """Whether a new identity is another live client's, or the member's, but for a representative or a bank code."""
    if new.entity is None:
        persons = _beginnings(new.identification) - _beginnings(old.identification) - {new.identification}
        return any(clients.namesakes(new.type, person, new.country).live for person in persons)
    if (new.entity, new.country) == (old.entity, old.country):
        return False
    others = clients.confirmed_codes(new.entity, new.country) - namesakes_of(clients, new).confirmed
    return others > 0 or is_the_member(clients, new.entity, new.country)


def _beginnings(identification: str) -> set[str]:
    return set(accumulate(identification.split("/"), "{}/{}".format))
