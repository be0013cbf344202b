"""The register as a read-only `eventsourcing` application, for that library's runners and followers."""

import os
from collections.abc import Sequence
from itertools import islice
from typing import Any, NoReturn, cast
from uuid import UUID

from eventsourcing import persistence
from eventsourcing.application import Application
from eventsourcing.domain import DomainEventProtocol
from eventsourcing.persistence import ApplicationRecorder, Cipher, Mapper, Notification, ProgrammingError, StoredEvent
from eventsourcing.utils import Environment, EnvType

from ...domain.journal.aggregate import EVENT_TYPES, Event
from ...domain.journal.cut import just_after, read_range
from ...domain.journal.joint import Joints
from ...domain.journal.mapper import decode, encode
from ...domain.journal.recorder import LATEST, PAGE_ROWS, Recorder, StoredRow
from ...domain.journal.subscription import Subscription
from ...domain.register import internals
from .followers import teach_plain_mappers, unwrapped, wrapped
from .keys import KEY_FILE_VARIABLE, KEY_VARIABLE, cipher_from
from .opening import STORE_VARIABLE, open_register


class RegisterApplication(Application[str]):
    """A register's log for `ProjectionRunner`, `Follower` and their kin. A notification's id is the row's position.

    `CLEARING_REGISTER_STORE` names a store that exists, and `CLEARING_REGISTER_KEY` or `CLEARING_REGISTER_KEY_FILE`
    gives its key, in `env` or the process's environment. No other setting has any effect. Nothing can be saved.
    """

    log_section_size = PAGE_ROWS

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        """Only our own variables, so that those of the host's applications cannot reach this store."""
        given = {**type(self).env, **os.environ, **(env or {})}
        ours = given.keys() & {STORE_VARIABLE, KEY_VARIABLE, KEY_FILE_VARIABLE}
        return Environment(name, {variable: given[variable] for variable in ours})

    def construct_cipher(self) -> Cipher | None:
        """Override this for a store that is encrypted with a cipher of your own."""
        return cipher_from(cast("Environment", self.env))

    def construct_mapper(self) -> Mapper[str]:
        """A mapper between notifications and the register's typed events."""
        teach_plain_mappers()
        return _Mapper(self.construct_transcoder())

    def construct_recorder(self) -> ApplicationRecorder:
        """Open the store, and give its log as a recorder that only reads."""
        if not (store := self.env.get(STORE_VARIABLE)):
            raise ValueError(f"Name the store in {STORE_VARIABLE}, in env or in the process's environment.")
        self._register = open_register(store, create=False, cipher=self.construct_cipher())
        return _Log(internals(self._register).store.recorder)

    def close(self) -> None:
        """Release the store."""
        super().close()
        self._register.close()


def _notification(row: StoredRow) -> Notification:
    return Notification(row.stream_id, row.version, row.topic, wrapped(row), row.position)


class _Mapper(Mapper[str]):
    def to_stored_event(self, domain_event: DomainEventProtocol[str]) -> StoredEvent:
        if not isinstance(domain_event, Event):
            _refuse_to_write()
        row = encode(domain_event)
        return StoredEvent(row.stream_id, row.version, row.topic, wrapped(row))

    def to_domain_event(self, stored_event: StoredEvent) -> DomainEventProtocol[str]:
        return decode(unwrapped(stored_event))


def _refuse_to_write() -> NoReturn:
    raise ProgrammingError("A RegisterApplication only reads. Change the register with Register.execute.")


class _Log(ApplicationRecorder):
    def __init__(self, recorder: Recorder) -> None:
        self._recorder, self._joints = recorder, Joints(recorder)

    def insert_events(self, stored_events: Sequence[StoredEvent], **kwargs: Any) -> NoReturn:
        _refuse_to_write()

    def select_events(
        self,
        originator_id: UUID | str,
        *,
        gt: int | None = None,
        lte: int | None = None,
        desc: bool = False,
        limit: int | None = None,
    ) -> list[StoredEvent]:
        stream_id = str(originator_id)
        stream = read_range(self._recorder, (stream_id, gt or 0), just_after(stream_id), LATEST)
        rows = (row for row in stream if lte is None or row.version <= lte)
        return [
            _notification(self._joints.filled(row)) for row in islice(reversed(list(rows)) if desc else rows, limit)
        ]

    def select_notifications(
        self,
        start: int | None,
        limit: int,
        stop: int | None = None,
        topics: Sequence[str] = (),
        *,
        inclusive_of_start: bool = True,
    ) -> list[Notification]:
        after = (start or 0) - 1 if inclusive_of_start else start or 0
        found, size = list[StoredRow](), limit
        while len(found) < limit and (page := self._recorder.select_log(after, LATEST if stop is None else stop, size)):
            found += (row for row in page if not topics or row.topic in topics)
            after, size = page[-1].position, min(2 * size, PAGE_ROWS)  # longer steps if the topics prove rare
        return [_notification(self._joints.filled(row)) for row in found[:limit]]

    def max_notification_id(self) -> int:
        return self._recorder.last_position()

    def subscribe(self, gt: int | None = None, topics: Sequence[str] = ()) -> "_Notifications":
        # A projection may also list the topics of other applications. If it lists none of ours, that is a slip.
        ours = [topic for topic in topics if topic in EVENT_TYPES]
        return _Notifications(self, Subscription(self._recorder, gt or 0, ours or topics))


class _Notifications(persistence.Subscription[ApplicationRecorder]):
    def __init__(self, log: _Log, subscription: Subscription) -> None:
        super().__init__(log)
        self._subscription = subscription

    def __next__(self) -> Notification:
        return _notification(self._subscription._next_row())

    def stop(self) -> None:
        super().stop()
        self._subscription.stop()
