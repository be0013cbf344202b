"""The base of each subject's part of `State`."""

from ..journal.snapshot import Snapshot


class Reader:
    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
