"""The demo: four days of a fictional member, played from the sample files into a sandbox store."""

import shlex
import shutil
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

from rich.console import Console

from ....domain import commands
from ....projections import clr20, clr21, clr82
from ...reports.xml import to_xml
from ...timeline import timeline_html
from ..output.terminal import PROGRAM
from .folder import STORE, install
from .stage import EXTRACT, MEMBER, Stage
from .trading import admit_counterparties, play_the_close, play_trading_day

PAGE = "timeline.html"


def run_demo(folder: Path, console: Console) -> None:
    """Play the demo, and leave its store, messages, answers, reports, package and timeline in the folder.

    A second run replaces what the first wrote. If any other file is in the way, this raises `ValueError` and
    replaces nothing.
    """
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=folder) as scratch:
        with (stage := Stage(Path(scratch), console.encoding)).register:
            _play(stage)
            _report(stage)
            play_trading_day(stage)
            play_the_close(stage)
        install(Path(scratch), folder)
    for part in stage.parts:
        console.print(part)
    console.print(stage.text(_next_steps(folder)), soft_wrap=True)  # a wrapped command could not be pasted


def _play(stage: Stage) -> None:
    stage.heading("ALFAK, a fictional broker, joins the clearing house. Times are Astana's.")
    name, tin = "Example Securities JSC", "TIN990140000001"
    admit = commands.RegisterMember(member=MEMBER, name=name, identification=tin, country="398")

    stage.day("2026-03-02")
    stage.execute("09:00", f"admits {name}", admit)
    stage.send("10:00", "TCA_REGISTER_1", "three trading and clearing accounts (TCAs)")
    stage.send("11:00", "CLIENTS_2", "three clients")
    stage.send("12:00", "CLIENT_BOOKING_3", "two short codes for clients to come")
    stage.send("14:00", "ACC_WITHDRAW_USD_4", "two dollar accounts")
    stage.send("15:00", "ACC_WITHDRAW_RUB_5", "a rouble account, as DEFAULT")
    stage.execute(
        "17:00",
        "credits OWN1 with 100,000 USD and 900,000 RUB, and the Default Fund with 20,000 USD",
        commands.DepositFunds(member=MEMBER, tca="OWN1", currency="USD", amount=Decimal(100_000), reference="D-1"),
        commands.DepositFunds(member=MEMBER, tca="OWN1", currency="RUB", amount=Decimal(900_000), reference="D-2"),
        commands.DepositDefaultFund(member=MEMBER, currency="USD", amount=Decimal(20_000), reference="D-3"),
    )
    stage.look("23:59", "OWN1")

    stage.day("2026-03-03")
    stage.look("00:00", "OWN1", ", overnight and with no batch job")
    confirm = commands.ConfirmClientDocuments(member=MEMBER, short_codes=("ACME", "SAMPLE1"))
    stage.execute("09:00", "confirms the documents of two clients", confirm)
    stage.send("10:00", "ACC_WITHDRAW_TCA_6", "a dollar account is tied to OWN1")
    stage.send("11:00", "CLIENT_ONLINE_7", "a booked code gets its client")
    stage.send("12:00", "TRANSFER_SETTLE_8", "15,000 USD from OWN1 to CLIENTS1")
    claim = stage.send("14:00", "CLAIM_WITHDRAW_9", "25,000 USD, 70,000 USD and 300,000 RUB out")
    stage.send("16:00", "GUARANTEE_WITHDRAW_10", "5,000 USD out of the Default Fund")

    stage.day("2026-03-04")
    paid = str(claim.results[0].assigned)
    stage.execute("09:00", f"pays order {paid}, 25,000 USD", commands.SettleWithdrawal(member=MEMBER, document_no=paid))
    stage.send("10:00", "CANCEL_WITHDRAW_11", "the Default Fund order is called off")
    stage.send("11:00", "QUANTITY_26_12", "a limit in money")
    stage.send("11:30", "REPO_LIMIT_13", "a limit in a security")
    stage.send("12:00", "TCA_CORRECTION_14", "CLIENTS1 names a client from tomorrow")
    stage.send("13:00", "TCA_DELETE_15", "SPARE and CLIENTS1")
    stage.send("14:00", "ACC_WITHDRAW_DELETE_16", "a dollar account and the rouble one")
    admit_counterparties(stage)
    stage.move_to("20:00")


def _report(stage: Stage) -> None:
    register = stage.register
    tcas, accounts, clients = clr20(register, MEMBER), clr21(register, MEMBER), clr82(register, MEMBER)
    stage.report(
        tcas,
        ("TCA", "Status", "Type", "Registered", "Pays fees", "Currencies"),
        (
            (
                row.tca,
                {"N": "N inactive", "A": "A active", "D": "D deleted"}[row.status],
                {"p": "p own", "c": "c client", "g": "g Default Fund"}[row.type],
                str(row.registered_on),
                "yes" if row.pays_fees else "",
                " ".join(cash.currency for cash in row.cash_registers),
            )
            for row in tcas.rows
        ),
    )
    stage.report(
        accounts,
        ("Currency", "Account", "Bank", "Used for"),
        (
            (r.currency, r.account, r.bank_name, "DEFAULT" if r.default else " ".join(link.tca for link in r.links))
            for r in accounts.rows
        ),
    )
    stage.report(
        clients,
        ("Short code", "Status", "Type", "Client code"),
        ((row.short_code, row.status, row.type, row.client_code) for row in clients.rows),
    )
    for report in (tcas, accounts, clients):
        to_xml(report, stage.folder / "reports" / f"{MEMBER}_{report.code}_{report.day}_1001.xml")
    (stage.folder / PAGE).write_text(timeline_html(register, MEMBER), encoding="utf-8")


def _next_steps(folder: Path) -> str:
    names = STORE, "messages/TCA_REGISTER_1.txt", EXTRACT, f"packages/{MEMBER}/STATEMENT_20260305.txt"
    store, message, extract, statement = (shlex.quote((folder / name).as_posix()) for name in names)
    program = PROGRAM if shutil.which(PROGRAM) or Path(sys.argv[0]).name != PROGRAM else shlex.quote(sys.argv[0])
    return f"""
Left in {folder}:
  {PAGE}          the first three days as a picture, for a browser
  messages/, answers/    the files as exchanged, in Windows-1251
  reports/               the first three reports as XML
  packages/              the last day's evening packages and statements
  {EXTRACT}          {MEMBER}'s own journal
  {STORE}            the store, a sandbox that the next demo replaces

Try next:
  {program} history --member {MEMBER} --tca OWN1 --store {store}
  {program} book --at 2026-03-05 --store {store}
  {program} verify --store {store}
  {program} verify-statements {statement} {extract}
  {program} check {message}
  {program} --help"""
