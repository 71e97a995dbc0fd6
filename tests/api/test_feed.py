import re
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from time import monotonic
from unittest.mock import Mock

import pytest

from api.bootstrap import open_service
from api.web import feed as feeds
from api.web.context import parts_of
from api.web.waiting import VISIT, Visit
from register.catalogue import commands as do
from register.kernel.errors import Unavailable
from tests.api.console.support import Visitor
from tests.support.http import Api, wait_until, watching


@pytest.fixture
def line(railway):
    return railway.line("daido")


@pytest.fixture
def second(railway):
    """Another server's service, on the same database."""
    with closing(open_service(railway.url, clock=railway.clock)) as service:
        yield service


def following(line, who="Y", api=None):
    return (api or Api(line.railway)).get(who, "/v1/sections/X-Y/events", after=line.section.version, wait=30)


@pytest.mark.parametrize("others", [0, 40], ids=["a few events", "more events than streams"])
@pytest.mark.parametrize("elsewhere", [False, True], ids=["this server", "another server"])
def test_a_waiter_is_woken_by_its_own_section_alone(line, second, elsewhere, others):
    other = line.railway.line("daido", "Y", "Z")
    with closing(feeds.Feed((second if elsewhere else line.service).ledger)) as feed:
        woken, untouched = watching(feed, line), watching(feed, other)
        watching(feed, other, seconds=0).get(timeout=60)  # so a poll has seen both as they were
        line.do("X", do.SendBell("call_attention"), *[do.Note("More")] * others)
        assert woken.get(timeout=60) is None
        assert (untouched.empty(), feed.waiting) == (True, 1)


def test_nobody_waits_for_what_happened_before_the_last_poll(line):
    other = line.railway.line("daido", "Y", "Z")
    with closing(feeds.Feed(line.service.ledger)) as feed:
        watching(feed, other)
        watching(feed, other, seconds=0).get(timeout=60)
        assert watching(feed, line, behind=1).get(timeout=60) is None


def test_waiters_are_bounded_and_let_go_on_closing(line, monkeypatch):
    monkeypatch.setattr(feeds, "MOST_WAITING", 1)
    api = Api(line.railway)
    woken = watching(feed := parts_of(api.app).feed, line)
    assert following(line, api=api).json == {"events": [], "next": None}
    feed.close()
    assert (woken.get(timeout=60), watching(feed, line).get(timeout=60), feed.waiting) == (None, None, 0)


def test_a_server_that_is_behind_still_gives_the_events_that_are_there(line, second):
    api, after = Api(line.railway, second), line.section.version
    api.get("Y", "/v1/sections/X-Y")
    line.do("X", do.Note("Unseen there"))
    [event] = api.get("Y", "/v1/sections/X-Y/events", after=after, wait=30).json["events"]
    assert event["data"]["text"] == "Unseen there"


def test_a_token_revoked_elsewhere_during_a_wait_gets_no_events(line, second):
    api = Api(line.railway, second)
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(following, line, api=api)
        wait_until(lambda: parts_of(api.app).feed.waiting)
        line.service.revoke_token(line.railway.admin, "Y")
        line.do("X", do.Note("Not for Y"))
        assert waiting.result().status_code == 401


@pytest.mark.parametrize(("who", "status"), [("admin", 403), ("tsr_WQ.guessed", 401)])
def test_nobody_waits_who_may_not_read(line, who, status):
    assert following(line, who).status_code == status


def test_a_wait_counts_once_against_the_rate(line, monkeypatch):
    api, counted = Api(line.railway), []
    monkeypatch.setattr(parts_of(api.app).rate_limit, "admit", counted.append)
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(following, line, api=api)
        wait_until(lambda: parts_of(api.app).feed.waiting)
        line.do("X", do.Note("News"))
        assert (len(waiting.result().json["events"]), len(counted)) == (1, 1)


def test_a_token_revoked_elsewhere_is_refused_without_waiting(line, second):
    (api := Api(line.railway, second)).get("Y", "/v1/sections/X-Y")
    line.service.revoke_token(line.railway.admin, "Y")
    seen = second.seems_current(line.railway.tokens["Y"], line.id, line.section.version)
    assert seen["staff/Y"] < second.ledger.archive.database.versions(["staff/Y"])["staff/Y"]
    assert following(line, api=api).status_code == 401


def test_a_long_poll_that_has_queued_asks_the_database_before_it_waits(line, monkeypatch):
    def down(*given):
        raise Unavailable("It is down.")

    api, headers = Api(line.railway), {"Authorization": f"Bearer {line.railway.tokens['Y']}"}
    monkeypatch.setattr(line.service.ledger.archive.database, "heads", down)
    queued = {VISIT: Visit(can_be_put_aside=True, arrived=monotonic() - 9)}
    assert (
        api.client.get("/v1/sections/X-Y/events?after=999&wait=30", headers=headers, environ_base=queued).status_code
        == 503
    )


def test_the_feed_goes_on_after_its_thread_could_not_be_started(line, monkeypatch):
    with closing(feeds.Feed(line.service.ledger)) as feed:
        with monkeypatch.context() as patch, pytest.raises(RuntimeError):
            patch.setattr(feeds, "Thread", Mock(side_effect=RuntimeError))
            watching(feed, line)
        assert (watching(feed, line, seconds=0).get(timeout=60), feed.waiting) == (None, 0)


def test_a_stopping_server_draws_no_waiting_desk(quick_railway):
    quick_railway.line("daido")
    desk = Visitor(quick_railway, "X")
    seen = re.search('data-seen="(.*?)"', desk.get("/desk/X").text)[1]
    (app := desk.client.application).config["STOPPING"] = True
    parts_of(app).feed.close()
    assert desk.get("/desk/X/live", seen=seen, wait=15).status_code == 503
