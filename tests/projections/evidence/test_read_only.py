"""Examining a database changes no byte of it, and misses none of its events."""

import os
import shutil
import subprocess
import sys
from contextlib import closing
from datetime import timedelta
from pathlib import Path
from random import Random

import pytest

from api.bootstrap import examine
from register.catalogue import commands as do
from register.kernel.errors import Unavailable
from register.store import read_only, schema
from tests.formats.test_samples import SAMPLES, rows
from tests.support.evidence import Office, dump, tsr
from tests.support.histories import wander
from tests.support.railway import START

LAST_WORDS = "Entered just before the crash"


def files(folder):
    return {each.name: (each.read_bytes(), each.stat().st_mtime_ns) for each in folder.iterdir()}


def examined(url, key, out, section="X-Y"):
    """What each examining command printed. All must succeed."""
    commands = {
        "verify": [],
        "replay": ["--section", section, "--from", "2025-11-12"],
        "checkpoint": [],
        "export": [out / "bundle.zip", "--section", section],
        "backup": [out / "backup.db"],
    }
    results = {name: tsr(name, "--database", url, "--signing-key", key, *more) for name, more in commands.items()}
    assert {name: each.output for name, each in results.items() if each.exit_code} == {}
    return {name: each.output for name, each in results.items()}


@pytest.fixture
def seized(quick_office, tmp_path):
    """The files as a crash leaves them, with the last entry only in the log, and not yet in the index."""
    quick_office.main.do("Y", do.Note(LAST_WORDS))
    (folder := tmp_path / "seized").mkdir()
    subprocess.run(["cp", *tmp_path.glob("tsr.db*"), folder], check=True)  # to close a file here would drop its locks
    assert LAST_WORDS.encode() not in (folder / "tsr.db").read_bytes()
    return folder


@pytest.mark.parametrize("mishap", ["crashed", "log without its index", "linked", "closed"])
def test_no_byte_changes_and_the_entries_in_the_log_are_seen(quick_office, seized, tmp_path, mishap):
    path = seized / "tsr.db"
    if mishap == "log without its index":
        (seized / "tsr.db-shm").unlink()
    elif mishap == "linked":
        (path := tmp_path / "link.db").symlink_to(seized / "tsr.db")
    elif mishap == "closed":
        dump(f"sqlite:///{path}")
    before = files(seized)
    told = examined(f"sqlite:///{path}", quick_office.key, tmp_path)
    assert tsr("restore", path, "--database", f"sqlite:///{tmp_path}/restored.db").exit_code == 0
    assert files(seized) == before
    assert told["verify"].startswith(f"Sound: {quick_office.mark()} events") and LAST_WORDS in told["replay"]
    assert f"section/X-Y, {quick_office.last()}," in told["checkpoint"]
    assert (
        dump(f"sqlite:///{tmp_path}/backup.db") == dump(f"sqlite:///{tmp_path}/restored.db") == dump(quick_office.url)
    )


def test_the_log_of_an_emptied_file_is_not_deleted(seized):
    (seized / "tsr.db").write_bytes(b"")
    before = files(seized)
    assert tsr("verify", "--database", f"sqlite:///{seized}/tsr.db").exit_code == 1
    assert files(seized) == before


@pytest.mark.parametrize("kept", [["", "-wal", "-shm"], ["", "-wal"], [""]], ids=len)
def test_a_folder_that_cannot_be_written_to_is_read(quick_office, seized, kept):
    expected = quick_office.mark() - ("-wal" not in kept)
    for file in seized.iterdir():
        file.chmod(0o444) if file.name.removeprefix("tsr.db") in kept else file.unlink()
    seized.chmod(0o555)
    # Root would write there all the same, unless it gives up the power to.
    powerless = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.geteuid() == 0 else []
    script = f"""from register.store import read_only
import os; assert not os.access("{seized}", os.W_OK)
print(read_only.connect("sqlite:///{seized}/tsr.db").query("SELECT max(id) FROM stored_events")[0][0])"""
    done = subprocess.run(
        [*powerless, sys.executable, "-c", script], capture_output=True, text=True, cwd=Path(schema.FOLDER).parent
    )
    seized.chmod(0o755)
    assert done.stdout == f"{expected}\n", done.stderr


def test_postgresql_is_read_in_transactions_that_cannot_write(postgres, tmp_path):
    office = Office(postgres.new_database(), tmp_path)
    with closing(office.service):
        office.main.do("Y", do.Note(LAST_WORDS))
        before = dump(office.url)
        assert LAST_WORDS in examined(office.url, office.key, tmp_path)["replay"]
        assert dump(office.url) == before


def test_a_write_fails(office):
    with examine(office.url) as record, pytest.raises(Unavailable, match=r"read-?only"):
        record.archive.database.query("DELETE FROM tracking")


def test_the_first_releases_database_is_examined_without_being_migrated(database_url, tmp_path, monkeypatch):
    sample, released = SAMPLES[0], tmp_path / "released"
    shutil.copytree(schema.FOLDER, released, ignore=shutil.ignore_patterns("000[4-9]*", "00[1-9]*"))
    with monkeypatch.context() as patch, closing(schema.connect(database_url)) as database:
        patch.setattr(schema, "FOLDER", released)
        schema.migrate(database)
        with database.transaction() as transaction:
            for file in sample.glob("*.jsonl"):
                table = rows(file)
                transaction.many(f"INSERT INTO {file.stem} VALUES ({', '.join('?' * len(table[0]))})", table)
    key = tmp_path / "key"
    tsr("init", "--database", f"sqlite:///{tmp_path}/other.db", "--signing-key", key)
    assert "Line Clear" in examined(database_url, key, tmp_path, "P-Q")["replay"]
    against = ("--checkpoint", sample / "checkpoint.txt", "--public-key", sample / "public-key.pem")
    for url in (database_url, f"sqlite:///{tmp_path}/backup.db"):
        assert "Every event is covered" in tsr("verify", "--database", url, *against).output
        with closing(schema.connect(url)) as database:
            assert schema.missing(database)[0] == "0004_timetable"


def test_a_server_that_starts_and_stops_meanwhile_is_followed(seized):
    url, count = f"sqlite:///{seized}/tsr.db", "SELECT count(*) FROM demo"
    dump(url)
    script = "import sqlite3, sys\nc = sqlite3.connect(sys.argv[1], isolation_level=None)\n"
    script += "for line in sys.stdin: c.execute('INSERT INTO demo VALUES (?)', [line]); print(flush=True)\nc.close()"
    with closing(read_only.connect(url)) as database:
        assert database.query(count) == [(0,)]
        copying = database.connect()
        for days in ((1,), (2, 3)):
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            with subprocess.Popen([sys.executable, "-c", script, seized / "tsr.db"], **pipes) as server:
                for day in days:
                    print(day, file=server.stdin, flush=True)
                    server.stdout.readline()
                    assert day == 1 or database.query(count) == [(day,)]
            assert database.query(count) == [(days[-1],)]
        with pytest.raises(Unavailable, match="changed while it was being read"):
            copying.close()


def test_an_index_that_is_behind_gives_the_answers_that_it_will_give_once_it_has_caught_up(quick_office):
    office, random = quick_office, Random(1)
    for _ in range(6):
        wander(office.main, random, 15)
        office.main.write_up(
            office.main.section.end("Y").station_master, do.Note("Late", at=office.main.events()[-9].filed_at)
        )
    times = [START + timedelta(hours=hours) for hours in range(-2, 90, 3)]

    def answers(index):
        index.catch_up()
        return [
            (
                *(index.span(*whose, start, end) for whose in (("section", "X-Y"), ("station", "X"))),
                *(index.amendments("X-Y", start, end, restated) for restated in (True, False)),
                *(index.sections_of(str(train), start, end) for train in range(100, 110)),
                index.reached("X-Y", start),
            )
            for start in times
            for end in (start + timedelta(hours=5),)
        ]

    with examine(office.url) as record:
        passive = answers(record.index)
        assert record.index.position()[0] < office.mark()
        assert passive == answers(office.record.index) == answers(record.index)
