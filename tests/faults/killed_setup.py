"""`python -m tests.faults.killed_setup URL` runs `tsr init` again and again, killed one step later each time.

A step is a statement, a commit or a change to a file. When a run gets a migration or the key stored, the next starts
from its first step again. The first migration is killed at every step, and what follows it at fewer.
This is a process of its own because it forks, which saves each run the imports.
"""

import gc
import os
import signal
import sqlite3
import sys
from contextlib import closing, suppress
from pathlib import Path

import psycopg

import register.store.postgresql  # noqa: F401
from api.cli import main
from register.store import schema

STEPS = {"execute", "commit", "touch", "link", "fsync"}


def init(url, last_step):
    steps = iter(range(last_step))

    def watch(frame, event, function):
        name = function.__name__ if event == "c_call" else frame.f_code.co_name if event == "call" else None
        if name in STEPS and next(steps, None) is None:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.setprofile(watch)
    main(["init", "--database", url, "--signing-key", "signing.key"])


def stored(url):
    """How many migrations and key files there are, and how many events."""
    done, events = len(list(Path().glob("signing.key*"))), 0
    with suppress(sqlite3.OperationalError, psycopg.errors.UndefinedTable), closing(_connect(url)) as connection:
        done += connection.execute(f"SELECT count(*) FROM {schema.MARKS}").fetchone()[0]
        events = connection.execute("SELECT count(*) FROM stored_events").fetchone()[0]
    return done, events


def _connect(url):
    if url.startswith("sqlite"):
        return sqlite3.connect(f"file:{url.removeprefix('sqlite:///')}?mode=rw", uri=True)
    return psycopg.connect(url)


if __name__ == "__main__":
    main.get_command(None, "init")
    gc.freeze()
    url, step, kills, before = sys.argv[1], 0, 0, (0, 0)
    while not before[1]:
        if not (child := os.fork()):
            init(url, step)
        if (status := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])) > 0:
            sys.exit(f"The run after kill {kills} failed.")
        after = stored(url)
        stride = 1 if not after[0] else 13 if after[0] < len(schema._shipped("sqlite")) else 3
        step, kills, before = step + stride if after == before else 0, kills + (status < 0), after
    print(kills)
