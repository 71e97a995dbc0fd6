"""Debian's nginx with the shipped settings, in front of the server as its unit starts it."""

import json
import resource
import selectors
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from itertools import cycle
from urllib.parse import urlencode

import pytest

from register.kernel.clock import system_clock
from tests.api.console.passwords import PASSWORD, code_for
from tests.deploy.machine import Machine
from tests.support.http import Server, wait_until
from tests.support.railway import Railway

DESKS = 1200
MIB = 1024 * 1024
FORM = {"Content-Type": "application/x-www-form-urlencoded", "X-CSRF-Token": "signing in"}


def allow_files(most):
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))


@pytest.fixture(scope="module")
def machine(tmp_path_factory):
    machine = Machine(tmp_path_factory.mktemp("machine"))
    allow_files(max(resource.getrlimit(resource.RLIMIT_NOFILE)[0], 2 * DESKS))
    with machine.nginx():
        machine.while_down = machine.call("GET", "/readyz")
        assert machine.run("tsr-migrate.service") == 0
        railway = Railway(f"sqlite:///{machine.root}/var/lib/tsr/tsr.db", clock=system_clock)
        machine.line, machine.railway = railway.line("daido"), railway
        # Too few files for the desks, unless the server raises its own limit.
        with closing(railway.service), machine.serving(preexec_fn=lambda: allow_files(256)) as server:
            wait_until(lambda: len(waiting(machine)) == 2)
            yield machine
        assert server.returncode == 0


def waiting(machine):
    return Server("", port=machine.port).waiting()


def signed(machine, who):
    return {"Authorization": f"Bearer {machine.railway.tokens[who]}"}


def test_an_action_reaches_1200_waiting_desks(machine):
    path = f"/v1/sections/X-Y/events?after={machine.line.section.version}&wait=30"
    with ExitStack() as stack, selectors.DefaultSelector() as answered:
        desks = {stack.enter_context(closing(machine.connect())): None for _ in range(DESKS)}
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(lambda desk: desk.connect(), desks))
        for desk, who in zip(desks, cycle(("X", "X2", "Y", "Y2", "S", "I", "M"))):
            desks[desk] = signed(machine, who)
            desk.request("GET", path, headers=desks[desk])
            answered.register(desk.sock, selectors.EVENT_READ, desk)

        def events(desk):
            """An empty answer is asked for again, as a desk does, in case this machine is slow."""
            answer = desk.getresponse()
            assert answer.status == 200
            if not (found := json.load(answer)["events"]):
                desk.request("GET", path, headers=desks[desk])
            return found

        def all_are_waiting():
            time.sleep(0.3)
            assert not any(events(key.data) for key, _ in answered.select(0))
            return sum(waiting(machine).values()) == DESKS

        wait_until(all_are_waiting, 180)
        note = json.dumps({"type": "note", "text": "For all"})
        assert machine.call("POST", "/v1/sections/X-Y/actions", note, signed(machine, "X")).status == 201
        assert {(events(desk) or events(desk))[0]["data"]["text"] for desk in desks} == {"For all"}
    assert waiting(machine) == {1: 0, 2: 0}


def test_wrong_passwords_are_counted_by_the_real_address(machine):
    def guess(claimed):
        form = urlencode({"staff_id": "Y2", "password": "not this one"})
        return machine.call("POST", "/console/sign-in", form, FORM | {"X-Forwarded-For": claimed}).status

    def allowances():
        return machine.railway.record.archive.database.query("SELECT key FROM guesses ORDER BY key")

    assert guess("192.0.2.1") == 422
    first = allowances()
    assert (guess("192.0.2.2"), allowances()) == (422, first)
    with closing(machine.connect()) as elsewhere:
        elsewhere.source_address = ("127.0.0.2", 0)
        elsewhere.request("POST", "/console/sign-in", urlencode({"staff_id": "Y2", "password": "nor this"}), FORM)
        assert elsewhere.getresponse().status == 422
    assert len(allowances()) > len(first)


def test_the_console_knows_that_it_is_on_https(machine):
    form = {"staff_id": "X", "code": code_for(machine.railway, "X"), "new": PASSWORD, "again": PASSWORD}
    cookies = machine.call("POST", "/console/enrol", urlencode(form), FORM).headers.get_all("Set-Cookie")
    assert cookies and all("; Secure" in cookie for cookie in cookies)
    with closing(HTTPConnection("127.0.0.1", machine.http_port, timeout=60)) as plain:
        plain.request("GET", "/console/", headers={"Host": "tsr.example"})
        assert plain.getresponse().getheader("Location") == "https://tsr.example/console/"


def test_only_an_upload_may_be_large(machine):
    refused = machine.call("POST", "/v1/sections/X-Y/actions", b" " * (MIB + 1), signed(machine, "X"))
    assert (refused.status, json.loads(refused.data)["status"]) == (413, 413)
    upload = machine.call("POST", "/console/as/admin/admin/import/preview", b" " * 51 * MIB)
    assert (upload.status not in (413, 503), bool(upload.getheader("X-Request-Id"))) == (True, True)


def test_with_no_server_a_client_is_told_to_retry(machine):
    answer = machine.while_down
    assert (answer.status, answer.getheader("Retry-After"), json.loads(answer.data)["status"]) == (503, "2", 503)
    assert answer.getheader("Content-Type") == "application/problem+json"


def test_metrics_are_private_and_the_logs_share_an_id_and_hold_no_token(machine):
    assert machine.call("GET", "/metrics").status == 403
    token = machine.railway.tokens["S"]
    id = machine.call("GET", f"/v1/me?token={token}", headers=signed(machine, "S")).getheader("X-Request-Id")
    logs = (machine.root / "var/log/nginx/access.log", machine.root / "tsr.log")
    wait_until(lambda: all(id in log.read_text() for log in logs))
    assert not any(token in log.read_text() for log in logs)
