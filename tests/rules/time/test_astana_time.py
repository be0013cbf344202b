"""Days and the 19:00 cut-off are Astana's: UTC+6 until 1 March 2024, and UTC+5 since."""

import datetime as dt
import time

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import TcaStatus
from support.lifecycles import correction, in_memory, tca

TICK = dt.timedelta(microseconds=1)


def utc(text):
    return dt.datetime.fromisoformat(text).replace(tzinfo=dt.UTC)


@pytest.fixture(params=["UTC0", "WEST+11"])
def host_zone(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", request.param)
        time.tzset()
        yield
    time.tzset()


@pytest.mark.usefixtures("host_zone")
@pytest.mark.parametrize("midnight", ["2024-02-28 18:00", "2024-02-29 19:00", "2024-03-01 19:00", "2026-07-01 19:00"])
def test_a_day_ends_at_midnight_in_astana_whatever_the_hosts_zone(midnight):
    with Scenario(utc(midnight) - TICK) as its:
        its.accept("TCA_REGISTER", tca("OWN1"))

        assert its.state.tca("ALFAK", "OWN1").status is TcaStatus.INACTIVE
        assert its.at(utc(midnight)).state.tca("ALFAK", "OWN1").status is TcaStatus.ACTIVE


@pytest.mark.parametrize("cut_off", ["2024-02-29 13:00", "2024-03-01 14:00"])
def test_the_cut_off_is_19_00_in_astana_on_either_side_of_the_change(cut_off):
    with Scenario(utc(cut_off) - TICK) as its:
        its.accept("TCA_REGISTER", tca("PAYER"), tca("EARLY"), tca("LATE"))

        its.accept("TCA_CORRECTION", correction("EARLY", commission_tca="PAYER"))
        its.at(utc(cut_off)).accept("TCA_CORRECTION", correction("LATE", commission_tca="PAYER"))

        assert [its.state.tca("ALFAK", code).terms.commission_tca for code in ["EARLY", "LATE"]] == ["PAYER", None]


def test_the_hour_that_was_repeated_when_the_clocks_went_back_belongs_to_29_february():
    with Scenario(utc("2024-02-29 17:30")) as its:
        its.accept("TCA_REGISTER", tca("FIRST"))
        its.at(utc("2024-02-29 18:10")).accept("TCA_REGISTER", tca("SECOND"))

        assert {found.registered_on for found in its.state.tcas("ALFAK")} == {dt.date(2024, 2, 29)}
        assert [found.tca for found in its.register.as_of(utc("2024-02-29 18:00")).tcas("ALFAK")] == ["FIRST"]


def test_instants_are_stored_in_utc(its):
    position = its.state.position

    its.at("2026-03-03 02:00").accept("TCA_REGISTER", tca("OWN1"))

    stamps = {recorded.event.timestamp.isoformat() for recorded in its.register.events(after=position)}
    assert stamps == {"2026-03-02T21:00:00+00:00"}


@in_memory
def test_a_moment_without_a_zone_is_an_error(its):
    with pytest.raises(ValueError, match="no time zone"):
        its.register.as_of(its.now.replace(tzinfo=None))


@in_memory
def test_nothing_waits_for_a_scheduler(its):
    its.accept("TCA_REGISTER", tca("OWN1"))
    position = its.state.position

    assert its.register.as_of(utc("2026-03-02 19:00")).tca("ALFAK", "OWN1").status is TcaStatus.ACTIVE
    assert its.next_day().state.tca("ALFAK", "OWN1").status is TcaStatus.ACTIVE
    assert its.state.position == position
