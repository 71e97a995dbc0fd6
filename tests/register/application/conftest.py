import pytest

from tests.support.memory import line_of


@pytest.fixture
def line():
    return line_of("daido")
