"""Behind a real PgBouncer in transaction mode, with the settings that are shipped."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psycopg
import pytest

from api.bootstrap import open_service
from api.service import Caller
from api.web.feed import Feed
from register.catalogue import commands as do
from register.kernel.errors import Unavailable
from register.store import schema
from tests.api.console.passwords import Browser
from tests.support.evidence import dump, tsr
from tests.support.faults import frozen, impatient, stored_notes
from tests.support.http import Api, wait_until, watching
from tests.support.pgbouncer import PgBouncer, needs_pgbouncer

pytestmark = needs_pgbouncer
SETTINGS = """SELECT current_setting('synchronous_commit'), current_setting('transaction_isolation'),
    current_setting('lock_timeout'), current_setting('idle_in_transaction_session_timeout')"""


@pytest.fixture
def name(postgres):
    return postgres.new_database().rpartition("/")[2]


@pytest.fixture
def bouncer(postgres, name):
    with PgBouncer(postgres, name) as bouncer:
        yield bouncer


def test_two_servers_record_through_it_and_wake_each_others_desks(bouncer, live_line):
    line = live_line(bouncer.url)
    line.despatch("17663")
    with closing(open_service(bouncer.url)) as second, closing(Feed(second.ledger)) as feed:

        def write(number):
            service, caller = (line.service, second)[number % 2], Caller(line.railway.tokens["X"], str(number % 60))
            status = service.act(caller, line.id, [do.Note(str(number % 60))]).status
            service.record.index.catch_up()
            return status

        with ThreadPoolExecutor(8) as pool:
            assert set(pool.map(write, range(90))) == {201}
        woken = watching(feed, line)
        line.follow()
        assert woken.get(timeout=60) is None
    assert sorted(map(int, stored_notes(line))) == list(range(60))
    assert Browser(line.railway, "X").enrol().get("/desk/X").status_code == 200


def test_the_commands_work_through_it(postgres, bouncer, live_line, tmp_path):
    live_line(source := postgres.new_database()).despatch("17663")
    assert tsr("backup", "--database", source, tmp_path / "first.db").exit_code == 0
    for command in (["restore", tmp_path / "first.db"], ["migrate"], ["backup", tmp_path / "second.db"]):
        assert tsr(*command, "--database", bouncer.url).exit_code == 0
    assert dump(bouncer.url) == dump(source) == dump(f"sqlite:///{tmp_path}/second.db")
    assert [tsr(command, "--database", bouncer.url).exit_code for command in ("rebuild", "verify")] == [0, 0]


def test_every_transaction_has_our_settings_and_leaves_nothing_in_its_session(postgres, name, bouncer, live_line):
    with psycopg.connect(postgres.url(), autocommit=True) as owner:
        owner.execute(f"ALTER DATABASE {name} SET synchronous_commit = off")
        owner.execute(f"ALTER DATABASE {name} SET default_transaction_isolation = serializable")
    database = live_line(bouncer.url).service.ledger.archive.database
    with psycopg.connect(bouncer.url) as stranger:  # whose transaction takes the session that we have been using
        assert stranger.execute(SETTINGS).fetchall() == [("off", "serializable", "0", "0")]
        left = "SELECT name FROM pg_prepared_statements UNION SELECT mode FROM pg_locks WHERE locktype = 'advisory'"
        assert stranger.execute(left).fetchall() == []
        with database.transaction() as transaction:
            assert transaction.query(SETTINGS) == database.query(SETTINGS) == [("on", "read committed", "3s", "30s")]


def test_a_direct_connection_still_prepares_its_statements(postgres):
    with closing(schema.connect(postgres.url())) as database, database.transaction() as transaction:
        *_, prepared = (transaction.query("SELECT name FROM pg_prepared_statements") for _ in range(10))
    assert prepared


def test_the_deadline_holds_with_postgresql_frozen_behind_it(postgres, bouncer, live_line):
    api = Api((line := live_line(bouncer.url)).railway)
    request = ("X", "/v1/sections/X-Y/actions", {"type": "note", "text": "once"}, "a key")
    with impatient(line.service), frozen(postgres.pid):
        assert (api.post(*request).status_code, api.get(None, "/readyz").status_code) == (503, 503)
        with pytest.raises(Unavailable, match="Cannot connect"):
            open_service(bouncer.url)
    wait_until(lambda: api.post(*request).status_code == 201)
    assert stored_notes(line) == ["once"]
