import stat
import time
from contextlib import closing

import psycopg
import pytest

from api.bootstrap import open_service
from api.service import Caller
from register.catalogue import commands as do
from register.store import copy, schema
from tests.support.evidence import SECTION, Office, dump, tsr


@pytest.fixture
def office(database_url, tmp_path):
    office = Office(database_url, tmp_path)
    yield office
    office.service.close()


@pytest.fixture
def backup(sqlite_url, tmp_path):
    office = Office(sqlite_url, tmp_path)
    office.tsr("backup", tmp_path / "backup.db")
    office.service.close()
    return tmp_path / "backup.db"


@pytest.fixture(params=["sqlite", "postgresql"])
def empty(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/restored.db"
    return request.getfixturevalue("postgres").new_database()


def test_a_backup_of_either_kind_restores_into_either_and_work_goes_on(office, empty, tmp_path):
    caller, note, file = (
        Caller(office.tokens["Y"], "key-1"),
        [do.Note("పొగమంచు \u2028 %s ? ' \\N \\.")],
        tmp_path / "backup.db",
    )
    answer, taken = office.service.act(caller, "X-Y", note), office.tsr("checkpoint").output
    assert office.tsr("backup", file).exit_code == 0
    assert stat.S_IMODE(file.stat().st_mode) == 0o600
    assert [each.name for each in tmp_path.glob("*backup*")] == ["backup.db"]

    result = tsr("restore", file, "--database", empty, "--signing-key", office.key)
    assert result.exit_code == 0
    assert "Sound: " in result.output
    assert dump(empty) == dump(office.url)
    with closing(open_service(empty, clock=office.clock)) as service:
        assert service.act(caller, "X-Y", note) == answer
        assert service.act(Caller(caller.token), "X-Y", note).body["version"] == answer.body["version"] + 1
    assert tsr("verify", "--database", empty, "--checkpoint", taken, "--public-key", office.public_key).exit_code == 0


def test_a_backup_is_of_one_instant_though_stations_go_on_logging(office, tmp_path, monkeypatch):
    monkeypatch.setattr(copy, "PAGE", 20)
    before, keys = dump(office.url), iter(range(1000))

    def log(done, total):
        assert (
            office.service.act(Caller(office.tokens["Y"], f"key-{next(keys)}"), "X-Y", [do.Note("Fog")]).status == 201
        )
        office.record.index.catch_up()

    copy.back_up(office.database, tmp_path / "backup.db", log)
    assert next(keys) > 2
    assert dump(f"sqlite:///{tmp_path}/backup.db") == before


def test_an_interrupted_backup_leaves_nothing(office, tmp_path):
    def interrupt(done, total):
        raise KeyboardInterrupt

    (folder := tmp_path / "backups").mkdir()
    with pytest.raises(KeyboardInterrupt):
        copy.back_up(office.database, folder / "backup.db", interrupt)
    assert list(folder.iterdir()) == []


def test_an_interrupted_restore_can_be_run_again(backup, empty):
    def interrupt(done, total):
        raise KeyboardInterrupt

    with closing(schema.connect(empty)) as database, pytest.raises(KeyboardInterrupt):
        copy.restore(backup, database, interrupt)
    assert dump(empty)["stored_events"] == []
    assert tsr("restore", backup, "--database", empty).exit_code == 0


def test_no_time_limit_of_postgresql_cuts_off_a_restore_or_a_backup(backup, postgres, tmp_path):
    limits = ("idle_in_transaction_session_timeout", "statement_timeout", "transaction_timeout")

    def slowly(done, total):
        if done == total:
            time.sleep(2.2)

    url = postgres.new_database()
    with closing(schema.connect(url)) as database:
        schema.migrate(database)
    with psycopg.connect(url, autocommit=True) as owner:
        for limit in limits:
            owner.execute(f"ALTER DATABASE {owner.info.dbname} SET {limit} = '2s'")
    with closing(schema.connect(url)) as database:
        events = copy.restore(backup, database, slowly)
        assert copy.back_up(database, tmp_path / "again.db", slowly) == events > 0
    assert dump(f"sqlite:///{tmp_path}/again.db") == dump(f"sqlite:///{backup}")


def test_nothing_is_overwritten(backup, sqlite_url):
    content, rows = backup.read_bytes(), dump(sqlite_url)
    for command, words in (("backup", "already exists"), ("restore", "already holds a register")):
        result = tsr(command, backup, "--database", sqlite_url)
        assert result.exit_code == 1
        assert words in result.output
    assert (backup.read_bytes(), dump(sqlite_url)) == (content, rows)


def test_a_sqlite_database_moves_straight_to_postgresql(backup, sqlite_url, postgres):
    url = postgres.new_database()
    result = tsr("restore", sqlite_url.removeprefix("sqlite:///"), "--database", url, "--signing-key", "absent.key")
    assert result.exit_code == 0
    assert "There is no signing key" in result.output
    assert dump(url) == dump(sqlite_url)


def test_damage_is_copied_as_it_is_and_the_restore_names_it(office, tmp_path):
    office.alter(40, "2025", "2024")
    office.tsr("backup", tmp_path / "seized.db")
    result = tsr("restore", tmp_path / "seized.db", "--database", f"sqlite:///{tmp_path}/restored.db")
    assert result.exit_code == 1
    assert f"Event 40 of {SECTION}" in result.output


@pytest.mark.parametrize("keep", [0, 50, 40_000])
def test_a_file_cut_short_restores_nothing(backup, tmp_path, keep):
    backup.write_bytes(backup.read_bytes()[:keep])
    result = tsr("restore", backup, "--database", f"sqlite:///{tmp_path}/restored.db")
    assert result.exit_code == 1
    assert "is not a backup" in result.output
    assert not (tmp_path / "restored.db").exists()


def test_every_table_that_the_migrations_make_is_copied(backup):
    with closing(schema.connect(f"sqlite:///{backup}")) as database:
        tables = database.query("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE '%yoyo%'")
    assert {name for (name,) in tables} == {*copy.TABLES, *copy.LEFT_BEHIND}
