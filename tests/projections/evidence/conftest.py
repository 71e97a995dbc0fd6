import pytest

from tests.support.evidence import Office


@pytest.fixture
def office(database_url, tmp_path):
    office = Office(database_url, tmp_path)
    yield office
    office.service.close()


@pytest.fixture
def quick_office(sqlite_url, tmp_path):
    office = Office(sqlite_url, tmp_path)
    yield office
    office.service.close()
