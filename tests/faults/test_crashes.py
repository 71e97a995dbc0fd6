"""Nothing acknowledged is lost, nothing retried is doubled, and service resumes by itself."""

import resource
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psutil
import pytest

from api.bootstrap import open_service
from api.service import Caller
from register.catalogue import commands as do
from tests.support.faults import LossyLink, send_note, send_until_accepted, stored_notes
from tests.support.http import Server, wait_until
from tests.support.postgres import Postgres


def load(server, line, pool, accepted, clients=8, each=500):
    """Each client sends notes until one is not accepted, and returns that one with its answer."""

    def client(name):
        for number in range(each):
            status, headers = send_note(server, line, text := f"{name}-{number}")
            if status != 201:
                return text, status, headers
            accepted.append(text)
        raise AssertionError("the fault never came")

    return [pool.submit(client, name) for name in range(clients)]


def assert_told_to_retry(failures):
    assert {(status, headers["Retry-After"]) for _, status, headers in failures} == {(503, "2")}


def assert_retries_complete_the_record(server, line, accepted, failures):
    assert set(accepted) <= set(stored_notes(line))
    retried = [text for text, _, _ in failures]
    for text in (*retried, *accepted[-10:]):
        send_until_accepted(server, line, text)
    assert stored_notes(line) == sorted(accepted + retried)


def test_kill_9_under_load(database_url, live_line):
    line, accepted = live_line(database_url), []
    with Server(database_url) as server, ThreadPoolExecutor(8) as pool:
        clients = load(server, line, pool, accepted)
        wait_until(lambda: len(accepted) > 150)
        server.kill()
        failures = [client.result() for client in clients]
    with Server(database_url) as server:
        assert_retries_complete_the_record(server, line, accepted, failures)


def test_postgresql_crashes_and_is_restarted(live_line):
    with Postgres() as postgres:
        line, accepted = live_line(url := postgres.new_database()), []
        with Server(url) as server, ThreadPoolExecutor(8) as pool:
            clients = load(server, line, pool, accepted)
            wait_until(lambda: len(accepted) > 100)
            postgres.stop("immediate")
            assert_told_to_retry(failures := [client.result() for client in clients])
            assert [server.call("", path)[0] for path in ("/healthz", "/readyz")] == [200, 503]
            postgres.start()
            wait_until(lambda: server.call("", "/readyz")[0] == 200)
            assert_retries_complete_the_record(server, line, accepted, failures)


@pytest.mark.parametrize("key", [None, "a key"])
def test_the_reply_to_a_commit_is_lost(postgres, live_line, key):
    line = live_line(url := postgres.new_database())
    with closing(LossyLink(postgres.port)) as link:
        through_link = url.replace(f":{postgres.port}/", f":{link.port}/") + "?sslmode=disable"
        with closing(open_service(through_link)) as service:
            caller = Caller(line.railway.tokens["X"], key)
            link.armed.set()
            answer = service.act(caller, line.id, [do.Note("once")])
    assert (link.lost, answer.status, answer.body["version"]) == (1, 201, line.section.version)
    assert stored_notes(line) == ["once"]


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="limiting a running process's files needs Linux")
def test_sqlite_runs_out_of_disk(sqlite_url, live_line):
    line, accepted = live_line(sqlite_url), []

    def limit_files(server, size):
        for worker in psutil.Process(server.process.pid).children():
            resource.prlimit(worker.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))

    with Server(sqlite_url) as server, ThreadPoolExecutor(8) as pool:
        clients = load(server, line, pool, accepted)
        wait_until(lambda: len(accepted) > 50)
        limit_files(server, 0)
        assert_told_to_retry(failures := [client.result() for client in clients])
        assert server.call(line.railway.tokens["S"], "/v1/sections/X-Y")[0] == 200
        limit_files(server, resource.RLIM_INFINITY)
        assert_retries_complete_the_record(server, line, accepted, failures)


def test_postgresql_reports_a_full_disk(postgres, live_line):
    """A trigger raises PostgreSQL's own error for it, after the request's key has been written."""
    line, accepted = live_line(url := postgres.new_database()), []
    database = line.service.ledger.archive.database
    database.query(
        "CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql AS "
        "$$ BEGIN RAISE 'could not extend file' USING ERRCODE = 'disk_full'; END $$"
    )
    with Server(url) as server, ThreadPoolExecutor(8) as pool:
        clients = load(server, line, pool, accepted)
        wait_until(lambda: len(accepted) > 50)
        database.query("CREATE TRIGGER no_space AFTER INSERT ON stored_events EXECUTE FUNCTION no_space()")
        assert_told_to_retry(failures := [client.result() for client in clients])
        database.query("DROP TRIGGER no_space ON stored_events")
        assert_retries_complete_the_record(server, line, accepted, failures)


def test_the_clock_steps_back(railway):
    line = railway.line("push_button")
    line.line_clear("17663")
    line.do("X", do.PressButton("cancel"), do.AskCancellation("17663", "Held", 52))
    line.wait(-3600)
    line.do("Y", do.RepeatPn("17663", 52))
    assert line.refused("X", do.SendBell("cancel_last")) == ["time_release_running"]
    line.wait(3600 + 90)
    line.follow()
    start, end = railway.record.bounds(line.clock().date())
    assert railway.record.span(line.id, start, end) == (1, line.section.version)
