import pytest
from hypothesis import HealthCheck, settings

from api.web import logs
from tests.support.postgres import Postgres
from tests.support.railway import Railway

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=30, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def postgres():
    with Postgres(durable=False) as server:
        yield server


@pytest.fixture
def sqlite_url(tmp_path):
    return f"sqlite:///{tmp_path}/tsr.db"


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request):
    """An empty database of each kind in turn."""
    if request.param == "sqlite":
        return request.getfixturevalue("sqlite_url")
    return request.getfixturevalue("postgres").new_database()


@pytest.fixture
def railway(database_url):
    """A service on each kind of database in turn."""
    railway = Railway(database_url)
    yield railway
    railway.service.close()


@pytest.fixture
def quick_railway(sqlite_url):
    """A service on SQLite alone, for tests in which the database plays no part."""
    railway = Railway(sqlite_url)
    yield railway
    railway.service.close()


@pytest.fixture
def logged(caplog, capsys):
    """Gives all that has been logged at any level, with the lines of requests."""
    caplog.set_level("DEBUG")

    def so_far():
        logs.requests.flush()
        return capsys.readouterr().err + str([vars(record) for record in caplog.records])

    return so_far
