"""The yardsticks: the least that a plain `eventsourcing` application must do for the same job.

For a trade it stores both agreements and updates both members' nets, and checks nothing. For a client it refuses a
repeated short code or passport, and stores an aggregate for each. It has no other rules, no answers and no journal.
"""

import uuid
from decimal import Decimal
from typing import Self
from xml.etree.ElementTree import Element, tostring

from eventsourcing.application import AggregateNotFoundError, Application
from eventsourcing.domain import Aggregate, event
from psycopg import connect
from psycopg.conninfo import conninfo_to_dict

from clearing_register.domain.commands import AcceptAgreement


def _id(*parts: str) -> uuid.UUID:
    return uuid.uuid5(uuid.NAMESPACE_X500, "/".join(parts))


class Client(Aggregate):
    def __init__(self, id: uuid.UUID, short_code: str, type: str, document: str, country: str) -> None:
        self.row = {"ClientCode": short_code, "Type": type, "Details": document, "CountryCode": country}


class Document(Aggregate):
    def __init__(self, id: uuid.UUID, short_code: str) -> None:
        self.short_code = short_code


class Deal(Aggregate):
    def __init__(
        self,
        member: str,
        trade_no: int,
        side: str,
        client: str,
        security: str,
        price: Decimal,
        quantity: Decimal,
        clearing_fee: Decimal,
    ) -> None:
        self.member, self.trade_no, self.side, self.client = member, trade_no, side, client
        self.security, self.price, self.quantity, self.clearing_fee = security, price, quantity, clearing_fee


class Net(Aggregate):
    def __init__(self, id: uuid.UUID) -> None:
        self.amount = Decimal(0)

    @event("Added")
    def add(self, amount: Decimal) -> None:
        self.amount += amount


class PlainApplication(Application[uuid.UUID]):
    @classmethod
    def at(cls, store: str) -> Self:
        if not store.startswith("postgresql:"):
            return cls({"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": store})
        url, _, schema = store.partition("&schema=")
        with connect(url) as connection:
            connection.execute(f"CREATE SCHEMA {schema}".encode())
        settings = {"port": "5432", "password": "unused", "schema": schema, **conninfo_to_dict(url)}
        env = {f"POSTGRES_{name.upper()}": str(value) for name, value in settings.items()}
        env["POSTGRES_ENABLE_DB_FUNCTIONS"] = "y"  # its faster way to insert: one call, and no pipeline
        return cls({"PERSISTENCE_MODULE": "eventsourcing.postgres", **env})


class PlainClients(PlainApplication):
    """It refuses a short code or a passport that it has seen. It has no header checks, field rules or answer."""

    def receive(self, message: bytes) -> None:
        created: list[Aggregate] = []
        for line in message.decode("cp1251").splitlines()[1:-1]:
            short_code, _, type, document, country = line.split("\t")[:5]
            client_id, document_id = _id("client", short_code), _id("document", document)
            if client_id in self.repository or document_id in self.repository:
                raise ValueError(f"{short_code} is a repeat")
            created += Client(client_id, short_code, type, document, country), Document(document_id, short_code)
        self.save(*created)

    def clients_as_xml(self) -> bytes:
        clients, position = list[Client](), 0
        while page := self.recorder.select_notifications(position + 1, 2000):
            replayed = (self.mapper.to_domain_event(notification).mutate(None) for notification in page)
            clients += [aggregate for aggregate in replayed if isinstance(aggregate, Client)]
            position = page[-1].id
        firm = Element("FIRM")
        for client in sorted(clients, key=lambda client: client.row["ClientCode"]):
            code = "_".join(["BIGK", "TIN1", *list(client.row.values())[1:]])
            more = {"Principal": "N", "IdentificationCode": code, "Status": "a", "DataChanged": "Y"}
            firm.append(Element("RECORDS", client.row | more, DateOpen=client.created_on.date().isoformat()))
        return tostring(firm)


class PlainMarket(PlainApplication):
    """It stores each agreement, and each member's net in each asset, which it caches. It checks nothing."""

    env = {"AGGREGATE_CACHE_MAXSIZE": "0"}  # noqa: RUF012 (no limit to the cache)

    def accept(self, agreements: list[AcceptAgreement]) -> None:
        nets: dict[tuple[str, str], Net] = {}

        def net(member: str, asset: str) -> Net:
            if (member, asset) not in nets:
                try:
                    nets[member, asset] = self.repository.get(_id(member, asset))
                except AggregateNotFoundError:
                    nets[member, asset] = Net(_id(member, asset))
            return nets[member, asset]

        deals = [
            Deal(
                each.member,
                each.trade_no,
                each.side,
                each.client,
                each.security,
                each.price,
                each.quantity,
                each.clearing_fee,
            )
            for each in agreements
        ]
        for deal in deals:
            bought = deal.quantity if deal.side == "B" else -deal.quantity
            net(deal.member, deal.security).add(bought)
            net(deal.member, "USD").add(-bought * deal.price - deal.clearing_fee)
        self.save(*deals, *nets.values())
