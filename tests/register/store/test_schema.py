import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from api.bootstrap import open_service
from register.kernel.errors import Unavailable, Unreadable
from register.store import schema
from tests.support.postgres import free_port


def test_migrating_twice_applies_nothing_more(database_url):
    with closing(schema.connect(database_url)) as database:
        assert schema.migrate(database)[0] == "0001_events"
        assert schema.migrate(database) == []


def migrate(url):
    with closing(schema.connect(url)) as database:
        return schema.migrate(database)


def tables(url):
    with closing(schema.connect(url)) as database:
        return schema.tables(database)


@pytest.fixture
def add_migration(tmp_path, monkeypatch):
    monkeypatch.setattr(schema, "FOLDER", shutil.copytree(schema.FOLDER, tmp_path / "migrations"))

    def add(name, sql):
        for dialect in ("sqlite", "postgresql"):
            (schema.FOLDER / dialect / f"{name}.sql").write_text(sql)

    return add


def test_both_databases_have_the_same_migrations():
    assert schema._shipped("sqlite") == schema._shipped("postgresql")


def test_processes_that_migrate_at_once_apply_each_migration_once(database_url):
    with ThreadPoolExecutor(4) as pool:
        applied = [name for names in pool.map(migrate, [database_url] * 4) for name in names]
    assert sorted(applied) == sorted(schema._shipped("sqlite"))


def test_a_migration_that_fails_is_named_and_leaves_nothing(database_url, add_migration):
    add_migration("0900_faulty", "CREATE TABLE half (a TEXT); INSERT INTO nowhere VALUES (1);")
    with pytest.raises(Unavailable, match=r"0900_faulty.*nowhere"):
        migrate(database_url)
    assert "half" not in tables(database_url)
    add_migration("0900_faulty", "-- It's mended; so?\nCREATE TABLE half (a TEXT DEFAULT '5%; ?')\n-- The end;")
    assert migrate(database_url) == ["0900_faulty"]
    assert "half" in tables(database_url)


def test_a_gap_in_the_numbers_can_be_filled_later(database_url, add_migration):
    add_migration("0902_later", "CREATE TABLE later (a TEXT);")
    assert migrate(database_url)[-1] == "0902_later"
    add_migration("0901_sooner", "DROP TABLE later; CREATE TABLE later (b TEXT); INSERT INTO later (b) VALUES ('b');")
    assert migrate(database_url) == ["0901_sooner"]
    with closing(schema.connect(database_url)) as database:
        assert database.query("SELECT b FROM later") == [("b",)]


def test_checking_the_version_writes_nothing_to_postgresql(postgres):
    url = postgres.new_database()
    read_only = url + "?options=-c%20default_transaction_read_only%3Don"
    with closing(schema.connect(read_only)) as database:
        with pytest.raises(Unreadable, match="tsr init"):
            schema.require_current(database)
        migrate(url)
        schema.require_current(database)
        assert schema.migrate(database) == []


def test_checking_the_version_writes_nothing_to_sqlite(sqlite_url, add_migration):
    migrate(sqlite_url)
    file = Path(sqlite_url.removeprefix("sqlite:///"))
    before = file.read_bytes()
    open_service(sqlite_url).close()
    add_migration("0900_new", "CREATE TABLE new (a TEXT);")
    with pytest.raises(Unreadable, match="0900_new"):
        open_service(sqlite_url)
    assert file.read_bytes() == before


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
