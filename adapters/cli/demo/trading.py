"""The demo's trading day: a sale that fails, its cure, the market's session, the house's book and the close."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from ....domain import commands
from ....domain.commands import Command
from ....projections import clr06, house_book
from ...closing.checking import verify_statements
from ...closing.extracts import export_journal
from ...closing.job import close_day
from ...reports.package import issue_packages
from .stage import EXTRACT, MEMBER, Stage

BUYER, LENDER = "BETAK", "GAMAK"
TODAY, TOMORROW = dt.date(2026, 3, 5), dt.date(2026, 3, 6)


def admit_counterparties(stage: Stage) -> None:
    def admission(member: str, name: str, tin: str) -> Iterator[Command]:
        yield commands.RegisterMember(member=member, name=name, identification=tin, country="398")
        yield commands.RegisterTca(member=member, tca="OWN1", type="p", pays_fees=True)

    stage.execute(
        "16:00",
        f"admits {BUYER} and {LENDER}, each with a TCA",
        *admission(BUYER, "Example Capital JSC", "TIN990140000011"),
        *admission(LENDER, "Example Custody JSC", "TIN990140000012"),
    )


def play_trading_day(stage: Stage) -> None:
    stage.day(TODAY.isoformat())
    share: dict[str, Any] = {"tca": "OWN1", "security": "WIDGET"}
    terms: dict[str, Any] = {**share, "currency": "USD", "price": Decimal("25.40"), "due": TODAY}
    sale: dict[str, Any] = {**terms, "trade_no": 1, "quantity": 1000, "clearing_fee": Decimal("2.54")}
    repo: dict[str, Any] = {**terms, "trade_no": 2, "quantity": 400, "rate": -5, "second_due": TOMORROW}
    stage.execute(
        "09:00",
        f"lists WIDGET. {MEMBER} brings in 600 shares, {LENDER} 400, and {BUYER} 30,000 USD",
        commands.RegisterSecurity(security="WIDGET", name="Example Widgets"),
        commands.PostSecurities(member=MEMBER, **share, side="credit", quantity=Decimal(600), reference="S-1"),
        commands.PostSecurities(member=LENDER, **share, side="credit", quantity=Decimal(400), reference="S-2"),
        commands.DepositFunds(member=BUYER, tca="OWN1", currency="USD", amount=Decimal(30_000), reference="D-4"),
    )
    stage.execute(
        "11:00",
        f"accepts {MEMBER}'s sale of 1,000 to {BUYER} at 25.40, due today",
        commands.AcceptAgreement(**sale, member=MEMBER, side="S"),
        commands.AcceptAgreement(**sale, member=BUYER, side="B"),
    )
    stage.execute("16:00", "tries to settle the market", commands.SettleMarket())
    stage.execute(
        "16:30",
        f"borrows the missing 400 from {LENDER} overnight, and lends them to {MEMBER}",
        commands.AcceptRepo(**repo, member=LENDER, side="S", type=3),
        commands.AcceptRepo(**repo, member=MEMBER, side="B", type=1),
    )
    stage.execute("17:00", "settles all three at once, and withholds fees", commands.SettleMarket())
    stage.move_to("20:00")
    packages = {
        each.member: each for each in issue_packages(stage.register, stage.folder / "packages", actor="back office")
    }
    reports = " ".join(sorted(name.split("_")[1] for name in packages[MEMBER].files))
    stage.tell("20:00", f"issues each member's package. {MEMBER}'s has {reports}")
    _show_agreements(stage)
    _show_book(stage)


def _show_agreements(stage: Stage) -> None:
    agreements = clr06(stage.register, MEMBER)
    stage.report(
        agreements,
        ("Trade", "Side", "Quantity", "Amount", "Due", "Performed"),
        (
            (
                f"{row.trade_no}, repo part {row.repo_part}" if row.repo_part else str(row.trade_no),
                {"B": "B buys", "S": "S sells"}[row.side],
                f"{row.quantity:,} {row.security}",
                f"{row.amount:,} {row.currency}",
                str(row.due),
                str(row.clearing_time or ""),
            )
            for row in agreements.rows
        ),
    )


def _show_book(stage: Stage) -> None:
    """Nothing is paid out on this day, so the columns shown add up."""
    book = house_book(stage.register)
    stage.table(
        f"The house's book, {book.day}: {'balanced' if book.balanced else 'out of balance'}",
        ("Asset", "Opening", "Paid in", "Settled", "Fees", "Closing", "Open"),
        (
            (
                row.asset,
                *(f"{each:,f}" for each in (row.opening, row.paid_in, row.settled, row.fees, row.closing, row.open)),
            )
            for row in book.rows
        ),
    )


def play_the_close(stage: Stage) -> None:
    stage.day(TOMORROW.isoformat())
    stage.move_to("00:05")
    closing = close_day(stage.register, stage.folder / "packages", TODAY, actor="back office")
    sent = f"{len(closing.statements)} statements and {len(closing.packages)} corrections"
    stage.tell("00:05", f"closes {TODAY} for good, and sends {sent}")
    export_journal(stage.register, MEMBER, stage.folder / EXTRACT)
    found = verify_statements(stage.folder / EXTRACT, *(stage.folder / "packages" / MEMBER).iterdir())
    checks = f"checks its statement against its package and {found.rows} rows of its journal, with no store"
    stage.tell("09:00", f"{checks}: {len(found.problems)} problems", by=MEMBER)
