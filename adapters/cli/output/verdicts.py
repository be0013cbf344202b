"""What became of a file, on screen and as JSON."""

from dataclasses import dataclass
from pathlib import Path

from ....domain.intake import FIRST_LINE
from ...messages.addressing import name_as_text
from ...messages.answers import Answer, Result, echoed_lines
from .records import named
from .terminal import counted, say


@dataclass(frozen=True, slots=True)
class FileVerdict:
    """`answer_path` is None after a dry run, and is `file` itself where that is an answer to be read."""

    file: Path
    answer: Answer
    answer_path: Path | None

    def record(self) -> dict[str, object]:
        answer = self.answer
        return {
            "file": self.file,
            "answer": self.answer_path,
            "accepted": answer.accepted,
            "redelivered": answer.redelivered,
            "results": [
                named(result) | {"accepted": result.accepted, "assigned": self._assigned(result)}
                for result in answer.results
            ],
        }

    def show(self) -> None:
        colour = "red" if not self.answer.accepted else "yellow" if self.answer.redelivered else "green"
        if self.answer_path == self.file:
            say(f"{shown(self.file)} is an answer: {self._summary()}", colour)
            self._show_every_line()
            return
        summary = self._summary()
        if self.answer.redelivered:
            summary = f"a repeat, so nothing was applied. The first time: {summary}"
        where = f", answer in {shown(self.answer_path)}" if self.answer_path else ""
        say(f"{shown(self.file)}: {summary}{where}", colour)
        for result in self.answer.results:
            if not result.accepted:
                say(f"  {refusal_line(result)}")

    def _show_every_line(self) -> None:
        sent = dict(enumerate(echoed_lines(self.answer), FIRST_LINE))
        for result in self.answer.results:
            if not result.accepted:
                say(f"  {refusal_line(result)}")
            elif result.line:
                say(f"  Line {result.line}: accepted" + (f" as {result.assigned}" if result.assigned else ""))
            if result.line:
                say("    " + ", ".join(f"{name} {value}" for name, value in sent[result.line].items()))

    def _summary(self) -> str:
        results = self.answer.results
        if results[0].line:
            return f"{sum(result.accepted for result in results):,} of {counted(len(results), 'line')} accepted"
        if not self.answer.accepted:
            return "refused"
        number = self._assigned(results[0])
        return "correspondence for the staff, not executed" + (f", kept as {number}" if number else "")

    def _assigned(self, result: Result) -> str | None:
        """What a dry run would assign is not real."""
        return result.assigned if self.answer_path else None


def shown(path: Path) -> str:
    """For a person to read. JSON keeps the path that opens the file."""
    return name_as_text(str(path))


def refusal_line(result: Result) -> str:
    codes = ", ".join(f"{code.value} {code.name}" for code in result.codes)
    where = f"Line {result.line}" if result.line else "File"
    return f"{where} ({codes}): {result.description.replace(';', '; ')}"
