import pytest

from tests.support.memory import KINDS, line_of


@pytest.fixture(params=KINDS)
def line(request):
    """A section with each instrument in turn, since these rules are common to them all."""
    return line_of(request.param)


@pytest.fixture
def daido():
    return line_of("daido")
