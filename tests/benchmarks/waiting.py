"""How long an action takes while thousands of desks wait on the feed."""

import json
import multiprocessing
from contextlib import closing, contextmanager, nullcontext
from functools import partial
from http.client import HTTPConnection
from statistics import median, quantiles

from api.console.session import COOKIE
from api.server import allow_open_files
from register.section.model.state import section_stream
from register.store import schema
from tests.benchmarks.bench import seconds
from tests.benchmarks.clients import Links, drive, pace, requests_for
from tests.benchmarks.traffic import desks_of
from tests.support.http import Server, wait_until

DESKS, PER_SECOND, SECONDS, ROUNDS = 5000, 225, 10, 5
WAIT_SECONDS = 25
_PROCESSES = multiprocessing.get_context("spawn")


def measure(bench):
    desks = desks_of(DESKS // 2)  # one at each end
    url, clients = bench.worked(1, len(desks), afresh=True), requests_for(desks, 100)
    alone, among = [], []
    with Server(url) as server:
        drive(server.port, clients, DESKS)  # which fills its cache
        for _ in range(ROUNDS):
            for runs in (alone, among):
                with _waiting(server, url, desks) if runs is among else nullcontext():
                    cuts = quantiles(pace(server.port, clients, PER_SECOND, SECONDS).latencies, n=100)
                    runs.append((cuts[49] * 1000, cuts[98] * 1000))
            drive(server.port, clients, len(desks))  # an action on each section ends the waits that were left
            wait_until(lambda: not any(server.waiting().values()))
        size, drawing = server.megabytes(), median(seconds(partial(_draw, server, desk)) for desk in desks[:300])
    ratios = sorted(a / b for (_, a), (_, b) in zip(among, alone, strict=True))
    result = f"{median(ratios):.2f}× (rounds {ratios[0]:.2f}–{ratios[-1]:.2f})"
    measure = f"p99 at {PER_SECOND} actions a second with {DESKS:,} desks waiting, against none"
    bench.report(measure, result, "≤ 3×", median(ratios) <= 3)
    times = ("{:.1f} and {:.1f} ms".format(*map(median, zip(*runs, strict=True))) for runs in (among, alone))
    bench.report("Their latency, p50 and p99", " against ".join(times))
    bench.report("Memory with those desks waiting", f"{size:.0f} MB")
    bench.report("Drawing a console's desk again, as each event has it do", f"{drawing * 1000:.1f} ms")


def _draw(server, desk):
    code, cookie = desk.staff["X"], {"Cookie": f"{COOKIE}={desk.tokens['X']}"}
    with closing(HTTPConnection("127.0.0.1", server.port)) as link:
        link.request("GET", f"/console/as/{code}/desk/{code}/live", headers=cookie)
        assert desk.section.encode() in (answer := link.getresponse()).read() and answer.status == 200


@contextmanager
def _waiting(server, url, desks):
    """Both ends of each section follow it from another process. Each must be told of every action."""
    streams, told = [section_stream(desk.section) for desk in desks], _PROCESSES.Value("q", 0, lock=False)
    with closing(schema.connect(url)) as database:
        before = database.versions(streams)
        following = _PROCESSES.Process(target=_follow, args=(server.port, desks, before, told))
        following.start()
        try:
            wait_until(lambda: sum(server.waiting().values()) == DESKS)
            yield
            events = sum(database.versions(streams).values()) - sum(before.values())
            wait_until(lambda: told.value == 2 * events)
        finally:
            following.kill()
            following.join()


def _follow(port, desks, versions, told):
    def ask(link, section, token, after):
        seen[link] = section, token, after
        path = f"/v1/sections/{section}/events?after={after}&wait={WAIT_SECONDS}"
        link.sendall(f"GET {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {token}\r\n\r\n".encode())

    allow_open_files()
    links, seen = Links(port, 2 * len(desks)), {}
    ends = ((desk.section, token) for desk in desks for token in desk.tokens.values())
    for link, (section, token) in zip(links.all, ends, strict=True):
        ask(link, section, token, versions[section_stream(section)])
    while True:
        for link, answer in links.answers(200, None):
            section, token, after = seen[link]
            events = json.loads(answer.partition(b"\r\n\r\n")[2])["events"]
            told.value += len(events)
            ask(link, section, token, after + len(events))
