"""A tranche's running net for each operation and asset."""

from collections.abc import Container, Iterator
from decimal import Decimal
from typing import NamedTuple

from ..events.clearing.obligations import (
    NetNoted,
)
from ..journal.cut import Cut
from ..journal.roster import Roster
from ..model.clearing.tranche import OBLIGATION_TYPES
from ..values.money import ZERO, minus, plus


class NetKey(NamedTuple):
    tranche: int
    operation: int
    asset: str

    def __str__(self) -> str:
        return f"{self.tranche}/{self.operation}/{self.asset}"


NOTHING = NetNoted(count=0, claimed=ZERO, owed=ZERO, entitled=ZERO, charged=ZERO)


def net_amount(net: NetNoted) -> Decimal:
    """Positive for a claim."""
    return minus(plus(net.claimed, net.entitled), net.owed, net.charged)


def nets_roster(tranche: int) -> str:
    return f"nets/{tranche}"


def net_keys(cut: Cut, tranche: int) -> list[NetKey]:
    parts = (key.split("/", 2) for key in Roster(cut, nets_roster(tranche)).listed())
    return [NetKey(tranche, int(operation), asset) for _, operation, asset in parts]


def nets_of(cut: Cut, keys: list[NetKey]) -> list[NetNoted]:
    names = list(map(str, keys))
    cut.fetch(NetNoted, names)
    return [cut.last(NetNoted, name) or NOTHING for name in names]


def open_nets(cut: Cut, tranche: int, among: Container[int] = OBLIGATION_TYPES) -> Iterator[tuple[NetKey, Decimal]]:
    """Each net that holds an obligation, also if its amount is zero. `among` has the operations wanted."""
    keys = [key for key in net_keys(cut, tranche) if key.operation in among]
    return ((key, net_amount(net)) for key, net in zip(keys, nets_of(cut, keys), strict=True) if net.count)
