"""With PostgreSQL frozen, every request gets 503 in good time, and no long job is cut short for it."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import psutil
import psycopg
import pytest

from api.settings import Settings
from register.catalogue import commands as do
from register.kernel.errors import Unavailable
from register.store.errands import Overdue
from tests.api.console.passwords import Browser
from tests.support.faults import frozen, impatient, send_note, send_until_accepted, stored_notes
from tests.support.http import Api, Server, wait_until

SECTION = "/v1/sections/X-Y"
PROMISED_SECONDS = 15


@pytest.fixture
def line(postgres, live_line):
    return live_line(postgres.new_database())


def test_a_real_server_answers_503_and_a_retry_records_once(postgres, line, monkeypatch):
    monkeypatch.setenv("TSR_DEADLINE", "1")
    token, feed = line.railway.tokens["S"], f"{SECTION}/events?after=999&wait=30"
    reads = ["/readyz", SECTION, feed, f"{SECTION}/verification", f"/v1/findings?date={line.clock().date()}"]
    with Server(line.railway.url) as server, ThreadPoolExecutor(100) as pool:
        send_until_accepted(server, line, "before")
        waiting = pool.submit(server.call, token, feed)
        wait_until(lambda: any(server.waiting().values()))
        with frozen(postgres.pid):
            began = time.monotonic()
            writes = [pool.submit(send_note, server, line, str(number)) for number in range(40)]
            asked = [waiting, *(pool.submit(server.call, token, path) for path in reads * 8)]
            answers = [each.result() for each in (*writes, *asked)]
            assert time.monotonic() - began < PROMISED_SECONDS
            assert {(answer[0], answer[-1]["Retry-After"]) for answer in answers} == {(503, "2")}
            assert server.call("", "/healthz")[0] == 200
        for number in range(40):
            send_until_accepted(server, line, str(number))
    assert stored_notes(line) == sorted(["before", *map(str, range(40))])


def test_signing_in_and_the_desk_get_503(postgres, line):
    desk, other = Browser(line.railway, "X").enrol(), Browser(line.railway, "X")
    with impatient(line.service), frozen(postgres.pid):
        assert (other.sign_in(), desk.get("/desk/X").status_code) == (503, 503)
    wait_until(lambda: other.sign_in() == 200)


def test_requests_that_queue_on_a_lock_share_one_deadline(postgres, line):
    """Readers of the index take turns. If each waited afresh, the last would wait for half a minute."""
    errands = line.service.ledger.archive.database.errands

    def request():
        errands.begin_request()
        with pytest.raises(Unavailable):
            line.railway.record.index.catch_up()

    with ThreadPoolExecutor(60) as pool, impatient(line.service, 0.5), frozen(postgres.pid):
        began = time.monotonic()
        for each in [pool.submit(request) for _ in range(60)]:
            each.result()
        assert time.monotonic() - began < PROMISED_SECONDS


def test_a_waiter_whose_time_runs_out_during_a_freeze_is_not_told_that_nothing_happened(postgres, line):
    api = Api(line.railway)
    line.service.ledger.archive.database.errands.deadline = 2
    api.get("Y", SECTION)
    with frozen(postgres.pid):
        assert api.get("Y", f"{SECTION}/events", after=999, wait=1).status_code == 503


def test_one_frozen_connection_costs_one_request_and_its_commit_is_not_doubled(line):
    api, note = Api(line.railway), {"type": "note", "text": "once"}
    with psycopg.connect(line.railway.url) as own:
        sql = "SELECT pid FROM pg_stat_activity WHERE application_name = 'tsr' AND datname = current_database()"
        backends = [psutil.Process(pid) for (pid,) in own.execute(sql)]
    try:
        for backend in backends:
            backend.suspend()
        with impatient(line.service):
            assert api.post("X", f"{SECTION}/actions", note, key="a").status_code == 503
        wait_until(lambda: api.post("X", f"{SECTION}/actions", note, key="a").status_code == 201)
    finally:
        for backend in backends:
            backend.resume()
    wait_until(lambda: not any(backend.is_running() for backend in backends))
    assert stored_notes(line) == ["once"]


def test_a_transaction_that_is_frozen_halfway_is_given_up_whole(postgres, line):
    database = line.service.ledger.archive.database
    with impatient(line.service), ExitStack() as freeze, pytest.raises(Overdue), database.transaction() as transaction:
        freeze.enter_context(frozen(postgres.pid))
        transaction.many("INSERT INTO demo VALUES (?)", [("one",), ("two",)])
    assert database.query("SELECT * FROM demo") == []


def test_a_request_may_take_longer_than_the_deadline_while_it_gets_answers(line):
    api, database = Api(line.railway), line.service.ledger.archive.database

    @api.app.get("/long")
    def long_job():
        for _ in range(6):
            database.query("SELECT pg_sleep(0.2)")
        time.sleep(1.1)  # as in laying out a big PDF
        return {"version": line.do("X", do.Note("at last"))["version"]}

    with impatient(line.service, 1):
        assert api.get(None, "/long").json == {"version": line.section.version}


def test_commands_have_no_deadline(line, monkeypatch):
    """A verification, a rebuild, a restore or a migration may spend an hour in one statement."""
    monkeypatch.setenv("TSR_DEADLINE", "0.1")
    with closing(Settings(line.railway.url).open()) as service:
        database = service.ledger.archive.database
        with closing(database.connect()) as connection:
            assert (database.errands.seconds_left(), connection.errands.seconds_left()) == (None, None)
