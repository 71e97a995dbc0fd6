"""SQLite's WAL-reset fault needs a commit during a checkpoint, so the store must allow none."""

import itertools
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from register.store import sqlite
from register.store.sqlite import SQLite

ROW = "INSERT INTO pages VALUES (zeroblob(100000))"


@pytest.fixture
def path(tmp_path):
    with closing(SQLite(tmp_path / "tsr.db")) as database:
        database.create()
        database.query("CREATE TABLE pages (content BLOB)")
    return database.path


def test_sqlite_never_checkpoints_by_itself(path, monkeypatch):
    monkeypatch.setattr(sqlite, "LOG_BYTES", 10**9)
    size = path.stat().st_size
    with closing(SQLite(path)) as database:
        for _ in range(60):
            database.query(ROW)
        assert path.stat().st_size == size


def test_nobody_can_commit_during_a_checkpoint_and_the_log_stays_short(path, monkeypatch):
    monkeypatch.setattr(sqlite, "LOG_BYTES", 500_000)
    monkeypatch.setattr(sqlite, "LOOK_EVERY_SECONDS", 0)
    rival, attempts = sqlite3.connect(path, timeout=0, isolation_level=None), []

    def try_to_commit(sql):
        if "wal_checkpoint" in sql:
            try:
                attempts.append(rival.execute(ROW))
            except sqlite3.OperationalError as error:
                attempts.append(error.sqlite_errorname)

    class Watched(SQLite):
        def connect(self):
            (connection := super().connect()).set_trace_callback(try_to_commit)
            return connection

    with closing(rival), closing(Watched(path)) as database:
        for _ in range(20):
            database.query(ROW)
            with database.transaction() as transaction:
                transaction.query(ROW)
            assert path.with_name("tsr.db-wal").stat().st_size < 700_000
    assert set(attempts) == {"SQLITE_BUSY"}


class Mapped(SQLite):
    """Its checkpoints are slow to start, since each must first unmap the file. That widens the race."""

    def connect(self):
        (connection := super().connect()).executescript("PRAGMA mmap_size = 1000000000; PRAGMA synchronous = OFF")
        return connection


def test_a_commit_that_races_a_checkpoint_is_not_lost(path, monkeypatch):
    """Without the write lock in `_fold_log`, this corrupts the file on a SQLite that has the fault."""
    monkeypatch.setattr(sqlite, "LOG_BYTES", 1)
    monkeypatch.setattr(sqlite, "LOCK_TIMEOUT_SECONDS", 60)
    monkeypatch.setattr(sqlite, "monotonic", itertools.count(-1, -1).__next__)  # no checkpoint is ever due
    scan, rounds = "SELECT sum(length(content)) FROM pages", 12

    def commit(times):
        for _ in range(times):
            writer.query("INSERT INTO entries VALUES (zeroblob(3000))")

    with closing(Mapped(path)) as writer, closing(Mapped(path)) as other, ThreadPoolExecutor(1) as pool:
        writer.query("CREATE TABLE entries (content BLOB)")
        with writer.transaction() as transaction:
            transaction.many("INSERT INTO pages VALUES (zeroblob(3900))", [()] * 10_000)
        writer._fold_log()
        for number in range(rounds):
            with other.transaction():
                other.query(scan)
            commit(3)
            writer._fold_log()
            racing = pool.submit(other._fold_log)
            time.sleep(0.0001 * (number % 4))
            commit(1)
            racing.result()
            commit(6)
            writer._fold_log()
    with closing(SQLite(path)) as database:
        assert database.query("PRAGMA integrity_check") == [("ok",)]
        assert database.query("SELECT count(*) FROM entries") == [(10 * rounds,)]
