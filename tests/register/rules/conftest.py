import pytest

from tests.support.memory import DOUBLE_LINE, KINDS, SINGLE_LINE, X, Y, line_of


@pytest.fixture(params=KINDS)
def line(request):
    """A section with each instrument in turn, since these rules are common to them all."""
    return line_of(request.param)


@pytest.fixture(params=DOUBLE_LINE)
def double(request):
    return line_of(request.param)


@pytest.fixture(params=SINGLE_LINE)
def single(request):
    return line_of(request.param)


@pytest.fixture(params=[X, Y])
def x(request):
    """Each station in turn plays the manual's X, and `y` is the other."""
    return request.param


@pytest.fixture
def y(x):
    return Y if x == X else X


@pytest.fixture
def daido():
    return line_of("daido")
