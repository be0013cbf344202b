"""What is in a tranche: a net for each operation and asset, and lists of the agreements behind them."""

from collections.abc import Container, Iterator
from decimal import Decimal
from typing import NamedTuple, cast

from ...events.clearing.obligations import (
    AgreementsNoted,
    NetNoted,
)
from ...journal.cut import Cut
from ...journal.roster import Roster
from ...values.money import ZERO, minus, plus
from ..clearing.tranche import OBLIGATION_TYPES

# Besides a list of the agreement parts in each asset, a tranche has these. No asset's code is in lower case.
CLIENTS_FEES, ENTITLEMENTS = "fees", "entitlements"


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


def listings(cut: Cut, tranche: int, listed: str | None = None) -> Iterator[tuple[str, AgreementsNoted]]:
    """The agreements that joined a tranche, cancelled ones included, with the name of each list or from one."""
    rows = (
        cut.rows_under(AgreementsNoted, f"{tranche}/")
        if listed is None
        else cut.rows(AgreementsNoted, f"{tranche}/{listed}")
    )
    return ((row.stream_id.split("/", 3)[3], cast("AgreementsNoted", cut.decode(row))) for row in rows)
