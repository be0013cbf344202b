"""The demo's register and clock, and how what happens is printed."""

import datetime as dt
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path
from typing import Any

from rich import box
from rich.console import RenderableType
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from ....domain import ASTANA, Register, Rejected
from ....domain.register import Executable
from ....projections import Report
from ...messages.answers import Answer
from ...messages.files import write_answer
from ...messages.gateway import Gateway
from ...storage.opening import open_register
from .folder import STORE

MEMBER, EXTRACT = "ALFAK", "extract.jsonl"


class Stage:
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
        self.tell(time, story)
        try:
            for command in steps:
                self.register.execute(command, actor="back office")
        except Rejected as rejected:
            self._refusal(f"Refused. {rejected}")

    def tell(self, time: str, story: str, by: str = "The house") -> None:
        self._line(time, self.text(by, "magenta"), self.text(story))

    def _refusal(self, text: str) -> None:
        self.parts.append(Padding(self.text(text, "red"), (0, 1, 0, 8)))

    def send(self, time: str, sample: str, story: str) -> Answer:
        self.move_to(time)
        name = f"{sample}.txt"
        data = (files("clearing_register.adapters.cli.demo") / "samples" / name).read_bytes()
        answer = Gateway(self.register).receive(data, filename=name)
        (self.folder / "messages" / name).write_bytes(data)
        write_answer(self.folder / "answers", answer)

        accepted = sum(result.accepted for result in answer.results)
        count = self.text(f"{accepted}/{len(answer.results)} OK", "green" if answer.accepted else "yellow")
        self._line(time, self.text(sample.rpartition("_")[0], "cyan"), self.text(story), count)
        for result in answer.results:
            if not result.accepted:
                self._refusal(f"Line {result.line} refused. {result.description}")
        return answer

    def look(self, time: str, tca: str, remark: str = "") -> None:
        self.move_to(time)
        found = self.register.as_of().tca(MEMBER, tca)
        assert found is not None
        self._line(time, self.text(f"TCA {tca}", "bold"), self.text(f"is {found.status}{remark}", "bold"))

    def report(self, report: Report[Any], columns: Iterable[str], rows: Iterable[Iterable[str]]) -> None:
        self.table(f"{report.code}: {report.description}, {report.day}", columns, rows)

    def table(self, title: str, columns: Iterable[str], rows: Iterable[Iterable[str]]) -> None:
        self.heading(f"\n{title}")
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
