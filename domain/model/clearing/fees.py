"""Which operations are fees."""

from typing import NamedTuple

EXCHANGE, CLEARING_HOUSE, LICENCE = 1, 2, 3
ON_ACCEPTANCE, PREMIUM, ON_PERFORMANCE = 2, 4, 6

# A charged fee is found through its posting, by document number. Those with no posting share one stream.
NOT_WITHHELD = "unposted"


class FeeKind(NamedTuple):
    """Who a fee is for and what it is, as CLR15's `ComType` and `FeeType`."""

    recipient: int
    type: int


FEE_KINDS = {
    10: FeeKind(EXCHANGE, ON_ACCEPTANCE),
    13: FeeKind(EXCHANGE, 14),
    35: FeeKind(EXCHANGE, 18),
    47: FeeKind(EXCHANGE, 20),
    11: FeeKind(CLEARING_HOUSE, ON_ACCEPTANCE),
    17: FeeKind(CLEARING_HOUSE, 5),
    25: FeeKind(CLEARING_HOUSE, 7),
    29: FeeKind(CLEARING_HOUSE, 12),
    30: FeeKind(CLEARING_HOUSE, 13),
    31: FeeKind(CLEARING_HOUSE, 16),
    33: FeeKind(CLEARING_HOUSE, 3),
    34: FeeKind(CLEARING_HOUSE, 17),
    37: FeeKind(CLEARING_HOUSE, 19),
    40: FeeKind(CLEARING_HOUSE, 23),
    41: FeeKind(CLEARING_HOUSE, 24),
    42: FeeKind(CLEARING_HOUSE, 25),
    **dict.fromkeys((24, 32, 36, 38, 39), FeeKind(CLEARING_HOUSE, 20)),
    **dict.fromkeys((43, 46, 50, 51, 52, 53), FeeKind(CLEARING_HOUSE, 26)),
    12: FeeKind(LICENCE, ON_ACCEPTANCE),
    **dict.fromkeys((14, 16), FeeKind(LICENCE, 20)),
}
"""By CLR99's operation code."""
