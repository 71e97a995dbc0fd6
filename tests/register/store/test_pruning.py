from datetime import timedelta

import pytest

from api.service import Caller
from register.catalogue import commands as do
from register.kernel.clock import SimulatedClock, system_clock
from register.store import pruning
from tests.support.evidence import tsr
from tests.support.http import Api, Server, wait_until
from tests.support.railway import Railway

DAY = 86_400


@pytest.fixture
def line(railway):
    return railway.line("daido")


def note(line, key):
    return line.service.act(Caller(line.railway.tokens["X"], key), line.id, [do.Note(key)]).body["version"]


def work(line, days):
    """A note each day, whose key is the day's number."""
    for day in range(days):
        yield note(line, str(day))
        line.wait(DAY + 1)


def prune(line, days):
    return list(pruning.prune(line.service.ledger.archive.database, line.clock(), days))


def test_old_answers_go_in_batches_and_the_rest_still_answer_a_retry(line, monkeypatch):
    monkeypatch.setattr(pruning, "BATCH", 2)
    versions = list(work(line, 14))
    assert (prune(line, 8), prune(line, 8)) == ([2, 2, 2], [])
    assert [note(line, str(day)) for day in range(6, 14)] == versions[6:]
    assert note(line, "5") > versions[-1]


def test_a_journal_sent_again_long_afterwards_records_nothing(line):
    entry = {"id": "a1", "at": line.clock().isoformat(), "section": line.id, "type": "note", "text": "Fog"}
    api, journal = Api(line.railway), ("X", "/v1/stations/X/journal", {"entries": [entry]})
    first = api.post(*journal).json
    latest = max(work(line, 12))
    assert prune(line, 8)
    assert (api.post(*journal).json, line.section.version) == (first, latest)


def test_a_clock_that_leaps_ahead_does_not_expire_what_came_just_before(line):
    version = note(line, "before")
    line.wait(400 * DAY)
    note(line, "meanwhile")
    assert prune(line, 8) == []
    line.wait(-400 * DAY)
    assert note(line, "before") == version


def test_the_server_prunes_by_itself(sqlite_url):
    railway = Railway(sqlite_url, clock=SimulatedClock(system_clock() - timedelta(days=34)))
    list(work(railway.line("daido"), 33))
    with Server(sqlite_url):
        wait_until(lambda: railway.record.archive.database.query("SELECT count(*) FROM requests") == [(30,)])
    railway.service.close()


def test_a_week_is_too_short():
    assert "Give more, or 0 for ever" in tsr("serve", "--retry-days", 7).stderr
