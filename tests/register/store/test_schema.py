from contextlib import closing

import pytest

from api.bootstrap import open_service
from register.kernel.errors import Unavailable, Unreadable
from register.store import schema
from tests.support.postgres import free_port


def test_migrating_twice_applies_nothing_more(database_url):
    with closing(schema.connect(database_url)) as database:
        assert schema.migrate(database)[0] == "0001_events"
        assert schema.migrate(database) == []


def test_an_empty_database_is_not_served(database_url):
    with pytest.raises(Unreadable, match="tsr init"):
        open_service(database_url)


def test_a_missing_migration_is_named(railway):
    railway.record.archive.database.query("DELETE FROM _yoyo_migration WHERE migration_id = '0002_index'")
    with pytest.raises(Unreadable, match=r"0002_index.*tsr migrate"):
        open_service(railway.url)


def test_a_file_that_is_no_database_is_left_alone(tmp_path):
    (file := tmp_path / "notes.txt").write_text("These are somebody's notes. " * 20)
    with pytest.raises(Unreadable, match=r"notes\.txt"):
        open_service(f"sqlite:///{file}", migrate=True)
    assert file.read_text() == "These are somebody's notes. " * 20


@pytest.mark.parametrize("url", ["tsr.db", "sqlite:///", "sqlite:///:memory:", "mysql://localhost/tsr"])
def test_other_urls_are_refused(url):
    with pytest.raises(Unreadable, match="sqlite:///FILE"):
        schema.connect(url)


@pytest.mark.parametrize("ending", ["/tsr", "/tsr?nonsense"])
def test_a_failure_to_connect_does_not_show_the_password(ending):
    with pytest.raises((Unavailable, Unreadable)) as raised:
        open_service(f"postgresql://tsr:hunter2@127.0.0.1:{free_port()}{ending}")
    assert "hunter2" not in str(raised.value)
