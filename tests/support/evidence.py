"""The `tsr` command in this process, and the hand of someone who owns the database."""

from contextlib import closing
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from click.testing import CliRunner

from api.bootstrap import open_service
from api.cli import main as command_line
from api.service import Caller
from projections.evidence.rebuild import rebuild
from projections.evidence.report import unwatched
from projections.sealing.keys import ensure_key
from register.kernel.clock import SimulatedClock
from register.kernel.immutable import replace
from register.station.duty.commands import HandOver, TakeOver
from register.store import schema
from register.store.chain import GENESIS, link_hash
from register.store.copy import TABLES, restore
from register.store.mapper import encode_event
from tests.support.railway import Line, Railway

SECTION = "section/X-Y"
EVENT = "originator_id = ? AND originator_version = ?"


def tsr(*arguments, input=None):
    return CliRunner().invoke(command_line, list(map(str, arguments)), input=input, catch_exceptions=False)


def dump(url):
    """Every row of every table, but for the stored days, which depend on what has been read and when."""
    folded = ("folded_days", "folded_bodies", "findings", "train_counts")
    with closing(schema.connect(url)) as database:
        return {table: sorted(database.query(f"SELECT * FROM {table}")) for table in TABLES if table not in folded}


@cache
def _worked_day():
    """Worked once, and copied for each test: a backup's bytes, everyone's tokens, and the time at its end."""
    with TemporaryDirectory() as folder:
        railway = Railway(f"sqlite:///{folder}/tsr.db")
        main, branch = railway.line("daido"), railway.line("panel", "Y", "Z")
        for train in range(101, 106):
            main.run(str(train))
        railway.duty("X", HandOver("X2"))
        railway.duty("X2", TakeOver("ok"))
        branch.run("201")
        railway.record.index.catch_up()
        railway.service.close()
        return Path(folder, "tsr.db").read_bytes(), railway.tokens, railway.clock()


class Office(Railway):
    """A railway with a signing key and a day behind it. `main` is X-Y, and has a snapshot; `branch`, Y-Z, came last."""

    def __init__(self, url, folder):
        content, tokens, now = _worked_day()
        if url.startswith("sqlite"):
            Path(url.removeprefix("sqlite:///")).write_bytes(content)
        else:
            (folder / "day.db").write_bytes(content)
            with closing(schema.connect(url)) as database:
                restore(folder / "day.db", database, unwatched)
        self.url, self.tokens, self.clock = url, dict(tokens), SimulatedClock(now)
        self.key = folder / "signing.key"
        self.public_key = ensure_key(self.key)
        self.admin = Caller(tokens["admin"])
        self._open()

    def tsr(self, command, *arguments, **more):
        with patch("api.bootstrap.system_clock", self.clock):
            return tsr(command, "--database", self.url, "--signing-key", self.key, *arguments, **more)

    def reopen(self, **options):
        """As when a server is restarted, and so forgets what it had cached."""
        self.service.close()
        self._open(**options)

    def _open(self, **options):
        self.service = open_service(self.url, clock=self.clock, signing_key=self.key, **options)
        self.record, self.database = self.service.record, self.service.record.archive.database
        self.main, self.branch = Line(self, "X-Y", "X", "Y"), Line(self, "Y-Z", "Y", "Z")

    def mark(self):
        return self.record.archive.recorder.max_notification_id()

    def put_back(self, mark):
        """As if the database had been copied at that `mark`, and the copy put back."""
        self.tamper("DELETE FROM stored_events WHERE id > ?", mark)
        rebuild(self.record.archive)
        self.reopen()

    def forge(self, like, **changes):
        """Appends that event again, changed, with a good hash. Returns its version."""
        event, last = replace(like, **changes), self.record.archive.head(like.originator_id)
        row = (last.originator_id, last.originator_version + 1, event.fact.TOPIC, encode_event(event))
        self.record.archive.recorder.append([], [(*row[:3], row[3].decode(), link_hash(last.hash, *row))])
        return row[1]

    def last(self, stream=SECTION):
        return self.database.versions([stream])[stream]

    def first_of(self, topic, stream=SECTION):
        sql = "SELECT min(originator_version) FROM stored_events WHERE originator_id = ? AND topic = ?"
        return self.database.query(sql, [stream, topic])[0][0]

    def tamper(self, sql, *parameters):
        """Takes the append-only guard off, as the database's owner can."""
        if self.database.dialect == "sqlite":
            for guard in ("update", "delete", "replace"):
                self.database.query(f"DROP TRIGGER IF EXISTS stored_events_no_{guard}")
        else:
            self.database.query("DROP TRIGGER IF EXISTS stored_events_append_only ON stored_events")
        self.database.query(sql, parameters)

    def alter(self, version, old, new, stream=SECTION):
        self.tamper(f"UPDATE stored_events SET state = replace(state, ?, ?) WHERE {EVENT}", old, new, stream, version)

    def cut(self, after, stream=SECTION):
        self.tamper("DELETE FROM stored_events WHERE originator_id = ? AND originator_version > ?", stream, after)

    def rechain(self, stream=SECTION):
        """Works out every hash afresh, so that the chain holds again."""
        hash = GENESIS
        with self.database.transaction() as transaction:
            for link in list(self.record.archive.links(stream)):
                hash = link_hash(hash, stream, link.originator_version, link.topic, link.state)
                transaction.query("UPDATE stored_events SET hash = ? WHERE id = ?", [hash, link.id])

    def cover_tracks(self):
        """Closes any gaps in the ids, and makes the projections agree with what is left."""
        ids = [id for (id,) in self.database.query("SELECT id FROM stored_events ORDER BY id")]
        with self.database.transaction() as transaction:
            transaction.many("UPDATE stored_events SET id = ? WHERE id = ?", list(enumerate(ids, 1)))
        assert self.tsr("rebuild").exit_code == 0
