"""Which TCAs and clients have open obligations, and in which tranches."""

from ...events.clearing.obligations import (
    ObligedNoted,
)
from ...journal.cut import Cut
from ..clearing.tranche import tranches_numbered


def obliged_key(subject: str, code: str) -> str:
    return f"{subject}/{code.upper()}"


def open_counts(cut: Cut, key: str) -> dict[int, int]:
    """How many obligations a TCA or a client has in each tranche that is still open."""
    noted = cut.last(ObligedNoted, key)
    if noted is None:
        return {}
    counts = dict(noted.counts)
    return {tranche.number: counts[tranche.number] for tranche in tranches_numbered(cut, counts) if tranche.is_open}


def tca_is_obliged(cut: Cut, tca: str) -> bool:
    return bool(open_counts(cut, obliged_key("tca", tca)))


def client_is_obliged(cut: Cut, short_code: str) -> bool:
    return bool(open_counts(cut, obliged_key("client", short_code)))
