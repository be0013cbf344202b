"""The base of each subject's part of `State`."""

from ..journal.as_of import AsOf


class Reader:
    def __init__(self, as_of: AsOf) -> None:
        self._as_of = as_of
