"""The host's hooks, which every command passes on its way from any file, batch or call."""

import re
from collections.abc import Callable
from inspect import isawaitable, iscoroutine
from typing import NamedTuple

from ..values.errors import Rejected
from ..values.results import ResultCode
from .base import Command, MemberApplication, OwnRecord

_LABEL = re.compile("[^\ud800-\udfff]{1,512}")

Veto = Callable[[Command], str | None]
"""It sees each command that a member gives, and returns a reason to refuse it, or None."""

Policy = Callable[[Command, str | None], str | None]
"""The same for every command, the platform's too, with its actor."""


class Hooks(NamedTuple):
    """The host's two, and the `actor` of the request at hand."""

    veto: Veto | None = None
    policy: Policy | None = None
    actor: str | None = None

    def screen(self, command: Command) -> None:
        if self.veto is not None and isinstance(command, MemberApplication):
            _obey("veto", self.veto(command))
        if self.policy is not None and not isinstance(command, OwnRecord):
            _obey("policy", self.policy(command, self.actor))


NO_HOOKS = Hooks()


def checked_label(name: str, text: object) -> str | None:
    if text is not None and not (type(text) is str and _LABEL.fullmatch(text)):
        raise ValueError(f"The {name} is not text of 1 to 512 characters. Correct it, or leave it out.")
    return text


def _obey(hook: str, reason: object) -> None:
    if isawaitable(reason):
        if iscoroutine(reason):
            reason.close()
        raise TypeError(f"The {hook} returned an awaitable, and nothing was stored. Make it a plain def.")
    if reason:
        raise Rejected(ResultCode.VETOED, reason=reason)
