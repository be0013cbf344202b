"""The base of each subject's part of `State`."""

from ..journal.as_of import AsOf


class StatePart:
    def __init__(self, as_of: AsOf) -> None:
        self._as_of = as_of
