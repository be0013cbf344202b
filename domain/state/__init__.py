"""The whole register at one moment, read-only. Each subject has a module with its views and their methods."""

import datetime as dt

from .accounts import Accounts
from .calendar import Calendar
from .cash import Cash
from .clearing.agreements import Agreements
from .clearing.securities import Securities
from .correspondence import Letters
from .members import Members
from .orders import Orders
from .short_codes import ShortCodes
from .tcas import Tcas


class State(Members, Tcas, Accounts, ShortCodes, Orders, Cash, Calendar, Letters, Securities, Agreements):
    """One consistent cut: whatever is committed after it was taken stays invisible to it.

    It reads on demand, so the register must still be open. What did not exist at the moment is None, or
    is left out of a list. Lists are in code order, and orders and transfers in the order they were placed.
    """

    @property
    def moment(self) -> dt.datetime:
        """The moment shown, in UTC."""
        return self._as_of.moment

    @property
    def position(self) -> int:
        """The end of the log when this state was taken. For now, `events(after=position)` carries on from it."""
        return self._as_of.position
