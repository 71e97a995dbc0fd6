"""Real servers: two on one database, many desks waiting on one, and stopping."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from pathlib import Path
from threading import Barrier

import psutil

from api.settings import Settings
from projections.sealing.keys import ensure_key
from register.catalogue.facts import LineSet
from tests.support.faults import send_note
from tests.support.http import Server, wait_until

SECTION = "/v1/sections/X-Y"


def test_two_servers_on_one_database(database_url, live_line):
    line = live_line(database_url)
    tokens, together = line.railway.tokens, Barrier(2)

    def act(server, who, **action):
        return server.call(tokens[who], SECTION + "/actions", action)

    def race_for_line_clear(server, x, y, train):
        together.wait(60)
        asked = act(server, x, type="ask_line_clear", train=train, category="goods")[0]
        return asked, act(server, y, type="give_line_clear", train=train)[0]

    with Server(database_url) as one, Server(database_url, "--workers", "2") as two, ThreadPoolExecutor(2) as pool:
        for _ in range(15):
            up, down = pool.map(race_for_line_clear, (one, two), "XY", "YX", ("UP", "DOWN"))
            assert sorted([up, down]) == [(201, 201), (409, 409)]
            [movement] = line.section.movements
            pn = act(one, movement.sender, type="ask_cancellation", train=movement.train, reason="Again")[1]["pn"]
            assert act(two, movement.receiver, type="repeat_pn", train=movement.train, pn=pn)[0] == 201

        one.call(tokens["X"], "/v1/stations/X/duty", {"type": "hand_over", "to": "X2"})
        one.call(tokens["X2"], "/v1/stations/X/duty", {"type": "take_over", "instrument_test": "ok"})
        assert [send_note(two, line, "Who is on?", who)[0] for who in ("X", "X2")] == [403, 201]
        two.call(tokens["admin"], "/v1/staff/Y/token", method="DELETE")
        assert [server.call(tokens["Y"], SECTION)[0] for server in (one, two)] == [401, 401]
        assert b'route="/v1/sections/<section_id>/actions",status="201"' in two.call("", "/metrics")[1]


def waiting_desks(server, line, pool, count):
    path = f"{SECTION}/events?after={line.section.version}&wait=30"
    desks = [pool.submit(server.call, line.railway.tokens["Y"], path) for _ in range(count)]
    wait_until(lambda: server.waiting() == {1: count})
    return desks


def test_waiting_desks_hold_no_threads_even_if_they_send_a_body(sqlite_url, live_line):
    line = live_line(sqlite_url)
    path = f"{SECTION}/events?after={line.section.version}&wait=30"
    with Server(sqlite_url) as server:
        desks = [HTTPConnection("127.0.0.1", server.port) for _ in range(100)]
        for count, desk in enumerate(desks, 1):
            desk.request(
                "GET", path, "{}" * (count % 2) or None, {"Authorization": f"Bearer {line.railway.tokens['Y']}"}
            )
            wait_until(lambda count=count: server.waiting() == {1: count})
        assert max(each.num_threads() for each in psutil.Process(server.process.pid).children()) < 50
        send_note(server, line, "For all")
        assert {json.load(desk.getresponse())["events"][0]["data"]["text"] for desk in desks} == {"For all"}


def test_waiting_desks_do_not_starve_the_requests_that_record(sqlite_url, live_line):
    line = live_line(sqlite_url)
    other = line.railway.line("daido", "X", "W")
    with Server(sqlite_url) as server, ThreadPoolExecutor(200) as pool:
        desks = waiting_desks(server, line, pool, 200)
        assert {send_note(server, other, f"Meanwhile {number}")[0] for number in range(20)} == {201}
        assert not any(desk.done() for desk in desks)
        send_note(server, line, "For all")
        assert {desk.result()[1]["events"][0]["data"]["text"] for desk in desks} == {"For all"}


def test_sigterm_answers_the_requests_in_hand_and_the_log_holds_no_token(sqlite_url, live_line):
    line = live_line(sqlite_url)
    token = line.railway.tokens["S"]
    ensure_key(Settings(sqlite_url).signing_key)  # or it logs that it cannot seal
    with Server(sqlite_url) as server, ThreadPoolExecutor(3) as pool:
        request_id = server.call(token, f"/v1/staff/{token}?token={token}")[2]["X-Request-Id"]
        desks = waiting_desks(server, line, pool, 3)
        server.process.send_signal(signal.SIGTERM)
        assert [desk.result()[:2] for desk in desks] == [(200, {"events": [], "next": None})] * 3
        assert server.process.wait(60) == 0
        lines = [json.loads(text) for text in server.log.splitlines()]
    assert [each["status"] for each in lines if each.get("request_id") == request_id] == [404]
    assert (lines[-1]["message"], {each["level"] for each in lines}) == ("stopped", {"info"})
    assert token.partition(".")[2] not in str(lines)


def test_it_stops_cleanly_when_waiting_desks_have_hung_up_and_leaves_the_record_in_one_file(sqlite_url, live_line):
    line = live_line(sqlite_url)
    line.service.close()
    ensure_key(Settings(sqlite_url).signing_key)
    headers = {"Authorization": f"Bearer {line.railway.tokens['Y']}"}
    with Server(sqlite_url) as server:
        desks = [HTTPConnection("127.0.0.1", server.port) for _ in range(40)]
        for desk in desks:
            desk.request("GET", f"{SECTION}/events?after=999&wait=30", headers=headers)
        wait_until(lambda: server.waiting() == {1: 40})
        for desk in desks:
            desk.close()
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
        assert {json.loads(text)["level"] for text in server.log.splitlines()} == {"info"}
    assert not Path(sqlite_url.removeprefix("sqlite:///") + "-wal").exists()


def test_no_worker_outlives_its_server(sqlite_url, live_line):
    live_line(sqlite_url)
    with Server(sqlite_url) as server:
        workers = psutil.Process(server.process.pid).children()
        server.process.kill()
        wait_until(lambda: not any(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in workers))
    assert workers


def test_two_servers_never_set_one_line_for_two_trains(database_url, live_line):
    rear = live_line(database_url)
    railway, together = rear.railway, Barrier(2)
    ahead = railway.line("daido", "Y", "Z")
    rear.despatch("UP"), ahead.despatch("DOWN", "Z")
    railway.service.amend_station(railway.admin, "Y", {"lines": ("1", "2")})

    def signal_for(server, section, **more):
        action = {"type": "signal", "signal": "reception", **more}
        return server.call(railway.tokens["Y"], f"/v1/sections/{section.id}/actions", action)

    def set_line(server, line):
        together.wait(60)
        status, body, _ = signal_for(server, line, position="off", line="1")
        return status, [each["code"] for each in body.get("violations", ())]

    with Server(database_url) as one, Server(database_url) as two, ThreadPoolExecutor(2) as pool:
        for _ in range(200):
            answers = list(pool.map(set_line, (one, two), (rear, ahead)))
            assert sorted(answers) == [(201, []), (409, ["running_line_occupied"])]
            winner = (one, rear) if answers[0][0] == 201 else (two, ahead)
            assert signal_for(*winner, position="on")[0] == 201
    assert all(any(isinstance(each.fact, LineSet) for each in line.events()) for line in (rear, ahead))
