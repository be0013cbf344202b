"""A kit for time-frozen scenario tests. It needs the `testing` extra."""

import datetime as dt
from collections.abc import Generator, Mapping
from contextlib import ExitStack, contextmanager
from decimal import Decimal
from itertools import count
from typing import Any, Self, TypeVar, Unpack
from unittest.mock import patch

from ..domain import ASTANA, Register, Rejected, ResultCode, State, commands
from ..domain.commands.hooks import Policy, Veto
from ..domain.model.clearing.sides import BUY, SELL
from ..domain.register import Executable, internals
from ..domain.values.clock import CLOCKS, DAY, day_of, wall_clock
from . import Answer, Gateway, Result, compose, folders, open_register
from .storage.opening import Location
from .trade_fields import TradeFields

try:
    from freezegun import api, freeze_time
except ImportError as error:
    raise ImportError("The scenario kit needs freezegun: install this package with its [testing] extra.") from error

__all__ = ["Scenario"]
__tracebackhide__ = True  # pytest then shows a failure at the test's own line

R = TypeVar("R")
Line = Mapping[str, object]


class Scenario:
    """A register under a frozen Astana clock, for use in a `with` block.

    It starts with one fictional member, ALFAK, unless `member` is None. Messages come from that member unless
    `sender` names another. `rulebook`, `store`, `veto` and `policy` are as in `open_register`.

    The host's own code sees the same time, while its waits and timeouts run in real time. With `freeze=False`, only
    this library's clock stands still, for every register in the process, and no class of `datetime` is replaced.
    """

    def __init__(
        self,
        start: str | dt.datetime = "2026-03-02 10:00",
        *,
        member: str | None = "ALFAK",
        rulebook: str | None = None,
        store: Location = ":memory:",
        veto: Veto | None = None,
        policy: Policy | None = None,
        freeze: bool = True,
    ) -> None:
        self._start, self._member, self._freeze = _moment(start, None), member, freeze
        self._open = lambda: open_register(store, rulebook, veto=veto, policy=policy)
        self._numbers = count(1)

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            if self._freeze:
                self._time, self._clock = stack.enter_context(_frozen(self._start)), wall_clock
            else:
                self._time = self._clock = _StoppedClock(self._start)
            CLOCKS.append(self._clock)
            stack.callback(CLOCKS.pop)
            self._register = stack.enter_context(self._open())
            internals(self._register).store._clock = self._clock  # which a later scenario's does not displace
            if self._member and self.state.member(self._member) is None:
                self.admit(self._member)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def register(self) -> Register:
        """The register under test."""
        return self._register

    @property
    def state(self) -> State:
        """The register as it is now."""
        return self._register.as_of()

    @property
    def now(self) -> dt.datetime:
        """The frozen moment, in Astana time."""
        return self._clock().astimezone(ASTANA)

    @property
    def today(self) -> dt.date:
        """The date in Astana."""
        return day_of(self.now)

    def at(self, moment: str | dt.datetime) -> Self:
        """Move the clock to an Astana time such as `"2026-03-04 18:59:59"`, or to `"19:00"` today."""
        self._time.move_to(_moment(moment, self.today))
        return self

    def next_day(self, time: str = "00:00") -> Self:
        """Move the clock to the next calendar day."""
        return self.at(f"{self.today + DAY} {time}")

    def next_trading_day(self, time: str = "00:00") -> Self:
        """Move the clock to the next trading day of the register's calendar."""
        return self.at(f"{self.state.next_trading_day(self.today)} {time}")

    def admit(self, member: str, **fields: Any) -> str:
        """Register a member with fictional details, which `fields` override. Returns the member code."""
        number = f"TIN{int.from_bytes(member.encode()):012}"
        details: dict[str, Any] = {
            "name": f"Example Firm {member}",
            "identification": number,
            "country": "398",
        }
        return self.execute(commands.RegisterMember(member=member, **details | fields))

    def execute(self, command: Executable[R]) -> R:
        """Run one of the platform's commands. A refusal is raised from the caller's line, as `Rejected`."""
        try:
            return self._register.execute(command, actor="scenario")
        except Rejected as rejected:
            raise rejected.with_traceback(None) from None

    def deposit(self, tca: str, amount: str | int | Decimal, currency: str = "USD", member: str | None = None) -> str:
        """Credit a TCA, under a fresh reference."""
        fields: dict[str, Any] = {
            "tca": tca,
            "amount": amount,
            "currency": currency,
            "reference": self._number(),
        }
        return self.execute(commands.DepositFunds(member=self._named(member), **fields))

    def deposit_securities(
        self, tca: str, quantity: str | int | Decimal, security: str, member: str | None = None
    ) -> str:
        """Credit a TCA, under a fresh reference. A security that is not known is first registered as a share."""
        self._require_security(security)
        fields: dict[str, Any] = {"tca": tca, "quantity": quantity, "security": security, "reference": self._number()}
        return self.execute(commands.PostSecurities(member=self._named(member), side="credit", **fields))

    def trade(self, *, member: str | None = None, against: str | None = None, **fields: Unpack[TradeFields]) -> int:
        """Accept an agreement, or with a `rate` a repo, and return its trade number.

        Unless `fields` say otherwise it has a fresh number, is in USD and is due today. A security that is not
        known is first registered as a share. The member `against` takes the other side on the same terms, in its
        own TCA of the same code and for no client. Both sides are accepted, or neither.
        """
        self._require_security(fields.get("security"))
        kind = commands.AcceptRepo if "rate" in fields else commands.AcceptAgreement
        terms: dict[str, Any] = {"trade_no": 10**9 + self.state.position, "currency": "USD", "due": self.today}
        terms.update(fields)
        try:
            own = kind(member=self._named(member), **terms)
            if against is None:
                self.execute(own)
            else:
                terms.update(side=SELL if own.side == BUY else BUY, client=None)
                self._register.execute_all([own, kind(member=against, **terms)], actor="scenario")
        except Rejected as rejected:
            raise rejected.with_traceback(None) from None
        return own.trade_no

    def _require_security(self, security: str | None) -> None:
        if security and self.state.security(security) is None:
            self.execute(commands.RegisterSecurity(security=security, name=f"Example Share {security}"))

    def message(self, kind: str, /, *lines: Line, sender: str | None = None, **fields: object) -> bytes:
        """A message file with a fresh number. Give its lines as dicts, or its one line as keywords."""
        member = self._named(sender)
        known = self.state.member(member)
        return compose(
            kind,
            [*lines, fields] if fields else lines,
            member=member,
            number=self._number(),
            day=self.today,
            sender=known.edms_code if known else member,
            rulebook=self._register.rulebook,
        )

    def send(self, kind: str, /, *lines: Line, sender: str | None = None, **fields: object) -> Answer:
        """Send a message and return its answer, whatever that says."""
        return Gateway(self._register).receive(self.message(kind, *lines, sender=sender, **fields))

    def accept(self, kind: str, /, *lines: Line, sender: str | None = None, **fields: object) -> str | None:
        """Send a message and assert that every line is accepted. Returns what the first line was assigned."""
        answer = self.send(kind, *lines, sender=sender, **fields)
        if not answer.accepted:
            raise AssertionError(_unexpected("every line to be accepted", answer))
        return answer.results[0].assigned

    def refuse(
        self, code: ResultCode | str, kind: str, /, *lines: Line, sender: str | None = None, **fields: object
    ) -> Result:
        """Send a message and assert that every line is refused for the cause named. Returns the first result."""
        expected, answer = _code(code), self.send(kind, *lines, sender=sender, **fields)
        if not all(expected in result.codes for result in answer.results):
            raise AssertionError(_unexpected(f"the refusal {expected.name}", answer))
        return answer.results[0]

    def refuse_command(self, code: ResultCode | str, command: Executable[object]) -> Rejected:
        """Run one of the platform's commands and assert that it is refused for the cause named."""
        expected = _code(code)
        try:
            self.execute(command)
        except Rejected as rejected:
            if rejected.code is expected:
                return rejected
            raise AssertionError(
                f"Expected the refusal {expected.name}, but got {rejected.code.name}: {rejected}"
            ) from None
        raise AssertionError(f"Expected the refusal {expected.name}, but {command!r} was accepted.")

    def _named(self, member: str | None) -> str:
        if named := member or self._member:
            return named
        raise ValueError("This scenario has no member of its own: name one.")

    def _number(self) -> str:
        """Fresh even in a store that an earlier scenario wrote to."""
        return f"S{self.state.position}N{next(self._numbers)}"


class _StoppedClock:
    def __init__(self, moment: dt.datetime) -> None:
        self._moment = moment

    def move_to(self, moment: dt.datetime) -> None:
        self._moment = moment

    def __call__(self) -> dt.datetime:
        return self._moment


@contextmanager
def _frozen(start: dt.datetime) -> Generator[Any]:
    """freezegun has no option that spares the monotonic clocks, by which every wait and timeout is measured."""
    running = patch.multiple(api, _get_fake_monotonic=api.real_monotonic, _get_fake_monotonic_ns=api.real_monotonic_ns)
    no_jumps = patch.object(folders, "steady_seconds", lambda: wall_clock().timestamp())
    with running, no_jumps, freeze_time(start, ignore=["_pytest.timing"]) as time:
        yield time


def _moment(moment: str | dt.datetime, today: dt.date | None) -> dt.datetime:
    if isinstance(moment, str):
        moment = dt.datetime.fromisoformat(f"{today} {moment}" if moment[2:3] == ":" else moment)
    return (moment if moment.tzinfo else moment.replace(tzinfo=ASTANA)).astimezone(dt.UTC)


def _code(code: ResultCode | str) -> ResultCode:
    found = ResultCode.__members__.get(code) if isinstance(code, str) else code
    if not found:
        raise ValueError(f"{code!r} is not the name of a refusal: see ResultCode.")
    return found


def _unexpected(expected: str, answer: Answer) -> str:
    results = (
        f"  {f'line {r.line}' if r.line else 'file'}: {', '.join(code.name for code in r.codes)}: {r.description}"
        for r in answer.results
    )
    shown = answer.content.decode("cp1251").replace("\r\n", "\n").replace("\t", " | ").rstrip()
    return "\n".join([f"Expected {expected}, but got:", *results, f"{answer.filename}:", shown])
