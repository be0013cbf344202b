"""The register under eventsourcing's own tools."""

import shutil
from decimal import Decimal
from pathlib import Path

import pytest
from eventsourcing.cryptography import AESCipher
from eventsourcing.domain import Aggregate
from eventsourcing.persistence import ProgrammingError
from eventsourcing.popo import POPOTrackingRecorder
from eventsourcing.projection import EventSourcedProjection, EventSourcedProjectionRunner, Projection, ProjectionRunner
from eventsourcing.system import Follower, NotificationLogReader
from eventsourcing.utils import get_topic

from clearing_register.adapters import RegisterApplication, open_register
from clearing_register.domain import StorageError, events
from clearing_register.domain.journal.aggregate import EVENT_TYPES
from support.storage import deposit, eventually, funded

RELEASED = Path(__file__).parents[1] / "fixtures" / "format-1" / "register.db"


def env_of(store):
    return {"CLEARING_REGISTER_STORE": str(store)}


class Amounts(POPOTrackingRecorder):
    def __init__(self):
        super().__init__()
        self.seen = []


class Postings(Projection):
    topics = (get_topic(events.CashPosted), "a.host:OwnEvent")

    def process_event(self, event, tracking):
        self.view.insert_tracking(tracking)
        self.view.seen.append(event.amount)


def running(env):
    return ProjectionRunner(
        application_class=RegisterApplication, projection_class=Postings, view_class=Amounts, env=env
    )


def test_a_projection_catches_up_and_keeps_up(store):
    with funded(store) as register, running(env_of(store)) as runner:
        eventually(lambda: runner.view.seen == [100])
        register.execute(deposit(7, "R1"))
        eventually(lambda: runner.view.seen == [100, 7])


def test_an_event_sourced_projection_resumes_where_it_stopped(store, tmp_path):
    seen = []

    class Mirror(EventSourcedProjection):
        topics = (events.CashPosted.topic,)

        def policy(self, event, processing_event):
            seen.append(event.amount)

    env = env_of(store) | {"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": str(tmp_path / "host.db")}
    with funded(store) as register:
        for amount in (7, 8):
            register.execute(deposit(amount, f"R{amount}"))
            *_, last = (position for position, event in register.events() if isinstance(event, events.CashPosted))
            with EventSourcedProjectionRunner(
                application_class=RegisterApplication, projection_class=Mirror, env=env
            ) as runner:
                runner.wait(last, timeout=30)
    assert seen == [100, 7, 8]


class Collector(Follower):
    def __init__(self):
        super().__init__()
        self.seen = []

    def policy(self, event, processing_event):
        self.seen.append(event)


def test_a_follower_gets_every_event_with_its_types_through_its_own_mapper(tmp_path):
    store, follower = shutil.copy(RELEASED, tmp_path), Collector()
    with RegisterApplication(env_of(store)) as app, open_register(store) as register:
        follower.follow(app.name, app.notification_log)
        follower.pull_and_process(app.name)
        assert follower.seen == [event for _, event in register.events()]


def test_no_event_class_is_changed_for_followers(tmp_path):
    funded(store := tmp_path / "register.db").close()
    with RegisterApplication(env_of(store)):
        upcasts = [name for kind in EVENT_TYPES.values() for name in vars(kind) if name.startswith("upcast")]
    assert all(map(str.isidentifier, upcasts))


def test_a_follower_gets_each_event_of_its_topics_once(store):
    follower = type("OfCash", (Collector,), {"topics": [get_topic(events.CashPosted)], "pull_section_size": 2})()
    with funded(store) as register, RegisterApplication(env_of(store)) as app:
        follower.follow(app.name, app.notification_log)
        for amounts in ("123", "", "4"):
            for amount in amounts:
                register.execute(deposit(f"0.0{amount}", amount))
            follower.pull_and_process(app.name)
    assert [event.amount for event in follower.seen] == [100, *(Decimal(f"0.0{n}") for n in "1234")]


def test_the_log_and_the_streams_are_read_within_their_bounds(store):
    with funded(store) as register, RegisterApplication(env_of(store)) as app:
        recorded, log = list(register.events()), app.notification_log
        read = NotificationLogReader(log).read(start=1)
        assert [(each.id, app.mapper.to_domain_event(each)) for each in read] == recorded
        assert app.recorder.max_notification_id() == len(recorded)
        assert [each.id for each in log.select(3, 10, stop=5)] == [3, 4, 5]
        assert [each.id for each in log.select(3, 2, inclusive_of_start=False)] == [4, 5]
        assert [each.id for each in log.select(None, 1)] == [1]

        def entries(**bounds):
            return [event.entry for event in app.events.get("ALFAK/journal/", **bounds)]

        assert (entries(), entries(gt=1, lte=3), entries(lte=3, desc=True, limit=2)) == ([1, 2, 3, 4], [2, 3], [3, 2])


def test_it_neither_writes_nor_creates(tmp_path):
    with pytest.raises(StorageError, match="There is no store"):
        RegisterApplication(env_of(tmp_path / "register.db"))
    with funded(tmp_path / "register.db") as register, RegisterApplication(env_of(tmp_path / "register.db")) as app:
        recorded = list(register.events())
        for saved in (Aggregate(), recorded[-1].event):
            with pytest.raises(ProgrammingError, match="only reads"):
                app.save(saved)
        assert list(register.events()) == recorded


def test_of_the_environment_only_its_own_variables_count(tmp_path, monkeypatch):
    funded(tmp_path / "register.db").close()
    for name in ("PERSISTENCE_MODULE", "CIPHER_KEY", "COMPRESSOR_TOPIC", "REGISTERAPPLICATION_TRANSCODER_TOPIC"):
        monkeypatch.setenv(name, "the host's")
    monkeypatch.delenv("CLEARING_REGISTER_STORE", raising=False)
    with pytest.raises(ValueError, match="Name the store in CLEARING_REGISTER_STORE"):
        RegisterApplication()
    monkeypatch.setenv("CLEARING_REGISTER_STORE", str(tmp_path / "register.db"))
    with RegisterApplication() as app:
        assert next(app.events.get("ALFAK/member/")).journal == "ALFAK"


def test_it_follows_an_encrypted_store_under_its_key(store):
    key = AESCipher.create_key(32)
    funded(store, cipher=AESCipher({"CIPHER_KEY": key})).close()
    with pytest.raises(StorageError, match="no key was given"):
        RegisterApplication(env_of(store) | {"CIPHER_KEY": key})
    with running(env_of(store) | {"CLEARING_REGISTER_KEY": key}) as runner:
        eventually(lambda: runner.view.seen == [100])
