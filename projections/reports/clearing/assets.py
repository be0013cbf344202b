"""How a report names an asset and the account that it is on."""

from typing import NamedTuple

from ....domain.model.clearing.security import is_cash
from ....domain.model.tca import Tca
from ..basis import Basis


class AssetNamed(NamedTuple):
    """The rows that have these fields have them in this order."""

    position_type: str
    register_code: str | None
    trading_account: str | None
    currency: str | None
    currency_name: str | None
    security: str | None
    security_name: str | None


def named(basis: Basis, tca: str | None, asset: str) -> AssetNamed:
    """Cash is in a TCA's cash register, and securities are on its trading account."""
    if is_cash(asset):
        register_code = tca and basis.register_code(tca, asset)
        return AssetNamed("C", register_code, None, asset, basis.currency_name(asset), None, None)
    trading_account = tca and basis.cut.load(Tca, tca).trading_account
    return AssetNamed("S", None, trading_account, None, None, asset, basis.security(asset).name)
