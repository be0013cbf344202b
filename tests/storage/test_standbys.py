"""Writers on the primary, and reports, followers and audit on a real hot standby."""

import io
from concurrent.futures import ThreadPoolExecutor, wait

import pytest
from eventsourcing.popo import POPOTrackingRecorder
from eventsourcing.projection import Projection, ProjectionRunner

from clearing_register.adapters import RegisterApplication, export_log, replay, to_xml
from clearing_register.domain import StorageError, events
from clearing_register.projections import clr99, history, verify
from support.postgres import Server
from support.storage import DAY, claim, deposit, eventually, funded, opened, ordered

POSTED = [events.CashPosted.topic]


@pytest.fixture(scope="module")
def servers():
    with Server(fsync="off", autovacuum="off") as primary, Server(standby_of=primary) as standby:
        yield primary, standby


@pytest.fixture
def writer_and_standby(servers):
    """A register on the primary, and the URL of its store on the standby, which has caught up."""
    primary, standby = servers
    with funded(store := primary.new_store()) as writer:
        [(written,)] = primary.sql("SELECT pg_current_wal_lsn()")
        eventually(lambda: standby.sql(f"SELECT pg_last_wal_replay_lsn() >= '{written}'") == [(True,)])
        both = store.replace(str(primary.folder), f"{primary.folder},{standby.folder}")
        yield writer, both.replace("&schema", "&target_session_attrs=standby&schema")


def audit(register):
    export_log(register, export := io.BytesIO())
    report = to_xml(clr99(register, "ALFAK", DAY))
    return report, list(history(register, "ALFAK")), verify(register), list(replay(register)), export.getvalue()


def test_reports_and_audit_on_a_postgres_standby_are_those_of_the_primary(writer_and_standby):
    writer, standby = writer_and_standby
    with opened(standby, create=False) as reader:
        writer.execute(claim(30))
        eventually(lambda: reader.as_of().position >= writer.as_of().position)
        assert audit(reader) == audit(writer)
        assert verify(reader).ok


def test_a_subscription_on_a_postgres_standby_waits_for_the_primarys_commits(writer_and_standby, caplog):
    writer, standby = writer_and_standby
    with ThreadPoolExecutor() as threads, opened(standby) as reader, reader.subscribe(topics=POSTED) as feed:
        assert next(feed).event.amount == 100
        pending = threads.submit(next, feed)
        assert not wait([pending], 0.2).done
        writer.execute(deposit(7, "R1"))
        assert pending.result(30).event.amount == 7
    assert caplog.messages == []


def test_a_projection_keeps_up_on_a_postgres_standby(writer_and_standby):
    (writer, standby), seen = writer_and_standby, []

    class Postings(Projection):
        topics = POSTED

        def process_event(self, event, tracking):
            self.view.insert_tracking(tracking)
            seen.append(event.amount)

    with ProjectionRunner(
        application_class=RegisterApplication,
        projection_class=Postings,
        view_class=POPOTrackingRecorder,
        env={"CLEARING_REGISTER_STORE": standby},
    ) as runner:
        runner.run_forever(timeout=0.2)
        writer.execute(deposit(7, "R1"))
        eventually(lambda: seen == [100, 7])


def test_a_write_to_a_postgres_standby_is_refused_and_told_where_to_go(writer_and_standby):
    writer, standby = writer_and_standby
    with opened(standby) as reader, pytest.raises(StorageError, match="Write to the primary"):
        reader.execute(claim(30))
    assert ordered(writer) == []
