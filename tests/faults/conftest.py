import pytest

from register.kernel.clock import system_clock
from tests.support.railway import Railway


@pytest.fixture
def live_line():
    """Makes a Daido section on the real clock, for real servers to work."""
    railways = []

    def make(url):
        railways.append(Railway(url, clock=system_clock))
        return railways[-1].line("daido")

    yield make
    for railway in railways:
        railway.service.close()
