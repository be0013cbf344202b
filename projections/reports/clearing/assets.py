"""How a report names an asset and the account that it is on."""

from typing import NamedTuple

from ....domain.model.clearing.security import is_cash
from ....domain.model.tca import Tca
from ..basis import Basis


class AssetNamed(NamedTuple):
    position_type: str
    register_code: str | None = None
    trading_account: str | None = None
    currency: str | None = None
    currency_name: str | None = None
    security: str | None = None
    security_name: str | None = None


def named(basis: Basis, tca: str | None, asset: str) -> AssetNamed:
    """Cash is in a TCA's cash register, and securities are on its trading account."""
    if is_cash(asset):
        register_code = tca and basis.register_code(tca, asset)
        return AssetNamed("C", register_code=register_code, currency=asset, currency_name=basis.currency_name(asset))
    trading_account = tca and basis.cut.load(Tca, tca).trading_account
    return AssetNamed("S", trading_account=trading_account, security=asset, security_name=basis.security(asset).name)
