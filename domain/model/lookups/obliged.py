"""Which tranches a TCA has open."""

from collections.abc import Iterable
from typing import cast

from ...events.clearing.obligations import ObligedNoted, TcaTranchesNoted
from ...journal.cut import Cut
from ..clearing.tranche import Tranche, tranches_numbered


def obliged_key(tca: str) -> str:
    return f"tca/{tca}"


def noted_tranches(cut: Cut, tca: str) -> Iterable[int]:
    """Its open tranches are among these."""
    noted = cast("TcaTranchesNoted | ObligedNoted | None", cut.last(TcaTranchesNoted, obliged_key(tca)))
    if isinstance(noted, ObligedNoted):
        return dict(noted.counts).keys()
    return noted.tranches if noted else ()


def tranches_of(cut: Cut, tca: str) -> list[Tranche]:
    return [tranche for tranche in tranches_numbered(cut, noted_tranches(cut, tca)) if tranche.is_open]
