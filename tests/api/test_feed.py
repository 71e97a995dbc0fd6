from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from api.bootstrap import open_service
from api.web import feed as feeds
from register.catalogue import commands as do
from tests.support.http import wait_until


@pytest.fixture
def line(railway):
    return railway.line("daido")


@pytest.mark.parametrize("elsewhere", [False, True], ids=["this server", "another server"])
def test_a_waiter_is_woken_by_its_own_section_alone(line, elsewhere):
    other = line.railway.line("daido", "Y", "Z")
    with closing(open_service(line.railway.url)) as second, ThreadPoolExecutor() as pool:
        feed = feeds.Feed((second if elsewhere else line.service).ledger)
        waiting = pool.submit(feed.wait, {line.id: line.section.version}, 60)
        wait_until(lambda: feed.waiting)
        other.do("Y", do.Note("Elsewhere"))
        line.do("X", do.SendBell("call_attention"))
        assert waiting.result() == {line.id}
        feed.close()


def test_nobody_waits_for_what_has_already_happened(line):
    with closing(feeds.Feed(line.service.ledger)) as feed:
        assert feed.wait({line.id: line.section.version - 1}, 60) == {line.id}
        assert feed.wait({line.id: line.section.version}, 0) == set()


def test_waiters_are_bounded_and_let_go_on_closing(line, monkeypatch):
    monkeypatch.setattr(feeds, "MOST_WAITING", 1)
    feed, seen = feeds.Feed(line.service.ledger), {line.id: line.section.version}
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(feed.wait, seen, 600)
        wait_until(lambda: feed.waiting)
        assert feed.wait(seen, 600) == set()
        feed.close()
        assert waiting.result(60) == set()
