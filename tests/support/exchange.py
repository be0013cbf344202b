"""The document exchange's side of the folder gateway."""

import time

from clearing_register.adapters import Gateway
from clearing_register.adapters.folders import FolderGateway


class Exchange:
    def __init__(self, root):
        self.inbox, self.outbox = root / "in", root / "out"
        self.inbox.mkdir(parents=True, exist_ok=True)
        self._last = 0

    def drop(self, name, data, sender="ALFAK@REGISTER"):
        """The file arrives strictly after the one before, however coarse the file system's clock is."""
        path = self.inbox / sender / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(data)
        while path.stat().st_ctime_ns <= self._last:
            time.sleep(0.001)
            path.write_bytes(data)
        self._last = path.stat().st_ctime_ns
        return path

    def server(self, register, **options):
        return FolderGateway(Gateway(register), self.inbox, self.outbox, **{"settle": 0} | options)

    def serve(self, register, **options):
        return list(self.server(register, **options).run_once())

    def answers(self):
        return {path.relative_to(self.outbox).as_posix(): path.read_bytes() for path in self.outbox.glob("*/[!.]*")}

    def collect(self):
        answers = self.answers()
        for name in answers:
            (self.outbox / name).unlink()
        return answers

    def waiting(self):
        return sorted(path.name for path in self.inbox.glob("[!.]*/*"))

    def archived(self):
        return sorted((path.name, path.read_bytes()) for path in self.inbox.glob(".archive/*/*/*/[!.]*"))


def outcomes(records):
    return [(record.path.name, record.outcome) for record in records]


def new_tca(scenario, code, sender=None):
    return scenario.message("TCA_REGISTER", tca=code, type="p", pays_fees=False, sender=sender)


def tcas(scenario, member="ALFAK"):
    return [view.tca for view in scenario.state.tcas(member)]
