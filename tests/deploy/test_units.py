"""systemd checks the units, and their commands are run as it would run them, though not in its sandbox."""

import os
import sqlite3
import subprocess
from contextlib import closing

import pytest

from tests.deploy.machine import DEPLOY, Machine, program


@pytest.fixture
def machine(tmp_path):
    return Machine(tmp_path)


def test_systemd_finds_no_fault(machine):
    units = sorted(machine.units.iterdir())
    done = subprocess.run([program("systemd-analyze"), "verify", *units], capture_output=True, text=True)
    assert (done.returncode, [line for line in done.stderr.splitlines() if "tsr" in line]) == (0, [])
    (machine.root / "etc/passwd").touch()
    subprocess.run([program("systemd-sysusers"), "--root", machine.root, "--dry-run"], check=True)


def test_installing_again_keeps_the_settings(machine):
    (settings := machine.root / "etc/tsr/tsr.env").write_text('TSR_WORKERS="5"\n')
    subprocess.run([DEPLOY / "install", machine.root], check=True)
    assert settings.read_text() == 'TSR_WORKERS="5"\n'


def test_only_the_migration_uses_the_owners_role(machine, postgres):
    url = postgres.new_database()
    (machine.root / "etc/tsr/owner.env").write_text(f'TSR_DATABASE_URL="{url}"\n')
    assert machine.run("tsr-migrate.service") == 0
    assert not (machine.root / "var/lib/tsr/tsr.db").exists()
    assert [each.name for each in machine.units.iterdir() if "owner.env" in each.read_text()] == ["tsr-migrate.service"]


def test_old_backups_are_deleted_only_after_a_sound_one(machine):
    machine.tsr("init")
    (folder := machine.root / "var/lib/tsr-backups").mkdir()
    old, other = folder / "tsr-2020-01-01T023000Z.db", folder / "tsr-before-upgrade.db"

    def back_up():
        for file in (old, other):
            file.touch()
            os.utime(file, (0, 0))
        return machine.run("tsr-backup.service"), old.exists(), other.exists()

    assert back_up() == (0, False, True)
    assert len(list(folder.iterdir())) == 2
    with closing(sqlite3.connect(machine.root / "var/lib/tsr/tsr.db")) as database:
        database.executescript("DROP TRIGGER stored_events_no_update; UPDATE stored_events SET hash = 'altered'")
    assert back_up() == (1, True, True)
    assert len(list(folder.iterdir())) == 4
