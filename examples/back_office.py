"""A small back office: FastAPI in front of the register, and a read model that `ProjectionRunner` keeps.

    pip install fastapi httpx uvicorn
    python examples/back_office.py  # a few requests, in a temporary folder
    CLEARING_REGISTER_STORE=register.db uvicorn --app-dir examples --factory back_office:from_environment

Commands are the request bodies, so /docs describes them and a bad body is refused field by field. The read model
is the house's income from one fee, which no single member's journal holds. A real host adds authentication.
"""

import datetime as dt
import os
import time
from collections.abc import AsyncGenerator
from contextlib import asynccontextmanager
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated, Any

from eventsourcing.persistence import Tracking
from eventsourcing.projection import Projection, ProjectionRunner
from eventsourcing.sqlite import SQLiteDatastore, SQLiteTrackingRecorder
from fastapi import Body, FastAPI, Header, Query, Request
from fastapi.responses import JSONResponse

from clearing_register.adapters import RegisterApplication, open_register
from clearing_register.domain import ASTANA, ClockError, Rejected, StorageError, commands, events

FEE = 31  # CLR99's operation code of a fee for keeping the registers

RequestId = Annotated[str, Header(alias="Idempotency-Key", min_length=1, max_length=512)]
Day = Annotated[dt.date | None, Query(ge=dt.date(2000, 1, 1), lt=dt.date(3000, 1, 1))]


class Fees(SQLiteTrackingRecorder):
    """The host's own database. A total and the position that it has reached change in one transaction."""

    def __init__(self, datastore: SQLiteDatastore, **options: Any) -> None:
        super().__init__(datastore, **options)
        self.create_table_statements.append("CREATE TABLE IF NOT EXISTS fees (currency TEXT PRIMARY KEY, total TEXT)")

    def add(self, currency: str, amount: Decimal, tracking: Tracking) -> None:
        with self.datastore.transaction(commit=True) as cursor:
            self._insert_tracking(cursor, tracking)
            cursor.execute("SELECT total FROM fees WHERE currency = ?", [currency])
            before = Decimal(row["total"]) if (row := cursor.fetchone()) else 0
            cursor.execute("INSERT OR REPLACE INTO fees VALUES (?, ?)", [currency, str(before + amount)])

    def totals(self) -> dict[str, Decimal]:
        with self.datastore.transaction(commit=False) as cursor:
            cursor.execute("SELECT currency, total FROM fees ORDER BY currency")
            return {row["currency"]: Decimal(row["total"]) for row in cursor.fetchall()}


class FeeIncome(Projection[Fees]):
    topics = (events.CashPosted.topic,)

    def process_event(self, event: events.CashPosted, tracking: Tracking) -> None:
        if event.operation == FEE:
            self.view.add(event.currency, -event.amount, tracking)
        else:
            self.view.insert_tracking(tracking)


def back_office(store: str, database: str | Path) -> FastAPI:
    """`store` is the register's path or URL, and `database` the file of the read model."""
    register = open_register(store)
    env = {
        "CLEARING_REGISTER_STORE": store,
        "PERSISTENCE_MODULE": "eventsourcing.sqlite",
        "SQLITE_DBNAME": str(database),
    }

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncGenerator[None]:
        with (
            register,
            ProjectionRunner(
                application_class=RegisterApplication, projection_class=FeeIncome, view_class=Fees, env=env
            ) as app.state.runner,
        ):
            yield

    app = FastAPI(title="Back office", lifespan=lifespan)

    @app.post("/members")
    def register_member(command: commands.RegisterMember, request_id: RequestId) -> None:
        register.execute(command, "back office", request_id)

    @app.post("/tcas")
    def register_tca(command: commands.RegisterTca, request_id: RequestId) -> None:
        register.execute(command, "back office", request_id)

    @app.post("/entries")
    def post_entries(
        entries: Annotated[list[commands.PostEntry], Body(min_length=1)], request_id: RequestId
    ) -> list[str]:
        """Post all of the entries or none, and return their document numbers."""
        return register.execute_all(entries, "back office", request_id)

    @app.get("/members/{member}/balances/{tca}/{currency}")
    def balance(member: str, tca: str, currency: str, day: Day = None) -> Decimal:
        """Now, or at the end of a day. From the register itself, so it shows every write that was answered."""
        moment = dt.datetime.combine(day, dt.time.max, ASTANA) if day else None
        return register.as_of(moment).balance(member, tca, currency).total

    @app.get("/fees")
    def fees() -> dict[str, Decimal]:
        """From the read model, which is a moment behind."""
        if app.state.runner.is_interrupted.is_set():
            raise StorageError("The read model has stopped following the register.")
        return app.state.runner.view.totals()

    @app.exception_handler(Rejected)
    def refused(_: Request, error: Rejected) -> JSONResponse:
        body = {"code": error.code.name, "field": error.field, "index": error.index, "detail": str(error)}
        return JSONResponse(body, 409)

    @app.exception_handler(StorageError)
    @app.exception_handler(ClockError)
    def unavailable(_: Request, __: Exception) -> JSONResponse:
        return JSONResponse({"detail": "Try again later, with the same Idempotency-Key."}, 503)

    return app


def from_environment() -> FastAPI:
    return back_office(os.environ["CLEARING_REGISTER_STORE"], "back_office.db")


def main() -> None:
    from fastapi.testclient import TestClient

    firm = {"member": "ALFAK", "name": "Example Firm", "identification": "TIN990140000001", "country": "398"}
    dollars = {"member": "ALFAK", "tca": "OWN1", "currency": "USD"}
    entries = [
        {**dollars, "side": "credit", "amount": "100", "operation": 5, "reference": "NET-1"},
        {**dollars, "side": "debit", "amount": "2.50", "operation": FEE, "reference": "FEE-1"},
    ]
    requests = {
        "/members": firm,
        "/tcas": {"member": "ALFAK", "tca": "OWN1", "type": "p", "pays_fees": True},
        "/entries": entries,
    }
    with TemporaryDirectory() as folder:
        app = back_office(f"{folder}/register.db", f"{folder}/back_office.db")
        with TestClient(app) as client:
            for path, body in requests.items():
                client.post(path, json=body, headers={"Idempotency-Key": path}).raise_for_status()
            print("Balance:", client.get("/members/ALFAK/balances/OWN1/USD").json())
            while not (totals := client.get("/fees").json()):
                time.sleep(0.05)
            print("Fees:", totals)


if __name__ == "__main__":
    main()
