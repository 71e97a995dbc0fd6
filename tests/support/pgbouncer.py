"""A real PgBouncer on loopback, with the settings that deploy/pgbouncer.ini ships."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
from configparser import ConfigParser
from pathlib import Path

import pytest

from tests.support.http import wait_until
from tests.support.postgres import free_port

SETTINGS = Path(__file__).parents[2] / "deploy/pgbouncer.ini"
PROGRAM = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")
needs_pgbouncer = pytest.mark.skipif(not (PROGRAM or os.environ.get("CI")), reason="PgBouncer is not installed")


class PgBouncer:
    """Offers the named database of a PostgreSQL as `tsr`. Only addresses and paths differ from the shipped file."""

    def __init__(self, postgres, name):
        self.port = free_port()
        self.url = f"postgresql://postgres:secret@127.0.0.1:{self.port}/tsr"
        self._folder = Path(tempfile.mkdtemp(prefix="tsr-pgbouncer-"))
        self._name = name
        self._write_settings(postgres)

    def __enter__(self):
        (self._folder / "userlist.txt").write_text('"postgres" "secret"\n')
        user = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None  # it will not run as root
        if user:
            shutil.chown(self._folder, user)
        self.process = subprocess.Popen([PROGRAM, "--quiet", "pgbouncer.ini"], cwd=self._folder, user=user)
        wait_until(self._is_up)
        return self

    def __exit__(self, *error):
        crashed, log = self.process.poll() is not None, (self._folder / "log").read_text()
        self.process.kill()
        self.process.wait()
        shutil.rmtree(self._folder)
        assert not crashed, log[-2000:]

    def point_at(self, postgres):
        self._write_settings(postgres)
        self.process.send_signal(signal.SIGHUP)  # as `systemctl reload pgbouncer` sends

    def _write_settings(self, postgres):
        settings = ConfigParser()
        settings.read_string(SETTINGS.read_text())
        there = settings["databases"]["tsr"].replace("port=5432", f"port={postgres.port}")
        settings["databases"]["tsr"] = there.replace("dbname=tsr", f"dbname={self._name}")
        paths = {"logfile": "log", "pidfile": "pid", "auth_file": "userlist.txt", "unix_socket_dir": ""}
        settings["pgbouncer"].update(paths, listen_port=str(self.port))
        with (self._folder / "pgbouncer.ini").open("w") as file:
            settings.write(file)

    def _is_up(self):
        assert self.process.poll() is None, "PgBouncer did not start"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0
