"""The pytest plug-in. It stands outside the package so that loading it imports nothing of the library."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from clearing_register.adapters.testing import Scenario


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "clearing_scenario(...): the arguments of this test's Scenario")


@pytest.fixture
def clearing_scenario(request: pytest.FixtureRequest) -> Iterator["Scenario"]:
    """A register in memory under a frozen clock, with the member ALFAK. The marker of the same name sets it up."""
    from clearing_register.adapters.testing import Scenario

    marker = request.node.get_closest_marker("clearing_scenario")
    with Scenario(*marker.args, **marker.kwargs) if marker else Scenario() as scenario:
        yield scenario
