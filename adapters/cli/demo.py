"""The demo: three days of a fictional member, played from the sample files into a sandbox store."""

import datetime as dt
import json
import shlex
import shutil
import sys
import tempfile
from collections.abc import Iterable
from decimal import Decimal
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from typing import Any

from rich import box
from rich.console import Console, RenderableType
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from ...domain import ASTANA, Register, StorageError, commands
from ...domain.journal.entries import EntrySealed
from ...domain.register import Executable
from ...projections import Report, clr20, clr21, clr82
from ..files import atomic_file
from ..messages.answers import Answer
from ..messages.files import write_answer
from ..messages.gateway import Gateway
from ..reports.xml import to_xml
from ..storage.opening import open_register
from ..timeline import timeline_html
from .terminal import PROGRAM

MEMBER = "ALFAK"
STORE, PAGE, MANIFEST = "register.db", "timeline.html", ".clearing-register-demo.json"


def run_demo(folder: Path, console: Console) -> None:
    """Play the demo, and leave its store, messages, answers, reports and timeline in the folder.

    A second run replaces what the first wrote. If any other file is in the way, this raises `ValueError` and
    replaces nothing.
    """
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".", dir=folder) as scratch:
        with (stage := _Stage(Path(scratch), console.encoding)).register:
            _play(stage)
            _report(stage)
        _install(Path(scratch), folder)
    for part in stage.parts:
        console.print(part)
    console.print(stage.text(_next_steps(folder)), soft_wrap=True)  # a wrapped command could not be pasted


def _play(stage: "_Stage") -> None:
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
    stage.move_to("20:00")


def _report(stage: "_Stage") -> None:
    register = stage.register
    tcas, accounts, clients = clr20(register, MEMBER), clr21(register, MEMBER), clr82(register, MEMBER)
    stage.table(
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
    stage.table(
        accounts,
        ("Currency", "Account", "Bank", "Used for"),
        (
            (r.currency, r.account, r.bank_name, "DEFAULT" if r.default else " ".join(link.tca for link in r.links))
            for r in accounts.rows
        ),
    )
    stage.table(
        clients,
        ("Short code", "Status", "Type", "Client code"),
        ((row.short_code, row.status, row.type, row.client_code) for row in clients.rows),
    )
    (stage.folder / PAGE).write_text(timeline_html(register, MEMBER), encoding="utf-8")


def _next_steps(folder: Path) -> str:
    store, message = (shlex.quote((folder / name).as_posix()) for name in (STORE, "messages/TCA_REGISTER_1.txt"))
    program = PROGRAM if shutil.which(PROGRAM) or Path(sys.argv[0]).name != PROGRAM else shlex.quote(sys.argv[0])
    return f"""
Left in {folder}:
  {PAGE}          the three days as a picture: open it in a browser
  messages/, answers/    the files as exchanged, in Windows-1251
  reports/               the three reports as XML
  {STORE}            the store, a sandbox that the next demo replaces

Try next:
  {program} history --member {MEMBER} --tca OWN1 --store {store}
  {program} verify --store {store}
  {program} check {message}
  {program} --help"""


class _Stage:
    """A sandbox register under a clock that the story sets, and the telling of what happens to it."""

    def __init__(self, folder: Path, encoding: str) -> None:
        self.folder, self._encoding = folder, encoding
        self.parts: list[RenderableType] = []
        self._now = dt.datetime(2026, 3, 2, tzinfo=ASTANA)
        self.register: Register = open_register(folder / STORE, sandbox=True, clock=lambda: self._now)
        for name in ("messages", "reports"):
            (folder / name).mkdir()

    def day(self, date: str) -> None:
        self._now = dt.datetime.fromisoformat(date).replace(tzinfo=ASTANA)
        self.heading(f"\n{self._now:%A} {self._now.day} {self._now:%B %Y}")

    def move_to(self, time: str) -> None:
        self._now = dt.datetime.combine(self._now.date(), dt.time.fromisoformat(time), ASTANA)

    def execute(self, time: str, story: str, *steps: Executable[object]) -> None:
        self.move_to(time)
        for command in steps:
            self.register.execute(command, actor="back office")
        self._line(time, self.text("The house", "magenta"), self.text(story))

    def send(self, time: str, sample: str, story: str) -> Answer:
        self.move_to(time)
        name = f"{sample}.txt"
        data = (files("clearing_register.adapters.cli") / "samples" / name).read_bytes()
        answer = Gateway(self.register).receive(data, filename=name)
        (self.folder / "messages" / name).write_bytes(data)
        write_answer(self.folder / "answers", answer)

        accepted = sum(result.accepted for result in answer.results)
        count = self.text(f"{accepted}/{len(answer.results)} OK", "green" if answer.accepted else "yellow")
        self._line(time, self.text(sample.rpartition("_")[0], "cyan"), self.text(story), count)
        for result in answer.results:
            if not result.accepted:
                refusal = self.text(f"Line {result.line} refused. {result.description}", "red")
                self.parts.append(Padding(refusal, (0, 1, 0, 8)))
        return answer

    def look(self, time: str, tca: str, remark: str = "") -> None:
        self.move_to(time)
        found = self.register.as_of().tca(MEMBER, tca)
        assert found is not None
        self._line(time, self.text(f"TCA {tca}", "bold"), self.text(f"is {found.status}{remark}", "bold"))

    def table(self, report: Report[Any], columns: Iterable[str], rows: Iterable[Iterable[str]]) -> None:
        to_xml(report, self.folder / "reports" / f"{MEMBER}_{report.code}_{report.day}_1001.xml")
        self.heading(f"\n{report.code}: {report.description}, {report.day}")
        headers = (Column(name, overflow="fold") for name in columns)
        table = Table(*headers, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, header_style="dim")
        for row in rows:
            table.add_row(*map(self.text, row))
        self.parts.append(table)

    def heading(self, text: str) -> None:
        self.parts.append(self.text(text, "bold"))

    def text(self, text: str, style: str = "") -> Text:
        """Never markup, and only what the terminal's encoding has."""
        return Text(text.encode(self._encoding, errors="replace").decode(self._encoding), style)

    def _line(self, time: str, *cells: Text) -> None:
        line = Table.grid(*(Column(width=width, overflow="fold") for width in (6, 20, 47, 6)))
        line.add_row(Text(time, "dim"), *cells)
        self.parts.append(line)


def _install(scratch: Path, folder: Path) -> None:
    """Move the new files in. The manifest tells what an earlier run wrote from what is somebody else's."""
    new = {path.relative_to(scratch).as_posix(): _fingerprint(path) for path in scratch.rglob("*") if path.is_file()}
    try:
        old = dict[str, str](json.loads((folder / MANIFEST).read_bytes()))
    except (FileNotFoundError, TypeError, ValueError):
        old = {}
    for name in sorted(new):
        path = folder / name
        if path.is_symlink() or (path.exists() and not (name in old and _fingerprint(path) == old[name])):
            raise ValueError(f"{path} is not as the demo left it. Move it away, or give the demo another folder.")
        if path.parent.is_file():
            raise ValueError(f"{path.parent} is a file. Move it away, or give the demo another folder.")
    for name in new:
        (folder / name).unlink(missing_ok=True)
    with atomic_file(folder / MANIFEST) as file:
        file.write(json.dumps(new, indent=1, sort_keys=True).encode())
    for name in new:
        (folder / name).parent.mkdir(exist_ok=True)
        (scratch / name).replace(folder / name)


def _fingerprint(path: Path) -> str | None:
    """A store is known by its first entry, which is random, so it stays the demo's however it is played with."""
    try:
        if path.name != STORE:
            return sha256(path.read_bytes()).hexdigest()
        with open_register(path, create=False) as register:
            return next(event.hash for _, event in register.events() if isinstance(event, EntrySealed))
    except (OSError, StorageError):
        return None
