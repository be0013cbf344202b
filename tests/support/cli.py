"""Running the command line in this process, in an empty folder."""

import json
import shlex
from pathlib import Path
from typing import NamedTuple

from clearing_register.adapters.cli import main

MONDAY = "2026-03-02 10:00"
ACCOUNT = "EXMPKZKA_100200300"


class Run(NamedTuple):
    code: int
    raw: bytes
    err: str

    @property
    def out(self):
        return self.raw.decode()

    @property
    def json(self):
        return json.loads(self.raw)


class Operator:
    """Calling it runs one line. While `now` is set, it is given as `--now`."""

    def __init__(self, capture):
        self._capture, self._number, self.now = capture, 0, None

    def __call__(self, line, *more):
        code = main([*(["--now", self.now] if self.now else []), *shlex.split(line), *more])
        out, err = self._capture.readouterr()
        assert b"Traceback" not in err, err.decode()
        return Run(code, out, err.decode())

    def ok(self, line, *more):
        run = self(line, *more)
        assert run.code == 0, run
        return run

    def cannot(self, line, *more):
        """The error of a command that could not run."""
        run = self(line, *more)
        assert (run.code, run.raw) == (2, b""), run
        return run.err

    def message(self, kind, *lines):
        """Write a message of ALFAK's with a fresh number, and return its name. A bar stands for a tab."""
        self._number += 1
        header = f"02.03.26|{self._number}|ALFAK|ITSCP|{kind}|{len(lines)}"
        name = f"{kind}_{self._number}.txt"
        Path(name).write_bytes("\r\n".join([header, *lines, "", ""]).replace("|", "\t").encode("cp1251"))
        return name

    def tcas(self, *codes):
        return self.message("TCA_REGISTER", *(f"ALFAK|CCPSD||{code}|p|Y|||||||" for code in codes))

    def claims(self, *amounts):
        return self.message("CLAIM_WITHDRAW", *(f"OWN1|{ACCOUNT}|USD|{amount}|||" for amount in amounts))

    def rows(self):
        return self.ok("show store --json").json[0]["rows"]
